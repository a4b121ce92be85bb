"""Solving x = update(x) for positive x, in time and memory linear in its size."""

import contextlib
from collections.abc import Callable

import numpy as np

from klepto._support.limits import Floats

TINY = 1e-200
TOLERANCE = 1e-13


def fixed_point(update: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Iterate, with damping once progress slows, and with Newton's method if that stalls too."""

    def positive(values: Floats) -> Floats:
        return np.maximum(update(values), TINY)

    values, last_change, damped = np.maximum(start, TINY), np.inf, False
    for steps in (150, 300, 600, 1200, 2400, 4800):
        for _ in range(steps):
            updated = positive(values)
            ratio = updated / values
            change = max(ratio.max(initial=1) - 1, 1 - ratio.min(initial=1))
            if change < TOLERANCE:
                return np.where(updated > TINY, updated, 0)
            # Neighbours overshoot in turn when fighting is strong; the geometric mean stops that.
            damped = damped or change > 0.7 * last_change
            values, last_change = values * np.sqrt(ratio) if damped else updated, change
        values = _newton(positive, values)
    raise ValueError(
        "The steady state was not found: the rates are too far apart. "
        "Narrow them, or use network.simulate_long_run."
    )


def _newton(update: Callable[[Floats], Floats], values: Floats) -> Floats:
    """The best point that Newton-Krylov steps reach, in logarithms to keep values positive."""
    from scipy.optimize import NoConvergence, newton_krylov

    best, least = values, np.inf

    def residual(logs: Floats) -> Floats:
        nonlocal best, least
        tried = np.exp(np.clip(logs, np.log(TINY), 0))
        error = np.log(update(tried)) - logs
        if (size := np.abs(error).max()) < least:
            best, least = tried, size
        return error

    # A failed attempt is no loss: the caller iterates on from the best point seen.
    with contextlib.suppress(NoConvergence, ValueError), np.errstate(all="ignore"):
        newton_krylov(residual, np.log(values), f_tol=TOLERANCE / 4, maxiter=60, inner_maxiter=40)
    return best
