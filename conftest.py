"""For the examples in the README and the manual. The tests' own fixtures are in tests/."""

import os
import runpy
from pathlib import Path

import pytest

STARTUP = Path(__file__).parent / "tests" / "startup"
runpy.run_path(STARTUP / "sitecustomize.py")
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), str(STARTUP)]))
for library in "OMP", "OPENBLAS", "MKL":  # the tests already fill the cores
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Tests often wait for a browser or a kernel, so one more worker keeps the cores busy."""
    cores = yield
    return cores if os.getenv("PYTEST_XDIST_AUTO_NUM_WORKERS") else cores + 1


@pytest.fixture(autouse=True)
def examples_write_to_a_temporary_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
