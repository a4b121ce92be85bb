"""Right answers and known slips for the lessons on large, well-mixed populations."""

from typing import Any

import numpy as np

from klepto import strategy, wellmixed
from klepto._support.limits import Floats
from klepto.course._checks.judge import MISSED_TWO, NOT_A_RATE, USED_T_A, Exercise, fight_slips
from klepto.foraging import Foraging

_NOT_UPTAKE = "That is the fraction of time spent handling. The uptake rate counts items eaten."
_FLOCKS = [
    Foraging(0.1, 0.05, 10, 2.5),
    Foraging(0.7, 0.2, 3, 1.2),
    Foraging(0.3, 0.4, 1.5, 0.7, win_probability=0.1),
    Foraging(0.3, 0.1, 4, 2, win_probability=0.9),
    Foraging(0.2, 0.3, 2, 1.5),
    Foraging(0.05, 0.2, 6, 1),
    Foraging(0.25, 0.1, 4, 2),  # a tie between the two options, exact in binary
]
_TRAITS = "food_density max_food_search max_handler_search density handling_time fight_time"
_HABITATS = [
    dict(zip(_TRAITS.split(), values, strict=True))
    for values in [
        (5, 0.01, 0.05, 20, 10, 2.5),
        (4, 0.02, 0.1, 15, 6, 2),
        (10, 0.01, 0.05, 40, 10, 2.5),
        (10, 0.01, 0.05, 4, 10, 2.5),
    ]
]


def _holling(food_density: Any, food_search: float, handling_time: float) -> Any:
    return wellmixed.holling_uptake(Foraging(food_density * food_search, 0, handling_time))


def _survey(food_search: float, handling_time: float) -> tuple[Floats, Floats]:
    densities = np.array([2.0, 5, 10, 40])
    return densities, _holling(densities, food_search, handling_time)


def _fit(densities: Floats, uptakes: Floats) -> Floats:
    slope, intercept = np.polyfit(1 / densities, 1 / uptakes, 1)
    return np.array([1 / slope, intercept])


def _changes(
    foraging: Foraging, density: float, *shares: float, starts: float = 1, ends: float = 1
) -> Floats:
    """`starts` and `ends` scale the birds that arrive in and from fights, to imitate slips."""
    searching, handling, fighting = shares
    flows = wellmixed.flows(foraging, density, [searching, handling, fighting / 2, fighting / 2])
    rows = {"searching": 0, "handling": 1, "attacking": 2, "resisting": 2}
    change = np.zeros(3)
    for (source, target), flow in flows.items():
        change[rows[source]] -= flow
        change[rows[target]] += flow * (
            starts if rows[target] == 2 else ends if rows[source] == 2 else 1
        )
    return change


def _critical_density(foraging: Foraging, food_search: float) -> float:
    return strategy.critical_food_rate(foraging) / food_search


def _stable_uptake(foraging: Foraging, density: float, *, judged: Foraging | None = None) -> float:
    challenge = strategy.stable_challenge(judged or foraging)
    return wellmixed.uptake_rate(foraging, density, challenge)


def _misjudged(name: str, change: Any) -> Any:
    """The uptake of birds that decide whether to steal with one parameter wrong."""
    return lambda f, density: _stable_uptake(f, density, judged=f.replace(**{name: change(f)}))


def _steals_if(compare: Any) -> Any:
    """The uptake of birds that steal if `compare(food rate, critical food rate)` holds."""
    return lambda f, density: wellmixed.uptake_rate(
        f, density, float(compare(f.food_rate, strategy.critical_food_rate(f)))
    )


def _payoff(mutant: float, resident: float, habitat: dict[str, float]) -> float:
    most = habitat["max_food_search"]
    return strategy.mutant_uptake(mutant * most, resident * most, **habitat)


def _advantage(mutant: float, resident: float, habitat: dict[str, float]) -> float:
    return _payoff(mutant, resident, habitat) - _payoff(resident, resident, habitat)


