"""The take-home assignment: its versions, who gets which, and the answer key."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from klepto._support.limits import Limit, check_one
from klepto.course._assignment.numbers import draw_version
from klepto.publishing._book import Report
from klepto.publishing._running.outputs import clean_outputs
from klepto.publishing._running.runner import run_notebook

VARIANTS = Limit(1, 999, whole=True)
KEY_VERSION = 1
KEY = "instructor/answer-key.csv"
FILES = (
    KEY,
    "assignment/version-[0-9][0-9][0-9].ipynb",
    "instructor/assignment/version-[0-9][0-9][0-9].ipynb",
)
_Values = dict[str, Any]


class Assignment:
    """What `klepto course` adds to the folder `out`. With no options, that is nothing."""

    def __init__(
        self, out: Path, report: Report, *, variants: int | None = None, seed: int | None = None
    ) -> None:
        if (variants is None) != (seed is None):
            raise ValueError(
                "--variants and --seed go together, as in --variants 30 --seed 48151623. "
                "Choose a seed of your own and keep it: it makes the same versions again."
            )
        self.out, self.report, self.versions = out, report, {}
        if variants is not None and seed is not None:
            self.seed = check_one("seed", seed)
            count = check_one("--variants", variants, VARIANTS)
            self.versions = {k: f"assignment/version-{k:03}.ipynb" for k in range(1, count + 1)}
        # Versions and key stand or fall together, so versions beyond the new key's last must go.
        self.replaces = FILES if self.versions else ()
        self.names = [top + name for name in self.versions.values() for top in ("", "instructor/")]

    def files(
        self, source: Path, copies: Callable[[NotebookNode], tuple[str, str]]
    ) -> dict[str, str]:
        """Every file's text, the key last. `copies` gives the student's and the instructor's."""
        files, answers = {}, {}
        for version, name in self.versions.items():
            notebook = run_notebook(source, None, draw_version(self.seed, version))
            clean_outputs(notebook, {})
            answers[version] = answers_in(notebook)
            files[name], files[f"instructor/{name}"] = copies(notebook)
        return files | {KEY: answer_key(answers, self.seed)} if files else {}

    def announce(self) -> None:
        """Say what was written, once it has been."""
        if self.versions:
            self.report(f"One version for each student: {self.out / 'assignment'}")


def answers_in(notebook: NotebookNode) -> list[_Values]:
    """The rows that the executed assignment displays as JSON in its last cell."""
    for output in notebook.cells[-1].get("outputs", []):
        if "application/json" in output.get("data", {}):
            return output.data["application/json"]
    raise ValueError("The last cell of assignment.ipynb must display the key as JSON. Restore it.")


def answer_key(answers: dict[int, list[_Values]], seed: int) -> str:
    """One CSV table, with a row for each part of each version."""
    text = io.StringIO()
    columns = ["version", "question", "quantity", "answer", "tolerance", "marks"]
    table = csv.DictWriter(text, [*columns, "seed", "format_version"], lineterminator="\n")
    table.writeheader()
    for version, rows in answers.items():
        shared = {"version": version, "seed": seed, "format_version": KEY_VERSION}
        table.writerows(row | shared for row in rows)
    return text.getvalue()
