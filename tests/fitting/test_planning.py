"""The planned effort succeeds four times in five, to within three standard errors."""

import math

import numpy as np
import pytest

from klepto import Foraging, finite, fitting

FOOD, SIZE = np.reshape(np.meshgrid([5, 20, 80], [1, 2, 3, 4]), (2, -1))


def assert_four_in_five(successes):
    assert np.mean(successes) == pytest.approx(0.8, abs=3 * math.sqrt(0.16 / len(successes)))


@pytest.mark.parametrize(("product", "rival"), [(0.3, "holling"), (3, "wellmixed")])
def test_trials_needed(product, rival):
    means = 10 * SIZE * finite.handling_ratio(Foraging(0.1 * FOOD, product, 0.5, 1), SIZE)
    # Replicates enter through their total alone, so longer trials stand for more of them.
    repeats = fitting.trials_needed(means, FOOD, SIZE, 5, [rival]) / FOOD.size
    successes = []
    for eaten in np.random.default_rng(0).poisson(repeats * means, (25, FOOD.size)):
        true, false = (fitting.fit_intake(eaten, FOOD, SIZE, 5, each) for each in ("finite", rival))
        successes.append(2 * (true.log_likelihood - false.log_likelihood) > 3.84)
    assert_four_in_five(successes)


def test_watching_needed():
    foraging = Foraging(2, 12, 0.5, 0.25, 0.8)
    needs, successes = fitting.watching_needed(foraging, 4), []
    for seed in range(100):
        watch = fitting.fit_bouts(
            **fitting.simulate_bouts(foraging, 4, needs["stealing_pays"], seed=seed)
        )
        successes.append(watch.stealing_pays is True)
    assert_four_in_five(successes)
    weights = [
        fitting.fit_bouts(
            **fitting.simulate_bouts(foraging, 4, needs["zigzag"], seed=seed)
        ).foraging.fight_weight
        for seed in range(100)
    ]
    # The true fight weight must lie 1.96 + 0.84 standard deviations from the boundary.
    assert math.log(1.5) / np.log(weights).std() == pytest.approx(2.8, rel=3 / math.sqrt(200))

    rare = foraging.replace(encounter_rate=0.05)
    wait = fitting.watching_needed(rare, 4)["fight"]
    watches = (fitting.simulate_bouts(rare, 4, wait, seed=seed) for seed in range(100))
    assert_four_in_five(["attacking" in each["activity"] for each in watches])


def test_what_does_not_happen_cannot_be_detected():
    assert set(fitting.watching_needed(Foraging(), 1).values()) == {math.inf}
    assert fitting.trials_needed(SIZE * FOOD / (1 + FOOD), FOOD, SIZE, 1, ["holling"]) == math.inf