def _stable_share(habitat: dict[str, float]) -> float:
    return strategy.stable_search(**habitat).food_search / habitat["max_food_search"]


def _invasion_density(habitat: dict[str, float]) -> float:
    from scipy.optimize import brentq

    return brentq(lambda density: _advantage(0.5, 1, habitat | {"density": density}), 0, 1e4)


EXERCISES = {
    "1.1a": Exercise(
        wellmixed.handling_ratio,
        [(Foraging(1 / 4, 0, 2), 0)],
        "Out of one whole cycle of searching and handling, how much is handling?",
        {
            NOT_A_RATE: lambda f, _: wellmixed.handling_ratio(f.replace(food_rate=4), 0),
            "That is the fraction searching.": lambda f, _: 1 - wellmixed.handling_ratio(f, 0),
            "That is C, the odds of handling. Turn it into a fraction.": lambda f, _: (
                f.handling_odds
            ),
        },
        pencil=True,
    ),
    "1.1b": Exercise(
        lambda f: 60 * wellmixed.holling_uptake(f),
        [(Foraging(1 / 4, 0, 2),)],
        "How long does one whole cycle take?",
        {
            "That is for a minute. The question asks for an hour.": wellmixed.holling_uptake,
            "That leaves out the time spent handling.": lambda f: 60 * f.food_rate,
            "That leaves out the time spent searching.": lambda f: 60 / f.handling_time,
            "That is the minutes of handling in an hour. How many mussels is that?": lambda f: (
                60 * wellmixed.handling_ratio(f, 0)
            ),
        },
        pencil=True,
    ),
    "1.2": Exercise(
        _holling,
        [(10, 0.05, 3), (40, 0.01, 10), (3, 0.2, 0.5)],
        "Work out the food rate first, and check the brackets in your denominator.",
        {
            _NOT_UPTAKE: lambda f, v, t: t * _holling(f, v, t),
            NOT_A_RATE: lambda f, v, t: _holling(f, v, 1 / t),
            "That leaves out the time spent handling.": lambda f, v, t: f * v,
        },
    ),
    "1.4": Exercise(
        _fit,
        [_survey(0.05, 3), _survey(0.01, 10), _survey(0.3, 0.5)],
        "Fit one over the uptake (y) against one over the density (x), and use Exercise 1.3.",
        {
            "The two are the wrong way round: food_search comes first.": lambda *c: _fit(*c)[::-1],
            "The slope is not food_search itself. Look again at your straight line.": lambda *c: (
                _fit(*c) ** [-1, 1]
            ),
        },
        returns="two numbers: food_search, handling_time",
    ),
    "1.5": Exercise(
        _changes,
        [(_FLOCKS[0], 20, 0.5, 0.3, 0.2), (_FLOCKS[1], 3, 0.1, 0.3, 0.6), (_FLOCKS[4], 8, 1, 0, 0)],
        "The three rates should add up to zero. Follow each arrow from its tail to its head.",
        {
            USED_T_A: fight_slips(_changes)[USED_T_A],
            "A factor of two is missing where fights end: only half of the birds that leave a "
            "fight go each way, and a fight lasts fight_time.": fight_slips(_changes)[MISSED_TWO],
            "A factor of two is missing where fights start: each takes in two birds.": lambda *c: (
                _changes(*c, starts=0.5)
            ),
            "A factor of two is missing where fighters return: half go to searching, and half "
            "to handling.": lambda *c: _changes(*c, ends=2),
            "The density is missing from the meetings.": lambda f, _, *c: _changes(f, 1, *c),
        },
        returns="three numbers: the changes in searching, handling and fighting",
    ),
    "2.1a": Exercise(
        _critical_density,
        [(Foraging(fight_time=4), 0.005)],
        "Set the food rate equal to the items won per second of fighting.",
        fight_slips(_critical_density)
        | {"That is the food rate. Now find the density.": lambda f, _: _critical_density(f, 1)},
        pencil=True,
    ),
    "2.1b": Exercise(
        _critical_density,
        [(Foraging(fight_time=4, win_probability=0.2), 0.005)],
        "Only the chance of winning has changed.",
        fight_slips(_critical_density)
        | {
            "That is with the owner's chance of winning.": lambda f, v: _critical_density(
                f.replace(win_probability=1 - f.win_probability), v
            ),
            "That is the food rate. Now find the density.": lambda f, _: _critical_density(f, 1),
        },
        pencil=True,
    ),
    "2.2": Exercise(
        wellmixed.uptake_rate,
        [(_FLOCKS[0], 20, 1), (_FLOCKS[1], 3, 0.4), (_FLOCKS[4], 8, 0.7), (_FLOCKS[1], 3, 0)],
        "Take the positive root. When challenge is 0 the equation is no longer a quadratic.",
        fight_slips(wellmixed.uptake_rate) | {_NOT_UPTAKE: wellmixed.handling_ratio},
    ),
    "2.3": Exercise(
        _stable_uptake,
        [(foraging, 10) for foraging in _FLOCKS],
        "Decide first whether stealing pays, and then find the uptake when all do that.",
        {
            USED_T_A: _misjudged("fight_time", lambda f: 2 * f.fight_time),
            "A factor of two is missing from your test: the attacker does not win every "
            "fight. Use win_probability.": _misjudged("win_probability", lambda f: 1),
            "Attackers do not always win half of their fights. Use win_probability.": _misjudged(
                "win_probability", lambda f: 0.5
            ),
            "That is the best for the flock. Ask what one bird gains.": lambda f, _: (
                wellmixed.holling_uptake(f)
            ),
            "Your test is the wrong way round.": _steals_if(np.greater),
            "Your test is the wrong way round, and steals at a tie.": _steals_if(np.greater_equal),
            "Nearly. At an exact tie, the birds should keep the peace.": _steals_if(np.less_equal),
        },
    ),
    "3.1": Exercise(
        lambda share, most, density, handling: (1 - share) * most * density * handling,
        [(0.8, 0.05, 20, 0.3)],
        "Multiply the area scanned for handlers each second by the density of handlers.",
        {
            "That uses the share of attention on food.": lambda u, b, p, h: u * b * p * h,
            "Only some of the birds are handling.": lambda u, b, p, h: (1 - u) * b * p,
            "The density of birds is missing.": lambda u, b, p, h: (1 - u) * b * h,
        },
        pencil=True,
    ),
    "3.2": Exercise(
        _advantage,
        [(0.9, 1, _HABITATS[0]), (0.5, 0.2, _HABITATS[1]), (0.1, 0.3, _HABITATS[2])],
        "mutant_uptake takes search rates: each share times this habitat's max_food_search.",
        {
            "That compares two whole flocks. A rare mutant lives among residents.": (
                lambda m, u, h: _payoff(m, m, h) - _payoff(u, u, h)
            ),
            "The mutant and the resident have changed places.": lambda m, u, h: _advantage(u, m, h),
            "The sign is wrong: a better mutant scores above 0.": lambda m, u, h: (
                -_advantage(m, u, h)
            ),
            "That is the mutant's uptake. Compare it with a resident's.": _payoff,
        },
    ),
    "3.4": Exercise(
        _stable_share,
        [(habitat,) for habitat in _HABITATS],
        "Try a mutant on each side, stay between 0 and 1, and allow enough steps to arrive.",
        {
            "Your flock never leaves 1. That is best for all, but can a mutant invade it?": (
                lambda _: 1
            ),
            "That is the share of attention on handlers.": lambda h: 1 - _stable_share(h),
            "That is the search rate. Return the share.": lambda h: (
                strategy.stable_search(**h).food_search
            ),
        },
        margin=0.015,
    ),
    "3.5": Exercise(
        _invasion_density,
        [(_HABITATS[0] | {"food_density": 8},)],
        "Among insular birds, the fraction handling is Holling's.",
        fight_slips(_invasion_density),
        pencil=True,
    ),
}
