"""Food stealing on networks (2018)."""

from klepto.network._fixed_step import simulate_fixed_step
from klepto.network._population import Population
from klepto.network._simulation import simulate, simulate_long_run
from klepto.network._simulation_history import simulate_history

__all__ = ["Population", "simulate", "simulate_fixed_step", "simulate_history", "simulate_long_run"]
