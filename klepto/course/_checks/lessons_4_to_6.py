"""Right answers and known slips for the lessons on small groups, simulation and networks."""

from math import factorial
from typing import Any

import networkx as nx
import numpy as np

from klepto import finite, network
from klepto._support.limits import Floats
from klepto.course._checks.judge import MISSED_TWO, NOT_A_RATE, Exercise, fight_slips, moments
from klepto.foraging import Foraging

_PAIRS = (
    "A factor of two is missing: fights end pair by pair, and there are half as many pairs as "
    "fighting animals."
)
_NOT_PER_HEAD = "That is the mean number of handlers. The ratio is for one animal."
_NOT_HANDLING = "That is the chance of being free. A free animal spends only some time handling."
_GROUPS = [(Foraging(0.5, 0.3, 4, 2), 5), (Foraging(2, 3, 0.7, 0.4), 4), (Foraging(1, 5, 2, 3), 3)]
_RATES = [np.array([2, 0.5, 1.5, 1]), np.array([0, 0.1, 0, 0.3])]
# The labels are not positions, and the best-connected animal is never the first.
_GRAPHS = [
    nx.Graph([(3, 1), (1, 0), (1, 2), (2, 4)]),
    nx.Graph([(4, 5), (5, 3), (3, 4), (3, 0), (0, 1), (3, 2), (1, 2)]),
    # Animal 0 has the most neighbours, but they keep each other busy, and 5 eats least.
    nx.Graph([(1, 2), (3, 4), (0, 1), (0, 2), (0, 3), (0, 4), (5, 6), (5, 7), (5, 8), (4, 9)]),
]


def _rates(foraging: Foraging, n: int, *state: int) -> Floats:
    rates = dict.fromkeys(["find", "eat", "challenge", "settle"], 0.0)
    arrows = finite.transitions(foraging, n)
    rates |= {arrow.event: arrow.rate for arrow in arrows if arrow.source == state}
    return np.array(list(rates.values()))


def _rate_slips(right: Any) -> dict[str, Any]:
    """Slips in a group's rates. Counting fighters for fights is like halving the fight time."""

    def inverted(f: Foraging, *case: Any) -> Any:
        return right(
            f.replace(handling_time=1 / f.handling_time, fight_time=1 / f.fight_time), *case
        )

    slips = fight_slips(right)
    slips[_PAIRS] = slips.pop(MISSED_TWO)
    return slips | {NOT_A_RATE: inverted}


def _long_run(rates: Floats) -> Floats:
    from scipy.linalg import null_space

    chances = null_space(rates.T)[:, 0]
    return chances / chances.sum()


