"""The method of `thinning.py` in plain Python. Read this first; a test holds the two together.

It simulates the process of 2018 §3.1 as a raffle. Every animal holds a ticket, and so does every
contest (an attacker with one of its neighbours). A ticket comes up at a fixed rate, which is at
least as high as that of anything it stands for. We then look at the animals, and let the event
happen with the chance that brings the fixed rate down to the true one. This is called thinning.

No rate is ever recalculated, which is why the method is fast. The compiled kernel adds three
savings that change no probability:

- It gives out copies of tickets that all share one rate, so a draw is one random whole number.
- It draws how many tickets come up between two observations, in place of each waiting time.
- Where most animals are neighbours, one shared ticket stands for all the contests.
"""

from collections.abc import Sequence
from itertools import accumulate
from random import Random

from klepto.network._population import Population


def count_handlers(population: Population, times: Sequence[float], random: Random) -> list[int]:
    """The number of animals handling at each of `times`, in one run that starts with none."""
    animals = len(population)
    activity = ["searching"] * animals
    fight_of: dict[int, int] = {}  # the contest that each fighting animal is in

    # Either animal may end a fight, so each ticket need cover only half of that rate.
    ending = 1 / population.fight_time / 2
    highest = [
        max(
            population.food_rate[animal],
            1 / population.handling_time[animal],
            *ending[(population.attacker == animal) | (population.defender == animal)],
        )
        for animal in range(animals)
    ]
    running_total = list(accumulate([*highest, *population.contest_rate]))

    def animal_comes_up(animal: int) -> None:
        luck = random.uniform(0, highest[animal])  # below a true rate with just the right chance
        if activity[animal] == "searching" and luck < population.food_rate[animal]:
            activity[animal] = "handling"
        elif activity[animal] == "handling" and luck < 1 / population.handling_time[animal]:
            activity[animal] = "searching"
        elif activity[animal] == "fighting" and luck < ending[fight_of[animal]]:
            contest = fight_of[animal]
            winner, loser = population.attacker[contest], population.defender[contest]
            if random.random() >= population.win_probability[contest]:
                winner, loser = loser, winner
            activity[winner], activity[loser] = "handling", "searching"

    def contest_comes_up(contest: int) -> None:
        attacker, defender = population.attacker[contest], population.defender[contest]
        if activity[attacker] == "searching" and activity[defender] == "handling":
            activity[attacker] = activity[defender] = "fighting"
            fight_of[attacker] = fight_of[defender] = contest

    counts, next_draw = [], random.expovariate(running_total[-1])
    for time in times:
        while next_draw <= time:
            (ticket,) = random.choices(range(len(running_total)), cum_weights=running_total)
            if ticket < animals:
                animal_comes_up(ticket)
            else:
                contest_comes_up(ticket - animals)
            next_draw += random.expovariate(running_total[-1])
        counts.append(activity.count("handling"))
    return counts
