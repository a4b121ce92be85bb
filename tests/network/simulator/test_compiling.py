"""Compiled code is kept on disk, and made again if what was kept is damaged."""

import runpy

import pytest

SOURCE = """from klepto.network._simulator.kernels.compiling import compiled
@compiled
def double(number):
    return 2 * number
"""


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-40], lambda old: b"\0" * 99])
def test_a_damaged_cache_is_replaced(tmp_path, monkeypatch, suffix, damage):
    def hits():
        double = runpy.run_path(str(tmp_path / "kernel.py"), run_name=__name__)["double"]
        assert double(2) == 4
        return double.stats.cache_hits.total()

    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "kernel.py").write_text(SOURCE, encoding="utf-8")
    assert hits() == 0
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [hits(), hits()] == [0, 1]
