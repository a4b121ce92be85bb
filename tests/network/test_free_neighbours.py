"""When a free animal's neighbour is more often free, as the chapter on exact networks proves."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from klepto import Foraging, finite, network


def free(graph, animal, weight):
    population = network.Population(graph, Foraging(1, 2 * weight, 1, 1))
    return 1 - network.steady_state(population, "exact").fighting[list(graph).index(animal)]


def without(graph, animals):
    return graph.subgraph(set(graph) - set(animals)).copy()


def total_weight(graph, weight):
    """Z, by listing the matchings with and without each link."""
    if not graph.edges:
        return 1
    link = next(iter(graph.edges))
    unlinked = nx.restricted_view(graph, [], [link]).copy()
    return total_weight(unlinked, weight) + weight * total_weight(without(graph, link), weight)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(1, 9), st.integers(0, 1000), st.floats(0.1, 10))
def test_odd_paths_raise_a_neighbours_chance_and_even_paths_lower_it(links, seed, weight):
    graph = nx.gnm_random_graph(5, links, seed=seed)
    one, other = next(iter(graph.edges))
    cavity = without(graph, [one])
    rise = free(cavity, other, weight) - free(graph, other, weight)
    by_paths = -sum(
        (-weight) ** (len(path) - 1) * total_weight(without(graph, path), weight) ** 2
        for path in nx.all_simple_paths(graph, one, other)
    )
    totals = total_weight(graph, weight) * total_weight(cavity, weight)
    assert rise == pytest.approx(by_paths / totals, abs=1e-12)


def test_in_a_quarrelsome_trio_a_free_animals_neighbour_is_less_often_free():
    chances, count = finite.stationary(Foraging(1, 10, 1, 1), 3), finite.states(3).sum(axis=1)
    one_free, both_free = chances @ count / 3, chances @ (count * (count - 1)) / 6
    assert (one_free, both_free / one_free) == pytest.approx((3 / 8, 1 / 6))
    assert both_free / one_free == pytest.approx(free(nx.path_graph(2), 0, weight=5))
