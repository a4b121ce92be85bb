"""How simulations run: on workers, in bounded memory, under Ctrl-C and from a read-only install."""

import json
import os
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from klepto import Foraging, network

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, or users and file modes")

SCRIPT = """
import networkx as nx
from klepto import Foraging, network, sweep
population = network.Population(nx.cycle_graph(50), Foraging())
"""
TINY_KERNEL = """
from concurrent.futures import ThreadPoolExecutor
from klepto.network._simulator.kernels.compiling import compiled
@compiled
def double(number):
    return 2 * number
results = list(ThreadPoolExecutor(2).map(double, [1, 2]))
print([results, double.stats.cache_misses.total(), double.stats.cache_hits.total()])
"""


def numbers(population, **options):
    """Several batches of short runs, and runs so long that they pause on the way."""
    short = network.simulate(population, [1, 5], runs=20_000, **options)
    long = network.simulate_long_run(population, duration=3e6, runs=2, **options)
    parts = short.handling, short.standard_error, long.handling, long.standard_error
    return np.concatenate([*parts, [short.events, long.events]])


def test_one_seed_gives_one_answer_anywhere(six_different):
    expected = numbers(six_different, workers=1).tolist()
    assert numbers(six_different, workers=3).tolist() == expected
    for executor in ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("spawn")):
        with executor:
            assert numbers(six_different, executor=executor).tolist() == expected


def test_neighbouring_seeds_and_batches_share_no_stream(six_alike, monkeypatch):
    monkeypatch.setattr("klepto.network._simulator.batches.MOST_RECORDS", 1)  # a batch a run
    seen = []
    for seed in range(20):
        result = network.simulate_long_run(six_alike, duration=50, runs=2, seed=seed)
        # Two runs lie one standard error either side of their mean.
        seen += [result.mean_handling + side * result.mean_standard_error for side in (-1, 1)]
    assert np.diff(np.sort(seen)).min() > 1e-9


def test_memory_does_not_grow_with_runs():
    population = network.Population(nx.path_graph(2), Foraging())

    def peak(runs):
        tracemalloc.start()
        network.simulate(population, np.zeros(100), runs=runs, workers=1)
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    peak(2)
    # From about 170,000 of these runs, a batch is as large as it ever gets.
    assert peak(600_000) < 1.2 * peak(200_000) < 20e6


@posix
@pytest.mark.parametrize("call", ["run(1)", "run(2)", "sweep(run, {'workers': [1, 2]}, workers=2)"])
def test_ctrl_c_stops_an_enormous_run(call):
    script = SCRIPT + (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "network.simulate(population, [1], runs=2)\n"
        "def run(workers):\n"
        "    network.simulate(population, [1e9], runs=2, workers=workers, progress=True)\n"
        f"{call}"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        try:
            seen = b""
            while seen.count(b"Simulating") < 3:  # the bar has moved, so the run is under way
                seen += (more := process.stderr.read1())
                assert more, seen
            process.send_signal(signal.SIGINT)
            # The run would take about half an hour.
            assert b"KeyboardInterrupt" in process.communicate(timeout=30)[1]
        finally:
            process.kill()


def test_a_plain_script_needs_no_main_guard_compiles_nothing_again_and_is_silent(tmp_path):
    network.simulate(network.Population(nx.cycle_graph(50), Foraging()), [10], runs=2)
    script = tmp_path / "script.py"
    lines = (
        "import sys; assert 'numba' not in sys.modules\n"
        "network.simulate(population, [10], runs=100_000, workers=2)\n"
        "from klepto.network._simulator.kernels.thinning import advance\n"
        "assert advance.stats.cache_hits and not advance.stats.cache_misses"
    )
    script.write_text(SCRIPT + lines, encoding="utf-8")
    done = subprocess.run([sys.executable, script], capture_output=True, check=True)
    assert done.stdout == done.stderr == b""


@posix
def test_the_cache_survives_with_no_writable_install_or_home(tmp_path):
    # Files where folders are wanted: these stop even root, whom file modes do not.
    for blocked in "__pycache__", "home":
        (tmp_path / blocked).touch()
    (tmp_path / "temporary").mkdir()
    (tmp_path / "kernel.py").write_text(TINY_KERNEL, encoding="utf-8")
    environment = {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "temporary")}

    def run():
        command = [sys.executable, tmp_path / "kernel.py"]
        return json.loads(subprocess.check_output(command, env=environment))

    assert run() == [[2, 4], 1, 0]  # compiled once, though two threads wanted it
    assert run() == [[2, 4], 0, 1]
    assert list((tmp_path / "temporary").rglob("*.nbc"))


@posix
def test_a_temporary_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    from klepto.network._simulator.kernels import compiling

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    Path(compiling._private_folder()).chmod(0o777)
    with pytest.raises(PermissionError):
        compiling._private_folder()
    # numba finds no home for a function with no source file, so this one goes uncached.
    assert compiling.compiled(eval("lambda number: number + 1"))(1) == 2
