"""The real packs, made once, and the command's care for files, tried on a tiny course."""

import csv
import json
import os
import re
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from klepto.course._folder import Folder
from klepto.course._packs import write_course
from klepto.publishing._running.runner import run_notebook

COURSE = Path(__file__).parents[2] / "notebooks" / "course"
LESSONS = [f"lesson-{number}.ipynb" for number in range(1, 7)]
SEED = 918273645
VERSION = "assignment/version-002.ipynb"


def read(path):
    return nbformat.read(path, as_version=4)


def printed(notebook):
    return "".join(out.get("text", "") for c in notebook.cells for out in c.get("outputs", []))


def key_in(folder):
    text = (folder / "instructor/answer-key.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def packs(tmp_path_factory):
    out = tmp_path_factory.mktemp("course")
    write_course(out, print, variants=2, seed=SEED)
    return out


@pytest.mark.parametrize("name", [*(f"student/{name}" for name in LESSONS), VERSION])
def test_a_students_notebook_runs_unfinished(packs, name):
    verdicts = re.findall(r"Exercise \S+: (\w+ ?\w*)", printed(run_notebook(packs / name, None)))
    assert set(verdicts) == (set() if name == VERSION else {"not yet"})


@pytest.mark.parametrize("name", LESSONS)
def test_the_instructors_notebook_has_been_run_with_its_solutions_open(packs, name):
    notebook = read(packs / "instructor" / name)
    assert set(re.findall(r"Exercise \S+: (\w+)", printed(notebook))) == {"correct"}
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "**Solution**" in text and "<details" not in text


@pytest.mark.parametrize("name", [*LESSONS, "assignment.ipynb"])
def test_no_solution_leaks(packs, name):
    student = read(packs / (f"student/{name}" if name in LESSONS else VERSION))
    assert set(student.metadata) == {"kernelspec", "language_info"}
    assert not any(cell.metadata or cell.get("outputs") for cell in student.cells)

    cells = read(COURSE / name).cells
    solutions = [cell.source for cell in cells if "solution" in cell.metadata.get("tags", [])]
    # A scaffold or a worked example may share a short line with a solution, but no more.
    lines = [[line.strip() for line in text.splitlines() if line.strip()] for text in solutions]
    secrets = {line for text in lines for line in text if len(line) > 55}
    secrets |= {f"{a} {b}" for text in lines for a, b in pairwise(text) if len(a + b) > 55}
    handed_out = [*(packs / "student").glob("*.ipynb"), *(packs / "assignment").iterdir()]
    texts = [cell.source for path in handed_out for cell in read(path).cells]
    texts += [path.read_text(encoding="utf-8") for path in (packs / "student").glob("*.md")]
    everything = " ".join(" ".join(texts).split())
    leaked = [text for text in secrets if text in everything and not text.startswith("def ")]
    assert len(secrets) > 20 and leaked == []


def test_students_get_only_their_own_files_and_no_answer_or_seed(packs):
    assert set(contents(packs / "student")) == {*LESSONS, "README.md", "project.md"}
    assert set(contents(packs / "assignment")) == {"version-001.ipynb", "version-002.ipynb"}
    text = (packs / VERSION).read_text(encoding="utf-8")
    numbers = [row["answer"] for row in key_in(packs) if row["version"] == "2" and row["tolerance"]]
    assert str(SEED) not in text and len(numbers) > 10
    assert not set(numbers) & set(re.findall(r"[\d.]+", text))


def test_every_link_stays_inside_its_pack(packs):
    links = 0
    for name, content in contents(packs).items():
        for target in re.findall(r"\]\(([^)]+)\)", content.decode()):
            links += 1
            assert "/" not in target and (packs / name).with_name(target).is_file(), name
    assert links > 30


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    """A course of one short lesson, whose notebooks are run in this process for speed."""
    course = tmp_path / "book/notebooks/course"
    for path in [course / "guide.md", course / "student-readme.md"]:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("text", encoding="utf-8")
    (tmp_path / "book/book/course").mkdir(parents=True)
    (tmp_path / "book/book/course/project.md").write_text("text", encoding="utf-8")
    for name in ("lesson-1.ipynb", "assignment.ipynb"):
        nbformat.write(new_notebook(cells=[new_markdown_cell("# Title")]), course / name)
    monkeypatch.setenv("KLEPTO_SOURCES", str(tmp_path / "book"))
    return course


@pytest.fixture
def course(tiny, command, tmp_path, monkeypatch):
    def run(source, output, **options):
        return new_notebook(cells=[new_code_cell("1 + 1")])

    monkeypatch.setattr("klepto.course._packs.run_notebook", run)
    return lambda *options: command("course", "--out", str(tmp_path / "out"), *map(str, options))


def test_a_rerun_changes_nothing(course, tmp_path):
    course()
    first = contents(tmp_path / "out")
    assert course().status == 0 and contents(tmp_path / "out") == first


@pytest.mark.parametrize("name", ["student/lesson-1.ipynb", "instructor/guide.md"])
def test_an_edit_stops_everything_unless_forced(course, tmp_path, name):
    out = tmp_path / "out"
    course()
    (out / name).write_text("my work", encoding="utf-8")
    before = contents(out)
    refused = course()
    assert refused.status == 1 and Path(name).name in refused.error and "--force" in refused.error
    assert refused.out == "" and contents(out) == before
    assert course("--force").status == 0
    assert b"my work" not in contents(out).values()


@pytest.mark.parametrize("record", ["", "[]", '{"files": 3}'])
def test_without_a_sound_record_no_file_is_assumed_to_be_ours(course, tmp_path, record):
    course()
    (tmp_path / "out/.klepto-course.json").write_text(record, encoding="utf-8")
    assert course().status == 1


def test_a_file_where_a_folder_belongs_is_kept_even_when_forced(course, tmp_path):
    (tmp_path / "out").write_text("mine", encoding="utf-8")
    assert "is in the way" in course("--force").error


@pytest.mark.parametrize(
    ("tags", "said"), [(["solution"], "failed in cell 1"), ([], "looks like a solution")]
)
def test_a_wrong_or_untagged_solution_stops_the_packs(tiny, command, tmp_path, tags, said):
    source = 'from klepto.course import check\nassert check("1.1b", 11)'
    cell = new_code_cell(source, metadata={"tags": tags})
    nbformat.write(new_notebook(cells=[cell]), tiny / "lesson-1.ipynb")
    result = command("course", "--out", str(tmp_path / "out"))
    assert result.status == 1 and said in result.error and not (tmp_path / "out").exists()


@pytest.mark.parametrize("failing", range(1, 8))
def test_a_failure_at_any_move_restores_the_old_files(tmp_path, monkeypatch, failing):
    folder = Folder(tmp_path, force=False, replaces=("key", "v*"))
    folder.write({"v1": "old", "v2": "old", "v3": "old", "key": "old"})
    replace, moves = os.replace, []

    def flaky(source, target):
        if not Path(source).name.endswith(".partial"):
            moves.append(source)
            if len(moves) == failing:
                raise OSError("disk full")
        replace(source, target)
        # At no moment does a key stand beside versions that are not its own.
        files = {path.name: path.read_bytes() for path in tmp_path.glob("[kv]*")}
        if "key" in files:
            assert len(set(files.values())) == 1 and len(files) == 3 + (files["key"] == b"old")

    monkeypatch.setattr(os, "replace", flaky)
    new = {"v1": "new", "v2": "new", "key": "new"}
    with pytest.raises(OSError, match="disk full"):
        folder.write(new)
    left = contents(tmp_path)
    assert json.loads(left.pop(".klepto-course.json"))["format_version"] == 1
    assert left == dict.fromkeys(["v1", "v2", "v3", "key"], b"old")
    folder.write(new)
    assert (tmp_path / "key").read_bytes() == b"new"
