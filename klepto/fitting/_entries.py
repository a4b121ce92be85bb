"""Checks on columns of observations, which name the entry at fault."""

from collections.abc import Callable
from typing import Any

import numpy as np

from klepto._support.limits import Floats, Limit

Place = Callable[[int], str]
"""Says where an entry came from, given its position: "entry 3", or "line 4" of a file."""


def entry(position: int) -> str:
    """The place of an entry in a list, counted from 1."""
    return f"entry {position + 1}"


def columns(most: int, what: str, **given: Any) -> list[np.ndarray]:
    """The columns as arrays of one length. A single value stands for all the entries."""
    shapes = {np.shape(each) for each in given.values()} - {()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        raise ValueError(
            f"Give {', '.join(given)} as lists, with one entry for each of the {what}."
        )
    if shape[0] > most:
        raise ValueError(
            f"There are {shape[0]:,} {what}, and the limit is {most:,}. Fit them in parts."
        )
    return [np.broadcast_to(each, shape) for each in given.values()]


def numbers(name: str, column: np.ndarray, limit: Limit, place: Place) -> Floats:
    """A column as floats within a limit."""
    try:
        values = column.astype(float) if column.dtype.kind in "iufO" else None
    except (TypeError, ValueError):
        values = None
    if values is None:
        raise ValueError(f"{name} must hold numbers; got {column[0]!s:.60} and the like.")
    good = (values >= limit.lowest) & (values <= limit.highest)
    if limit.whole:
        good &= values == np.floor(values)
    refuse(~good, place, lambda at: f"{name} is {values[at]:g}, but must be {limit}.")
    return values


def refuse(wrong: np.ndarray, place: Place, fault: Callable[[int], str]) -> None:
    """Refuse the first entry that is wrong, if any is."""
    if wrong.any():
        first, others = int(wrong.argmax()), int(wrong.sum()) - 1
        more = f" The same is true of {others:,} more." if others else ""
        raise ValueError(f"At {place(first)}, {fault(first)}{more}")
