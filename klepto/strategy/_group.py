"""One mutant in a small group: the question on which 2010 ends. Not in the four papers."""

from functools import cache
from typing import NamedTuple

import numpy as np

from klepto._support.limits import Limit, check_one
from klepto.finite._chain import moves, states
from klepto.foraging import Foraging, require_single

GROUP_SIZE = Limit(1, 200, whole=True)
SEARCHING, HANDLING, ATTACKING, RESISTING = range(4)


class GroupHandling(NamedTuple):
    """The long-run fraction of time spent handling."""

    mutant: float
    resident: float


def group_handling(
    foraging: Foraging, n: int, *, mutant_challenge: float, resident_challenge: float
) -> GroupHandling:
    """The handling ratios of one mutant and of each of `n` − 1 residents, exactly.

    This is the chain of 2009 (4.2) for the residents, joined with the mutant's own activity.
    `n` runs from 2 to 200.
    """
    from klepto._support.markov import assemble, solve_stationary

    require_single(foraging)
    n = check_one("n", n, GROUP_SIZE._replace(lowest=2))
    attacks = foraging.encounter_rate * check_one("mutant_challenge", mutant_challenge)
    attacked = foraging.encounter_rate * check_one("resident_challenge", resident_challenge)
    wins = foraging.win_probability / foraging.fight_time
    losses = (1 - foraging.win_probability) / foraging.fight_time

    # A resident that is fighting the mutant is left out of the residents' own state.
    sizes = [n - 1, n - 1, n - 2, n - 2]
    blocks = [states(size) if size else np.zeros((1, 2), dtype=np.int64) for size in sizes]
    mutant = np.repeat(range(4), [len(block) for block in blocks])
    searchers, handlers = np.concatenate(blocks).T
    pairs = (np.take(sizes, mutant) - searchers - handlers) // 2
    index = np.zeros((4, n + 1, n + 1), dtype=np.int64)
    index[mutant, searchers, handlers] = np.arange(mutant.size)

    residents = foraging.replace(encounter_rate=attacked)
    # (The mutant's activity before and after, the change in searchers and handlers, the rate.)
    events = [
        (activity, activity, change, count * rate)
        for _, change, count, rate in moves(residents, searchers, handlers, pairs)
        for activity in range(4)
    ] + [
        (SEARCHING, HANDLING, (0, 0), foraging.food_rate),
        (HANDLING, SEARCHING, (0, 0), 1 / foraging.handling_time),
        (SEARCHING, ATTACKING, (0, -1), attacks * handlers),
        (HANDLING, RESISTING, (-1, 0), attacked * searchers),
        (ATTACKING, HANDLING, (1, 0), wins),
        (ATTACKING, SEARCHING, (0, 1), losses),
        (RESISTING, HANDLING, (1, 0), losses),
        (RESISTING, SEARCHING, (0, 1), wins),
    ]
    transitions = []
    for before, after, change, rate in events:
        rates = rate * (mutant == before)
        sources = np.flatnonzero(rates)
        targets = index[after, searchers[sources] + change[0], handlers[sources] + change[1]]
        transitions.append((sources, targets, rates[sources]))
    chances = solve_stationary(assemble(transitions, mutant.size))
    return GroupHandling(
        float(chances[mutant == HANDLING].sum()), float(chances @ handlers / (n - 1))
    )


def stable_in_group(foraging: Foraging, n: int, rule: str) -> float:
    """The residents' challenge probability at which a mutant's gain from stealing more runs out.

    The book checks numerically, but does not prove, that this gain changes sign at most once.
    """
    from scipy.optimize import brentq

    if check_one("n", n, GROUP_SIZE) == 1:
        return 0.0

    @cache
    def gain(residents: float) -> float:
        nudge = 1 if rule == "tie" else 1e-4 * max(residents, 0.01)
        more, less = (
            group_handling(foraging, n, mutant_challenge=own, resident_challenge=residents).mutant
            for own in (min(residents + nudge, 1), max(residents - nudge, 0))
        )
        tied = abs(more - less) <= 1e-12 * max(more, less)
        return 0.0 if tied else (more - less) / nudge

    if gain(0.0) <= 0:
        return 0.0
    if gain(1.0) >= 0:
        return 1.0
    return float(brentq(gain, 0.0, 1.0, xtol=1e-11))
