"""Plots with sliders, which work both in Jupyter and in the published book.

End a notebook cell with one of these calls, such as ``explorers.step()``. Each keyword sets a
parameter; where that parameter has a slider, the slider starts there. In Jupyter any other value
can be typed, and the package works it out. A static page carries the package's answer for every
stop of the sliders.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from klepto.presenting.explorers._animation import animation
    from klepto.presenting.explorers._game import small_group_game
    from klepto.presenting.explorers._groups import stationary, zigzag
    from klepto.presenting.explorers._networks import network, simulation
    from klepto.presenting.explorers._targets import targets
    from klepto.presenting.explorers._wellmixed import holling, search, step

__all__ = [
    "animation",
    "holling",
    "network",
    "search",
    "simulation",
    "small_group_game",
    "stationary",
    "step",
    "targets",
    "zigzag",
]

_HOMES = {
    "animation": "_animation",
    "small_group_game": "_game",
    "targets": "_targets",
    **dict.fromkeys(["stationary", "zigzag"], "_groups"),
    **dict.fromkeys(["network", "simulation"], "_networks"),
    **dict.fromkeys(["holling", "search", "step"], "_wellmixed"),
}


def __getattr__(name: str) -> Any:
    # Each loads on first use, so that a notebook depends only on the models that it shows.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
