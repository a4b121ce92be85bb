"""Integrating differential equations to the times a caller asks for."""

from collections.abc import Callable
from typing import Any

import numpy as np

from klepto._limits import Floats

STIFF = 2_000
"""Past this (fastest rate × last time) an implicit method is cheaper than an explicit one."""
MOST_STEPS = 50_000


def integrate(
    derivative: Callable[[Floats], Any],
    start: Floats,
    times: Floats,
    *,
    jacobian: Callable[[Floats], Any] | None = None,
    fastest: float = 0,
    keep: Any = slice(None),
) -> Floats:
    """The variables `keep` of the solution from `start` at time 0, one row for each of `times`.

    A large system gives its sparse `jacobian` and its `fastest` rate. A small one needs neither.
    """
    from scipy.integrate import BDF, DOP853, LSODA  # slow to import; closed forms do without it

    problem = (lambda _, state: derivative(state)), 0, start, times[-1]
    tolerances = {"rtol": 1e-10, "atol": 1e-13}
    if jacobian is None:
        solver = LSODA(*problem, **tolerances)
    elif fastest * times[-1] > STIFF:
        solver = BDF(*problem, jac=lambda _, state: jacobian(state), **tolerances)
    else:
        solver = DOP853(*problem, **tolerances)

    rows = [start[keep]] * np.count_nonzero(times == 0)
    for _ in range(MOST_STEPS):
        if len(rows) == len(times):
            return np.array(rows)
        if solver.step() or not np.isfinite(solver.y).all():
            break
        if passed := [time for time in times[len(rows) :] if time <= solver.t]:
            between = solver.dense_output()
            rows += [between(time)[keep].copy() for time in passed]
        # At a steady state BDF's Newton steps see only rounding, fail, and keep the steps short.
        if jacobian and isinstance(solver, BDF):
            flows = abs(solver.J) @ np.abs(solver.y)
            if (np.abs(derivative(solver.y)) <= 1e-13 * flows + 1e-30).all():
                rows += [solver.y[keep]] * (len(times) - len(rows))
    raise ValueError(
        "The equations could not be integrated: the rates and times are too far apart. "
        "Ask for earlier times, or for the steady state."
    )
