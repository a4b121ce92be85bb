import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from klepto import Foraging, wellmixed

rates = st.floats(-3, 3).map(lambda power: 10**power)
chances = st.floats(0, 1)


def test_uptake_matches_reference(reference):
    for entry in reference["step_1998"]["uptake"]:
        foraging = Foraging(0.01 * entry["food_density"], 0.05, 10, 2.5)
        found = wellmixed.uptake_rate(foraging, density=20, challenge=[1, 0])
        assert found == pytest.approx([entry["always"], entry["never"]], rel=1e-10)
        assert wellmixed.holling_uptake(foraging) == pytest.approx(entry["never"], rel=1e-10)


@given(st.builds(Foraging, rates, rates, rates, rates, chances), rates, chances)
def test_steady_state_balances_every_flow(foraging, density, challenge):
    searching, handling, fighting = wellmixed.steady_state(foraging, density, challenge)
    assert searching + handling + fighting == pytest.approx(1, rel=1e-12)
    shares = searching, handling, fighting / 2, fighting / 2
    flows = wellmixed.flows(foraging, density, shares, challenge)
    for activity in wellmixed.ACTIVITIES:
        leaving = sum(flow for (source, _), flow in flows.items() if source == activity)
        arriving = sum(flow for (_, target), flow in flows.items() if target == activity)
        assert leaving == pytest.approx(arriving, rel=1e-10)


@pytest.mark.parametrize("win_probability", [0, 0.5, 0.9])
def test_equations_settle_at_the_closed_form(win_probability):
    foraging = Foraging(2, 1.3, 0.7, 1.25, win_probability)
    course = wellmixed.time_course(foraging, 3, [0, 100], challenge=0.6)
    assert np.array(course)[:, 0] == pytest.approx([1, 0, 0])
    assert np.array(course)[:, 1] == pytest.approx(wellmixed.steady_state(foraging, 3, 0.6))


def test_without_stealing_the_approach_is_exponential():
    times = np.array([0, 0.3, 0.3, 2])
    course = wellmixed.time_course(Foraging(food_rate=2), 5, times, challenge=0)
    assert course.handling == pytest.approx(2 / 3 * (1 - np.exp(-3 * times)), abs=1e-9)


def test_ruxton_and_moody_err_only_at_second_order():
    density = np.array([1e-2, 1e-3])
    foraging = Foraging(2, 1.3, 0.7, 1.25)
    error = wellmixed.ruxton_moody_uptake(foraging, density) - wellmixed.uptake_rate(
        foraging, density
    )
    assert error[0] / error[1] == pytest.approx(100, rel=0.03)


def test_parameters_broadcast_even_when_they_drop_out():
    foraging = Foraging(food_rate=[[1], [2]], win_probability=[0.1, 0.5, 0.9])
    found = wellmixed.handling_ratio(foraging, 4)
    assert found.shape == (2, 3)
    assert found[1, 2] == wellmixed.handling_ratio(Foraging(food_rate=2), 4)


def test_very_rare_encounters_lose_no_digits():
    assert wellmixed.handling_ratio(Foraging(encounter_rate=1e-18), 1) == 0.5
