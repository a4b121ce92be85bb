"""Making the student's and the instructor's pack from the lessons of the book."""

import copy
import re
import tempfile
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import Any

import nbformat
from nbformat import NotebookNode

from klepto._support.sources import find_sources
from klepto.course._assignment import Assignment
from klepto.course._folder import Folder
from klepto.publishing._book import Report
from klepto.publishing._running.outputs import clean_outputs
from klepto.publishing._running.runner import read_notebook, run_notebook, stop_kernels

_KERNELS = 2
_FOLD = re.compile(r"<details[^>]*>\s*<summary>(.*?)</summary>(.*)</details>", re.DOTALL)
_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+\.(?:md|ipynb))(?:#[\w-]*)?\)")


def write_course(out: Path, report: Report, *, force: bool = False, **options: Any) -> None:
    """Write both packs into `out`, and the assignment that `options` ask for: all or nothing."""
    assignment = Assignment(out, report, **options)
    sources = find_sources()
    course = sources / "notebooks" / "course"
    lessons = sorted(course.glob("lesson-*.ipynb"))
    if not lessons:
        raise ValueError(f"{course} has no lessons. Run this away from that copy of the book.")
    project = sources / "book" / "course" / "project.md"
    pages = {
        "student/README.md": course / "student-readme.md",
        "student/project.md": project,
        "instructor/guide.md": course / "guide.md",
        "instructor/project.md": project,
    }
    shared = {path.name for path in [*lessons, project]}
    files = {name: _relink(p.read_text(encoding="utf-8"), shared) for name, p in pages.items()}

    def copies(notebook: NotebookNode) -> tuple[str, str]:
        student, instructor = student_copy(notebook, shared), instructor_copy(notebook, shared)
        return nbformat.writes(student) + "\n", nbformat.writes(instructor) + "\n"

    pairs = [(f"student/{path.name}", f"instructor/{path.name}") for path in lessons]
    folder = Folder(out, force=force, replaces=assignment.replaces)
    folder.refuse_edited([*files, *(name for pair in pairs for name in pair), *assignment.names])
    for path in lessons + [course / "assignment.ipynb"] * bool(assignment.names):
        _require_tagged_solutions(path)

    with closing(_run_all(lessons, sources)) as executed:
        for count, (pair, notebook) in enumerate(zip(pairs, executed, strict=True), 1):
            files[pair[0]], files[pair[1]] = copies(notebook)
            report(f"[{count}/{len(pairs)}] ran {PurePosixPath(pair[0]).stem}")
    # The assignment's files go last, since its key must be the last to arrive.
    folder.write(files | assignment.files(course / "assignment.ipynb", copies))
    report(f"For students: {out / 'student'}")
    assignment.announce()
    report(f"For you alone: {out / 'instructor'}. Start with guide.md.")


def student_copy(notebook: NotebookNode, shared: set[str]) -> NotebookNode:
    """The notebook with no solutions and no outputs."""
    cells = [cell for cell in notebook.cells if "solution" not in _tags(cell)]
    student = _rebuild(cells, shared)
    for cell in student.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return student


def instructor_copy(notebook: NotebookNode, shared: set[str]) -> NotebookNode:
    """The executed notebook, with solutions unfolded in place of the blanks."""
    instructor = _rebuild([cell for cell in notebook.cells if "blank" not in _tags(cell)], shared)
    for cell in instructor.cells:
        if cell.cell_type == "markdown":
            cell.source = _FOLD.sub(r"**\1**\2", cell.source).strip()
    return instructor


def _rebuild(cells: list[NotebookNode], shared: set[str]) -> NotebookNode:
    """A new notebook, so that no metadata comes along unasked."""
    if any("injected-parameters" in _tags(cell) for cell in cells):
        cells = [cell for cell in cells if "parameters" not in _tags(cell)]
    cells = copy.deepcopy(cells)
    for number, cell in enumerate(cells, 1):
        cell.id, cell.metadata = f"cell-{number:02}", {}
        if cell.cell_type == "markdown":
            cell.source = _relink(cell.source, shared)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return nbformat.v4.new_notebook(cells=cells, metadata=metadata)


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _relink(text: str, shared: set[str]) -> str:
    """Point links at the pack's own files. A link to any other page of the book becomes text."""

    def replace(link: re.Match[str]) -> str:
        name = PurePosixPath(link[2]).name
        return f"[{link[1]}]({name})" if name in shared else link[1]

    return _LINK.sub(replace, text)


def _run_all(paths: list[Path], sources: Path) -> Generator[NotebookNode, None, None]:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        ThreadPoolExecutor(_KERNELS) as pool,
    ):
        # Solutions assert their checks, and an optimising Python would skip that.
        options: Any = {"cwd": Path(scratch), "environment": {"PYTHONOPTIMIZE": ""}}
        futures = [pool.submit(run_notebook, path, None, **options) for path in paths]
        try:
            for future in futures:
                # Without a timeout, Windows would not deliver Ctrl-C.
                while wait([future], timeout=0.5).not_done:
                    pass
                clean_outputs(future.result(), {sources: "."})
                yield future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            while wait([each for each in futures if each.running()], timeout=0.1).not_done:
                stop_kernels()


def _require_tagged_solutions(path: Path) -> None:
    """Catch the likeliest way for an edited lesson to leak: a solution that has lost its tag."""
    for number, cell in enumerate(read_notebook(path).cells, 1):
        marked = "<summary>Solution" in cell.source or "assert check(" in cell.source
        if marked and "solution" not in _tags(cell):
            raise ValueError(
                f"Cell {number} of {path} looks like a solution, and students would get it. "
                "Give it the tag 'solution'."
            )
