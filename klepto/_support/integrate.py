"""Integrating differential equations to the times a caller asks for."""

from collections.abc import Callable
from typing import Any

import numpy as np

from klepto._support.limits import Floats

MOST_STEPS = 50_000


def integrate(
    derivative: Callable[[Floats], Any],
    start: Floats,
    times: Floats,
    *,
    jacobian: Callable[[Floats], Any] | None = None,
    keep: Any = slice(None),
) -> Floats:
    """The variables `keep` of the solution from `start` at time 0, one row for each of `times`.

    A large system gives its sparse `jacobian`. It takes explicit steps, and turns to implicit ones,
    which cost more the larger it is, only if those are getting nowhere.
    """
    from scipy.integrate import BDF, DOP853, LSODA  # slow to import; closed forms do without it

    def slope(_: float, state: Floats) -> Any:
        return derivative(state)

    tolerances = {"rtol": 1e-10, "atol": 1e-13}
    solver = (DOP853 if jacobian else LSODA)(slope, 0, start, times[-1], **tolerances)
    rows = [start[keep]] * np.count_nonzero(times == 0)
    for steps in range(MOST_STEPS):
        if len(rows) == len(times):
            return np.array(rows)
        if jacobian and steps == 300 + start.size:
            onward = slope, solver.t, solver.y, times[-1]
            solver = BDF(*onward, jac=lambda _, state: jacobian(state), **tolerances)
        if solver.step() or not np.isfinite(solver.y).all():
            break
        if passed := [time for time in times[len(rows) :] if time <= solver.t]:
            between = solver.dense_output()
            rows += [between(time)[keep].copy() for time in passed]
        # At a steady state BDF's Newton steps see only rounding, fail, and keep the steps short.
        if isinstance(solver, BDF):
            flows = abs(solver.J) @ np.abs(solver.y)
            if (np.abs(derivative(solver.y)) <= 1e-13 * flows + 1e-30).all():
                rows += [solver.y[keep]] * (len(times) - len(rows))
    raise ValueError(
        "The equations could not be integrated: the rates and times are too far apart. "
        "Ask for earlier times, or for the steady state."
    )
