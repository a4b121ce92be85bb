"""Fits to feeding trials, against likelihoods that are written out afresh here."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from scipy.integrate import solve_ivp

from klepto import Foraging, finite, fitting, wellmixed

FOOD, SIZE = np.reshape(np.meshgrid([5, 15, 40, 100], [1, 2, 3, 5]), (2, -1))
RISE = stats.chi2.ppf(0.95, 1)


def rate(model, values, food, size):
    search, handling_time, crowding = [*values, 0][:3]
    foraging = Foraging(search * food, crowding / 2, handling_time, 2)
    if model == "finite":
        return finite.handling_ratio(foraging, size) / handling_time
    if model == "wellmixed":
        return wellmixed.uptake_rate(foraging, size - 1)
    return search * food / (1 + search * handling_time * food + crowding * (size - 1))


def means(model, values, duration, replaced=True):
    if replaced:
        return SIZE * duration * rate(model, values, FOOD, SIZE)
    course = solve_ivp(
        lambda _, left: -SIZE * rate(model, values, left, SIZE), (0, duration), FOOD, rtol=1e-8
    )
    return FOOD - course.y[:, -1]


@pytest.fixture(scope="module")
def eaten():
    return np.random.default_rng(1).poisson(means("finite", (0.1, 0.5, 1), 30))


@pytest.mark.parametrize("replaced", [True, False])
@pytest.mark.parametrize("model", fitting.MODELS)
def test_mean_counts_give_back_the_parameters(model, replaced):
    truth = (0.1, 0.5, 1.5)[: 2 if model == "holling" else 3]
    counts = means(model, truth, 4, replaced)
    fit = fitting.fit_intake(counts, FOOD, SIZE, 4, model, replaced)
    assert list(fit.estimates.values()) == pytest.approx(truth, rel=2e-3)
    assert fit.predict([0, *FOOD], [1, *SIZE], 4) == pytest.approx([0, *counts], rel=1e-3)


def test_the_likelihoods_have_their_constants():
    counts = np.random.default_rng(0).binomial(FOOD, means("holling", (0.1, 0.5), 4, False) / FOOD)
    kept, lost = (fitting.fit_intake(counts, FOOD, SIZE, 4, "holling", each) for each in (1, 0))
    assert kept.log_likelihood == pytest.approx(stats.poisson.logpmf(counts, kept.expected).sum())
    chance = means("holling", [*lost.estimates.values()], 4, False) / FOOD
    binomial = stats.binom.logpmf(counts, FOOD, chance).sum()
    assert (lost.log_likelihood, lost.aic) == pytest.approx((binomial, 4 - 2 * binomial), abs=0.01)


def test_an_interval_ends_where_the_profile_has_risen_enough(eaten):
    fit = fitting.fit_intake(eaten, FOOD, SIZE, 30)
    search, _, product = fit.estimates.values()

    def loss(logs, handling_time):
        values = np.exp(logs[0]), handling_time, np.exp(logs[1])
        return -stats.poisson.logpmf(eaten, means("finite", values, 30)).sum()

    for end in fit.intervals["handling_time"]:
        least = optimize.minimize(loss, np.log([search, product]), args=(end,)).fun
        assert 2 * (least + fit.log_likelihood) == pytest.approx(RISE, abs=0.02)


@pytest.mark.parametrize(("time", "space"), [(1e6, 1e-6), (1e-6, 1e6), (1e-6, 1e-6)])
def test_units_do_not_matter(eaten, time, space):
    usual = fitting.fit_intake(eaten, FOOD, SIZE, 30, "wellmixed")
    scaled = fitting.fit_intake(eaten, FOOD * space, SIZE, 30 * time, "wellmixed")
    assert scaled.log_likelihood == pytest.approx(usual.log_likelihood, abs=1e-5)
    for name, unit in zip(usual.estimates, (1 / time / space, time, 1), strict=True):
        assert scaled.estimates[name] / unit == pytest.approx(usual.estimates[name], rel=1e-3)


def test_a_ridge_gives_a_bound_and_no_huge_number():
    # In the limit of instant searching, with interference to match.
    counts = 30 * SIZE * FOOD / (0.5 * FOOD + 10 * (SIZE - 1))
    fit = fitting.fit_intake(counts, FOOD, SIZE, 30, "beddington-deangelis")
    assert list(fit.estimates.values()) == [math.inf, pytest.approx(0.5, rel=1e-3), math.inf]
    low, high = fit.intervals["interference"]
    assert 1 < low < 1000 and high == math.inf
    assert fit.expected == pytest.approx(counts, rel=1e-3)


def test_an_interval_crosses_from_one_valley_to_another():
    # Groups of five eat alike with rare fights, and with so many that only the odd one out eats.
    food, duration = [300, 300, 2, 300, 300, 5], [1, 2, 1, 1, 1, 2]
    counts = [9, 20, 7, 12, 11, 15]
    low, _ = fitting.fit_intake(counts, food, 5, duration).intervals["food_search"]
    without_fights = fitting.fit_intake(counts, food, 5, duration, "holling")
    assert low < 1.05 * without_fights.intervals["food_search"][0]


def test_animals_alone_say_nothing_of_fights(eaten):
    fit = fitting.fit_intake(eaten[SIZE == 1], FOOD[SIZE == 1], 1, 30, "wellmixed")
    assert math.isnan(fit.estimates["encounter_fight_product"])
    assert fit.intervals["encounter_fight_product"] == (0, math.inf)
    assert 0 < fit.intervals["handling_time"][0] < 0.5 < fit.intervals["handling_time"][1] < 1


@pytest.mark.parametrize(("counts", "replaced"), [(0, True), (0, False), (FOOD, False)])
def test_nothing_eaten_or_everything(counts, replaced):
    fit = fitting.fit_intake(counts, FOOD, SIZE, 1, "holling", replaced)
    assert fit.log_likelihood == pytest.approx(0, abs=1e-3)
    assert not any(0 < value < math.inf for value in fit.estimates.values())


def test_overdispersion_widens_the_intervals():
    # Items come in clumps of four, so the variance is four times Poisson's.
    counts = 4 * np.random.default_rng(0).poisson(np.tile(means("holling", (0.1, 0.5), 30), 20) / 4)
    fit = fitting.fit_intake(counts, np.tile(FOOD, 20), np.tile(SIZE, 20), 30, "holling")
    assert abs(fit.dispersion - 4) < 4 * 4 * math.sqrt(2 / 318)  # four standard errors
    widths = [np.ptp(each["handling_time"]) for each in (fit.intervals, fit.widened_intervals)]
    assert widths[1] / widths[0] == pytest.approx(math.sqrt(fit.dispersion), rel=0.02)


@settings(max_examples=5)
@given(
    st.lists(st.tuples(st.integers(0, 30), st.integers(30, 99), st.integers(1, 6)), min_size=4),
    st.sampled_from(fitting.MODELS[1:]),
)
def test_no_model_fits_worse_than_the_holling_curve_inside_it(trials, model):
    fits = (fitting.fit_intake(*zip(*trials, strict=True), 1, each) for each in ("holling", model))
    simple, full = (fit.log_likelihood for fit in fits)
    assert simple - 0.01 < full <= 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"eaten": [1, -2, 3, 4]}, "At entry 2, eaten is -2"),
        ({"eaten": [1, 2, math.nan, 4]}, "At entry 3, eaten is nan"),
        ({"eaten": [1, 2, 3]}, "one entry for each"),
        ({"eaten": list("abcd")}, "must hold numbers"),
        ({"eaten": [1, 2, 3, 11], "replaced": False}, "At entry 4, 11 items were eaten of 10"),
        ({"food_density": [0, 5, 5, 5]}, "with no food"),
        ({"group_size": 2.5}, "whole number"),
        ({"duration": 0}, "duration is 0"),
        ({"model": "finit"}, "Did you mean 'finite'"),
        ({"eaten": [1, 2], "food_density": 5}, "at least 4 trials"),
    ],
)
def test_bad_trials_are_refused(change, message):
    good = {"eaten": [1, 2, 3, 4], "food_density": [10] * 4, "group_size": 2, "duration": 1}
    with pytest.raises(ValueError, match=message):
        fitting.fit_intake(**good | change)
