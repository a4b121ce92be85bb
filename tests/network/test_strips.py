import networkx as nx
import pytest

from klepto import network


@pytest.mark.filterwarnings("ignore::klepto.network.UnbalancedWarning")
@pytest.mark.parametrize("method", ["individual", "approximate", "cavity"])
def test_the_order_used_for_large_networks_changes_no_answer(method, monkeypatch):
    population = network.draw_population(nx.gnm_random_graph(60, 100, seed=0))
    whole = network.steady_state(population, method).handling
    monkeypatch.setattr("klepto.network._population.STRIP", 7)
    assert network.steady_state(population, method).handling == pytest.approx(whole, rel=1e-10)
