import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from klepto import Foraging, network


@given(st.integers(1, 10), st.floats(0, 1), st.sampled_from([0, 0.3, 1]), st.integers(0, 99))
def test_every_event_is_possible_when_it_happens(n, density, win, seed):
    graph = nx.gnp_random_graph(n, density, seed)
    population = network.Population(graph, Foraging(encounter_rate=2, win_probability=win))
    history = network.simulate_history(population, 20, seed=seed)
    assert (np.diff(history.times, prepend=0, append=20) > 0).all()
    states, fights = history.states([0, *history.times]), set()
    events = zip(history.kind, history.animal, history.opponent, states, strict=False)
    for kind, animal, opponent, before in events:
        if kind in ("find", "eat"):
            assert (before[animal], opponent) == (kind == "eat", -1)
        elif kind == "attack":
            assert graph.has_edge(animal, opponent)
            assert (before[animal], before[opponent]) == (0, 1)
            fights.add((animal, opponent))
        else:
            fights.remove((animal, opponent))
            assert win != (kind == "lose")
    assert (states[-1] == 2).sum() == 2 * len(fights)


def test_a_long_history_spends_the_exact_share_of_time_handling(six_different, reference):
    history = network.simulate_history(six_different, 40_000)
    assert len(history.times) > 2**17  # so the log was emptied on the way
    handling = history.states(np.arange(40_000)) == 1
    blocks = handling.reshape(40, -1, 6).mean(axis=1)  # long enough to be nearly independent
    error = blocks.std(axis=0, ddof=1) / np.sqrt(40)
    assert (abs(blocks.mean(axis=0) - reference["six_different"]["exact"]) < 4 * error).all()


def test_the_seed_decides_the_history(six_alike):
    first, again, other = (network.simulate_history(six_alike, 5, seed=seed) for seed in (0, 0, 1))
    assert first.times.tolist() == again.times.tolist()
    assert not set(first.times) & set(other.times)


def test_a_history_may_be_empty():
    population = network.Population(nx.path_graph(2), Foraging(food_rate=0))
    history = network.simulate_history(population, 5)
    assert history.times.size == 0
    assert history.states([0, 5]).tolist() == [[0, 0], [0, 0]]


def test_too_much_is_refused(six_alike):
    with pytest.raises(ValueError, match="Lower duration"):
        network.simulate_history(six_alike, 1e9)
    with pytest.raises(ValueError, match="duration"):
        network.simulate_history(six_alike, 1).states([2])
