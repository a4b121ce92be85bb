"""The chain of 2009 (4.2) for n − 1 residents, joined with the activity of one mutant."""

from functools import lru_cache
from typing import Any

import numpy as np

from klepto._support.limits import Floats
from klepto.finite._chain import states
from klepto.foraging import Foraging

SEARCHING, HANDLING, ATTACKING, RESISTING = range(4)
FIND, EAT, WIN, LOSE, MUTANT_ATTACKS, RESIDENT_ATTACKS = range(6)


class MutantChain:
    """The states and moves of a group of `n`, which are the same whatever the rates.

    A *situation* is the numbers of searchers and handlers, the mutant included, when there is
    at least one of each. A policy is a challenge probability for each of `situations`.
    """

    def __init__(self, n: int) -> None:
        from klepto._support.markov import Moves

        # A resident that is fighting the mutant is left out of the residents' own state.
        sizes = [n - 1, n - 1, n - 2, n - 2]
        blocks = [states(size) if size else np.zeros((1, 2), dtype=np.int64) for size in sizes]
        mutant = np.repeat(range(4), [len(block) for block in blocks])
        searchers, handlers = np.concatenate(blocks).T
        pairs = (np.take(sizes, mutant) - searchers - handlers) // 2
        index = np.zeros((4, n + 1, n + 1), dtype=np.int64)
        index[mutant, searchers, handlers] = np.arange(mutant.size)

        # (Who can make the move, the mutant's activity after it, the change in the residents
        # searching and handling, its kind, and the number of ways.)
        events: list[tuple[Any, Any, tuple[int, int], int, Any]] = [
            (True, mutant, (-1, 1), FIND, searchers),
            (True, mutant, (1, -1), EAT, handlers),
            (True, mutant, (-1, -1), RESIDENT_ATTACKS, searchers * handlers),
            (True, mutant, (1, 1), WIN, pairs),
            (True, mutant, (1, 1), LOSE, pairs),
            (mutant == SEARCHING, HANDLING, (0, 0), FIND, 1),
            (mutant == HANDLING, SEARCHING, (0, 0), EAT, 1),
            (mutant == SEARCHING, ATTACKING, (0, -1), MUTANT_ATTACKS, handlers),
            (mutant == HANDLING, RESISTING, (-1, 0), RESIDENT_ATTACKS, searchers),
            (mutant == ATTACKING, HANDLING, (1, 0), WIN, 1),
            (mutant == ATTACKING, SEARCHING, (0, 1), LOSE, 1),
            (mutant == RESISTING, SEARCHING, (0, 1), WIN, 1),
            (mutant == RESISTING, HANDLING, (1, 0), LOSE, 1),
        ]
        moves = []
        for able, after, change, kind, count in events:
            ways, after = np.broadcast_arrays(able * count, after)
            at = np.flatnonzero(ways)
            to = index[after[at], searchers[at] + change[0], handlers[at] + change[1]]
            moves.append((at, to, np.full(at.size, kind), ways[at]))
        sources, targets, self._kinds, self._ways = map(np.concatenate, zip(*moves, strict=True))
        self._moves = Moves(sources, targets, mutant.size)

        # The mutant has one way to attack from each situation, which puts those in order.
        attacks = self._kinds == MUTANT_ATTACKS
        self.choosing, self._attacking = sources[attacks], targets[attacks]
        self.victims = self._ways[attacks]
        in_all = np.array([searchers + (mutant == SEARCHING), handlers + (mutant == HANDLING)])
        self.situations = [(a, b) for a, b in in_all[:, self.choosing].T.tolist()]
        place = np.zeros((n + 1, n + 1), dtype=np.int64)
        place[*in_all[:, self.choosing]] = np.arange(self.choosing.size)
        self._situation = place[*in_all[:, sources]]
        self.mutant_handling, self.resident_handling = (
            1.0 * (mutant == HANDLING),
            handlers / (n - 1),
        )

    def solve(self, foraging: Foraging, mutant: Any, residents: Any) -> Any:
        """The solved chain, where each side has a policy or a single probability."""
        from klepto._support.markov import SolvedChain

        rates = np.empty((6, len(self.situations)))
        rates[FIND], rates[EAT] = foraging.food_rate, 1 / foraging.handling_time
        rates[WIN] = foraging.win_probability / foraging.fight_time
        rates[LOSE] = (1 - foraging.win_probability) / foraging.fight_time
        rates[MUTANT_ATTACKS] = foraging.encounter_rate * mutant
        rates[RESIDENT_ATTACKS] = foraging.encounter_rate * residents
        return SolvedChain(self._moves.generator(self._ways * rates[self._kinds, self._situation]))

    def advantage(self, foraging: Foraging, solved: Any) -> Floats:
        """By situation: how many more items the mutant will eat if it attacks than if it passes."""
        values = solved.relative_values(self.mutant_handling / foraging.handling_time)
        return values[self._attacking] - values[self.choosing]


mutant_chain = lru_cache(maxsize=16)(MutantChain)