def _without_pair_factorial(foraging: Foraging, n: int) -> float:
    states = finite.states(n)
    weights = finite.stationary(foraging, n) * [factorial((n - a - b) // 2) for a, b in states]
    return weights @ states[:, 1] / weights.sum() / n


def _event_moments(rates: Floats, mean_wait: float, *, chances: Any = None) -> list[float]:
    events = np.arange(len(rates))
    chances = rates / rates.sum() if chances is None else chances
    return [mean_wait, chances @ events, 2 * mean_wait**2, chances @ events**2]


def _state_moments(foraging: Foraging, n: int, time: float, *, late: bool = False) -> Floats:
    chances = finite.distribution(foraging, n, [time])[0]
    if late:
        rates = finite.generator(foraging, n).toarray()
        chances = chances + (chances / -rates.diagonal()) @ rates
    return chances @ moments(finite.states(n))


def _mean_and(error: Any) -> Any:
    return lambda values: [values.mean(), error(values.std(ddof=1), len(values))]


def _handling(graph: Any, foraging: Foraging, method: str = "exact") -> Floats:
    return network.steady_state(network.Population(graph, foraging), method).handling


def _hub_share(
    graph: Any, foraging: Foraging, method: str = "exact", by_label: bool = False
) -> Any:
    hub = max(graph, key=graph.degree)
    handling = _handling(graph, foraging, method)
    return handling[hub if by_label else list(graph).index(hub)] / handling.mean()


def _independent(links: Floats, weight: float) -> Floats:
    # With C = 1, λ is half of encounter_rate × fight_time, and half of the free time is handling.
    return 2 * _handling(nx.from_numpy_array(links), Foraging(1, 2 * weight, 1, 1), "approximate")


def _errors(graph: Any, foraging: Foraging, method: str) -> Floats:
    return _handling(graph, foraging, method) / _handling(graph, foraging) - 1


def _in_star(animal: int) -> Exercise:
    def right(foraging: Foraging) -> float:
        return _handling(nx.star_graph(4), foraging)[animal]

    hint = "List the sets of fights that can go on at once, and those that leave this animal free."
    slips = {_NOT_HANDLING: lambda f: right(f) / finite.rare_encounter_limit(f)}
    return Exercise(right, [(Foraging(3, 2, 1, 1),)], hint, slips | fight_slips(right), pencil=True)


def _in_pair(method: str, hint: str) -> Exercise:
    def right(weight: float) -> float:
        return 2 * _handling(nx.path_graph(2), Foraging(1, 2 * weight, 1, 1), method)[0]

    slips = {"That is the chance of fighting.": lambda weight: 1 - right(weight)}
    return Exercise(right, [(6,)], hint, slips, pencil=True)


EXERCISES = {
    "4.1a": Exercise(
        lambda n: len(finite.states(n)),
        [(5,)],
        "Count the states with no fight, then with one, then with two.",
        {
            "That allows an odd number of fighters.": lambda n: (n + 1) * (n + 2) / 2,
            "Those are only the states with no fight.": lambda n: n + 1,
        },
        pencil=True,
    ),
    "4.1b": Exercise(
        lambda *case: _rates(*case).sum(),
        [(*_GROUPS[0], 2, 1)],
        "Add four rates. Each is the number of ways times the rate of one way.",
        _rate_slips(lambda *case: _rates(*case).sum()),
        pencil=True,
    ),
    "4.2": Exercise(
        _long_run,
        [(finite.generator(*group).toarray(),) for group in _GROUPS[::-1]],
        "Replace one balance equation, and its right-hand side, so that the chances sum to 1.",
        {
            "You have solved Q π = 0. The chances multiply Q from the left, so transpose it.": (
                lambda rates: np.full(len(rates), 1 / len(rates))
            )
        },
        returns="an array with one chance for each state",
    ),
    "4.3": Exercise(
        finite.handling_ratio,
        [(Foraging(1, 5, 1, 1), 3)],
        "From (2, 1) there are two ways to start a fight. Remember the handler in (0, 1).",
        fight_slips(finite.handling_ratio)
        | {_NOT_PER_HEAD: lambda f, n: n * finite.handling_ratio(f, n)},
        pencil=True,
    ),
    "4.4": Exercise(
        finite.handling_ratio,
        [*_GROUPS, (_GROUPS[0][0], 1), (_GROUPS[1][0], 10)],
        "Weight each state's handlers, then divide by the total weight and by n.",
        fight_slips(finite.handling_ratio)
        | {
            _NOT_PER_HEAD: lambda f, n: n * finite.handling_ratio(f, n),
            "The factorial of the number of fights is missing.": _without_pair_factorial,
        },
    ),
    "5.1a": Exercise(
        lambda rates: 1 / rates.sum(),
        [(_RATES[0],)],
        "The four clocks run at once, and the first to ring ends the wait.",
        {
            "That is the total rate. The mean wait is one over it.": np.sum,
            "Add the rates, not the mean times.": lambda rates: np.sum(1 / rates),
        },
        pencil=True,
    ),
    "5.1b": Exercise(
        lambda rates: rates[2] / rates.sum(),
        [(_RATES[0],)],
        "Each event's chance is in proportion to its rate.",
        {"The four events are not equally likely.": lambda rates: 1 / len(rates)},
        pencil=True,
    ),
    "5.2": Exercise(
        _rates,
        [(*_GROUPS[0], 2, 1), (*_GROUPS[1], 0, 0), (_GROUPS[2][0], 9, 2, 3)],
        "Keep the order find, eat, challenge, settle. A rate is one over a mean time.",
        _rate_slips(_rates)
        | {
            "Any searcher can challenge any handler: multiply the two counts.": (
                lambda f, n, a, b: _rates(f, n, a, b) / [1, 1, max(b, 1), 1]
            )
        },
        returns="four rates: find, eat, challenge, settle",
    ),
    "5.3": Exercise(
        lambda rates: _event_moments(rates, 1 / rates.sum()),
        [(rates,) for rates in _RATES],
        "Both must be random: an exponential wait, and an event from 0 to 3 chosen by its rate.",
        {
            "rng.exponential takes the mean wait, not the rate.": lambda rates: _event_moments(
                rates, rates.sum()
            ),
            "The events are not equally likely. Give rng.choice their chances, p.": lambda rates: (
                _event_moments(rates, 1 / rates.sum(), chances=np.full(4, 1 / 4))
            ),
        },
        returns="two numbers: the wait, and the event's number",
        random=True,
    ),
    "5.4": Exercise(
        _state_moments,
        [(Foraging(2, 3, 0.7, 0.4), 4, 1.0), (Foraging(0.5, 0.3, 4, 2), 3, 0.5)],
        "Start with all searching. Check how each event changes the two counts.",
        {
            "You carry out one event too many: the one that falls after end_time.": lambda *case: (
                _state_moments(*case, late=True)
            ),
            **_rate_slips(_state_moments),
        },
        returns="two numbers: searchers, handlers",
        random=True,
    ),
    "5.5": Exercise(
        _mean_and(lambda spread, runs: spread / runs**0.5),
        [(np.array([0, 0.25, 0.25, 1]),), (np.array([3.0, 1, 4, 1, 5, 9, 2]),)],
        "The standard error is the sample's standard deviation over the root of its size.",
        {
            "That is the spread of single runs, not the error of their mean.": _mean_and(
                lambda spread, runs: spread
            ),
            "Divide by the square root of the number of runs.": _mean_and(
                lambda spread, runs: spread / runs
            ),
            "Nearly. A sample's standard deviation needs ddof=1.": _mean_and(
                lambda spread, runs: spread * (runs - 1) ** 0.5 / runs
            ),
        },
        returns="two numbers: the mean, and its standard error",
    ),
    "6.1a": _in_star(0),
    "6.1b": _in_star(1),
    "6.2": Exercise(
        _hub_share,
        [(graph, group[0]) for graph, group in zip(_GRAPHS, _GROUPS, strict=False)],
        "Find the position of the largest degree. The mean includes the hub.",
        {
            'The default method is an approximation. Ask for method="exact".': lambda graph, f: (
                _hub_share(graph, f, "individual")
            ),
            "An animal's label is not its position in the arrays. Use population.degree.": (
                lambda graph, f: _hub_share(graph, f, by_label=True)
            ),
            "That is the animal that eats least. It need not have the most neighbours.": (
                lambda graph, f: _handling(graph, f).min() / _handling(graph, f).mean()
            ),
        },
    ),
    "6.3": Exercise(
        _independent,
        [(nx.to_numpy_array(_GRAPHS[0]), 0.4), (nx.to_numpy_array(_GRAPHS[1]), 3)],
        "Update every animal from its neighbours' values, and repeat until nothing changes.",
        {
            "That is the first step, in which every neighbour is free. Repeat it.": (
                lambda links, weight: 1 / (1 + weight * links.sum(axis=1))
            ),
            "The weight has its factor of two in it already.": lambda links, weight: _independent(
                links, 2 * weight
            ),
        },
        returns="an array with one chance for each animal",
        margin=1e-4,
    ),
    "6.4a": _in_pair("exact", "There are two sets of fights. One of them is the empty set."),
    "6.4b": _in_pair("approximate", "Put the same x on both sides, and solve the quadratic."),
    "6.5": Exercise(
        lambda *case: abs(_errors(*case)).max(),
        [
            (_GRAPHS[0], _GROUPS[1][0], "individual"),
            (nx.cycle_graph(3), _GROUPS[2][0], "individual"),
            (_GRAPHS[1], _GROUPS[2][0], "cavity"),
        ],
        "Divide each animal's error by its exact value, drop the sign, and take the largest.",
        {
            "An error can be negative. Drop the signs first.": lambda *c: _errors(*c).max(),
            "That is the mean error. Take the largest.": lambda *c: abs(_errors(*c)).mean(),
            "That is the absolute error. Divide by the exact values.": lambda *c: abs(
                _errors(*c) * _handling(c[0], c[1])
            ).max(),
        },
    ),
}
