"""The slots and the last cell, in a real kernel."""

import nbformat

from klepto.publishing._running.runner import run_notebook


def test_the_last_cell_lists_what_is_blank_or_unsaved_and_the_run_can_be_marked(course, tmp_path):
    area = "(1 / 5 - 1 / 40) / (1 / sparse_uptake - 1 / rich_uptake)"
    saved = course.sit("ann-lee-00121", {"1a": "...", "2c": "...", "3c": ""})
    saved.cells = [cell for cell in saved.cells if "Answer 4d" not in cell.source]
    course.hand_in("renamed.ipynb", saved)
    # What is on the screen has moved on from the saved file.
    nbformat.write(course.sit("ann-lee-00121", {"1a": area, "2c": "..."}), tmp_path / "open.ipynb")
    done = run_notebook(tmp_path / "open.ipynb", None, cwd=course.returned)
    said = "".join(output.text for output in done.cells[-1].outputs)
    assert "renamed.ipynb" in said and "Not saved: 1a\n" in said and "Blank: 2c, 3c\n" in said
    assert "given): 4d\n" in said
    course.hand_in("renamed.ipynb", done)
    assert course.mark().rows[0]["1a"] == "5"
