"""Foresee the cost of a simulation, to choose its kernel and to refuse what is hopeless.

Costs are in *steps*: one is the work of a wasted draw, about 2 ns. Both kernels are exact, so a
poor guess here can cost time but not accuracy.
"""

from typing import NamedTuple

import numpy as np

from klepto._support.limits import Floats
from klepto.network._population import Population, total_by_animal

MOST_STEPS = 5e12  # for each worker
STEPS_AN_HOUR = 3600 / 2e-9
SPELL = 2**27  # steps between looks at Ctrl-C and the progress bar


class Plan(NamedTuple):
    """What one run should take, and how to simulate it."""

    events: float
    direct_steps: float
    thinning_steps: float
    ceiling: Floats  # the highest rate at which each animal may leave a state of its own accord
    crowd: bool


def plan_run(population: Population, duration: float) -> Plan:
    """Plan a run of this length."""
    attack, animals = population.contest_rate, len(population)
    ending = (attack > 0) / population.fight_time
    # Either animal may end a fight, so each covers half of that rate.
    fighting = highest_by_animal(population, np.maximum(ending, ending[population.reverse])) / 2
    ceiling = np.max([population.food_rate, 1 / population.handling_time, fighting], axis=0)
    crowd = _is_crowd(population, ceiling.sum())

    changes = _changes_by_animal(population, duration) + 1  # with the first find, or the start
    direct = (changes * (50 + 10 * population.degree)).sum()
    draws = (ceiling.sum() + (0 if crowd else attack.sum())) * duration
    thinning = draws + changes.sum() * (20 + animals / 20 if crowd else 10)
    return Plan(float(changes.sum()), float(direct), float(thinning), ceiling, crowd)


def refuse_hopeless(steps: float, remedy: str, workers: int = 1) -> None:
    """Refuse work that would keep every worker busy for hours."""
    if steps > MOST_STEPS * workers:
        raise ValueError(
            f"This simulation would take roughly {steps / workers / STEPS_AN_HOUR:.2g} hours, and "
            f"the limit is {MOST_STEPS / STEPS_AN_HOUR:.2g}. Lower {remedy}."
        )


def highest_by_animal(population: Population, by_contest: Floats) -> Floats:
    """The largest value over the contests in which each animal is the attacker, or 0."""
    highest = np.zeros(len(population))
    np.maximum.at(highest, population.attacker, by_contest)
    return highest


def _is_crowd(population: Population, own_rate: float) -> bool:
    """Whether attacks would swamp the other draws, and a searcher meets most others alike."""
    attack, animals = population.contest_rate, len(population)
    if attack.sum() < 2 * own_rate or animals**2 > 4 * attack.size:
        return False
    if attack.sum() > 3e7 * own_rate / animals:  # the shared ticket might need 2³² copies
        return False
    return bool(animals * highest_by_animal(population, attack).sum() < 4 * attack.sum())


def _changes_by_animal(population: Population, duration: float) -> Floats:
    """Roughly how often each animal changes state, if all around it are much like it."""
    odds = population.food_rate * population.handling_time
    searching, handling = 1 / (1 + odds), odds / (1 + odds)
    attacks = population.contest_rate * searching[population.attacker]
    attacks *= handling[population.defender]
    fights, load = (
        total_by_animal(population, each + each[population.reverse])
        for each in (attacks, attacks * population.fight_time)
    )
    free = 2 / (1 + np.sqrt(1 + 4 * load))
    return 2 * free * (searching * population.food_rate + free * fights) * duration
