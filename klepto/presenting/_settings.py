"""matplotlib's settings for our figures, in force only while one of them is being drawn.

matplotlib reads its global settings as each line or label is added. So they are replaced when a
figure is begun, and the user's own come back when it is shown or saved.
"""

import sys
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt

_theirs: dict[Any, Any] = {}
_unfinished: list[Any] = []


class _Figure(plt.Figure):
    settings: dict[Any, Any]

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with plt.style.context(["default", self.settings]):
            super().savefig(*arguments, **options)
        finish(self)


def begin(settings: dict[Any, Any], size: tuple[float, float]) -> Any:
    """A new figure, with `settings` over matplotlib's defaults, whatever a matplotlibrc holds."""
    if not _theirs:
        _theirs.update(dict.items(mpl.rcParams))  # as a plain dict, so that no backend is loaded
        del _theirs["backend"], _theirs["interactive"]
        if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
            shell.events.register("post_run_cell", _finish_closed)
    plt.style.use(["default", settings])
    figure: Any = plt.figure(figsize=size, FigureClass=_Figure)
    figure.settings = settings
    _unfinished.append(figure)
    return figure


def finish(figure: Any = None) -> None:
    """Give the user's settings back, unless another of our figures is still open and unfinished."""
    _unfinished[:] = [
        each for each in _unfinished if each is not figure and plt.fignum_exists(each.number)
    ]
    if not _unfinished:
        dict.update(mpl.rcParams, _theirs)
        _theirs.clear()


def _finish_closed(_: Any) -> None:
    finish()  # Jupyter shows and closes a cell's figures by itself
