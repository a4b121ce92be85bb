"""The least deviance, and its profile in each parameter, on a surface with ridges and plateaus.

A point holds the logarithms of the parameters, scaled so that 0 is an ordinary value. A ridge is
then a straight line on which a product or ratio of parameters is fixed.
"""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import brentq, leastsq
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
MARGIN = 0.02
MOST_VALLEYS = 5
STRIDES = np.array([1, 2, 4, 6, 8, 10, 12, 14, 17, 20])


class Surface:
    """The deviance as a sum of squares. `residuals` takes points as rows, and gives rows."""

    def __init__(self, residuals: Callable[[Floats], Floats], starts: Floats) -> None:
        self._residuals = residuals
        self._moves = np.array(list(product([-1, 0, 1], repeat=starts.shape[1])))
        self._starts = starts
        self._profiles: dict[tuple[int, float], float] = {}
        # The end of every descent is kept, as a start for later ones.
        self._known = [self._descend(start[None], roam=False) for start in starts]
        self.least, self.best = self._descend(min(self._known, key=lambda end: end[0])[1][None])
        self._known.append((self.least, self.best))

    def estimate(self, index: int) -> float:
        """A parameter's best value: ±inf if it is as good far out, NaN if so on both sides."""
        low, high = (self._is_open(index, side, TIE) for side in (-1, 1))
        if low or high:
            return math.nan if low and high else math.inf if high else -math.inf
        return float(self.best[index])

    def bound(self, index: int, side: int, rise: float) -> float:
        """The last value on one side at which the deviance is within `rise` of its least."""

        def excess(value: float) -> float:  # the root makes a parabola straight
            return math.sqrt(max(self._profile(index, value, rise), 0)) - math.sqrt(rise)

        # A walk follows one valley. If another is lower where it ends, the next walk takes that.
        for _ in range(MOST_VALLEYS):
            inner = side * max(side * point[index] for point in self._fitting(rise))
            if side * inner >= FAR or self._is_open(index, side, rise):
                return side * math.inf
            stride = 0.25
            while excess(outer := side * min(side * inner + stride, FAR)) < 0:
                inner, stride = outer, 3 * stride
            end = brentq(excess, inner, outer, xtol=2e-4)
            here, reached = self._profile(index, end, rise), self._known[-1][1]
            others = [self._hold(index, end, start, roam=False) for start in self._starts]
            if min(self._hold(index, end, reached, roam=True), *others) > min(rise, here) - MARGIN:
                break
            self._profiles.clear()
        return end

    def _fitting(self, rise: float) -> list[Floats]:
        """The known points that lie clearly inside an interval."""
        limit = self.least + max(rise, RISE) - MARGIN
        return [point for deviance, point in self._known if deviance <= limit]

    def _is_open(self, index: int, side: int, rise: float) -> bool:
        return side * self.best[index] >= FAR or self._profile(index, side * FAR, rise) <= rise

    def _profile(self, index: int, value: float, rise: float) -> float:
        """How much worse the best fit is with one parameter held."""
        if (index, value) not in self._profiles:
            # Start from the closest point, and the closest that fits: it may be in another valley.
            pools = [point for _, point in self._known], self._fitting(rise)
            closest = [min(pool, key=lambda point: abs(point[index] - value)) for pool in pools]
            roam = abs(value) == FAR
            holds = (self._hold(index, value, each, roam) for each in np.unique(closest, axis=0))
            self._profiles[index, value] = min(holds)
        return self._profiles[index, value]

    def _hold(self, index: int, value: float, origin: Floats, roam: bool) -> float:
        """Bring a parameter to a value along each possible ridge, and descend from the best."""
        ridges = self._moves[self._moves[:, index] > 0]
        self._known.append(self._descend(origin + (value - origin[index]) * ridges, index, roam))
        return self._known[-1][0] - self.least

    def _descend(self, starts: Floats, held: int = -1, roam: bool = True) -> tuple[float, Floats]:
        """Go down from the best of the starts. No slope leads off a plateau, so `roam` by leaps."""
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
            if not roam:
                return least, point
            starts = point + leaps

    def _polish(self, start: Floats, free: np.ndarray) -> tuple[float, Floats]:
        axes, nudge = np.eye(start.size)[free], 1e-5
        nudges = np.vstack([0 * start, nudge * axes])
        last: dict[bytes, Floats] = {}

        def around(shift: Floats) -> Floats:  # one call gives the residuals and their slopes
            if (key := shift.tobytes()) not in last:
                last.clear()
                rows = self._residuals((start + shift @ axes).clip(-EDGE, EDGE) + nudges)
                last[key] = np.hstack([rows, 0 * nudges])  # no fewer residuals than parameters
            return last[key]

        # Unlike least_squares, this can keep its first step short while it loops in compiled code.
        shift, _, result, *_ = leastsq(
            lambda shift: around(shift)[0],
            np.zeros(len(axes)),
            Dfun=lambda shift: (around(shift)[1:] - around(shift)[0]).T / nudge,
            full_output=True,
            ftol=1e-7,
            xtol=1e-6,
            maxfev=60,
            factor=1,
            diag=np.ones(len(axes)),
        )
        return float(np.square(result["fvec"]).sum()), (start + shift @ axes).clip(-EDGE, EDGE)
