"""Times as numbers, as readings of a clock, or as dates with times."""

import math
import re
from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np

from klepto._support.limits import Floats, Integers
from klepto.reading._request import Request
from klepto.reading._tables.numbers import is_missing, to_numbers

CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)(?: ?([ap])\.?m\.?)?", re.I)
DAY = 86_400


def to_times(
    cells: list[str], unit: str | None, request: Request, place: Callable[[int], str]
) -> tuple[Floats, str | None, bool]:
    """The times, with NaN for missing ones, their unit, and whether they may be times of day."""
    if not any(":" in cell for cell in cells):
        return to_numbers(cells, request, place), unit, False
    seconds, dated = dict.fromkeys(cells, math.nan), set()
    for cell in seconds:
        if is_missing(cell):
            continue
        try:
            clock = CLOCK.fullmatch(cell)
            seconds[cell] = _clock(clock, unit, request) if clock else _dated(cell)
            dated.add(not clock)
            if len(dated) > 1:
                raise ValueError
        except ValueError:
            raise ValueError(
                f"{place(cells.index(cell))} has {cell[:60]!r}. Write all the times in one way: "
                "as numbers, as 13:05:20.5, or as 2024-05-31 13:05:20.5."
            ) from None
    times = np.fromiter(map(seconds.__getitem__, cells), float, len(cells))
    return times, "seconds", not (times >= DAY).any()


def pass_midnight(times: Floats, watch: Integers, request: Request) -> None:
    """Add a day to the small hours of each watch that is shorter if it runs through midnight."""
    order = np.lexsort((times, watch))
    for own in np.split(order, np.flatnonzero(np.diff(watch[order])) + 1):
        lulls = np.diff(times[own], prepend=times[own[-1]] - DAY)
        if resumed := lulls.argmax():
            times[own[:resumed]] += DAY
            request.note("Took a watch with both late and early times to run through midnight.")


def _clock(clock: re.Match[str], unit: str | None, request: Request) -> float:
    first, middle, last = (float(part.replace(",", ".")) for part in clock.groups("0")[:3])
    if clock[1] and middle >= 60:
        raise ValueError
    if not clock[1] and (clock[4] or unit in ("minutes", "hours")):
        first, middle, last = middle, last, 0
    elif not clock[1]:
        request.note(
            "Read times such as 12:30 as minutes and seconds. If they are hours and minutes, "
            f"give {request.option('time_unit', 'minutes')}."
        )
    if clock[4]:
        first = first % 12 + 12 * (clock[4].lower() == "p")
    return 3600 * first + 60 * middle + last


def _dated(cell: str) -> float:
    if not re.match(r"\d{4}-", cell):  # or a bare number could pass for a date
        raise ValueError
    moment = datetime.fromisoformat(cell)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
