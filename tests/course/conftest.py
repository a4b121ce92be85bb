from pathlib import Path

import nbformat
import pytest

COURSE = Path(__file__).parents[2] / "notebooks" / "course"


@pytest.fixture(scope="session")
def lessons():
    names = ["warm-up", *(f"lesson-{n}" for n in range(1, 7))]
    return {
        n: nbformat.read(COURSE / f"{name}.ipynb", as_version=4) for n, name in enumerate(names)
    }
