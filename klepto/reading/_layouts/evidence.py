"""Which columns hold the animals. All the evidence is weighed here, and where it fails we ask.

Two columns hold animals if their values could be identities, and if either their headings name
two roles or their values overlap. Times, dates, counters, flags and categories are no identities.
"""

import re
from dataclasses import replace
from itertools import combinations

from klepto.reading._request import Request, counted
from klepto.reading._tables.columns import Column, data_columns, show_columns
from klepto.reading._tables.headings import (
    ANIMAL,
    CALENDAR,
    CATEGORY,
    CLOCK,
    FIRST,
    GROUP,
    INITIATOR,
    LOSER,
    NOT_ANIMAL,
    OCCASION,
    SECOND,
    WINNER,
    holding,
    named_pairs,
)
from klepto.reading._tables.numbers import TICKED, is_number
from klepto.reading._tables.table import Table

Pair = tuple[Column, Column]


def find_layout(table: Table, columns: list[Column], request: Request) -> tuple[str, list[Column]]:
    """The layout, and the columns of a pair or of groups and then the animal, if it has those."""
    layout, used = request.layout, data_columns(columns)
    named = [(columns[a], columns[b]) for a, b in named_pairs(table.labels)]
    if request.columns is not None:
        chosen = [columns[request.find("column", each, table.labels)] for each in request.columns]
        _refuse_empty(chosen)
        return layout or _layout_of(chosen, named, request), chosen
    if layout not in (None, "edges", "sightings"):
        return layout, []
    if layout != "sightings" and (pair := _find_pair(used, named, request)):
        return "edges", sorted(pair, key=lambda each: not each.says(INITIATOR))
    if layout is None and (layout := _wide_layout(used, request)):
        return layout, []
    if layout != "edges" and (found := _find_sightings(table, used, request)):
        return found
    _refuse_empty([each for each in columns if each.says(ANIMAL | FIRST | SECOND)])
    raise _ask(table, used, request)


def _refuse_empty(columns: list[Column]) -> None:
    for column in columns:
        if not column.values:
            raise ValueError(f"Column {column.label!r} is empty. Fill it in, or export it again.")


def _layout_of(chosen: list[Column], named: list[Pair], request: Request) -> str:
    """Columns that the user chose may be a group and an animal, and not two animals."""
    if chosen[1:] and chosen[-1].says(ANIMAL) and chosen[-2].says(GROUP | OCCASION):
        return "sightings"
    is_pair = len(chosen) == 2 and (_overlap(*chosen) or {*chosen} in map(set, named))
    if is_pair or request.winners:
        return "edges"
    doubt = "The columns chosen are not two that share their names."
    raise request.ask_layout(doubt, "edges", "sightings", "group-lists")


def _overlap(one: Column, other: Column) -> float:
    return len(one.values & other.values) / (len(one.values | other.values) or 1)


def _are_identities(one: Column, other: Column) -> bool:
    """Whether both columns could name animals. Few animals may be called 0 and 1, or F and M."""
    for column, partner in (one, other), (other, one):
        if column.kind == "flags":
            few = len(column.cells) < 9 and column.values <= {"0", "1"} and partner.is_numeric
            few &= abs(one.position - other.position) == 1
            if not (few or (partner.kind != "flags" and column.values <= partner.values)):
                return False
        # A winner who is often the receiver too is not the other end of the link.
        is_verdict = column.says(WINNER) and not partner.says(LOSER)
        if is_verdict and 10 * _loops(column, partner) > len(column.cells):
            return False
        # Radio frequencies can be names, but those recur.
        is_measure = partner.kind == "text" or len(column.values) == len(column.cells) > 8
        if column.kind in ("dates", "times") or (column.kind == "measures" and is_measure):
            return False
    return True


def _find_pair(used: list[Column], named: list[Pair], request: Request) -> Pair | None:
    if len(named) != 1 or not {*used} <= {*named[0]}:  # else perhaps nobody has a partner
        named = [(one, other) for one, other in named if any(one.cells) and any(other.cells)]
    named = [pair for pair in named if _are_identities(*pair)]
    if any(_overlap(*pair) for pair in named):
        return _accounting_for_all(named)
    shared = _overlaps(used)
    # Thieves need never be victims, but a Target may also be a body part beside the real partner.
    rivals = (
        overlap and a.kind == "text" and not all(c.says(FIRST | SECOND | WINNER) for c in (a, b))
        for (a, b), overlap in shared.items()
        if any(a in pair or b in pair for pair in named)
    )
    if named and not any(rivals):
        return _accounting_for_all(named)
    for winner in (each for each in used if each.says(WINNER)):
        for one, other in shared:  # whatever their headings, the two between whom wins are shared
            wins = _loops(winner, one), _loops(winner, other)
            if min(wins) and sum(wins) > 0.8 * len(winner.cells) and winner not in (one, other):
                return one, other
    if (leading := tuple(used[:2])) in shared:
        rival = max(shared, key=shared.__getitem__)
        # Numbers overlap by chance, but then some rows pair a number with itself.
        margin = 1 if used[0].heading and _loops(*rival) <= _loops(*leading) else 2
        is_best = margin * shared[leading] >= shared[rival]
        if request.layout == "edges" and (is_best or (len(used) == 3 and not used[0].heading)):
            return used[0], used[1]
        if is_best and _is_plain_list(*used):
            return used[0], used[1]
    # A third column of text may be the tank or site, within which names are reused.
    texts = [c for c in used if c.kind == "text" and not c.is_spoken_for(request)]
    if len(texts) > 2:  # leave out constants, and numbers with a slip
        texts = [c for c in texts if len(c.values) > max(1, 2 * sum(map(is_number, c.values)))]
    return (texts[0], texts[1]) if shared.get(tuple(texts)) and not _is_ragged(used) else None


