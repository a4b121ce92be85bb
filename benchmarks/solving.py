"""Steady states of large networks, and the recurrence for f(n) beside solving each chain."""

import cProfile
import pstats
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from measuring import random_links, typical

from klepto import Foraging, finite, network

LARGEST_GROUP = 200


def solve_both(method: str) -> dict:
    """Time both sizes, from a sparse matrix to the answer."""

    def solve(population: network.Population) -> float:
        return network.steady_state(population, method=method).handling.mean()

    def costliest(population: network.Population) -> dict:
        with cProfile.Profile() as profile:
            solve(population)
        functions = pstats.Stats(profile).get_stats_profile().func_profiles
        name = max(functions, key=lambda name: functions[name].tottime)
        short = name.rstrip(">").rpartition(".")[2]
        label = f"{len(population):,} animals: ns an animal in `{short}`"
        return {label: 1e9 * functions[name].tottime / len(population)}

    links = [random_links(size) for size in (10**6, 10**5)]
    made = typical(*(partial(network.Population, each, Foraging()) for each in links), repeats=3)
    solved = typical(*(partial(solve, each.answer) for each in made), repeats=7)
    large, small = (one.cpu + other.cpu for one, other in zip(made, solved, strict=True))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "result": solved[0].cpu / solved[1].cpu,
        "measured": {
            "1,000,000 animals: making the population, s": made[0].cpu,
            "1,000,000 animals: solving, s": solved[0].cpu,
            "100,000 animals: making the population, s": made[1].cpu,
            "100,000 animals: solving, s": solved[1].cpu,
            "the ratio, making and solving together": large / small,
            **costliest(made[0].answer),
            **costliest(made[1].answer),
        },
        "memory_gb": peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024),
        "difference": abs(solved[0].answer - solved[1].answer),
    }


def steady_states(method: str, name: str) -> dict:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:  # for a peak memory of its own
        found = fresh.submit(solve_both, method).result()
    return {
        "work": f"{name} steady state of 1,000,000 animals, beside 100,000",
        "unit": "times the time",
        "bound": "at most",
        "target": 15,
        "memory_target_gb": 2,
        "method": (
            "CPU time of `steady_state`, with Fig. 4's parameters on random networks of mean "
            "degree 4, given as SciPy sparse matrices. Median of 7 turns. Memory is the peak of "
            "the whole process. The smaller problem fits in the processor's cache; the larger "
            "does not. The profile of the costliest function is from one further turn."
        ),
        "check": "The mean share of handlers on the two networks",
        "tolerance": 0.0005,  # two random networks of these sizes differ by about 0.0001
        "difference_unit": "",
    } | found


individual = partial(steady_states, "individual", "Individual-based")
cavity = partial(steady_states, "cavity", "Cavity")


def recurrence() -> dict:
    foraging, sizes = Foraging(encounter_rate=2.4, fight_time=1), np.arange(1, LARGEST_GROUP + 1)

    def solve_each() -> list[float]:
        return [
            finite.stationary(foraging, n, method="solve") @ finite.states(n)[:, 1] / n
            for n in sizes
        ]

    (ours,) = typical(partial(finite.handling_ratio, foraging, sizes), repeats=100, by="wall")
    (theirs,) = typical(solve_each, repeats=1)
    return {
        "work": f"f(n) for every n up to {LARGEST_GROUP}, beside solving each chain",
        "result": theirs.cpu / ours.wall,
        "unit": "times as fast",
        "bound": "at least",
        "target": 1000,
        "method": (
            "The recurrence, median of 100 turns, against the CPU time of building and solving "
            "each sparse chain once, as in 2009. The parameters are those of 2009's Fig. 4c."
        ),
        "measured": {"recurrence, ms": 1e3 * ours.wall, "solving, s": theirs.cpu},
        "check": "f(n) for every n, by both methods",
        "difference": max(abs(ours.answer - theirs.answer)),
        "tolerance": 1e-8,
        "difference_unit": "",
    }
