"""What a column's heading says that it holds."""

import re
from collections.abc import Iterable


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


FIRST = _set(
    "from source src actor sender winner focal ego initiator giver donor aggressor attacker agent "
    "groomer subject dominant thief kleptoparasite signaller performer row origin von de ini"
)
SECOND = _set(
    "to target dst dest destination receiver reciever recipient recip rec loser partner alter "
    "neighbour neighbor nearestneighbour nearestneighbor nn associate reactor victim defender "
    "groomee subordinate host contact col column nach"
)
ANIMAL = _set(
    "id ids uid name names animal individual individuals ind indiv node vertex bird fish dolphin "
    "whale monkey cow sheep member members tag ring band pit rfid label identity"
)
GROUP = _set(
    "group groups grp flock party shoal school herd pod subgroup sighting observation obs survey "
    "encounter event scan gathering aggregation roost"
)
OCCASION = _set(
    "date time datetime timestamp timeset day week month year hour season period session start end "
    "site location place tank cage pen colony"
)
WEIGHT = _set(
    "weight wins weights wt w strength value count counts n freq frequency sri hwi index "
    "association assoc ai together bouts interactions duration mins minutes seconds secs"
)
WINNER = _set("winner win won victor dominant")
LOSER = _set("loser lose lost subordinate")
INITIATOR = _set("initiator ini init actor aggressor attacker thief kleptoparasite challenger")
RESULT = _set("outcome result success successful")
DRAW = _set("draw draws drawn tie tied")
NOT_WEIGHT = (
    DRAW | OCCASION | GROUP | ANIMAL | _set("sex age rank distance dist lat lon long x y type")
)
KNOWN = FIRST | SECOND | ANIMAL | GROUP | OCCASION | WEIGHT | _set("sex age notes behaviour")
KNOWN |= _set("male female mother offspring")
TOTAL = re.compile(r"(grand |row |col(umn)? )?(totals?|sums?|mean|average):?", re.IGNORECASE)


def words(heading: str) -> list[str]:
    """The words of "Dolphin.ID", "bird_1" or "FoodRate (per s)", without the units."""
    plain = re.sub(r"(?<=.)[(\[].*[)\]]", "", heading[:200])
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def holding(header: Iterable[str], vocabulary: frozenset[str]) -> list[int]:
    """The columns headed by one of these words, alone or with "id", "name" and the like."""
    filler = (ANIMAL | {"no", "number", "code", "edge"}) - vocabulary
    found = []
    for position, heading in enumerate(header):
        core = [word for word in words(heading) if word not in filler]
        if core and ("".join(core) in vocabulary or vocabulary.issuperset(core)):
            found.append(position)
    return found


def named_pairs(header: list[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose headings mark them as the two ends of a link."""
    second = holding(header, SECOND - {"col"}) or holding(header, SECOND)
    roles = FIRST if holding(header, LOSER) else FIRST - WINNER
    first = holding(header, roles) or holding(header, ANIMAL)
    pairs = [(one, other) for one in first for other in second]
    joined = {"".join(words(heading)): position for position, heading in enumerate(header)}
    pairs += [(header.index(a), header.index(b)) for a, b in ("ij", "uv") if header[:2] == [a, b]]
    for heading, position in joined.items():
        stem = heading[:-1]
        if stem in ANIMAL or stem.removesuffix("id") in ANIMAL or stem == "var":
            for one, other, third in ("123", "abc", "ijk", "xyz"):
                # With a third, as in bird1, bird2, bird3, these are animals and not roles.
                if heading[-1] == one and stem + other in joined and stem + third not in joined:
                    pairs.append((position, joined[stem + other]))
    return pairs
