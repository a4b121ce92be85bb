"""Explorers of a small group in which everyone meets everyone: 2009, 2010 and beyond."""

from functools import cache

import numpy as np

from klepto import Foraging, finite, strategy, wellmixed
from klepto._support.limits import POSITIVE, Limit, check_one
from klepto.presenting.explorers._drawing import axis, drawing, mark, named_axis, panel
from klepto.presenting.explorers._explorer import Drawing, Explorer, Slider, checked

ENCOUNTER_RATES = [0.1, 0.3, 1, 2.4, 5, 10, 30, 100]


def zigzag(
    *,
    encounter_rate: float = 10,
    food_rate: float = 1,
    handling_time: float = 1,
    fight_time: float = 1,
    largest_group: int = 15,
) -> Explorer:
    """f(n) of 2009's Figs 4 and 6. Sliders: `encounter_rate` and `food_rate`."""
    sizes = np.arange(1, check_one("largest_group", largest_group, Limit(3, 100, whole=True)) + 1)
    fixed = checked(handling_time=handling_time, fight_time=fight_time)

    def draw(encounter_rate: float, food_rate: float) -> Drawing:
        foraging = Foraging(food_rate, encounter_rate, handling_time, fight_time)
        ratio, weight = finite.handling_ratio(foraging, sizes), foraging.fight_weight
        verdict = "The trio does better" if weight > 1 else "The pair does better"
        if np.isclose(ratio[1], ratio[2], rtol=1e-12, atol=0):
            verdict = "They tie"
        return drawing(
            f"An animal handles food for {ratio[1]:.3g} of its time in a pair, and {ratio[2]:.3g} "
            f"in a trio. {verdict} (λ\xa0=\xa0{weight:.3g}).",
            panel(
                axis("Animals in the group", sizes[-1], whole=True),
                axis("Share of time handling", ratio[0]),
                mark("line", sizes, ratio, "grey", width=1),
                mark("dots", sizes[::2], ratio[::2], "blue", "Odd groups"),
                mark("dots", sizes[1::2], ratio[1::2], "vermilion", "Even groups", shape="square"),
            ),
        )

    sliders = [
        Slider("encounter_rate", "Encounter rate", ENCOUNTER_RATES, encounter_rate),
        Slider("food_rate", "Food rate", [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100], food_rate),
    ]
    return Explorer("Is it better to be in an odd group?", sliders, draw, fixed)


