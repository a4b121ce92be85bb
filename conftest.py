"""For the examples in the README and the manual. The tests' own fixtures are in tests/."""

import os
import sys

import pytest

# Both only save time: the tests already fill the cores, and jsonschema can do without that grammar.
for library in "OMP", "OPENBLAS", "MKL":
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
sys.modules.setdefault("rfc3987_syntax", None)


@pytest.fixture(autouse=True)
def examples_write_to_a_temporary_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
