"""The compiled thinning kernel against its plain twin, and the twin against the master equation."""

from random import Random

import networkx as nx
import numpy as np
import pytest

from klepto import Foraging, network
from klepto.network._simulator.kernels.plain import count_handlers
from klepto.network._simulator.plan import plan_run

TIMES, RUNS = [0.3, 1, 3], 2500


@pytest.mark.parametrize("crowd", [False, True])
def test_kernel_twin_and_master_equation_agree_within_four_standard_errors(crowd):
    graph = nx.complete_graph(5) if crowd else nx.lollipop_graph(3, 2)
    population = network.Population(
        graph,
        Foraging(encounter_rate=3 if crowd else 1, fight_time=0.6, win_probability=0.9),
        food_rate=[2, 0.2, 1, 0.1, 1.5],
        handling_time=[0.5, 3, 1, 4, 0.7],
        fight_time={(1, 0): 0.3},
    )
    plan = plan_run(population, TIMES[-1])
    assert plan.crowd == crowd and plan.thinning_steps < plan.direct_steps

    random = Random(0)
    shares = np.array([count_handlers(population, TIMES, random) for _ in range(RUNS)]) / 5
    twin, error = shares.mean(axis=0), shares.std(axis=0, ddof=1) / RUNS**0.5
    kernel = network.simulate(population, TIMES, runs=20 * RUNS, seed=0)
    exact = network.time_course(population, TIMES, method="exact").handling
    assert (abs(twin - kernel.handling) < 4 * np.hypot(error, kernel.standard_error)).all()
    assert (abs(twin - exact) < 4 * error).all()
