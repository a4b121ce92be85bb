from pathlib import Path

import nbformat
import pytest

COURSE = Path(__file__).parents[2] / "notebooks" / "course"


@pytest.fixture(scope="session")
def lessons():
    return {n: nbformat.read(COURSE / f"lesson-{n}.ipynb", as_version=4) for n in range(1, 7)}
