"""What the rows share: a stopwatch, and large random networks."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse


class Timing(NamedTuple):
    cpu: float
    wall: float
    answer: Any


def typical(*jobs: Callable[[], Any], repeats: int, by: str = "cpu") -> list[Timing]:
    """Each job's median time. They take turns, so that a slow spell of the machine hits all alike.

    The best time would favour the shorter job, which can fit inside a quick spell.
    """
    timings: list[list[Timing]] = [[] for _ in jobs]
    for _ in range(repeats):
        for job, own in zip(jobs, timings, strict=True):
            cpu, wall = time.process_time(), time.perf_counter()
            answer = job()
            own.append(Timing(time.process_time() - cpu, time.perf_counter() - wall, answer))
    return [sorted(own, key=lambda timing: getattr(timing, by))[repeats // 2] for own in timings]


def random_links(animals: int) -> sparse.csr_array:
    """A random network of mean degree 4, as a sparse matrix."""
    random = np.random.default_rng(0)
    one = random.integers(animals, size=2 * animals)
    other = (one + random.integers(1, animals, size=one.size)) % animals
    links = sparse.csr_array((np.ones(one.size), (one, other)), (animals, animals))
    return links.maximum(links.T)
