"""The networks of 2018 §4, and the random animals of its §4.2."""

from random import Random
from typing import Any

import numpy as np

from klepto._support.limits import Limit, check_choice, check_one
from klepto.foraging import Foraging
from klepto.network._population import Population

# Both of these need a number for every pair of animals.
DENSE_SIZE = Limit(1, 2000, whole=True)

GUPPY_FISH, GUPPY_LINKS, GUPPY_CLUSTERING = 99, 726, 0.77


def generate_network(kind: str, *, n: int = 100, mean_degree: float = 4, seed: int = 0) -> Any:
    """2018 §4: a ``"complete"``, ``"regular"``, ``"random"`` or ``"scale-free"`` networkx graph.

    The last three have exactly the mean degree asked for, to the nearest link. ``"random"`` places
    its links uniformly, and with one seed a denser network holds every sparser one.
    ``"scale-free"`` grows by preferential attachment from a complete core of `mean_degree` + 1
    animals. It and ``"regular"`` may differ from one release of networkx to another.
    """
    import networkx as nx

    check_choice("kind of network", kind, ["complete", "regular", "random", "scale-free"])
    if kind == "complete":
        return nx.complete_graph(check_one("n", n, DENSE_SIZE))
    n, seed = check_one("n", n), check_one("seed", seed)
    degree = check_one("mean_degree", mean_degree, Limit(0, min(n - 1, 1e7 / n)))
    if kind == "random":
        # Python keeps the stream of random() fixed, so no release can change these graphs.
        draw, links = Random(seed).random, set[tuple[int, int]]()
        while len(links) < round(n * degree / 2):
            one, other = sorted(int(n * draw()) for _ in range(2))
            if one != other:
                links.add((one, other))
        graph = nx.empty_graph(n)
        graph.add_edges_from(sorted(links))
        return graph
    if kind == "regular":
        if degree % 1 or n * degree % 2:
            raise ValueError("A regular network needs a whole mean_degree, and it or n even.")
        return nx.random_regular_graph(int(degree), n, seed=seed)
    if degree % 2 or degree == 0:
        raise ValueError("A scale-free network needs an even mean_degree of 2 or more.")
    core = nx.complete_graph(int(degree) + 1)
    return nx.barabasi_albert_graph(n, int(degree) // 2, seed=seed, initial_graph=core)


def guppy_stand_in(seed: int = 0) -> Any:
    """A generated, connected network with the Guppy network's size, links and clustering.

    It is not the real network. Fish get random places and sociabilities, and the 726 pairs that
    are nearest for their sociability are linked. Draws repeat until the clustering rounds to 0.77.
    The spread of sociability is drawn too, so stand-ins differ in their degree distribution.
    """
    import networkx as nx

    random = np.random.default_rng(check_one("seed", seed))
    one, other = np.triu_indices(GUPPY_FISH, 1)
    while True:
        dimensions = random.integers(1, 4)
        places = random.random((GUPPY_FISH, dimensions))
        sociability = random.lognormal(sigma=random.uniform(0, 1.5), size=GUPPY_FISH)
        distance = np.linalg.norm(places[one] - places[other], axis=1)
        remoteness = distance**dimensions / (sociability[one] * sociability[other])
        linked = np.argsort(remoteness)[:GUPPY_LINKS]
        links = np.zeros((GUPPY_FISH, GUPPY_FISH))
        links[one[linked], other[linked]] = links[other[linked], one[linked]] = 1
        degree = links.sum(axis=1)
        clustering = (links @ links * links).sum(axis=1) / np.maximum(degree * (degree - 1), 1)
        if abs(clustering.mean() - GUPPY_CLUSTERING) < 0.005:
            graph = nx.from_numpy_array(links, edge_attr=None)
            if nx.is_connected(graph):
                return graph


def draw_population(graph: Any, *, seed: int = 0, vary_encounter_rate: bool = False) -> Population:
    """2018 §4.2: animals with the random parameters of Fig. 5, or of Fig. 6.

    v_f f_i, 1 / t_h,i and 1 / t_a,ij are exponential with mean 1, and α_ij is uniform. v_h,i is
    1 / d_i, or exponential too with `vary_encounter_rate`. One seed puts the same animals on any
    network of the same size.
    """
    n = check_one("the number of animals", len(Population(graph, Foraging())), DENSE_SIZE)
    # NumPy keeps this generator's draws fixed, so no release can change the animals.
    random = np.random.RandomState(np.random.MT19937(check_one("seed", seed)))
    food_rate, eating_rate, encounter_rate = random.exponential(size=(3, n))
    return Population(
        graph,
        Foraging(encounter_rate=1),
        food_rate=food_rate,
        handling_time=1 / eating_rate,
        encounter_rate=encounter_rate if vary_encounter_rate else None,
        fight_time=0.5 / random.exponential(size=(n, n)),
        win_probability=random.random((n, n)),
        divide_by_degree=not vary_encounter_rate,
    )
