"""Edge lists and event lists: a pair of animals on each row."""

import re
from itertools import combinations

from klepto._support.limits import Floats
from klepto.reading._contests import read_results
from klepto.reading._records import Records, from_pairs
from klepto.reading._request import Request, counted, listed
from klepto.reading._tables.header import is_row_numbers
from klepto.reading._tables.headings import (
    ANIMAL,
    GROUP,
    NOT_WEIGHT,
    OCCASION,
    RESULT,
    SECOND,
    WEIGHT,
    WINNER,
    holding,
    named_pairs,
    words,
)
from klepto.reading._tables.numbers import all_values, is_missing, is_number, to_numbers
from klepto.reading._tables.table import Table

SAMPLE = 20_000
"""Rows enough to tell what a column holds."""


def read_edge_list(table: Table, request: Request) -> Records:
    """The records of an edge list."""
    if request.columns is None:
        pair = _find_pair(table, request)
    else:
        pair = [request.find("column", each, table.labels) for each in request.columns]
        if len(pair) != 2 or pair[0] == pair[1]:
            raise ValueError("An edge list needs two different columns, one for each animal.")
    request.note(
        f"Each row links the animals in columns {table.label(pair[0])!r} and "
        f"{table.label(pair[1])!r}, in no direction."
        + ("" if table.header else " There is no header.")
    )
    first, second = (within(table, table.names(each, *pair), request) for each in pair)
    if not table.header and request.header is None and _starts_with_sizes(first, second):
        raise ValueError(
            f"Is line {table.lines[0]} a link, or does it count the animals and links? Give "
            f"{request.option('header', False)} or {request.option('header', True)}."
        )
    if halves := sum(not (one and other) for one, other in zip(first, second, strict=True)):
        request.note(f"Took no link from {counted(halves, 'row')} with fewer than two names.")
    rest = [each for each in data_columns(table) if each not in pair]
    if request.within is not None:
        rest = [i for i in rest if i != request.find("column", request.within, table.labels)]
    verdicts = holding(table.labels, WINNER | RESULT) if request.winners else []
    column = _find_weight(table, [each for each in rest if each not in verdicts], request)
    if unused := [table.label(each) for each in rest if each != column]:
        request.note(f"Ignored the other columns, and pooled all rows: {listed(unused)}.")
    results = read_results(table, pair, request) if request.winners else None
    if not request.winners and holding(table.labels, WINNER):
        request.note(
            f"The headings say who won. To use that, give {request.option('winners', True)}."
        )
    weights = _weights(table, column, request)
    records = from_pairs("an edge list", first, second, weights, results=results)
    if column is not None and request.weight_column is None and table.header:
        records.counts = bool(
            {"wins", "count", "n", "weight", "frequency"} & {*words(table.labels[column])}
        )
    return records


def _starts_with_sizes(first: list[str], second: list[str]) -> bool:
    """Whether the first row gives the numbers of animals and of links in the other rows."""
    return second[0] == str(len(second) - 1) and first[0] == str(len({*first[1:], *second[1:]}))


def within(table: Table, names: list[str], request: Request) -> list[str]:
    """Tell apart animals whose names are reused in different groups, as "shoal:name"."""
    if request.within is None:
        return names
    column = request.find("column", request.within, table.labels)
    request.note(f"A name means a different animal for each value of {table.label(column)!r}.")
    return [name and f"{g}:{name}" for g, name in zip(table.column(column), names, strict=True)]


def data_columns(table: Table) -> list[int]:
    """The columns that hold something, apart from the row names of R and pandas."""
    used, labels = table.used_columns(), table.labels
    if len(used) > 2:
        first, second = table.column(used[0]), table.column(used[1])
        if table.header:
            unheaded = labels[used[0]] in ("", "X", "#", "Unnamed: 0", "...1")
            counts = len(set(first)) == len(first) and all(map(is_number, first[:SAMPLE]))
            return used[unheaded and counts :]
        return used[is_row_numbers(first) and not any(map(is_number, second[:SAMPLE])) :]
    return used


