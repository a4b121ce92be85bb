"""Whom to rob on a network, under 2018 (9)-(11). Not in the four papers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from klepto._support.limits import Floats
from klepto.strategy._equilibrium import find_equilibrium

if TYPE_CHECKING:
    from klepto.network import Population


@dataclass(frozen=True, eq=False)
class Targets:
    """The thefts that pay, when every animal makes only those."""

    challenge: Floats
    """By contest, in the population's order: the chance that the searcher attacks."""
    profitability: Floats
    """By contest: the items won in unit time of fighting, win_probability / fight_time."""
    threshold: Floats
    """By animal: 1 / τ, where τ is a searcher's mean wait for food, found or stolen."""
    population: "Population"
    """The same animals with these challenges, ready for any solver or simulator."""


def stable_targets(population: "Population") -> Targets:
    """The challenge probabilities at which no animal gains by changing any of its own.

    Under 2018 (9)-(11), searcher i attacks neighbour j at the rate m_ij = p_ij v_h,i H_j, and
    waits for food for a mean time

        τ_i = (1 + Σ m_ij fight_time_ij) / (food_rate_i + Σ m_ij α_ij).

    So an attack pays just when α_ij / fight_time_ij > 1 / τ_i, as in the theory of prey choice.
    For animals that are alike this is 1998 (11), and at its tie the answer is 0.

    Each animal takes its neighbours' time budgets as given, which is an approximation where it
    has few neighbours. The population's own `challenge` is ignored. There may be several
    equilibria: this is the one reached from 1998's rule, applied to each contest separately.
    It meets the conditions to a relative 1e-9, or a ValueError is raised.

    The work grows with the number of links. With 10,000 animals and 30,000 links it takes a few
    seconds, or about half a minute if the animals spend most of their time fighting.
    """
    from klepto.network._individual import individual_steady_state
    from klepto.network._population import require_population, total_by_animal

    require_population(population)
    profitability = population.win_probability / population.fight_time
    latest = None  # each steady state is the first guess at the next

    def threshold_of(choosy: "Population") -> Floats:
        nonlocal latest
        _, handling = latest = individual_steady_state(choosy, latest)
        attacks = choosy.contest_rate * handling[choosy.defender]
        gains = choosy.food_rate + total_by_animal(choosy, attacks * choosy.win_probability)
        return gains / (1 + total_by_animal(choosy, attacks * choosy.fight_time))

    def advantage_of(challenge: Floats) -> Floats:
        threshold = threshold_of(population.with_challenge(challenge))[population.attacker]
        scale = np.maximum(profitability, threshold)
        return (profitability - threshold) / np.where(scale > 0, scale, 1)

    beats_searching = profitability > population.food_rate[population.attacker] * (1 + 1e-12)
    challenge = find_equilibrium(advantage_of, beats_searching.astype(float), longest_step=1.0)
    stable = population.with_challenge(challenge)
    return Targets(stable.challenge, profitability, threshold_of(stable), stable)
