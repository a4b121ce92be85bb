"""A file of feeding trials or timed bouts, as the arguments of a fit."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from klepto._support.limits import check_choice
from klepto.reading._observations.roles import UNITS, find_columns, unit_in
from klepto.reading._observations.times import to_times
from klepto.reading._request import Request, counted, listed
from klepto.reading._tables.numbers import to_numbers
from klepto.reading._tables.table import Table, read_table
from klepto.reading._tables.text import read_bytes


@dataclasses.dataclass(frozen=True, eq=False)
class Observations:
    """What `read_observations` found.

    Attributes
    ----------
    kind
        "trials" or "bouts".
    arguments
        For ``fitting.fit_intake(**arguments)`` or ``fitting.fit_bouts(**arguments)``.
    time_unit
        Such as "seconds", or None if the file does not say.
    file, read_as, notes
        The file's name, its layout, and what was assumed.
    """

    kind: str
    arguments: dict[str, Any]
    time_unit: str | None
    file: str
    read_as: str
    notes: list[str]


def read_observations(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str | int] | None = None,
    time_unit: str | None = None,
    replaced: bool | None = None,
    tolerance: float | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    **behaviours: str | Sequence[str],
) -> Observations:
    """Read feeding trials or timed bouts from a table with a header, such as a BORIS export.

    Parameters
    ----------
    columns
        Columns with unusual headings, by name or number, as in ``{"eaten": "seeds gone"}``.
    time_unit
        "seconds", "minutes", "hours" or "days", where the headings do not say.
    replaced, tolerance
        As for `fitting.fit_intake` and `fitting.fit_bouts`.
    sheet, encoding, separator, decimal
        As for `read_network`.
    behaviours
        Your own names for `searching`, `handling`, `attacking`, `resisting`, `fighting` and
        `out_of_sight`, as in ``handling=["peck", "swallow"]``.
    """
    from klepto.reading._observations.bouts import USUAL_NAMES, read_bouts  # these load SciPy

    for activity in behaviours:
        check_choice("option or activity", activity, USUAL_NAMES)
    if time_unit is not None:
        check_choice("time_unit", time_unit, UNITS)
    request = Request(Path(path).expanduser(), sheet, encoding, separator, decimal, header=True)
    with request.reading():
        table = read_table(read_bytes(request), request)
        layout, found, watches = find_columns(table, columns or {}, request)
        kind = "trials" if "eaten" in found else "bouts"
        foreign = {**behaviours, "tolerance": tolerance}
        for name, value in (foreign if kind == "trials" else {"replaced": replaced}).items():
            if value is not None:
                raise ValueError(f"{request.option(name, value)} does not apply to {layout}.")
        timed = (found[role] for role in ("start", "stop", "time", "duration") if role in found)
        units = {time_unit, *(unit_in(table.labels[each]) for each in timed)} - {None}
        if len(units) > 1:
            raise ValueError(f"The times are said to be in {listed(sorted(map(str, units)))}.")
        unit = units.pop() if units else "seconds" if "status" in found else None  # as in BORIS
        if kind == "trials":
            arguments, unit = _read_trials(table, found, replaced, unit, request)
        else:
            names = {key: [own] if isinstance(own, str) else own for key, own in behaviours.items()}
            arguments, unit = read_bouts(table, found, watches, names, unit, tolerance, request)
    if not unit:
        example = request.option("time_unit", "minutes")
        request.note(f"The file does not give its unit of time. To name it, use {example}.")
    return Observations(kind, arguments, unit, request.file, layout, request.notes)


def _read_trials(
    table: Table, columns: dict[str, int], replaced: bool | None, unit: str | None, request: Request
) -> tuple[dict[str, Any], str | None]:
    from klepto.fitting._intake import check_trials

    def place(column: int, row: int) -> str:
        return f"Line {table.lines[row]}, column {table.label(column)!r},"

    values = {}
    for role, column in columns.items():
        cells, where = table.column(column), partial(place, column)
        if role == "duration":
            values[role], unit, _ = to_times(cells, unit, request, where)
        else:
            values[role] = to_numbers(cells, request, where)
    lines = np.array(table.lines)
    blank, control = np.isnan([*values.values()]).any(axis=0), values["group_size"] == 0
    for rows, why in ((blank, "a missing value"), (control & ~blank, "no animals")):
        if rows.any():
            count = counted(rows.sum(), "trial")
            request.note(f"Left out {count} with {why}: line {listed(lines[rows].tolist())}.")
    kept = ~(blank | control)
    if replaced is None:
        replaced, otherwise = True, request.option("replaced", False)
        request.note(f"Took eaten food to be replaced. If it ran down, give {otherwise}.")
    trials = check_trials(
        *(column[kept] for column in values.values()),
        replaced=replaced,
        place=lambda position: f"line {lines[kept][position]}",
    )
    if (trials.eaten % 1).any():
        request.note(
            "Some amounts eaten are not whole numbers. They were fitted as counts, so the curves "
            "hold, but the intervals and AIC are right only if each is a count of single items."
        )
    return trials._asdict() | {"replaced": replaced}, unit
