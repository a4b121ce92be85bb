"""Who beat whom: the result of each row of a log, and the contests that a graph keeps."""

from typing import NamedTuple

import numpy as np

from klepto._support.limits import Integers
from klepto.reading._records import Records
from klepto.reading._request import Request, counted, listed
from klepto.reading._tables.headings import DRAW, INITIATOR, LOSER, RESULT, WINNER, holding, words
from klepto.reading._tables.numbers import is_missing
from klepto.reading._tables.table import Table
from klepto.reading._tables.text import fold_case

FIRST, SECOND, DRAWN, NOBODY = range(4)
YES = {"1", "1.0", "true", "t", "yes", "y", "x"}
NO = {"0", "0.0", "false", "f", "no", "n"}
WORDS = dict.fromkeys(("win", "won", "w", "success", "successful"), FIRST)
WORDS |= dict.fromkeys(("loss", "lose", "lost", "l", "fail", "failed", "failure"), SECOND)
WORDS |= dict.fromkeys(("unsuccessful", *NO), SECOND) | dict.fromkeys(YES, FIRST)
WORDS |= dict.fromkeys((*DRAW, "0.5"), DRAWN)


class Contest(NamedTuple):
    """One record of who beat whom. In a draw, `winner` and `loser` are merely the two animals.

    `initiator` is the one that began it, where the log says so as well as saying who won.
    """

    winner: str
    loser: str
    count: float  # type: ignore[assignment]  # hides tuple.count
    draw: bool
    initiator: str | None


def read_results(table: Table, pair: list[int], request: Request) -> Integers:
    """For each row, which of the pair won and which began: FIRST, SECOND, DRAWN or NOBODY."""
    labels = table.labels
    winners = holding(labels, WINNER) or holding(labels, RESULT)
    losers = [each for each in holding(labels, LOSER) if each in pair]
    won, began = np.full((2, len(table.rows)), [[FIRST], [NOBODY]])
    if winners and (column := min(winners, key=lambda each: each not in pair)) not in pair:
        won = _which(table, column, pair, request)
        request.note(f"Column {table.label(column)!r} says who won.")
        if (won == NOBODY).any():
            odd = (cell for cell, w in zip(table.column(column), won, strict=True) if w == NOBODY)
            request.note(
                f"These entries name neither of the pair: {listed(dict.fromkeys(odd), 5)}."
            )
    else:
        won[:] = SECOND if pair[1] in winners or pair[0] in losers else FIRST
        request.note(f"The animal in column {table.label(pair[won[0]])!r} won.")
    for column in holding(labels, INITIATOR)[:1] if winners or losers else ():
        began = _which(table, column, pair, request)
        request.note(f"Column {table.label(column)!r} says who began.")
    for column in holding(labels, DRAW)[:1]:
        cells = [cell.casefold() for cell in table.column(column)]
        if odd_cells := [c for c in set(cells) - YES - NO - DRAW if not is_missing(c)]:
            raise ValueError(
                f"Column {table.label(column)!r} should mark draws by yes and no, but has "
                f"{listed(sorted(odd_cells), 3)}. Correct it, or give it another heading."
            )
        won[np.isin(cells, [*YES, *DRAW])] = DRAWN
        request.note(f"Column {table.label(column)!r} marks draws.")
    return np.column_stack([won, began])


def _which(table: Table, column: int, pair: list[int], request: Request) -> Integers:
    """Which of each row's pair a column points to: by name, by heading, or by yes and no."""
    cells, first, second = (
        [fold_case(name, request.ignore_case) for name in table.column(each)]
        for each in (column, *pair)
    )
    meanings = {"".join(words(table.labels[each])): end for end, each in enumerate(pair)}
    # Among names, a 1 or a W is some third animal, and no verdict on the first.
    is_verdict = all(c.casefold() in WORDS or is_missing(c) for c in set(cells))
    rows = list(zip(cells, first, second, strict=True))
    is_verdict &= not all(cell in ends or is_missing(cell) for cell, *ends in rows)
    meanings |= WORDS if is_verdict else dict.fromkeys(DRAW, DRAWN)
    return np.array(
        [
            ends.index(cell)
            if cell in ends and not is_verdict
            else meanings.get(cell.casefold(), NOBODY)
            for cell, *ends in rows
        ]
    )


def list_contests(records: Records, request: Request) -> list[Contest]:
    """A contest for each record of two animals that has a result and a count above zero."""
    if records.undirected:
        raise ValueError(
            f"This cannot say who won, as {records.undirected}. Omit "
            f"{request.option('winners', True)}, or give a log or matrix of winners and losers."
        )
    size = records.first.size
    counts = np.ones(size) if records.weights is None or not records.counts else records.weights
    if records.results is None:
        request.note("The first animal of each record, or the animal of a matrix's row, won.")
    won, began = (
        np.full((2, size), [[FIRST], [NOBODY]]) if records.results is None else records.results.T
    )
    real = (records.first != records.second) & ~(counts <= 0)
    kept = real & (won != NOBODY) & ~np.isnan(counts)
    if not kept.any():
        raise ValueError(f"No record says who won. Omit {request.option('winners', True)}.")
    if undecided := np.count_nonzero(real & ~kept):
        request.note(
            f"The winner or the count is unknown in {counted(undecided, 'record')}. "
            "These make links, but do not count as contests."
        )
    names = np.array(records.names, dtype=object)
    first, second = names[records.first], names[records.second]
    columns = (
        np.where(won == SECOND, second, first),
        np.where(won == SECOND, first, second),
        counts,
        won == DRAWN,
        np.choose(began, [first, second, None, None]),
    )
    return list(map(Contest, *(column[kept].tolist() for column in columns)))
