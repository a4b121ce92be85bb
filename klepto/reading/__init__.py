"""Networks and trait tables, from files."""

from klepto.reading._contests import Contest
from klepto.reading._network import read_network
from klepto.reading._observations.published import experiment_fits
from klepto.reading._paper import paper_network
from klepto.reading._traits import Traits, read_traits

__all__ = ["Contest", "Traits", "experiment_fits", "paper_network", "read_network", "read_traits"]
