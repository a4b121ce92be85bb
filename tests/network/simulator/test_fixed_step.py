import networkx as nx
import numpy as np
import pytest

from klepto import Foraging, network


def test_small_steps_match_the_reference_within_4_standard_errors(six_different, reference):
    exact = reference["six_different"]["exact_mean_from_all_searching"]
    result = network.simulate_fixed_step(six_different, list(map(float, exact)), runs=10_000)
    assert (abs(result.handling - list(exact.values())) < 4 * result.standard_error).all()
    assert result.step == 0.001


def test_large_steps_have_the_bias_of_their_own_discrete_chain():
    population = network.Population(nx.empty_graph(1), Foraging(food_rate=3))
    result = network.simulate_fixed_step(population, [20], runs=20_000, step=1)
    finds, eats = 1 - np.exp(-3), 1 - np.exp(-1)
    assert abs(result.handling - finds / (finds + eats)) < 4 * result.standard_error
    assert abs(result.handling - 3 / 4) > 20 * result.standard_error


def test_an_animal_takes_part_in_one_event_a_step():
    # The hub finds food in the first step. In the second, all five others are sure to attack it.
    foraging = Foraging(food_rate=0, encounter_rate=1e6, handling_time=1e12, fight_time=1e12)
    population = network.Population(nx.star_graph(5), foraging, food_rate={0: 1e6})
    result = network.simulate_fixed_step(population, [1, 2, 3], runs=50, step=1)
    assert result.handling == pytest.approx([1 / 6, 0, 0])
    assert result.events == 2 * 50


def test_the_seed_decides_the_answer(six_alike):
    first, again, other = (
        network.simulate_fixed_step(six_alike, [0, 1], runs=500, seed=seed, step=0.02)
        for seed in (0, 0, 1)
    )
    assert first.handling.tolist() == again.handling.tolist() != other.handling.tolist()


@pytest.mark.parametrize("step", [0, 1e-12])
def test_too_small_a_step_is_refused(six_alike, step):
    with pytest.raises(ValueError, match="step"):
        network.simulate_fixed_step(six_alike, [1], step=step)
