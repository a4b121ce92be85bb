"""Networks and trait tables, from files."""

from klepto.reading._paper import paper_network

__all__ = ["paper_network"]
