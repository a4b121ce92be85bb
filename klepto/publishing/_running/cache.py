"""What each notebook's last run depended on and made, and so whether it must run again."""

import hashlib
import json
import platform
from collections.abc import Iterable
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

from klepto._support.files import write_whole
from klepto._support.sources import PACKAGE
from klepto.publishing._book import Book, files_in

CACHE_VERSION = 1
LIBRARIES = ("numpy", "scipy", "networkx", "numba", "matplotlib", "pandas", "anywidget")
_CHANGES = {
    "source": "source changed",
    "parameters": "parameters changed",
    "data": "data changed",
    "package": "package changed",
    "libraries": "libraries changed",
}


def file_hash(path: Path) -> str:
    """The SHA-256 of a file, or nothing if it is absent."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def tree_hash(root: Path, paths: Iterable[Path]) -> str:
    """One hash of the names and contents of files."""
    lines = [f"{path.relative_to(root).as_posix()} {file_hash(path)}" for path in paths]
    return hashlib.sha256(json.dumps(lines).encode()).hexdigest()


def package_hash() -> str:
    """One hash of the package's code, the same in a checkout and in a wheel."""
    return tree_hash(PACKAGE, files_in(PACKAGE))


def versions(names: Iterable[str]) -> dict[str, str]:
    """The installed version of each library that is present, and Python's."""
    found = {"python": platform.python_version()}
    for name in names:
        for distribution in metadata.distributions(name=name):
            found.setdefault(name, distribution.version)
    return found


def read_entry(path: Path) -> dict[str, Any]:
    """A file of the cache. One that is absent or damaged counts as empty."""
    try:
        entry = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    usable = isinstance(entry, dict) and entry.get("format_version") == CACHE_VERSION
    return entry if usable else {}


class Cache:
    """For each page, the executed notebook and an entry with the hashes of its inputs and outputs.

    The entry is written last and holds the hash of all else, so a run that was cut short at any
    point reads as out of date.
    """

    def __init__(self, book: Book) -> None:
        self.book = book
        self.folder = book.build / "notebooks"

    @cached_property
    def shared_inputs(self) -> dict[str, Any]:
        """What every notebook depends on, as it was when first asked for."""
        sources = self.book.sources
        # Recorded results are compared with the notebooks' output, and are no input to them.
        data = [
            path
            for folder in ("data", "notebooks")
            for path in files_in(sources / folder)
            if path.suffix not in (".md", ".ipynb")
            and not path.is_relative_to(sources / "data" / "results")
        ]
        return {
            "data": tree_hash(sources, data),
            "package": package_hash(),
            "libraries": versions(LIBRARIES),
        }

    def inputs(self, page: str, parameters: dict[str, Any]) -> dict[str, Any]:
        source = file_hash(self.book.sources / page)
        return {"source": source, "parameters": parameters, **self.shared_inputs}

    def executed(self, page: str) -> Path:
        return self.folder / page

    def entry(self, page: str) -> dict[str, Any]:
        return read_entry(self.executed(page).with_suffix(".json"))

    def outputs(self, page: str) -> list[str]:
        """The names of the files that a page last put among the figures."""
        return list(self.entry(page).get("outputs", {}))

    def why_stale(self, page: str, inputs: dict[str, Any]) -> str:
        """Why a page must run, or nothing if its last run still stands."""
        entry = self.entry(page)
        if not {"inputs", "outputs", "executed"} <= entry.keys():
            return "not run before"
        if changes := [why for key, why in _CHANGES.items() if entry["inputs"][key] != inputs[key]]:
            return ", ".join(changes)
        made = {self.book.figures / name: digest for name, digest in entry["outputs"].items()}
        for path, digest in {**made, self.executed(page): entry["executed"]}.items():
            if file_hash(path) != digest:
                return f"{path.name} was {'altered' if path.exists() else 'deleted'}"
        return ""

    def store(self, page: str, inputs: dict[str, Any], outputs: list[str], seconds: float) -> None:
        entry = {
            "format_version": CACHE_VERSION,
            "inputs": inputs,
            "executed": file_hash(self.executed(page)),
            "outputs": {name: file_hash(self.book.figures / name) for name in outputs},
            "seconds": round(seconds, 2),
        }
        write_whole(self.executed(page).with_suffix(".json"), json.dumps(entry, indent=1))

    def forget_all_but(self, pages: list[str]) -> None:
        """Remove what was made by notebooks that have left the book."""
        kept = {name for page in pages for name in self.outputs(page)}
        for path in list(self.folder.rglob("*.json")):
            page = path.relative_to(self.folder).with_suffix(".ipynb").as_posix()
            if page not in pages:
                for name in set(self.outputs(page)) - kept:
                    (self.book.figures / name).unlink(missing_ok=True)
                self.executed(page).unlink(missing_ok=True)
                path.unlink()
