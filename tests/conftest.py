import json
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

from klepto import Foraging, network

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """Answers computed independently of the package."""
    return json.loads(Path(__file__).with_name("reference.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def foraging_of():
    """Turns an entry of `reference` into its parameters."""
    names = ("food_rate", "encounter_rate", "handling_time", "fight_time")
    return lambda entry: Foraging(**{name: entry[name] for name in names})


@pytest.fixture(scope="session")
def six_alike(reference, foraging_of):
    entry = reference["six_alike"]
    return network.Population(nx.Graph(entry["links"]), foraging_of(entry))


@pytest.fixture(scope="session")
def six_different(reference):
    entry = reference["six_different"]
    by_animal = {name: entry[name] for name in ("food_rate", "encounter_rate", "handling_time")}
    by_contest = {
        name: {(each["attacker"], each["defender"]): each[name] for each in entry["contests"]}
        for name in ("fight_time", "win_probability")
    }
    return network.Population(nx.Graph(entry["links"]), Foraging(), **by_animal, **by_contest)
