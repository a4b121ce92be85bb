"""Plots with sliders, which work both in Jupyter and in the published book.

End a notebook cell with one of these calls, such as ``explorers.step()``. Each keyword sets a
parameter; where that parameter has a slider, the slider starts there. In Jupyter any other value
can be typed, and the package works it out. A static page carries the package's answer for every
stop of the sliders.
"""

from klepto.presenting.explorers._animation import animation
from klepto.presenting.explorers._groups import small_group_game, stationary, zigzag
from klepto.presenting.explorers._networks import network, simulation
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
    "zigzag",
]