def _find_pair(table: Table, request: Request) -> list[int]:
    """The two columns of animals: by their headings, or as the two that share their names."""
    named = named_pairs(table.labels)
    numbered = [heading[:-1] for heading in table.labels if heading.endswith("2")]
    if request.layout is None and holding(numbered, SECOND - {"col", "column"}) and table.width > 2:
        doubt = "Each row may list several neighbours."
        raise request.ask_layout(doubt, "neighbour-lists", "group-lists", "edges")
    if len(named) == 1:
        return list(named[0])
    used = data_columns(table)
    if len(used) < 2:
        raise ValueError(
            "There is only one column, and a link needs two animals. If the columns were not "
            f"told apart, name the separator, as in {request.option('separator', 'semicolon')}."
        )
    step = len(table.rows) // SAMPLE + 1
    cells = {each: table.column(each) for each in used[:30]}
    names = {each: set(column) - {""} for each, column in cells.items()}
    numeric = {each for each, column in cells.items() if all(map(is_number, column[::step]))}
    measured = {each for each in numeric if any(map(_is_fraction, cells[each][::step]))}
    shared = {
        (a, b): len(names[a] & names[b]) / len(names[a] | names[b])
        for a, b in combinations([each for each in cells if each not in measured], 2)
    }
    a, b = used[:2]
    best = named[0] if named else max(shared, key=shared.__getitem__, default=(a, b))
    overlap = shared.get((a, b), 0)
    leading = overlap >= shared.get(best, 0) / 2 and not named
    if request.layout == "edges" and (len(used) <= 3 or leading) and not named:
        return [a, b]
    if not table.header and not _even(table, used):
        raise request.ask_layout(
            "The rows hold different numbers of names. If names have spaces, put them in quotes.",
            *("group-lists", "neighbour-lists", "edges"),
        )
    loops = sum(one == other for one, other in zip(cells[a], cells[b], strict=True))
    plain = len(numeric) < 5 and 2 * loops <= len(table.rows) and (a, b) in shared
    # Numbered groups and numbered animals share names by chance, so heed their headings.
    plain &= not holding([table.labels[a], table.labels[b]], ANIMAL | GROUP | OCCASION)
    # A star, or separate pairs, share no names between the columns, but would be no sightings.
    sizes = {len(names[a]), len(names[b])}
    simple = (1 in sizes or sizes == {len(table.rows)}) and (a in numeric) == (b in numeric)
    third = any(shared.get((a, c), 0) > overlap / 2 for c in used[2:30] if c not in numeric)
    if plain and leading and not third and (overlap or (simple and not table.header)):
        return [a, b]
    if shared.get(best) and not named and set(best) == cells.keys() - numeric:
        return list(best)  # the only two columns of text
    raise _ask_columns(table, best if shared.get(best) or named else None, numeric, request)


def _is_fraction(cell: str) -> bool:
    try:
        return not float(cell.replace(",", ".")).is_integer()
    except ValueError:
        return True


def _even(table: Table, used: list[int]) -> bool:
    """Whether each column past the second is a full column, or else holds no names."""
    columns = (set(table.column(each)) for each in used[2:])
    partial = set().union(*(column for column in columns if "" in column)) - {""}
    return all_values(partial) and partial.isdisjoint(table.column(used[0]))


def _ask_columns(
    table: Table, likely: tuple[int, int] | None, numeric: set[int], request: Request
) -> ValueError:
    used = data_columns(table)
    found = f"The columns are {listed((table.label(each) for each in used), 20)}."
    columns = request.option("columns", [table.label(each) for each in likely or used[:2]])
    if likely is None or len(used) == 2 or len(numeric) > 4 or numeric == set(used[1:]):
        return request.ask_layout(
            f"Which columns hold the animals? {found} No two are plainly the ends of links. "
            f"Name them, as in {columns}, if they are not the first two.",
            *("edges", "sightings", "matrix", "group-by-animal", "animal-by-group", "group-lists"),
        )
    advice = ""
    if groups := [each for each in used if each not in likely and each not in numeric]:
        label = table.label(groups[0])
        advice = (
            f" If a name means a different animal for each value of {label!r}, "
            f"add {request.option('within', label)}."
        )
    return ValueError(f"Which two columns hold the animals? {found} Try {columns}.{advice}")


def _find_weight(table: Table, rest: list[int], request: Request) -> int | None:
    if request.weight_column is not None:
        if request.weight_column == "none":
            return None
        return request.find("column", request.weight_column, table.labels)
    labels = table.labels
    cells = {each: set(table.column(each)) for each in rest}
    filled = {each: [cell for cell in cells[each] if not is_missing(cell)] for each in rest}
    # Most, not all: one mistyped weight must be refused, not make the column vanish.
    numeric = [
        each
        for each in rest
        if all_values(filled[each][:SAMPLE])
        or 2 * sum(map(is_number, filled[each][:SAMPLE])) >= len(filled[each][:SAMPLE])
    ]
    if not table.header:
        return next((each for each in numeric if each == rest[0] > 1), None)
    named = [each for each in holding(labels, WEIGHT) if each in numeric]
    exact = [each for each in rest if words(labels[each]) in (["weight"], ["weights"])]
    possible = [each for each in numeric if not NOT_WEIGHT.intersection(words(labels[each]))]
    likely = exact or named or possible
    values = [cell.casefold() for each in likely for cell in filled[each]]
    cuts_links = any(re.fullmatch(r"false|no|[0.,]+|-.+", cell) for cell in values)
    # An unknown column of whole numbers may be an outcome or a code, where zero is still a link.
    is_index = any(is_number(cell) and _is_fraction(cell) for cell in values)
    is_meant = len(rest) == 1 or request.needs_numbers
    if len(likely) == 1 and (exact or named or (is_meant and (is_index or not cuts_links))):
        return likely[0]
    if likely and (request.needs_numbers or cuts_links):
        raise ValueError(
            f"Which column, if any, is the weight: {listed(map(table.label, likely))}? A weight of "
            f"zero means no link. Give {request.option('weight_column', table.label(likely[0]))}, "
            "or 'none' to count each row once."
        )
    return None


def _weights(table: Table, column: int | None, request: Request) -> Floats | None:
    if column is None:
        return None
    label = table.label(column)
    request.note(f"Weights are from column {label!r}.")
    return to_numbers(
        table.column(column), request, lambda row: f"Line {table.lines[row]}, column {label!r},"
    )
