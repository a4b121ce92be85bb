import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from klepto import Foraging, network

rates = st.floats(-1, 1).map(lambda power: 10**power)
foragings = st.builds(Foraging, rates, rates, rates, rates, st.floats(0, 1))


def test_steady_states_match_reference(reference, foraging_of):
    for entry in reference["regular_network"]:
        foraging, degree = foraging_of(entry), entry["degree"]
        regular = network.regular_handling_ratio(foraging, degree)
        assert regular == pytest.approx(entry["equation_23"], rel=1e-10)
        pairwise = network.pairwise_steady_state(foraging, degree).handling
        assert pairwise == pytest.approx(entry["pairwise"], rel=1e-10)
        settled = network.pairwise_time_course(foraging, degree, [200]).handling
        assert settled == pytest.approx(entry["pairwise"], rel=1e-9)


@given(foragings, st.floats(1, 50))
def test_appendix_a_stills_all_fifteen_equations(foraging, degree):
    steady = network.pairwise_steady_state(foraging, degree)
    assert network.pairwise_derivatives(foraging, degree, steady) == pytest.approx(
        [0] * 15, abs=1e-11
    )


@given(foragings, st.integers(1, 20))
def test_every_animal_keeps_its_neighbours(foraging, degree):
    counts = network.pairwise_time_course(foraging, degree, [0, 1e-6, 0.3, 3])
    np.testing.assert_allclose(counts.S + counts.H + counts.A + counts.R, 1)
    neighbours = [
        counts.SS + counts.SH + counts.SA + counts.SR,
        counts.HH + counts.SH + counts.HA + counts.HR,
        counts.AA + counts.AR + counts.ARJ + counts.SA + counts.HA,
    ]
    np.testing.assert_allclose(neighbours, degree * np.array(counts[:3]), atol=1e-7)


def test_pairwise_model_is_exact_for_a_lone_pair():
    foraging, times = Foraging(2, 1.3, 0.7, 1.25, 0.8), [0.2, 1, 4]
    exact = network.time_course(network.Population(nx.path_graph(2), foraging), times, "exact")
    assert network.pairwise_time_course(foraging, 1, times).handling == pytest.approx(
        exact.handling
    )


def test_network_methods_reduce_to_the_closed_forms_on_a_regular_network():
    foraging = Foraging(2, 1.3, 0.7, 1.25)
    population = network.Population(nx.petersen_graph(), foraging)
    individual, cavity = (
        network.steady_state(population, each) for each in ("individual", "cavity")
    )
    assert individual.handling == pytest.approx(network.regular_handling_ratio(foraging, 3))
    assert cavity.handling == pytest.approx(network.pairwise_steady_state(foraging, 3).handling)


def test_no_neighbours_no_encounters_and_fractional_degree():
    assert network.pairwise_steady_state(Foraging(), np.array([0])).handling == pytest.approx(0.5)
    assert network.pairwise_steady_state(Foraging(encounter_rate=0), 4).handling == 0.5
    assert network.pairwise_time_course(Foraging(), 0, [40]).handling == pytest.approx(0.5)
    with pytest.raises(ValueError, match="degree must be 0 or at least 1"):
        network.pairwise_steady_state(Foraging(), 0.5)
