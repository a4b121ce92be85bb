"""For the examples in the README and the manual. The tests' own fixtures are in tests/."""

import gc
import os
import sys

import pytest

# These only save time: the tests already fill the cores, jsonschema can do without that grammar,
# and each search for garbage goes through every library that has been imported.
for library in "OMP", "OPENBLAS", "MKL":
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
sys.modules.setdefault("rfc3987_syntax", None)
gc.set_threshold(100_000)


@pytest.fixture(autouse=True)
def examples_write_to_a_temporary_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
