"""The main simulator: offer candidate events at a steady rate, and keep those that can happen.

`plain.py` explains the method in plain Python.

Each animal and each contest holds *tickets*, enough to cover its highest rate. All tickets are
drawn at one rate. The event then happens with the chance that brings this down to its true rate
in the present state. The draws are a Poisson process that ignores the state, so one Poisson count
replaces all their waiting times, and many can be made at once.

In a *crowd*, where most pairs are neighbours, most tickets to attack would be wasted. There one
shared ticket stands for every pair of a searcher and a handler, and its copies follow the state.

Unsigned indices spare numba a test for negative ones. Its cache watches only this file, so all
that is compiled into the loop must stay here.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types, uint32, uint64
from numba.extending import intrinsic

from klepto.network._simulator.kernels.compiling import compiled, inlined, internal

ALWAYS = 2**32 - 1  # a chance is a whole number out of this

CELLS = 8  # in an animal's row:
OWN = 0  # the chance that its own ticket ends what it is doing
ATTACK = 1  # the chance that its ticket to attack counts; 0 unless it is searching
HANDLING = 2  # ALWAYS or 0
GAIN = 3  # the part of OWN that leaves it with food
OPPONENT = 4  # where its opponent's row starts; out of a fight, its own
FIND, EAT, REACH = 5, 6, 7  # constants: OWN while searching, OWN while handling, and ATTACK

FIELDS = 5  # on a ticket:
CHANCE, CONDITION = 0, 1  # the cell that holds its chance, and a cell that must be ALWAYS
START, END, WIN = 2, 3, 4  # a contest's chance to start; then the attacker's OWN and GAIN

HANDLERS, SEARCHERS, KEENNESS = 0, 1, 2  # totals; the last sums the searchers' ATTACK

BLOCK = 1024  # draws made at once, with vector instructions
STRETCH = 4 * BLOCK  # the most draws that one Poisson count should expect
CACHED = 20_000  # beyond so many tickets, the processor must be told what to fetch


class Tables(NamedTuple):
    """The constants of a population."""

    cells: Any  # the animals' rows, then a row for the crowd: ALWAYS in OWN, its chance in ATTACK
    tickets: Any  # those up to `last`; in a crowd, then one for each pair, never drawn
    last: int  # in a crowd, the shared ticket
    ticket_rate: float
    crowd_rate: float  # of finding a given handler, per unit of ATTACK; 0 if there is no crowd


def start(tables: Tables) -> tuple[Any, ...]:
    """Working space: cells, a crowd's rolls, totals, time spent handling, and draws."""
    animals = len(tables.cells) // CELLS - 1
    rolls = np.zeros((2, 2, animals if tables.crowd_rate else 0), np.uint32)
    draws = np.zeros(BLOCK + 32, np.uint64)  # with room to look ahead
    return tables.cells.copy(), rolls, np.zeros(3, np.int64), np.zeros(animals), draws


