"""The least deviance, and its profile in each parameter, on a surface with ridges and plateaus.

A point holds the logarithms of the parameters, scaled so that 0 is an ordinary value. A ridge is
then a straight line on which a product or ratio of parameters is fixed.
"""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.special import chdtri

from klepto._support.limits import Floats

RISE = float(chdtri(1, 0.05))
"""The rise in deviance at the ends of a 95% interval."""
FAR = 13.0
"""A parameter that can go this far from 0 has no bound."""
EDGE = 20.0
"""The search stops here, which leaves a far parameter's partner room to follow it up a ridge."""
TIE = 1e-3
"""Deviances this close are equal."""
STRIDES = np.array([1, 2, 3, 4.5, 6, 8, 10, 12, 14, 16, 18, 20, 22])


class Surface:
    """The deviance as a sum of squares. `residuals` takes points as rows, and gives rows."""

    def __init__(self, residuals: Callable[[Floats], Floats], starts: Floats) -> None:
        self._residuals = residuals
        self._moves = np.array(list(product([-1, 0, 1], repeat=starts.shape[1])))
        self._starts = starts
        self._profiles: dict[tuple[int, float], float] = {}
        found = sorted((self._descend(start[None]) for start in starts), key=lambda end: end[0])
        self.least, self.best = found[0]
        self._known = found  # the end of every descent, as starts for later ones

    def estimate(self, index: int) -> float:
        """A parameter's best value: ±inf if it is as good far out, NaN if so on both sides."""
        low, high = (self._is_open(index, side, TIE) for side in (-1, 1))
        if low or high:
            return math.nan if low and high else math.inf if high else -math.inf
        return float(self.best[index])

    def bound(self, index: int, side: int, rise: float) -> float:
        """The last value on one side at which the deviance is within `rise` of its least."""
        if self._is_open(index, side, rise):
            return side * math.inf

        def excess(value: float) -> float:  # the root makes a parabola straight
            return math.sqrt(max(self._profile(index, value), 0)) - math.sqrt(rise)

        # There may be several hollows, so walk outwards from the furthest point that fits.
        fitting = (point for deviance, point in self._known if deviance - self.least < rise - TIE)
        inner = side * max(side * point[index] for point in fitting)
        stride = 0.25
        while excess(outer := side * min(side * inner + stride, FAR)) < 0:
            inner, stride = outer, 3 * stride
        end = brentq(excess, inner, outer, xtol=2e-4)
        # The walk followed one valley. If another is lower here, carry on along that.
        other = min(self._hold(index, end, start[None]) for start in self._starts)
        if other < min(rise, self._profile(index, end)) - 20 * TIE:
            self._profiles.clear()
            return self.bound(index, side, rise)
        return end

    def _is_open(self, index: int, side: int, rise: float) -> bool:
        return side * self.best[index] >= FAR or self._profile(index, side * FAR) <= rise

    def _profile(self, index: int, value: float) -> float:
        """How much worse the best fit is with one parameter held."""
        if (index, value) not in self._profiles:
            points = np.array([point for _, point in self._known])
            nearest = points[np.argsort(abs(points[:, index] - value), kind="stable")[:3]]
            self._profiles[index, value] = self._hold(index, value, np.vstack([self.best, nearest]))
        return self._profiles[index, value]

    def _hold(self, index: int, value: float, origins: Floats) -> float:
        """Bring a parameter to a value along each possible ridge, and descend from the best."""
        ridges = self._moves[self._moves[:, index] > 0]
        starts = origins[:, None] + (value - origins[:, index])[:, None, None] * ridges
        self._known.append(self._descend(np.vstack(starts), held=index))
        return self._known[-1][0] - self.least

    def _descend(self, starts: Floats, held: int = -1) -> tuple[float, Floats]:
        """Go down from the best of the starts. No slope leads off a plateau, so also look about."""
        free = np.arange(starts.shape[1]) != held
        moves = self._moves[self._moves.any(axis=1) & ~self._moves[:, ~free].any(axis=1)]
        leaps = np.vstack(STRIDES[:, None, None] * moves)
        least, point = math.inf, starts[0]
        while True:
            starts = starts.clip(-EDGE, EDGE)
            deviances = np.square(self._residuals(starts)).sum(axis=1)
            if not deviances.min() < least - TIE / 10:
                return least, point
            least, point = self._polish(starts[deviances.argmin()], free)
            starts = point + leaps

    def _polish(self, start: Floats, free: np.ndarray) -> tuple[float, Floats]:
        axes, nudge = np.eye(start.size)[free], 1e-5
        nudges = np.vstack([0 * start, nudge * axes])
        last: dict[bytes, Floats] = {}

        def around(shift: Floats) -> Floats:  # one call gives the residuals and their slopes
            if (key := shift.tobytes()) not in last:
                last.clear()
                last[key] = self._residuals((start + shift @ axes).clip(-EDGE, EDGE) + nudges)
            return last[key]

        result = least_squares(
            lambda shift: around(shift)[0],
            np.zeros(len(axes)),
            lambda shift: (around(shift)[1:] - around(shift)[0]).T / nudge,
            ftol=1e-7,
            xtol=1e-6,
            gtol=1e-5,
            max_nfev=60,
        )
        return 2 * float(result.cost), (start + result.x @ axes).clip(-EDGE, EDGE)
