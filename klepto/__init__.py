"""Models of food stealing (kleptoparasitism) from four papers, in one vocabulary."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from klepto import finite, fitting, network, strategy, wellmixed
    from klepto._support.sweep import sweep
    from klepto.foraging import Foraging
    from klepto.reading import read_network

__version__ = "1.0.0"
__all__ = [
    "Foraging",
    "finite",
    "fitting",
    "network",
    "read_network",
    "strategy",
    "sweep",
    "wellmixed",
]

_HOMES = {"Foraging": "foraging", "read_network": "reading", "sweep": "_support.sweep"}


def __getattr__(name: str) -> Any:
    # Names load on first use, so that a command pays only for the libraries it needs.
    if name in _HOMES:
        return getattr(import_module(f"klepto.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"klepto.{name}")
    raise AttributeError(f"module 'klepto' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
