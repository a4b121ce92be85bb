"""The chain on states (a, b), with a searchers and b handlers: 2009 §4 and 2010 §2."""

from typing import Any, NamedTuple

import numpy as np

from klepto._support.limits import Floats, Integers, Limit, check_choice, check_one, check_times
from klepto.foraging import Foraging, require_single

# About n² / 4 states must fit in memory.
GROUP_SIZE = Limit(1, 2000, whole=True)


class Transition(NamedTuple):
    """One arrow of the chain."""

    source: tuple[int, int]
    target: tuple[int, int]
    event: str
    """``"find"``, ``"eat"``, ``"challenge"`` or ``"settle"``."""
    ways: int
    """How many animals, or pairs of them, could make this move."""
    rate: float


def moves(
    foraging: Foraging, searchers: Integers, handlers: Integers, pairs: Integers
) -> list[tuple[str, tuple[int, int], Integers, float]]:
    """The four events: name, change in (a, b), number of ways, and the rate of each way."""
    return [
        ("find", (-1, 1), searchers, foraging.food_rate),
        ("eat", (1, -1), handlers, 1 / foraging.handling_time),
        ("challenge", (-1, -1), searchers * handlers, foraging.encounter_rate),
        ("settle", (1, 1), pairs, 1 / foraging.fight_time),
    ]


def states(n: int) -> Integers:
    """2009 (4.1): every state as a row (a, b), in the order of all arrays over states.

    They are sorted by the number of fights, then of handlers, so the first is all searching.
    """
    n = check_one("n", n, GROUP_SIZE)
    pairs, handlers = np.indices((n // 2 + 1, n + 1))
    searchers = n - 2 * pairs - handlers
    return np.column_stack([searchers[searchers >= 0], handlers[searchers >= 0]])


def _arrows(foraging: Foraging, n: int) -> list[tuple[str, Integers, Integers, Integers, float]]:
    """For each event: its name, sources, targets, numbers of ways, and the rate of each way."""
    require_single(foraging)
    searchers, handlers = states(n).T
    index = np.zeros((searchers[0] + 1,) * 2, dtype=np.int64)
    index[searchers, handlers] = np.arange(searchers.size)
    pairs = (searchers[0] - searchers - handlers) // 2
    arrows = []
    for event, change, ways, rate in moves(foraging, searchers, handlers, pairs):
        sources = np.flatnonzero(ways)
        targets = index[searchers[sources] + change[0], handlers[sources] + change[1]]
        arrows.append((event, sources, targets, ways[sources], rate))
    return arrows


def transitions(foraging: Foraging, n: int) -> list[Transition]:
    """2009 Figs 2 and 3: every arrow of the chain, with its rate."""
    names = [(a, b) for a, b in states(n).tolist()]
    return [
        Transition(names[source], names[target], event, int(count), float(count * rate))
        for event, sources, targets, ways, rate in _arrows(foraging, n)
        for source, target, count in zip(sources, targets, ways, strict=True)
    ]


def generator(foraging: Foraging, n: int) -> Any:
    """2009 (4.2), 2010 (2.1): the sparse matrix Q of dP/dt = P Q, over `states`."""
    from klepto._support.markov import assemble

    arrows = _arrows(foraging, n)
    rates = [(sources, targets, ways * rate) for _, sources, targets, ways, rate in arrows]
    return assemble(rates, len(states(n)))


def distribution(
    foraging: Foraging, n: int, times: Any, *, start: tuple[int, int] | None = None
) -> Floats:
    """2009 (4.2): the chance of each of `states`, with one row for each of `times`.

    The group starts in the state `start`, or all searching.
    """
    from klepto._support.markov import evolve

    first = (n, 0) if start is None else start
    if np.shape(first) != (2,) or not (here := (states(n) == first).all(axis=1)).any():
        raise ValueError(
            f"start must be (searchers, handlers), leaving an even number of the {n} to fight; "
            f"got {start!r}."
        )
    return evolve(generator(foraging, n), here.astype(float), check_times(times))


def stationary(foraging: Foraging, n: int, *, method: str = "theorem") -> Floats:
    """The long-run chance of each of `states`.

    ``"theorem"`` evaluates 2010 (2.4) in logarithms. It broadcasts over parameters, with the
    states on the last axis. ``"solve"`` solves the linear system 2009 (4.4).
    """
    check_choice("method", method, ["theorem", "solve"])
    if method == "solve":
        from klepto._support.markov import solve_stationary

        return solve_stationary(generator(foraging, n))

    from scipy.special import gammaln, softmax, xlogy

    searchers, handlers = states(n).T
    pairs = (searchers[0] - searchers - handlers) // 2
    odds = np.expand_dims(foraging.handling_odds, -1)
    fighting = np.expand_dims(foraging.encounter_rate * foraging.fight_time, -1)
    arrangements = -gammaln(searchers + 1) - gammaln(handlers + 1) - gammaln(pairs + 1)
    return softmax(arrangements + xlogy(handlers + pairs, odds) + xlogy(pairs, fighting), axis=-1)


def discrete_chain(foraging: Foraging, n: int, *, step: float | None = None) -> Any:
    """2010 (2.5)-(2.6): the sparse matrix of transition probabilities over one `step`, τ.

    Every state must keep some chance of staying put. The default is half the longest such step.
    """
    from scipy import sparse

    rates = generator(foraging, n)
    longest = -1 / rates.diagonal().min()
    step = longest / 2 if step is None else check_one("step", step)
    if step >= longest:
        raise ValueError(
            f"step must be below {longest:.6g}, so that every state may stay put; got {step}."
        )
    return (sparse.eye_array(rates.shape[0]) + step * rates).tocsr()
