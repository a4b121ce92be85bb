"""Sightings by group: long, wide, or as lists of members."""

import re
from collections import Counter
from itertools import chain

import numpy as np

from klepto.reading._layouts.edge_list import data_columns, within
from klepto.reading._records import Records, from_groups, from_pairs
from klepto.reading._request import Request, counted, listed
from klepto.reading._tables.header import is_row_numbers
from klepto.reading._tables.headings import ANIMAL, GROUP, OCCASION, TOTAL, holding, words
from klepto.reading._tables.numbers import all_values, is_missing, to_numbers
from klepto.reading._tables.table import Table
from klepto.reading._tables.text import look_alikes

WIDE = ("group-by-animal", "animal-by-group")
TICKED = {"0", "1", "0.0", "1.0", "true", "false", "x", "yes", "no"}


def sightings_layout(table: Table, request: Request) -> str | None:
    """The layout, if the table plainly holds sightings."""
    labels, used = table.labels, table.used_columns()
    if len(used) > 2 and len(ticked := [i for i in used if _is_ticks(table, i)]) > 2:
        side = [labels[each] for each in used if each not in ticked]
        if len(side) < len(ticked):
            if holding(side[:1], GROUP | OCCASION):
                return "group-by-animal"
            if all(GROUP.intersection(words(labels[each])) for each in ticked):
                return "animal-by-group"
            doubt = "This table of zeros and ones is no square matrix. Are the animals its rows?"
            raise request.ask_layout(doubt, *WIDE)
    groups, animals = holding(labels, GROUP), holding(labels, ANIMAL)
    if len(groups) == len(animals) == 1:
        names = table.column(animals[0])
        known = set(names)
        parts = Counter(part for name in known for part in _members(name, True))
        single_rows = len(set(table.column(groups[0]))) == len(names)
        if single_rows and len(parts) and max(parts.values()) > 1:
            return "group-lists"
        if len(known) < len(names) and not single_rows:  # else it may be a table of traits
            return "sightings"
    return None


def read_long(table: Table, request: Request) -> Records:
    """One row for each animal in each group. Several columns may together name the group."""
    labels = table.labels
    if request.columns is not None:
        columns = [request.find("column", each, labels) for each in request.columns]
    else:
        columns = _find_long_columns(table, request)
    if len(set(columns)) < 2:
        raise ValueError("Sightings need the column or columns of the group, then the animal's.")
    *keys, animal = columns
    request.note(
        f"Animals are in column {table.label(animal)!r}, and groups in "
        f"{listed(map(table.label, keys))}."
    )
    names = within(table, table.names(animal), request)
    groups = zip(*(table.names(each) for each in keys), strict=True)
    if request.within is not None:
        sites = table.column(request.find("column", request.within, labels))
        groups = zip(*(table.names(each) for each in keys), sites, strict=True)
    seen = [
        (group, name)
        for group, name in zip(groups, names, strict=True)
        if name and not any(map(is_missing, group))
    ]
    if twins := look_alikes({" ".join(group) for group, _ in seen}):
        request.note(f"These groups look alike, but were kept apart: {listed(twins)}.")
    if lacking := len(names) - len(seen):
        request.note(f"Took no link from {counted(lacking, 'row')} with no group or no animal.")
    return from_groups("a list of sightings", seen, request, filter(None, names))


