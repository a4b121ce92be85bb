"""Imports point one way, from the command line down to the models and their support."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import klepto

PACKAGE = Path(klepto.__file__).parent
SUPPORT, MODELS, READING, ANALYSIS, PRESENTING, PUBLISHING, COURSE, COMMANDS = range(8)
LAYERS = {
    **dict.fromkeys(["_support", "_sources", "__version__"], SUPPORT),
    **dict.fromkeys(["reading", "read_network"], READING),
    "analysis": ANALYSIS,
    "presenting": PRESENTING,
    "publishing": PUBLISHING,
    "course": COURSE,
    **dict.fromkeys(["cli", "__main__", "__init__"], COMMANDS),
}
# The lowest layer that may use each library.
LIBRARIES = {
    **dict.fromkeys(["pathlib", "csv", "shutil"], READING),
    **dict.fromkeys(["matplotlib", "IPython", "ipywidgets", "anywidget"], PRESENTING),
    **dict.fromkeys(["papermill", "jupyter_book", "sphinx", "nbformat"], PUBLISHING),
    "argparse": COMMANDS,
}
MODULES = [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py"))]


def imported_names(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "relative imports would hide from this test"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def upward_imports(source, layer):
    def layer_of(name):
        first, *rest = name.split(".")
        return (
            LAYERS.get(rest[0], MODELS) if first == "klepto" and rest else LIBRARIES.get(first, 0)
        )

    return [name for name in imported_names(source) if layer_of(name) > layer]


def test_imports_point_down():
    upward = {}
    for module in MODULES:
        layer = LAYERS.get(module.parts[0].removesuffix(".py"), MODELS)
        if names := upward_imports((PACKAGE / module).read_text(encoding="utf-8"), layer):
            upward[module.as_posix()] = names
    # The one file access among the models is to numba's cache of compiled code.
    assert upward == {
        "_support/files.py": ["shutil", "pathlib.Path"],
        "_support/fingerprints.py": ["pathlib.Path"],
        "_support/sources.py": ["pathlib.Path"],
        "network/_simulator/kernels/compiling.py": ["pathlib.Path"],
    }


@pytest.mark.parametrize("source", ["from klepto import read_network", "import matplotlib.pyplot"])
def test_an_upward_import_would_be_seen(source):
    assert upward_imports(source, MODELS)


def test_models_load_no_heavy_library():
    code = (
        "import sys; from klepto import *; "
        "print(*{'numba', 'matplotlib', 'IPython', 'papermill', 'pandas'} & set(sys.modules))"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert loaded.stdout.split() == []
