"""Small tables are where layouts look most alike. Each is read rightly, or the reader asks."""

import itertools
import random

import pytest

NAMES = {
    "from 0": [str(each) for each in range(7)],
    "from 1": [str(each + 1) for each in range(7)],
    "rings": ["101", "102", "107", "230", "231", "305", "999"],
    "letters": list("ABCDEFG"),
    "words": ["Ann", "Bo", "Cy", "Dot", "Eve", "Flo", "Gus"],
    "codes": ["M1", "M2", "F1", "F2", "J10", "J11", "M3"],
    "odd": ["NA", "007", "1.0", "1e3", "=A1", "Zoë", "x"],
}
TRIALS = 80


def check_all(read, cases):
    """Return the share of the cases that needed no option."""
    answered = 0
    for rows, separator, expected in cases:
        text = "".join(separator.join(row) + "\n" for row in rows)
        try:
            graph = read(text)
        except ValueError as error:
            assert "in Python" in str(error), text
        else:
            assert {*map(frozenset, graph.edges)} == {*map(frozenset, expected)}, text
            answered += 1
    return answered / TRIALS


def random_links(draw, names):
    pairs = list(itertools.combinations(names, 2))
    return draw.sample(pairs, draw.randint(1, min(len(pairs), 8)))


@pytest.mark.parametrize("header", [[], ["from", "to", "weight"]], ids=["bare", "headed"])
@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
def test_small_edge_lists(read, names, header):
    draw = random.Random(0)

    def cases():
        for _ in range(TRIALS):
            links = random_links(draw, names[: draw.randint(2, 7)])
            links = sorted(links) if draw.random() < 0.5 else [draw.sample(p, 2) for p in links]
            weights = draw.choice([[""], ["1"], ["1", "2", "3"], ["0.5", "2"]])
            rows = [[*filter(None, [*pair, draw.choice(weights)])] for pair in links]
            if [*map(set, links)] == [{"NA", "007"}]:
                links = []  # among numbers, NA is an unknown animal
            yield [header[: len(rows[0])]] * bool(header) + rows, draw.choice(",; \t"), links

    assert check_all(read, cases()) >= (1 if header else 0.4)


@pytest.mark.parametrize("corner", [None, [], [""], ["id"]], ids=["bare", "none", "empty", "id"])
@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
def test_small_matrices(read, names, corner):
    draw = random.Random(0)

    def cases():
        for _ in range(TRIALS):
            animals = (NAMES["from 1"] if corner is None else names)[: draw.randint(2, 6)]
            links = random_links(draw, animals)
            weights = draw.choice([["1"], ["1", "2", "3"], ["0.5", "0.25"]])
            diagonal, blank = draw.choice(["0", "1", "", "NA", "-"]), draw.choice(["0", "NA", None])
            cells = {(animal, animal): diagonal for animal in animals}
            for one, other in itertools.combinations(animals, 2):
                value = draw.choice(weights) if (one, other) in links else "0"
                cells[other, one], cells[one, other] = value, blank or value
            rows = [[cells[row, column] for column in animals] for row in animals]
            if corner is not None:
                rows = [corner + animals, *([a, *r] for a, r in zip(animals, rows, strict=True))]
            yield rows, draw.choice(",;\t"), links

    assert check_all(read, cases()) >= 0.75
