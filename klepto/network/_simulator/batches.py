"""Split runs into seeded batches, and pool what they find.

The split depends on the work alone and batches are pooled in order. So one seed gives one
answer, bit for bit, wherever the batches run.
"""

import math
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from klepto._support.limits import Floats
from klepto._support.parallel import count_workers, in_order, progress_bar
from klepto.network._population import Population
from klepto.network._simulator.plan import SPELL, plan_run, refuse_hopeless

BATCHES = 64  # enough to keep the cores evenly busy, unless that would make them tiny
SMALLEST_BATCH = 2**22  # steps
MOST_RECORDS = 2**18  # numbers that a batch of several runs may hold

Summarise = Callable[[Floats], Floats] | None


class Tally(NamedTuple):
    """The mean of some runs, and their sum of squared deviations from it."""

    runs: int = 0
    mean: Any = 0.0
    squares: Any = 0.0

    @classmethod
    def of(cls, by_run: Floats) -> "Tally":
        mean = by_run.mean(axis=0)
        return cls(len(by_run), mean, ((by_run - mean) ** 2).sum(axis=0))

    def pooled(self, other: "Tally") -> "Tally":
        runs = self.runs + other.runs
        shift, share = other.mean - self.mean, other.runs / runs
        squares = self.squares + other.squares + shift**2 * self.runs * share
        return Tally(runs, self.mean + shift * share, squares)

    def standard_error(self) -> Floats:
        if self.runs > 1:
            return np.sqrt(self.squares / (self.runs * (self.runs - 1)))
        message = "One run has no spread, so its standard error is infinite. Use runs=2 or more."
        warnings.warn(message, stacklevel=3)
        return np.full_like(self.mean, np.inf)


@dataclass(frozen=True)
class Batch:
    """Runs that share a random stream: not begun, paused with a `state`, or with their `tally`."""

    seed: int
    number: int
    runs: int
    state: tuple[Any, ...] | None = None
    tally: Tally | None = None
    events: int = 0
    runs_done: float = 0
    runs_just_done: float = 0


def random_stream(seed: int, number: int) -> np.random.Generator:
    """The stream of one batch. It has nothing in common with that of any other seed or batch."""
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(number,))))


def run_ensemble(
    population: Population,
    times: Floats,
    summarise: Summarise,
    *,
    length_name: str,
    runs: int,
    seed: int,
    workers: int | None,
    executor: Executor | None,
    progress: bool | None,
) -> tuple[Tally, int]:
    """Tally the number of handlers at `times`, and count the events.

    Or, with `summarise`, tally what it makes of the time spent handling, which it is given by
    run, by stretch up to each of `times`, and by animal.
    """
    workers, plan = count_workers(workers, executor), plan_run(population, times[-1])
    steps = min(plan.direct_steps, plan.thinning_steps) + 50 * len(times)
    refuse_hopeless(steps, f"{length_name} or the rates")
    refuse_hopeless(steps * runs, f"runs, {length_name} or the rates, or add workers", workers)

    tables: Any
    if plan.thinning_steps <= plan.direct_steps:
        from klepto.network._simulator.kernels.tickets import deal

        kernel, tables = "klepto.network._simulator.kernels.thinning", deal(population, plan)
    else:
        from klepto.network._simulator.kernels.direct import tabulate

        kernel, tables = "klepto.network._simulator.kernels.direct", tabulate(population)
    work = partial(_work_a_spell, kernel, tables, len(population), times, summarise)

    records = len(times) * (len(population) if summarise else 1)
    batch_steps = min(max(steps * runs / BATCHES, SMALLEST_BATCH), SPELL)
    size = max(1, min(math.ceil(batch_steps / steps), MOST_RECORDS // records))
    batches = (
        Batch(seed, number, min(size, runs - first))
        for number, first in enumerate(range(0, runs, size))
    )
    tally, events = Tally(), 0
    with progress_bar("Simulating", runs, progress) as move_on:

        def unfinished(batch: Batch) -> bool:
            move_on(batch.runs_just_done)
            return batch.tally is None

        with closing(in_order(work, batches, workers, executor, unfinished)) as finished:
            for batch in finished:
                tally, events = tally.pooled(batch.tally), events + batch.events
    return tally, events


def _work_a_spell(
    kernel_name: str, tables: Any, animals: int, times: Floats, summarise: Summarise, batch: Batch
) -> Batch:
    kernel = import_module(kernel_name)  # by name, so that each worker loads its own from disk
    state = deepcopy(batch.state) or (  # a copy, since a cluster may run a task twice
        kernel.start(tables),
        random_stream(batch.seed, batch.number),
        np.zeros(3),
        np.array(times),
        np.zeros((batch.runs, len(times))),
        np.zeros((batch.runs if summarise else 0, len(times), animals)),
    )
    budget = SPELL if animals < 50_000 else SPELL // 3  # steps are slower once out of the cache
    events = batch.events + kernel.advance(tables, *state, budget)
    _, _, (run, _, now), _, counts, handled = state
    done = run + (now / times[-1] if now else 0)
    batch = replace(batch, events=events, runs_done=done, runs_just_done=done - batch.runs_done)
    if run < batch.runs:
        return replace(batch, state=state)
    return replace(batch, state=None, tally=Tally.of(summarise(handled) if summarise else counts))