def stationary(
    *,
    n: int = 6,
    encounter_rate: float = 1,
    food_rate: float = 1,
    handling_time: float = 1,
    fight_time: float = 1,
) -> Explorer:
    """A group's long-run distribution, 2010 (2.4). Sliders: `n` and `encounter_rate`."""
    fixed = checked(food_rate=food_rate, handling_time=handling_time, fight_time=fight_time)

    def draw(n: int, encounter_rate: float) -> Drawing:
        foraging = Foraging(food_rate, encounter_rate, handling_time, fight_time)
        chances, (searchers, handlers) = finite.stationary(foraging, n), finite.states(n).T
        fights, top = (n - searchers - handlers) // 2, chances.argmax()
        likeliest = np.isclose(chances, chances[top], rtol=1e-9, atol=0)
        radius = np.round(min(30, 220 / n) * np.sqrt(chances), 1)
        x, y = axis("Fights going on", n // 2, whole=True), axis("Animals handling", n, whole=True)
        for each, margin in (x, 0.5), (y, 0.1 * n):
            each["range"] = [-margin, each["range"][1] + margin / 2 + 0.2]
        return drawing(
            f"{'One' if likeliest.sum() > 1 else 'The'} likeliest state has {searchers[top]} "
            f"searching, {handlers[top]} handling and {2 * fights[top]} fighting, with chance "
            f"{chances[top]:.3g}. Each animal handles food for "
            f"{finite.handling_ratio(foraging, n):.3g} of its time.",
            panel(
                x,
                y,
                mark("dots", fights, handlers, "grey", size=1.5),
                mark("dots", fights, handlers, "blue", "A state: area shows chance", size=radius),
                mark(
                    "dots",
                    fights[likeliest],
                    handlers[likeliest],
                    "vermilion",
                    "Likeliest",
                    shape="ring",
                    size=radius[likeliest] + 3,
                ),
            ),
        )

    sliders = [
        Slider("n", "Animals in the group", range(2, 11), n, Limit(2, 60, whole=True)),
        Slider("encounter_rate", "Encounter rate", ENCOUNTER_RATES, encounter_rate),
    ]
    return Explorer("What is the group doing?", sliders, draw, fixed)


def small_group_game(
    *,
    n: int = 3,
    food_density: float = 16,
    density: float = 20,
    food_search: float = 0.01,
    encounter_rate: float = 0.05,
    handling_time: float = 10,
    fight_time: float = 2.5,
) -> Explorer:
    """The 1998 step in a small group. Sliders: `n` and `food_density`.

    Every group lives at the same `density`: a searcher finds one given handler at the rate
    `encounter_rate` × `density` / `n`, as in 2010 (3.2). The game is not in the four papers.
    """
    fixed = checked(
        density=density,
        food_search=check_one("food_search", food_search, POSITIVE),
        encounter_rate=encounter_rate,
        handling_time=handling_time,
        fight_time=fight_time,
    )
    infinite = Foraging(1, encounter_rate, handling_time, fight_time)
    critical = strategy.critical_food_rate(infinite) / food_search
    shares = [0.025, 0.1, 0.2, 0.3, *np.linspace(0.4, 1, 13), 1.1, 1.25]
    foods = [float(f"{critical * share:.12g}") for share in shares]

    @cache
    def settle(n: int, food_density: float) -> tuple[float, float]:
        """The stable challenge probability, and what each animal then eats."""
        rate = encounter_rate * density / n
        group = infinite.replace(food_rate=food_density * food_search, encounter_rate=rate)
        challenge = strategy.stable_challenge(group, n=n)
        handling = finite.handling_ratio(group.replace(encounter_rate=challenge * rate), n)
        return challenge, handling / handling_time

    def draw(n: int, food_density: float) -> Drawing:
        x = axis("Food density", max(food_density, foods[-1]))
        shown = sorted({*foods, food_density, x["range"][1]})
        challenges, uptakes = np.transpose([settle(n, food) for food in shown])
        challenge, uptake = settle(n, food_density)
        steps = np.r_[np.linspace(0, critical, 21), np.linspace(critical, x["range"][1], 9)]
        steals = 1.0 * (np.arange(steps.size) < 21)
        fed = infinite.replace(food_rate=steps * food_search)
        large = wellmixed.uptake_rate(fed, density, steals)
        among_many = strategy.stable_challenge(fed.replace(food_rate=food_density * food_search))
        return drawing(
            f"In a group of {n} it is stable to take about {challenge:.0%} of chances to steal, "
            f"and each animal eats {uptake:.3g} items per unit time. An infinite population takes "
            f"{'all' if among_many else 'none'} of them.",
            panel(
                x,
                named_axis("Chances to steal taken", [0, 0.5, 1], ["none", "half", "all"], 0, 1),
                mark("line", steps, steals, "grey", "Infinite population", dashed=1),
                mark("line", shown, challenges, "blue", "This group"),
                mark("dots", food_density, challenge, "vermilion", "This habitat", size=6),
            ),
            panel(
                x,
                axis("Uptake rate (items per unit time)", large.max()),
                mark("line", steps, large, "grey", dashed=1),
                mark("line", shown, uptakes, "blue"),
                mark("dots", food_density, uptake, "vermilion", size=6),
            ),
        )

    sliders = [
        Slider("n", "Animals in the group", [2, 3, 4, 5, 10, 20], n, Limit(2, 100, whole=True)),
        Slider("food_density", "Food density", foods, food_density, POSITIVE),
    ]
    return Explorer("Should one steal in a small group?", sliders, draw, fixed)
