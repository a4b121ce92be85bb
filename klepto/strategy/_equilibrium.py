"""Finding probabilities that are best replies to themselves."""

from collections.abc import Callable

import numpy as np

from klepto._support.limits import Floats

TOLERANCE = 1e-9
Advantage = Callable[[Floats], Floats]


def shortfall(chances: Floats, advantage: Floats) -> Floats:
    """The advantage that each choice forgoes: all of it, unless its probability is at that end."""
    return np.where(advantage > 0, chances < 1, chances > 0) * np.abs(advantage)


def find_equilibrium(advantage_of: Advantage, start: Floats, first_step: float) -> Floats:
    """Probabilities whose advantage is ≤ 0 where they are 0, ≥ 0 where 1, and 0 in between."""
    chances, step, heading = start, np.full(start.size, first_step), np.zeros(start.size)
    for _ in range(400):
        advantage = advantage_of(chances)
        wanting = shortfall(chances, advantage) > TOLERANCE
        if not wanting.any():
            return chances
        direction = np.sign(advantage) * wanting
        turn = direction * heading
        step = np.minimum(step * np.select([turn < 0, turn > 0], [0.5, 1.2], 1), first_step)
        chances = np.clip(chances + step * direction, 0, 1)
        heading = np.where(wanting, direction, heading)
    raise ValueError(
        "No equilibrium was found: the animals' best replies keep going round in a cycle. "
        "Change the rates slightly, or narrow their range."
    )