def _overlaps(used: list[Column]) -> dict[tuple[Column, ...], float]:
    """The overlap of each two columns that could hold animals, though no heading says so."""
    candidates = [
        column
        for column in used[:30]
        if not column.mentions(CATEGORY | GROUP if column.kind == "text" else NOT_ANIMAL)
        if column.kind != "measures"
        if not (column.heading and used[2:] and column.is_counter)
    ]
    pairs = [pair for pair in combinations(candidates, 2) if _are_identities(*pair)]
    common = {pair: len(pair[0].values & pair[1].values) for pair in pairs}
    # A few values beside two other columns that share many are categories, such as age classes.
    return {
        (a, b): _overlap(a, b)
        for a, b in pairs
        if (size := len(a.values | b.values)) > 5
        or not any(common[p] > size for p in pairs if a not in p and b not in p)
    }


def _accounting_for_all(pairs: list[Pair]) -> Pair | None:
    """Of pairs such as actor and receiver, and focal and receiver, the one with all the animals.

    A focal animal or a winner is one of the two on its row, and the first or second by turns.
    """
    if len(pairs) == 1:
        return pairs[0]
    columns = list(dict.fromkeys(column for pair in pairs for column in pair))
    faults = {}
    for one, other in pairs:
        names = one.values | other.values
        rows = zip(one.cells, other.cells, *(each.cells for each in columns), strict=True)
        outsiders = sum(bool(names & ({*rest} - {a, b})) for a, b, *rest in rows)
        faults[one, other] = outsiders, _loops(one, other)
    best = [pair for pair in pairs if faults[pair] == min(faults.values())]
    links = {tuple(map(frozenset, zip(a.cells, b.cells, strict=True))) for a, b in best}
    return best[0] if len(links) == 1 and 10 * faults[best[0]][0] <= len(columns[0].cells) else None


def _loops(one: Column, other: Column) -> int:
    return sum(a == b for a, b in zip(one.cells, other.cells, strict=True))


def _is_ragged(used: list[Column]) -> bool:
    """Whether rows with no header go on to list more names, as lists of neighbours do."""
    extra = (each for each in used[2:] if "" in each.cells and not each.heading)
    return any(not each.is_numeric or each.values & used[0].values for each in extra)


def _is_plain_list(one: Column, other: Column, *rest: Column) -> bool:
    """Whether the first two columns are plainly a pair, although no heading says so."""
    overlap, size = _overlap(one, other), len(one.cells)
    # A star, or separate pairs, share no names between the columns, but would be no sightings.
    sizes = {len(set(one.cells)), len(set(other.cells))}
    simple = (1 in sizes or sizes == {size}) and one.is_numeric == other.is_numeric
    doubts = (
        2 * _loops(one, other) > size,
        sum(all(map(is_number, c.values)) for c in (one, other, *rest)) > 4,  # a damaged matrix?
        one.is_numeric and sum(each.says(ANIMAL) for each in (one, other, *rest)) == 1,
        any(each.kind == "text" and 2 * _overlap(one, each) > overlap for each in rest),
        _is_ragged([one, other, *rest]),
    )
    return bool(overlap or (simple and not one.heading)) and not any(doubts)


def _wide_layout(used: list[Column], request: Request) -> str | None:
    ticked = [each for each in used if each.holds_only(TICKED)]
    side = [each for each in used if each not in ticked]
    if len(ticked) <= max(2, len(side)):
        return None
    if side and side[0].says(GROUP | OCCASION):
        return "group-by-animal"
    if all(each.mentions(GROUP) for each in ticked):
        return "animal-by-group"
    doubt = "This table of zeros and ones is no square matrix. Are the animals its rows?"
    raise request.ask_layout(doubt, "group-by-animal", "animal-by-group")


