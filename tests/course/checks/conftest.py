import pytest


@pytest.fixture(scope="session")
def worked(lessons):
    """Runs a lesson's solutions as far as an exercise, and gives what that one hands to `check`.

    In the exercise's own cell, which is its solution or its blank, `old` becomes `new`.
    """

    def run(name, old="", new="", tag="solution"):
        cells = [cell for cell in lessons[int(name[0])].cells if cell.cell_type == "code"]
        space, answers = {}, {}
        exec(cells[0].source, space)
        space["check"] = lambda exercise, answer: answers.update({exercise: answer}) or True
        for cell in cells:
            tags = cell.metadata.get("tags", [])
            if tag in tags and f'check("{name}"' in cell.source:
                assert old in cell.source
                exec(cell.source.replace(old, new), space)
                return answers[name]
            if "solution" in tags:
                exec(cell.source, space)

    return run
