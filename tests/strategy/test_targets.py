import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from klepto import Foraging, network, strategy


def ranked(graph, food_rate, encounter_rate=1 / 6, seed=0):
    strength = np.random.default_rng(seed).normal(size=len(graph))
    foraging = Foraging(food_rate, encounter_rate, 10, 2.5)
    return network.Population(graph, foraging, win_probability=expit(strength[:, None] - strength))


def assert_nobody_can_shorten_its_wait(population):
    """Against every set of victims that is a run of the most profitable, with no threshold."""
    challenge = strategy.stable_targets(population).challenge
    handling = network.steady_state(population.with_challenge(challenge)).handling
    meetings = population.meeting_rate * handling[population.defender]
    won, spent = meetings * population.win_probability, meetings * population.fight_time
    order = np.argsort(population.fight_time / np.maximum(population.win_probability, 1e-200))
    for animal, food_rate in enumerate(population.food_rate):
        own = order[population.attacker[order] == animal]
        chosen = (food_rate + challenge[own] @ won[own]) / (1 + challenge[own] @ spent[own])
        others = (food_rate + won[own].cumsum()) / (1 + spent[own].cumsum())
        assert others.max(initial=food_rate) <= chosen * (1 + 1e-6)
    return challenge


@settings(max_examples=15)
@given(st.integers(1, 12), st.floats(0, 1), st.sampled_from([0.5, 1, 3]), st.integers(0, 10**6))
def test_unlike_animals_with_spread_and_zero_rates(n, linked, decades, seed):
    random = np.random.default_rng(seed)
    food, meet, handle = 10 ** random.uniform(-decades, decades, (3, n))
    population = network.Population(
        nx.gnp_random_graph(n, linked, seed),
        Foraging(),
        food_rate=0.3 * food * (random.random(n) > 0.2),
        encounter_rate=meet * (random.random(n) > 0.2),
        handling_time=handle,
        fight_time=10 ** random.uniform(-decades, decades, (n, n)),
        win_probability=random.choice([0, 0.2, 0.5, 0.7, 1], (n, n)),
    )
    assert_nobody_can_shorten_its_wait(population)


def test_a_large_flock_has_some_victims_on_the_threshold():
    challenge = assert_nobody_can_shorten_its_wait(ranked(nx.gnm_random_graph(600, 1800, 0), 0.1))
    assert 0 < np.count_nonzero(challenge % 1) < 30


@pytest.mark.parametrize("food_rate", [0, 0.1, 0.2 - 1e-10, 0.2, 0.2 + 1e-10, 0.5])
@pytest.mark.parametrize("graph", [nx.star_graph(5), nx.complete_graph(4), nx.empty_graph(2)])
def test_animals_that_are_alike_follow_1998(graph, food_rate):
    foraging = Foraging(food_rate, 3, 10, 2.5)
    found = strategy.stable_targets(network.Population(graph, foraging)).challenge
    assert found.tolist() == [strategy.stable_challenge(foraging)] * 2 * graph.size()


def test_the_rule_is_nearly_a_best_reply_in_the_master_equation():
    stable = strategy.stable_targets(ranked(nx.complete_graph(4), 0.15)).population
    usual, gains = network.steady_state(stable, "master").handling, []
    for contest, animal in enumerate(stable.attacker):
        flipped = abs(stable.challenge - (np.arange(12) == contest))
        found = network.steady_state(stable.with_challenge(flipped), "master").handling
        gains.append(found[animal] / usual[animal] - 1)
    assert max(gains) < 0.01
    assert min(gains) < -0.02


def test_the_result_explains_itself_and_ignores_the_challenges_given():
    flock = ranked(nx.karate_club_graph(), 0.18)
    found = strategy.stable_targets(flock.with_challenge(0))
    assert found.challenge.tolist() == strategy.stable_targets(flock).challenge.tolist()
    pure = found.challenge % 1 == 0
    assert ((found.profitability > found.threshold[flock.attacker]) == found.challenge)[pure].all()


def test_a_bare_graph_is_refused():
    with pytest.raises(TypeError, match="Population"):
        strategy.stable_targets(nx.path_graph(3))
