"""The progress bar, and a real Dask cluster on loopback."""

import io
import os
import sys
import time

import networkx as nx
import numpy as np
import psutil
import pytest

from klepto import Foraging, network, sweep
from klepto._support.parallel import progress_bar


@pytest.mark.parametrize("terminal", [True, False])
def test_the_bar_shows_only_in_a_terminal(terminal, monkeypatch, capsys):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    with progress_bar("Working", 2, None) as move_on:
        time.sleep(0.6)
        move_on(1)
    assert ("Working:  50%" in stream.getvalue()) == terminal
    assert capsys.readouterr().out == ""


def test_the_bar_shows_in_a_live_notebook_but_not_in_a_batch_run():
    from jupyter_client import KernelManager

    cell = (
        "import time; from klepto import sweep\n"
        "table = sweep(lambda n: time.sleep(0.3) or n, {'n': range(3)}, workers=1)"
    )
    manager = KernelManager(ip="127.0.0.1")
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel()
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(60)
        # JupyterLab allows input; nbclient, under papermill and the book, does not.
        for live in False, True:
            messages = []
            client.execute_interactive(cell, allow_stdin=live, output_hook=messages.append)
            kinds = {message["msg_type"] for message in messages}
            assert kinds & {"stream", "display_data", "error"} == (
                {"display_data"} if live else set()
            )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


class KillsAWorker:
    """Dask's executor, except that one task midway kills the worker that takes it, once."""

    def __init__(self, client, marker, victim):
        self.executor, self.marker, self.left = client.get_executor(), marker, victim

    def submit(self, function, task):
        self.left -= 1
        if self.left:
            return self.executor.submit(function, task)
        marker = self.marker

        def fatal(task):
            result = function(task)
            if not marker.exists():
                marker.write_text(str(os.getpid()), encoding="utf-8")
                psutil.Process().kill()
            return result

        return self.executor.submit(fatal, task)


def same(first, second):
    names = "handling", "standard_error"
    return all((getattr(first, name) == getattr(second, name)).all() for name in names)


def test_a_cluster_gives_the_same_numbers(client, six_different):
    def handling(encounter_rate, seed):
        population = network.Population(nx.path_graph(4), Foraging(encounter_rate=encounter_rate))
        return network.simulate(population, [1], runs=100, seed=seed, workers=1).handling

    executor = client.get_executor()
    there = network.simulate(six_different, [1, 5], runs=50_000, executor=executor)
    assert same(there, network.simulate(six_different, [1, 5], runs=50_000))
    grid = {"encounter_rate": [0, 1, 1], "seed": [0, 1]}
    assert sweep(handling, grid, executor=executor).equals(sweep(handling, grid))


def test_a_worker_killed_midway_changes_nothing(client, six_different, tmp_path):
    options = {"duration": 3e6, "runs": 3}  # each run pauses; the fifth task resumes one
    before = set(client.run(os.getpid).values())
    executor = KillsAWorker(client, tmp_path / "killed", victim=5)
    there = network.simulate_long_run(six_different, executor=executor, **options)
    client.wait_for_workers(2, timeout=60)
    killed = int(executor.marker.read_text(encoding="utf-8"))
    assert killed in before - set(client.run(os.getpid).values())
    assert same(there, network.simulate_long_run(six_different, **options))


def test_a_client_in_place_of_its_executor_is_refused(client, six_alike):
    with pytest.raises(ValueError, match="get_executor"):
        network.simulate(six_alike, [1], executor=client)


def test_repeated_points_of_a_sweep_each_run_on_a_cluster(client):
    def unseeded(repeat):
        return np.random.default_rng().random()

    tables = [sweep(unseeded, {"repeat": [0] * 4}, executor=client.get_executor()) for _ in "ab"]
    assert len({value for table in tables for value in table["value"]}) == 8
