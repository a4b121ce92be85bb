from fractions import Fraction
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.stats import binom

from klepto import Foraging, finite

rates = st.floats(-2, 2).map(lambda power: 10**power)
foragings = st.builds(Foraging, rates, rates, rates, rates)


def test_handling_ratio_matches_reference(reference, foraging_of):
    for key, adjusted in ("finite", False), ("finite_density_adjusted", True):
        for entry in reference[key]:
            foraging, expected = foraging_of(entry), entry["handling_ratio"]
            sizes = [int(n) for n in expected]
            together = finite.handling_ratio(foraging, sizes, density_adjusted=adjusted)
            singly = [finite.handling_ratio(foraging, n, adjusted) for n in sizes]
            assert together == pytest.approx(list(expected.values()), rel=1e-10)
            assert singly == pytest.approx(list(expected.values()), rel=1e-10)
            if adjusted:
                assert finite.large_group_limit(foraging) == pytest.approx(
                    entry["limit"], rel=1e-10
                )


@pytest.mark.parametrize("n", [1, 2, 7, 30])
def test_recurrence_equals_the_double_sum_in_exact_rationals(n):
    odds, fighting = Fraction(3, 2), Fraction(7, 5)
    weights = {
        (b, c): odds ** (b + c)
        * fighting**c
        / factorial(n - b - 2 * c)
        / factorial(b)
        / factorial(c)
        for b in range(n + 1)
        for c in range((n - b) // 2 + 1)
    }
    exact = sum(b * weight for (b, _), weight in weights.items()) / sum(weights.values()) / n
    assert finite.handling_ratio(Foraging(3, 2, 0.5, 0.7), n) == pytest.approx(exact, rel=1e-13)


@given(foragings, st.integers(1, 25))
def test_theorem_solves_the_chain_in_detailed_balance(foraging, n):
    chances = finite.stationary(foraging, n)
    assert finite.stationary(foraging, n, method="solve") == pytest.approx(chances, abs=1e-9)
    flows = chances[:, None] * finite.generator(foraging, n).toarray()
    np.testing.assert_allclose(flows, flows.T, rtol=1e-9, atol=1e-200)
    mean = chances @ finite.states(n)[:, 1] / n
    assert finite.handling_ratio(foraging, n) == pytest.approx(mean, rel=1e-10)


@given(foragings)
def test_small_groups_and_the_zigzag(foraging):
    one, two, three = finite.handling_ratio(foraging, [1, 2, 3])
    assert finite.closed_form_ratio(foraging, [1, 2, 3]) == pytest.approx([one, two, three])
    assert finite.zigzag(foraging) == pytest.approx(three / two - 1, abs=1e-12, rel=1e-9)
    assert finite.pair_beats_trio(foraging) == (two > three)


def test_zigzag_range_ends_where_a_trio_equals_a_pair():
    foraging = Foraging(encounter_rate=10, handling_time=2, fight_time=1)
    ends = foraging.replace(food_rate=finite.zigzag_range(foraging))
    assert finite.handling_ratio(ends, 2) == pytest.approx(finite.handling_ratio(ends, 3))
    assert finite.zigzag_range(Foraging()) == (1, 1)


def test_limits():
    sizes = np.arange(1, 9)
    rare, frequent = Foraging(2, 0), Foraging(2, 1e10)
    assert finite.handling_ratio(rare, sizes) == pytest.approx(finite.rare_encounter_limit(rare))
    limit = finite.frequent_encounter_limit(frequent, sizes)
    assert finite.handling_ratio(frequent, sizes) == pytest.approx(limit, abs=1e-8)
    crowd = finite.handling_ratio(Foraging(), 10**6, density_adjusted=True)
    assert crowd == pytest.approx(finite.large_group_limit(Foraging()), rel=1e-6)


def test_broadcast_curves_equal_single_curves():
    meet, sizes = np.array([[0], [0.1], [30], [1e6]]), np.array([1, 2, 999, 20_000])
    together = finite.handling_ratio(Foraging(encounter_rate=meet), sizes, density_adjusted=True)
    singly = [
        [finite.handling_ratio(Foraging(encounter_rate=rate / n), n) for n in sizes]
        for rate in meet.flat
    ]
    np.testing.assert_allclose(together, singly, rtol=1e-12)


@pytest.mark.parametrize("method", ["theorem", "solve"])
def test_zero_rates(method):
    peaceful = finite.stationary(Foraging(2, 0), 5, method=method)
    assert peaceful[:6] == pytest.approx(binom.pmf(range(6), 5, 2 / 3))
    assert finite.stationary(Foraging(0, 1), 5, method=method)[0] == pytest.approx(1)


def test_theorem_does_not_overflow():
    foraging = Foraging(1e6, 1e9)
    mean = finite.stationary(foraging, 1001) @ finite.states(1001)[:, 1] / 1001
    assert mean == pytest.approx(finite.handling_ratio(foraging, 1001), rel=1e-8)


@pytest.mark.parametrize("encounter_rate", [1.3, 1e4])
def test_distribution_over_time(encounter_rate):
    foraging, times = Foraging(2, encounter_rate), [0, 0.4, 40]
    found = finite.distribution(foraging, 5, times)
    assert found[1] == pytest.approx(
        expm(0.4 * finite.generator(foraging, 5).toarray())[0], abs=1e-8
    )
    assert found[2] == pytest.approx(finite.stationary(foraging, 5), abs=1e-8)
    assert finite.distribution(foraging, 5, 0, start=(0, 1))[0, -1] == 1
    with pytest.raises(ValueError, match="even number"):
        finite.distribution(foraging, 5, times, start=(2, 2))


def test_transitions_of_one_state():
    arrows = finite.transitions(Foraging(2, 3, 0.5, 0.25), 9)
    leaving = {arrow.target: arrow.rate for arrow in arrows if arrow.source == (3, 2)}
    assert leaving == {(2, 3): 3 * 2, (4, 1): 2 / 0.5, (2, 1): 3 * 2 * 3, (4, 3): 2 / 0.25}


def test_discrete_chain_keeps_the_stationary_distribution():
    foraging = Foraging(2, 1.3)
    steps, chances = finite.discrete_chain(foraging, 6).toarray(), finite.stationary(foraging, 6)
    assert steps.min() >= 0 and steps.diagonal().min() > 0
    assert steps.sum(axis=1) == pytest.approx(1)
    assert chances @ steps == pytest.approx(chances)
    with pytest.raises(ValueError, match="step must be below"):
        finite.discrete_chain(foraging, 6, step=1)


@pytest.mark.parametrize("n", [0, -1, 2.5, np.nan, 10**6 + 1])
def test_bad_group_size(n):
    with pytest.raises(ValueError, match="n must be a whole number"):
        finite.handling_ratio(Foraging(), n)
