"""Gillespie's direct method. It wastes no draw, however far apart the rates, and times each event.

The leaves of a tree of sums hold the present rate of each animal, then of each contest.
"""

from typing import Any

import numpy as np

from klepto.network._population import Population
from klepto.network._simulator.kernels.compiling import compiled, internal

SEARCHING, HANDLING, DEFENDING = -1, -2, -3  # an attacker's activity is its contest
FIND, EAT, ATTACK, WIN, LOSE = range(5)


def tabulate(population: Population) -> tuple[Any, ...]:
    """The constants of a population."""
    links = population.first_contest, population.attacker, population.defender, population.reverse
    rates = population.food_rate, 1 / population.handling_time, population.contest_rate
    fights = 1 / population.fight_time, population.win_probability
    return *(np.array(each, np.int64) for each in links), *map(np.array, rates + fights)


def start(tables: tuple[Any, ...], logged: int = 0) -> tuple[Any, ...]:
    """Working space: activities, the tree, time spent handling, and a log of so many events."""
    animals, contests = len(tables[0]) - 1, len(tables[1])
    tree = np.zeros(2 * (animals + contests))
    return np.full(animals, SEARCHING, np.int64), tree, np.zeros(animals), np.zeros((logged, 4))


@compiled
def advance(
    tables: Any,
    space: Any,
    random: Any,
    cursor: Any,
    times: Any,
    counts: Any,
    handled: Any,
    budget: int,
) -> int:
    """As the thinning kernel's. It also pauses when the log of time, kind and animals is full."""
    attacker, defender, win_probability = tables[1], tables[2], tables[-1]
    activity, tree, spent, log = space
    animals = len(activity)
    run, moment, now, events = int(cursor[0]), int(cursor[1]), cursor[2], 0
    while run < len(counts) and budget > 0 and not 0 < len(log) == events:
        if moment == 0 and now == 0:
            for animal in range(animals):
                budget -= _set(tables, space, animal, SEARCHING, now)
                spent[animal] = 0
        now -= np.log(random.random()) / tree[1]  # with no rate left, this is infinite
        if now >= times[moment]:  # waits have no memory, so the next may start afresh from here
            now, budget = times[moment], budget - animals - 10
            for animal in range(animals):
                handling = activity[animal] == HANDLING
                counts[run, moment] += handling
                if len(handled):
                    handled[run, moment, animal] = spent[animal] + now * handling
                    spent[animal] = -now * handling
            moment += 1
            if moment == len(times):
                run, moment, now = run + 1, 0, 0.0
            continue

        animal, other = _pick(tree, random.random()), -1
        if animal < animals:
            kind = FIND if activity[animal] == SEARCHING else EAT
            becomes, other_becomes = HANDLING if kind == FIND else SEARCHING, 0
        else:
            contest = animal - animals
            animal, other = attacker[contest], defender[contest]
            if activity[animal] == SEARCHING:
                kind, becomes, other_becomes = ATTACK, contest, DEFENDING
            elif random.random() < win_probability[contest]:
                kind, becomes, other_becomes = WIN, HANDLING, SEARCHING
            else:
                kind, becomes, other_becomes = LOSE, SEARCHING, HANDLING
        budget -= _set(tables, space, animal, becomes, now)
        if other >= 0:
            budget -= _set(tables, space, other, other_becomes, now)
        if len(log):
            log[events, 0], log[events, 1] = now, kind
            log[events, 2], log[events, 3] = animal, other
        events += 1
    cursor[0], cursor[1], cursor[2] = run, moment, now
    return events


@internal
def _set(tables: Any, space: Any, animal: int, doing: int, now: float) -> int:
    """Change an animal's activity and every rate that hangs on it. Return the cost in steps."""
    first_contest, attacker, defender, reverse, finding, eating, meeting, ending, _ = tables
    activity, tree, spent, _ = space
    spent[animal] += now * (activity[animal] == HANDLING) - now * (doing == HANDLING)
    activity[animal] = doing
    own = finding[animal] if doing == SEARCHING else eating[animal] if doing == HANDLING else 0.0
    _set_leaf(tree, animal, own)
    for outward in range(first_contest[animal], first_contest[animal + 1]):
        for contest in (outward, reverse[outward]):
            attacking, rate = activity[attacker[contest]], 0.0
            if attacking == contest:
                rate = ending[contest]
            elif attacking == SEARCHING and activity[defender[contest]] == HANDLING:
                rate = meeting[contest]
            _set_leaf(tree, len(activity) + contest, rate)
    return 50 + 10 * (first_contest[animal + 1] - first_contest[animal])


@internal
def _set_leaf(tree: Any, leaf: int, rate: float) -> None:
    node = len(tree) // 2 + leaf
    if tree[node] != rate:
        tree[node] = rate
        while node > 1:  # summed afresh, so that no rounding builds up
            tree[node // 2] = rate = rate + tree[node ^ 1]
            node //= 2


@internal
def _pick(tree: Any, uniform: float) -> int:
    """A leaf, with chance in proportion to its rate."""
    node, left = 1, uniform * tree[1]
    while node < len(tree) // 2:
        node *= 2
        if left >= tree[node] and tree[node + 1] > 0:
            node, left = node + 1, left - tree[node]
    return node - len(tree) // 2
