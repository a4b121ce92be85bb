"""Food stealing on networks (2018)."""

from klepto.network._population import Population

__all__ = ["Population"]