def _find_sightings(
    table: Table, used: list[Column], request: Request
) -> tuple[str, list[Column]] | None:
    animals = [each for each in used if each.says(ANIMAL) and each.values]
    groups = [each for each in used if each.says(GROUP)]
    if (
        request.layout == "sightings"
        and len(used) == 2
        and len(animals) == len(holding(table.labels, ANIMAL))
    ):
        is_reversed = animals == used[:1] or groups == used[1:]
        return "sightings", used[::-1] if is_reversed else used
    if request.layout == "sightings":
        groups = groups or [each for each in used if each.says(OCCASION)]
    if len(groups) != 1 or len(animals) != 1 or animals[0].kind in ("dates", "times"):
        return None
    (group,), (animal,) = groups, animals
    if request.layout is None and _distinct(group) == len(group.cells):
        members = [name for cell in animal.values for name in re.split("[;, ]+", cell)]
        if len(set(members)) < len(members):
            return "group-lists", [animal]
    keys = [*_days(used, group, animal), group]
    size, count = len(group.cells), _distinct(*keys)
    # A partner varies both within a group and for an animal, as group size and mother do not.
    partners = (
        _distinct(c, *keys) > count and _distinct(c, animal) > min(_distinct(animal), size - 1)
        for c in used
        if _overlap(c, animal) > 0.15 and c is not animal
        if not (c.mentions(NOT_ANIMAL) or c.is_counter)
    )
    is_traits = size == _distinct(animal) and (len(keys) == 1 or animal is used[0])
    if request.layout is None and (size == count or is_traits or any(partners)):
        return None  # perhaps a table of traits, or of pairs
    # Members may arrive at different times, but one seen twice suggests a reused group name.
    occasions = OCCASION if _distinct(*keys, animal) < size else OCCASION - CLOCK | {"hour"}
    for column in used:
        if column.says(occasions) and _distinct(*keys, column) > count:
            advice = request.option("layout", "sightings", columns=["GROUP", "...", "ANIMAL"])
            raise ValueError(
                f"One {group.label!r} occurs with more than one {column.label!r}. Name all the "
                f"columns that together make a group, and then the animal's: {advice}."
                + show_columns(table)
            )
    return "sightings", [*keys, animal]


def _days(used: list[Column], group: Column, animal: Column) -> list[Column]:
    """The columns that give the day, if the groups' numbers start again on each."""
    days = []
    for column in used:
        if column.kind == "times":  # one group may well pass midnight, but not most
            column = replace(column, cells=[re.sub(r"\d+:.*", "", cell) for cell in column.cells])
            is_day = 2 * _distinct(column, group) > 3 * _distinct(group)
        else:  # a date that never varies for an animal may be that of its birth
            is_date = column.kind == "dates" or column.mentions(CALENDAR)
            is_day = column.says(CALENDAR) or (
                is_date and _distinct(column, animal) > _distinct(animal)
            )
        if is_day and column is not group:
            days.append(column)
    return days if _distinct(*days, group) > _distinct(group) else []


def _distinct(*columns: Column) -> int:
    return len(set(zip(*(each.cells for each in columns), strict=True)))


def _ask(table: Table, used: list[Column], request: Request) -> ValueError:
    if len(used) < 2:
        return ValueError(
            "There is only one column, and a link needs two animals. If the columns were not "
            f"told apart, name the mark between them: {request.option('separator', 'NAME')}."
        )
    pairs = request.option("layout", "edges", columns=["FIRST", "SECOND"])
    sightings = request.option("layout", "sightings", columns=["GROUP", "ANIMAL"])
    question = (
        f"{show_columns(table)}\nPut your own columns in place of the words in capitals."
        f"\n  {pairs}: each row is a pair of animals"
        f"\n  {sightings}: each row is one animal in one group"
        "\nIf group numbers start again each day, name the date's columns before GROUP."
        f"\nIf names are reused, in each tank say, add {request.option('within', 'COLUMN')}."
    )
    animals = [each for each in used if each.says(ANIMAL)]
    is_timed = any(each.kind == "times" or each.says(CLOCK) for each in used)
    is_social = any(a.kind == "text" and overlap for (a, _), overlap in _overlaps(used).items())
    if len(animals) == 1 and is_timed and not (is_social or holding(table.labels, GROUP)):
        return ValueError(
            f"This looks like a log of detections of {counted(len(animals[0].values), 'animal')}, "
            "one at a time. Detections must first be grouped, by a time window or by asnipe's "
            f"gmmevents for example, and the groups saved as sightings. If it is not:{question}"
        )
    # Offer only the other layouts that a table like this could have.
    others = []
    if 2 * sum(each.is_numeric for each in used) > len(used) > 2:
        others += ["matrix", "group-by-animal", "animal-by-group"]
    if not table.header or len({c.kind for c in used if not c.says(GROUP | OCCASION)}) == 1:
        others += ["group-lists", "neighbour-lists"]
    doubt = (
        f"Which columns hold the animals? The headings and values do not make it clear.{question}"
    )
    return request.ask_layout(f"{doubt}\nIs it neither?", *others) if others else ValueError(doubt)
