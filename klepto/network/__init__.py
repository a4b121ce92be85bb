"""Food stealing on networks (2018), with exact and cavity methods that are not in the papers."""

from klepto.network._generate import draw_population, generate_network, guppy_stand_in
from klepto.network._matching import is_balanced
from klepto.network._pairwise import (
    PairCounts,
    pairwise_derivatives,
    pairwise_steady_state,
    pairwise_time_course,
    regular_handling_ratio,
)
from klepto.network._population import Population
from klepto.network._simulator.fixed_step import simulate_fixed_step
from klepto.network._simulator.history import History, simulate_history
from klepto.network._simulator.runs import LongRun, Simulation, simulate, simulate_long_run
from klepto.network._solve import (
    SteadyState,
    TimeCourse,
    UnbalancedWarning,
    steady_state,
    time_course,
)

__all__ = [
    "History",
    "LongRun",
    "PairCounts",
    "Population",
    "Simulation",
    "SteadyState",
    "TimeCourse",
    "UnbalancedWarning",
    "draw_population",
    "generate_network",
    "guppy_stand_in",
    "is_balanced",
    "pairwise_derivatives",
    "pairwise_steady_state",
    "pairwise_time_course",
    "regular_handling_ratio",
    "simulate",
    "simulate_fixed_step",
    "simulate_history",
    "simulate_long_run",
    "steady_state",
    "time_course",
]