@compiled
def advance(
    tables: Tables,
    space: Any,
    random: Any,
    cursor: Any,
    times: Any,
    counts: Any,
    handled: Any,
    budget: int,
) -> int:
    """Go on from `cursor` until the runs or the `budget` of steps are done; count the events.

    Fills `counts` of handlers by run and time. Unless it is empty, fills `handled` by run, time
    and animal with the time spent handling since the time before.
    """
    cells, _, totals, spent, draws = space
    animals, last = len(spent), tables.last
    run, moment, now, events = int(cursor[0]), int(cursor[1]), cursor[2], 0
    while run < len(counts) and budget > 0:
        if moment == 0 and now == 0:
            _begin_run(space)
            budget -= animals
        # Give the shared ticket room to double. Review that if it overflows or shrinks far.
        scale, pairs = tables.crowd_rate / tables.ticket_rate, totals[KEENNESS] * totals[HANDLERS]
        copies = int(2 * scale * pairs + last / 4 + 1) if scale else 1
        scale, least = scale * ALWAYS / copies, ALWAYS / 8 if copies > max(last, 4) else 0.0
        cells[CELLS * animals + ATTACK] = scale * pairs + 0.5

        rate = (last + copies) * tables.ticket_rate
        until = min(times[moment], now + STRETCH / rate)
        due, tried, review = random.poisson(rate * (until - now)), 0, False
        # On average the draws are evenly spaced, and time spent handling is linear in their times.
        gap = (until - now) / (due + 1) if len(handled) else 0.0
        counter = uint64(random.random() * 2.0**53) << uint64(11)
        while tried < due and not review:
            # A review throws the rest of a block away, so a crowd begins with small ones.
            size, clock = min(due - tried, BLOCK, 128 + tried if scale else due), now + tried * gap
            counter = _draw(draws, size, counter, last + copies, last)
            size, happened, review = _try(tables, space, random, size, scale, least, clock, gap)
            tried, events = tried + size, events + happened
            budget -= size + happened * (10 + totals[SEARCHERS] // 4 if scale else 10)
        budget -= 100
        if review:  # move to the time of the last draw tried: a beta variate
            before = random.standard_gamma(float(tried))
            now += (until - now) * before / (before + random.standard_gamma(due - tried + 1.0))
            continue
        now = until
        if now == times[moment]:
            counts[run, moment] = totals[HANDLERS]
            for animal in range(animals if len(handled) else 0):
                ongoing = now if cells[CELLS * animal + HANDLING] else 0.0
                handled[run, moment, animal], spent[animal] = spent[animal] + ongoing, -ongoing
            moment += 1
            if moment == len(times):
                run, moment, now = run + 1, 0, 0.0
    cursor[0], cursor[1], cursor[2] = run, moment, now
    return events


@internal
def _try(
    tables: Tables,
    space: Any,
    random: Any,
    size: int,
    scale: float,
    least: float,
    now: float,
    gap: float,
) -> tuple[int, int, bool]:
    """Act on the draws. Return how many were tried, how many events came, and if cut short."""
    _, tickets, last, _, crowd_rate = tables
    cells, rolls, totals, spent, draws = space
    handlers, searchers, keenness = totals[HANDLERS], totals[SEARCHERS], totals[KEENNESS]
    events, place, review = 0, uint64(0), False
    while place < uint64(size) and not review:
        while True:  # a loop of its own, so that a failed draw costs as little as it can
            if last > CACHED:
                _prefetch(tickets, _ticket(draws[place + uint64(24)]))
                soon = _ticket(draws[place + uint64(8)])
                _prefetch(cells, tickets[soon + CHANCE])
                _prefetch(cells, tickets[soon + CONDITION])
            ticket, luck, place = _ticket(draws[place]), uint32(draws[place]), place + uint64(1)
            first, second = tickets[ticket + CHANCE], tickets[ticket + CONDITION]
            passed = luck < cells[first] & cells[second]
            if passed or place == uint64(size):
                break
        if not passed:
            break
        # Every event makes one animal start or stop handling, and one start or stop searching.
        if first & ATTACK:
            searcher, handler, whole = first & ~ATTACK, second & ~HANDLING, ALWAYS
            if crowd_rate:
                searcher, handler = _pair(cells, rolls, handlers, keenness, random.random())
                ticket = FIELDS * uint32(last + 1 + (searcher * len(spent) + handler) // CELLS)
                whole = cells[first]
            if uint64(luck) * uint64(ALWAYS) >= uint64(tickets[ticket + START]) * uint64(whole):
                continue
            ending, winning = tickets[ticket + END], tickets[ticket + WIN]
            cells[searcher + OWN] = cells[handler + OWN] = ending
            cells[searcher + ATTACK] = cells[handler + HANDLING] = handles = searches = 0
            cells[searcher + GAIN], cells[handler + GAIN] = winning, ending - winning
            cells[searcher + OPPONENT], cells[handler + OPPONENT] = handler, searcher
        else:  # masks choose here, since they cost less than a mispredicted branch
            other, gains = cells[first + OPPONENT], ALWAYS * (luck < cells[first + GAIN])
            handler, searcher = first & gains | other & ~gains, other & gains | first & ~gains
            _set_free(cells, other, ALWAYS - gains)
            _set_free(cells, first, gains)
            handles, searches = cells[handler + HANDLING] & 1, ~cells[searcher + HANDLING] & 1
        events, handlers = events + 1, handlers + 2 * handles - 1
        if gap:
            spent[handler // CELLS] -= (2 * handles - 1) * (now + place * gap)
        if crowd_rate:
            searchers += 2 * searches - 1
            keenness += (2 * searches - 1) * cells[searcher + REACH]
            _move(rolls, HANDLERS, handler // CELLS, handlers - handles)
            _move(rolls, SEARCHERS, searcher // CELLS, searchers - searches)
            chance = scale * (keenness * handlers)
            review = not least <= chance <= ALWAYS
            cells[CELLS * len(spent) + ATTACK] = min(chance + 0.5, ALWAYS)
    totals[HANDLERS], totals[SEARCHERS], totals[KEENNESS] = handlers, searchers, keenness
    return np.int64(place), events, review  # type: ignore[return-value]


@internal
def _begin_run(space: Any) -> None:
    cells, rolls, totals, spent, _ = space
    totals[HANDLERS], totals[SEARCHERS], totals[KEENNESS] = 0, len(spent), 0
    for animal in range(len(spent)):
        _set_free(cells, CELLS * animal, 0)
        spent[animal] = 0
    for animal in range(rolls.shape[2]):
        totals[KEENNESS] += cells[CELLS * animal + REACH]
        for roll in (HANDLERS, SEARCHERS):
            rolls[roll, 0, animal] = rolls[roll, 1, animal] = animal


@inlined
def _set_free(cells: Any, row: int, handling: int) -> None:
    """Make an animal handle (ALWAYS) or search (0)."""
    finding = cells[row + FIND] & ~handling
    cells[row + OWN] = finding | cells[row + EAT] & handling
    cells[row + ATTACK] = cells[row + REACH] & ~handling
    cells[row + HANDLING], cells[row + GAIN], cells[row + OPPONENT] = handling, finding, row


@inlined
def _move(rolls: Any, roll: int, animal: int, place: int) -> None:
    """Swap an animal into a place. A roll lists its members first, and has an index by animal."""
    other, old = rolls[roll, 0, uint32(place)], rolls[roll, 1, animal]
    rolls[roll, 0, old], rolls[roll, 1, other] = other, old
    rolls[roll, 0, uint32(place)], rolls[roll, 1, animal] = animal, place


@inlined
def _pair(cells: Any, rolls: Any, handlers: int, keenness: int, uniform: float) -> tuple[int, int]:
    """The rows of a searcher, picked by its keenness, and of any handler."""
    handler = int(uniform * handlers)
    left, place = int((uniform * handlers - handler) * keenness), 0
    while True:
        searcher = CELLS * rolls[SEARCHERS, 0, uint32(place)]
        left, place = left - cells[searcher + ATTACK], place + 1
        if left < 0:
            return searcher, CELLS * rolls[HANDLERS, 0, uint32(handler)]


@inlined
def _draw(draws: Any, size: int, counter: Any, tickets: int, last: int) -> Any:
    """Fill `draws` by SplitMix64, each with a ticket in its high half and luck in its low half."""
    half, low, span = uint64(32), uint64(ALWAYS), uint64(uint32(tickets))
    for place in range(size):
        counter += uint64(0x9E3779B97F4A7C15)
        bits = (counter ^ counter >> uint64(30)) * uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ bits >> uint64(27)) * uint64(0x94D049BB133111EB)
        bits ^= bits >> uint64(31)
        scaled = (bits >> half) * span + ((bits & low) * span >> half)
        draws[place] = min(scaled, uint64(last) << half | scaled & low)  # the rest copy the last
    return counter


@inlined
def _ticket(draw: Any) -> int:
    return FIELDS * uint32(draw >> uint64(32))


def _emit_prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading ``array[index]``."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        flags = [ir.IntType(32)(flag) for flag in (0, 3, 1)]  # to read, to keep, as data
        shape = ir.FunctionType(ir.VoidType(), [each.type for each in (address, *flags)])
        call = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        builder.call(call, [address, *flags])

    return types.void(array, types.int64), build


_prefetch: Any = intrinsic(_emit_prefetch)
