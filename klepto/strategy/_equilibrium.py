"""Finding probabilities that are best replies to themselves.

Each choice has an *advantage*, which depends on all the probabilities. At an equilibrium it is
≤ 0 where the probability is 0, ≥ 0 where that is 1, and 0 in between.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from klepto._support.limits import Floats

TOLERANCE = 1e-9
ROUNDS, SMALL_STEPS, PATH_STEPS = 4, 300, 400
# Each step along a path solves the model once for every choice, so these bound the wait.
MOST_TRACED, MOST_SOLUTIONS = 150, 15_000

Advantage = Callable[[Floats], Floats]


def find_equilibrium(advantage_of: Advantage, start: Floats, longest_step: float) -> Floats:
    """An equilibrium, to within TOLERANCE in every advantage, or else a ValueError.

    Each probability moves towards its best reply, in steps that halve whenever it turns back.
    That is quick, but can circle an equilibrium for ever. Choices that will not settle are
    then decided together, by `_trace`.
    """
    chances, restless = start, np.zeros(start.size, dtype=bool)
    for _ in range(ROUNDS):
        step, heading = np.full(start.size, longest_step), np.zeros(start.size)
        for count in range(SMALL_STEPS):
            direction = _wanted_direction(chances, advantage_of(chances))
            if not direction.any():
                return chances
            turn = direction * heading
            step = np.minimum(step * np.select([turn < 0, turn > 0], [0.5, 1.2], 1), longest_step)
            chances = np.clip(chances + step * direction, 0, 1)
            heading = np.where(turn < 0, 0, direction)
            restless |= (direction != 0) & (count > SMALL_STEPS / 10)
        if 0 < restless.sum() <= MOST_TRACED:
            chances = _trace_some(advantage_of, chances, restless)
    raise ValueError(
        "No equilibrium was found: the animals' best replies keep going round in a cycle. "
        "Change the rates slightly, or narrow their range."
    )


def _wanted_direction(chances: Floats, advantage: Floats) -> Floats:
    """1 where a probability should rise, -1 where it should fall, and otherwise 0."""
    rises = (advantage > TOLERANCE) & (chances < 1)
    falls = (advantage < -TOLERANCE) & (chances > 0)
    return 1.0 * rises - falls


def _trace_some(advantage_of: Advantage, chances: Floats, chosen: NDArray[np.bool_]) -> Floats:
    """Trace an equilibrium of the chosen probabilities, with the others held still."""

    def among_all(some: Floats) -> Floats:
        whole = chances.copy()
        whole[chosen] = some
        return whole

    return among_all(_trace(lambda some: advantage_of(among_all(some))[chosen], chances[chosen]))


def _trace(advantage_of: Advantage, start: Floats) -> Floats:
    """Follow a path of ever bolder animals from `start` to an equilibrium, or as far as it goes.

    A point on the path holds each probability's log odds y, and then a boldness t. It solves
    advantage = exp(−t) sinh(y − y at the start). Timid animals stay where they began, and as t
    grows each advantage must vanish or drive its probability to 0 or 1. The path may turn back
    in t, so it is followed by its length: a step along the tangent, then Newton's corrections.
    """
    from scipy.special import expit, logit

    origin = logit(np.clip(start, 0.05, 0.95))

    def linearise(point: Floats, slopes: Floats, tangent: Floats) -> Floats:
        odds, pull = point[:-1] - origin, np.exp(-point[-1])
        by_odds = slopes * expit(point[:-1]) * expit(-point[:-1]) - np.diag(pull * np.cosh(odds))
        return np.vstack([np.column_stack([by_odds, pull * np.sinh(odds)]), tangent])

    def correct(point: Floats, slopes: Floats, tangent: Floats) -> Floats | None:
        largest = 0.5
        for _ in range(8):
            error = advantage_of(expit(point[:-1])) - np.exp(-point[-1]) * np.sinh(
                point[:-1] - origin
            )
            change = np.linalg.solve(linearise(point, slopes, tangent), np.append(-error, 0))
            if not (size := np.linalg.norm(change)) < largest:
                break
            point, largest = point + change, size / 2
            if size < 1e-4:
                return point
        return None

    chances = expit(origin)
    slopes = _slopes(advantage_of, chances)
    scale = np.abs(advantage_of(chances)).max() + np.abs(slopes).sum(axis=1).max()
    point, length = np.append(origin, -np.log(20 * scale + TOLERANCE)), 1.0
    tangent = onward = np.append(np.zeros(start.size), 1)
    for _ in range(min(PATH_STEPS, MOST_SOLUTIONS // start.size)):
        reached = correct(point + length * tangent, slopes, tangent)
        if reached is None:
            length /= 2
            if length < 1e-6:
                break
            continue
        point, length, chances = reached, min(1.5 * length, 10), expit(reached[:-1])
        advantage = advantage_of(chances)
        rounded = np.where(np.abs(advantage) > TOLERANCE, advantage > 0, chances)
        if not _wanted_direction(rounded, advantage_of(rounded)).any():
            return rounded
        slopes = _slopes(advantage_of, chances)
        tangent = np.linalg.solve(linearise(point, slopes, tangent), onward)
        tangent /= np.linalg.norm(tangent)
    return chances


def _slopes(advantage_of: Advantage, chances: Floats) -> Floats:
    """How each advantage, by row, changes with each probability."""
    advantage = advantage_of(chances)
    nudges = 1e-5 * np.where(chances < 0.5, np.maximum(chances, 1e-3), -1)
    changes = [advantage_of(chances + nudge) - advantage for nudge in np.diag(nudges)]
    return np.transpose(changes) / nudges
