"""When stealing pays, and how to divide attention between food and victims (1998)."""

from klepto.strategy._challenge import (
    Step,
    critical_food_rate,
    is_tie,
    stable_challenge,
    time_to_food,
    uptake_step,
)
from klepto.strategy._group import GroupHandling, group_handling
from klepto.strategy._search import Search, mutant_uptake, stable_search
from klepto.strategy._targets import Targets, stable_targets

__all__ = [
    "GroupHandling",
    "Search",
    "Step",
    "Targets",
    "critical_food_rate",
    "group_handling",
    "is_tie",
    "mutant_uptake",
    "stable_challenge",
    "stable_search",
    "stable_targets",
    "time_to_food",
    "uptake_step",
]
