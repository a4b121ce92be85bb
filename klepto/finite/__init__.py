"""A group of n animals as a Markov chain (2009), and its exact solution (2010)."""

from klepto.finite._chain import (
    Transition,
    discrete_chain,
    distribution,
    generator,
    states,
    stationary,
    transitions,
)
from klepto.finite._ratio import (
    closed_form_ratio,
    frequent_encounter_limit,
    handling_ratio,
    large_group_limit,
    pair_beats_trio,
    rare_encounter_limit,
    zigzag,
    zigzag_range,
)

__all__ = [
    "Transition",
    "closed_form_ratio",
    "discrete_chain",
    "distribution",
    "frequent_encounter_limit",
    "generator",
    "handling_ratio",
    "large_group_limit",
    "pair_beats_trio",
    "rare_encounter_limit",
    "states",
    "stationary",
    "transitions",
    "zigzag",
    "zigzag_range",
]
