"""Split runs into seeded batches, and pool what they find.

The split depends on the work alone and batches are pooled in order. So one seed gives one
answer, bit for bit, wherever the batches run.
"""

import math
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from klepto._limits import Floats
from klepto._parallel import count_workers, in_order, progress_bar
from klepto.network._population import Population, total_by_animal

MOST_STEPS = 1e12  # hours on one core
MOST_STEPS_ON_EXECUTOR = 1e15
SPELL = 2**22  # steps between looks at Ctrl-C and the progress bar
BATCHES = 32  # enough to keep the cores evenly busy, unless that would make them tiny
SMALLEST_BATCH = 2**18  # steps
MOST_RECORDS = 2**18  # numbers that a batch of several runs may hold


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


def require_population(population: Population) -> None:
    if not isinstance(population, Population):
        raise TypeError(
            f"Expected network.Population(graph, foraging), not {type(population).__name__}."
        )


def steps_per_time(population: Population) -> float:
    """A generous estimate: every search for a handler, and every meal, each with its ending."""
    meals = np.minimum(population.food_rate, 1 / population.handling_time)
    return 2 * float((meals + total_by_animal(population, population.contest_rate)).sum())


def refuse_hopeless(steps: float, most: float, remedy: str) -> None:
    if steps > most:
        raise ValueError(
            f"This simulation could take {steps:.1e} steps, and the limit is {most:.0e}. {remedy}."
        )


def start(seed: int, number: int, animals: int) -> tuple[Any, ...]:
    """What the kernel carries from spell to spell: activities, generator and place in the work."""
    from klepto.network._kernel import SEARCHING

    stream = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(number,)))
    return np.full(animals, SEARCHING, np.int32), stream.state["state"]["state"], np.zeros(3)


def run_ensemble(
    population: Population,
    times: Floats,
    summarise: Callable[[Floats], Floats] | None,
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
    workers = count_workers(workers, executor)
    steps = steps_per_time(population) * times[-1] + len(population) + len(times)
    rates = "food_rate or encounter_rate"
    refuse_hopeless(steps, MOST_STEPS, f"Lower {length_name}, {rates}")
    most = MOST_STEPS if executor is None else MOST_STEPS_ON_EXECUTOR
    refuse_hopeless(steps * runs, most, f"Lower runs, {length_name}, {rates}")

    from klepto.network._kernel import prepare

    records = len(times) * (len(population) if summarise else 1)
    batch_steps = min(max(steps * runs / BATCHES, SMALLEST_BATCH), 4 * SPELL)
    size = max(1, min(math.ceil(batch_steps / steps), MOST_RECORDS // records))
    batches = (
        Batch(seed, number, min(size, runs - first))
        for number, first in enumerate(range(0, runs, size))
    )
    work = partial(_work_a_spell, prepare(population), len(population), times, summarise)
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
    tables: tuple[Any, ...],
    animals: int,
    times: Floats,
    summarise: Callable[[Floats], Floats] | None,
    batch: Batch,
) -> Batch:
    from klepto.network._kernel import advance

    if batch.state is None:
        handlers = np.zeros((batch.runs, len(times)))
        handled = np.zeros((batch.runs if summarise else 0, len(times), animals))
        state = (*start(batch.seed, batch.number, animals), handlers, handled)
    else:  # copied, since a cluster may run a task twice
        state = tuple(np.array(part) for part in batch.state)
    activity, generator, cursor, handlers, handled = state
    events = advance(
        tables,
        activity,
        generator,
        cursor,
        np.array(times),
        handlers,
        handled,
        np.zeros((0, 4)),
        SPELL,
    )
    run, _, now = cursor
    done = run + (now / times[-1] if now else 0)
    batch = replace(
        batch, events=batch.events + events, runs_done=done, runs_just_done=done - batch.runs_done
    )
    if run < batch.runs:
        return replace(batch, state=state)
    return replace(batch, state=None, tally=Tally.of(summarise(handled) if summarise else handlers))