def read_wide(table: Table, layout: str, request: Request) -> Records:
    """A cell above zero says that an animal was in a group."""
    labels = table.labels
    used = sorted({*table.used_columns(), *(i for i, label in enumerate(labels) if label)})
    described = holding(labels, GROUP | OCCASION | ANIMAL)
    side = [each for each in used if each in described or not all_values(table.column(each))]
    first = table.column(used[0])
    distinct = len(set(first)) == len(first) and not _is_ticks(table, used[0])
    if used[0] not in side and (distinct or (table.header and not labels[used[0]])):
        side.insert(0, used[0])
    side += [each for each in used if TOTAL.fullmatch(labels[each]) and each not in side]
    columns = [each for each in used if each not in side]
    cells = list(chain.from_iterable(table.column(each) for each in columns))
    height = len(table.rows)
    values = to_numbers(cells, request, lambda place: f"Line {table.lines[place % height]}")
    in_column, in_row = np.nonzero(values.reshape(len(columns), height) > 0)
    if side:
        request.note(
            f"Columns taken as labels, not as sightings: {listed(map(table.label, side))}."
        )
    if layout == "group-by-animal":
        names = [labels[each] or str(i + 1) for i, each in enumerate(columns)]
        groups, animals = in_row, in_column
    else:
        # R puts its row numbers before a column of names.
        numbered = len(side) > 1 and not labels[side[0]] and is_row_numbers(first)
        names = table.column(side[numbered]) if side else [str(i + 1) for i in range(height)]
        groups, animals = in_column, in_row
    if faulty := [name for name, times in Counter(names).items() if times > 1 or not name]:
        raise ValueError(f"Each animal needs a name of its own. Correct {listed(faulty)}.")
    seen = zip(groups.tolist(), (names[each] for each in animals), strict=True)
    return from_groups(f"a table of sightings, {layout.replace('-', ' ')}", seen, request, names)


def read_lists(table: Table, layout: str, request: Request) -> Records:
    """Names side by side, or several in one cell as SOCPROG has them."""
    if request.columns is not None:
        columns = [request.find("column", each, table.labels) for each in request.columns]
    else:
        described = holding(table.labels, GROUP | OCCASION)
        columns = [each for each in data_columns(table) if each not in described]
        if layout == "group-lists" and len(named := holding(table.labels, ANIMAL)) == 1:
            columns = [each for each in columns if each in named or not table.labels[each]]
    request.note(f"Animals are in the columns {listed(map(table.label, columns))}.")
    cells = zip(*(within(table, table.names(each), request) for each in columns), strict=True)
    spaces = len(columns) == 1 and not re.search("[;,]", "".join(table.column(columns[0])))
    rows = [[name for cell in row for name in _members(cell, spaces)] for row in cells]
    if layout == "group-lists":
        seen = ((group, name) for group, row in enumerate(rows) for name in row)
        return from_groups("lists of the members of groups", seen, request)
    first = [row[0] for row in rows for _ in row[1:]]
    second = [name for row in rows for name in row[1:]]
    return from_pairs("lists of neighbours", first, second, animals=chain.from_iterable(rows))


def _members(cell: str, spaces: bool) -> list[str]:
    return list(filter(None, re.split(" *[;, ] *" if spaces else " *[;,] *", cell)))


def _is_ticks(table: Table, column: int) -> bool:
    cells = {row[column] for row in table.rows[:2000] if column < len(row)}
    return all(cell.casefold() in TICKED or is_missing(cell) for cell in cells)


def _find_long_columns(table: Table, request: Request) -> list[int]:
    labels, used = table.labels, data_columns(table)
    groups = [i for i in holding(labels, GROUP) if i in used] or holding(labels, OCCASION)
    animals = holding(labels, ANIMAL)
    if len(used) == 2 and len(groups) < 2 and len(animals) < 2:
        in_order = groups == used[:1] or animals == used[1:] or not (groups or animals)
        return used if in_order else used[::-1]
    if len(groups) != 1 or len(animals) != 1:
        example = [table.label(each) for each in [*(groups or used)[:1], *(animals or used)[-1:]]]
        raise ValueError(
            f"Which columns hold the group and the animal? Of {listed(map(table.label, used))}, "
            f"name the group's and then the animal's, as in {request.option('columns', example)}."
        )
    group = table.column(groups[0])
    # Members may arrive at different times, but one seen twice suggests a reused group name.
    repeats = len(set(zip(group, table.column(animals[0]), strict=True))) < len(group)
    clocks = set() if repeats else {"time", "timestamp", "start", "end"}
    for occasion in holding(labels, OCCASION - clocks):
        if len(set(zip(group, table.column(occasion), strict=True))) > len(set(group)):
            split = [table.label(each) for each in (occasion, *groups, *animals)]
            raise ValueError(
                f"One {split[1]!r} occurs with more than one {split[0]!r}. If those are different "
                f"groups, give {request.option('layout', 'sightings')} and "
                f"{request.option('columns', split)}. If not, leave out {split[0]!r}."
            )
    return groups + animals
