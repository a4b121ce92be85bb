"""Deal out the tickets that the thinning kernel draws."""

from typing import Any

import numpy as np

from klepto._support.limits import Floats
from klepto.network._population import Population
from klepto.network._simulator.kernels import thinning as layout
from klepto.network._simulator.kernels.thinning import (
    ALWAYS,
    ATTACK,
    CELLS,
    FIELDS,
    HANDLING,
    OWN,
    Tables,
)
from klepto.network._simulator.plan import Plan, highest_by_animal

MOST_WASTE = 1 / 8  # of the draws, from rounding each rate up to whole tickets


def deal(population: Population, plan: Plan) -> Tables:
    """Turn the population's rates into tickets and chances."""
    attacker, defender, animals = population.attacker, population.defender, len(population)
    own, attack = plan.ceiling, population.contest_rate
    rate = _ticket_rate(own if plan.crowd else np.concatenate([own, attack]))
    held = np.ceil(own / rate)
    covered = held * rate
    if plan.crowd:  # a searcher is picked by its keenest contest, and START thins the others
        keenest = highest_by_animal(population, attack)
        starting = attack / np.where(keenest > 0, keenest, 1)[attacker]
        reach, crowd_rate = keenest / keenest.max(), float(keenest.max()) / ALWAYS
    else:
        copies = np.ceil(attack / rate)
        starting = attack / (np.maximum(copies, 1) * rate)
        reach, crowd_rate = highest_by_animal(population, starting), 0.0

    cells = np.zeros((animals + 1, CELLS), np.uint32)
    cells[:-1, layout.FIND] = _chance(population.food_rate / covered)
    cells[:-1, layout.EAT] = _chance(1 / (population.handling_time * covered))
    cells[:-1, layout.REACH] = _chance(reach)
    cells[-1, OWN] = ALWAYS

    # A ticket for each animal, then for each contest, to be copied as often as need be.
    tickets = np.zeros((animals + attack.size, FIELDS), np.uint32)
    owned, contests = tickets[:animals].T, tickets[animals:].T
    owned[layout.CHANCE], owned[layout.CONDITION] = CELLS * np.arange(animals), CELLS * animals
    ending = 1 / (population.fight_time * (covered[attacker] + covered[defender]))
    contests[layout.CHANCE] = CELLS * attacker + ATTACK
    contests[layout.CONDITION] = CELLS * defender + HANDLING
    contests[layout.START], contests[layout.END] = _chance(starting), _chance(ending)
    contests[layout.WIN] = _chance(ending * population.win_probability)
    if not plan.crowd:
        tickets = np.repeat(tickets, np.concatenate([held, copies]).astype(int), axis=0)
        return Tables(cells.ravel(), tickets.ravel(), len(tickets) - 1, rate, crowd_rate)
    shared = np.array([[CELLS * animals + ATTACK, CELLS * animals + OWN, 0, 0, 0]], np.uint32)
    pairs = np.zeros((animals**2, FIELDS), np.uint32)
    pairs[attacker * animals + defender] = contests.T
    tickets = np.concatenate([np.repeat(owned.T, held.astype(int), axis=0), shared, pairs])
    return Tables(cells.ravel(), tickets.ravel(), int(held.sum()), rate, crowd_rate)


def _ticket_rate(rates: Floats) -> float:
    """The highest rate, and so the fewest tickets, at which rounding up wastes little."""
    rates = rates[rates > 0]
    sample, mean = rates[:: 1 + rates.size // 500], rates.mean()
    options = mean / np.linspace(1, 1 / MOST_WASTE, 100)  # so the last always passes
    rounded = np.ceil(sample / options[:, None]).mean(axis=1) * options
    return float(options[np.argmax(rounded - sample.mean() <= MOST_WASTE * mean)])


def _chance(share: Floats) -> Any:
    return np.rint(np.minimum(share, 1) * ALWAYS).astype(np.uint32)
