"""Where the book's sources are: `_toc.yml`, `book/`, `notebooks/` and `data/`."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def installed_sources() -> Path:
    """The copy that a wheel carries, or the checkout of an editable install."""
    carried = PACKAGE / "_book"
    return carried if carried.is_dir() else PACKAGE.parent


def find_sources() -> Path:
    """The sources in use: $KLEPTO_SOURCES, else the nearest at or above here, else installed."""
    if chosen := os.environ.get("KLEPTO_SOURCES"):
        return Path(chosen).resolve()
    here = Path.cwd()
    for folder in (here, *here.parents):
        # The notebooks tell this book from any other Jupyter Book that the user is working in.
        if (folder / "_toc.yml").is_file() and (folder / "notebooks" / "figures").is_dir():
            return folder
    return installed_sources()
