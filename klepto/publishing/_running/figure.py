"""Running one figure's notebook and collecting the files that it makes."""

import json
import os
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from klepto._support.files import write_whole
from klepto.publishing._book import Book, files_in
from klepto.publishing._running.cache import file_hash, read_entry
from klepto.publishing._running.parameters import checked_values, parameters_of
from klepto.publishing._running.runner import read_notebook, run_notebook

if TYPE_CHECKING:
    from nbformat import NotebookNode


def run_into(
    folder: Path,
    book: Book,
    page: str,
    parameters: dict[str, Any],
    *,
    executed: Path,
    cwd: Path | None = None,
    environment: dict[str, str] | None = None,
) -> tuple["NotebookNode", list[str]]:
    """Run a page with an empty folder for its output. Return it, and the names of what it made."""
    source = book.sources / page
    origin = {"path": page, "sha256": file_hash(source)}
    variables = {"KLEPTO_OUTPUT_DIR": str(folder), "KLEPTO_SOURCES": str(book.sources)}
    notebook = run_notebook(
        source, executed, parameters, cwd=cwd, environment=variables | (environment or {})
    )
    for path in folder.glob("*.json"):
        # Only the runner knows which notebook this is; a kernel does not.
        if "parameters" in (provenance := read_entry(path)):
            text = json.dumps({**provenance, "notebook": origin}, indent=2, ensure_ascii=False)
            write_whole(path, text + "\n")
    return notebook, [path.relative_to(folder).as_posix() for path in files_in(folder)]


def move_files(names: Iterable[str], source: Path, target: Path) -> None:
    """Move finished files into place, each in one step."""
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        os.replace(source / name, target / name)


def rerun_figure(book: Book, name: str, given: Iterable[Sequence[str]], out: Path) -> list[Path]:
    """Run a figure with the user's values, and return its files in `out`."""
    page = book.figure_notebook(name)
    values = checked_values(parameters_of(read_notebook(book.sources / page)), given)
    _refuse_the_books_folders(book, out)
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".run-", dir=out.resolve()) as scratch:
        folder = Path(scratch)
        # The kernel works in the user's folder, so that their paths mean what they expect.
        _, names = run_into(
            folder, book, page, values, executed=folder / Path(page).name, cwd=Path.cwd()
        )
        move_files(names, folder, out)
    return [out / name for name in names]


def _refuse_the_books_folders(book: Book, out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Give --out a folder.")
    target = out.resolve()
    # The folder may belong to a build of some other copy of the book.
    builds = [book.build, *(folder for folder in target.parents if folder.name == "_build")]
    own = [build / name for build in builds for name in ("figures", "html", "notebooks")]
    own += [book.sources / name for name in ("notebooks", "book", "data")]
    # Beside a notebook, klepto-output is where Jupyter puts a run too, and no build reads it.
    if target.name == "klepto-output":
        return
    for folder in own:
        if target.is_relative_to(folder.resolve()):
            raise ValueError(
                f"{out} holds the book's own files, which a run never replaces. "
                "Give --out another folder, or change the notebook's defaults and build."
            )
