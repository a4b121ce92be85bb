"""Every solver and simulator honours a challenge probability. Simulations get 4 standard errors."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy import linalg

from klepto import Foraging, finite, network, wellmixed

FORAGING = Foraging(1.3, 2.0, 0.9, 0.6, 0.7)
CHALLENGE = {(0, 1): 0, (1, 0): 0.6, (0, 2): 0.25, (2, 1): 0.1}
TRIO = network.Population(nx.complete_graph(3), FORAGING, challenge=CHALLENGE)
TIMES = [0.5, 2]


def by_hand(times):
    """Each animal's chance of handling in TRIO, from a master equation written out here."""
    states = list(itertools.product("SH", repeat=3))
    for attacker, defender, third in itertools.permutations(range(3)):
        for other in "SH":
            roles = {attacker: "A", defender: "R", third: other}
            states.append(tuple(roles[animal] for animal in range(3)))
    rates = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        moves = [({i: "H"}, 1.3) for i in range(3) if state[i] == "S"]
        moves += [({i: "S"}, 1 / 0.9) for i in range(3) if state[i] == "H"]
        for i, j in itertools.permutations(range(3), 2):
            if (state[i], state[j]) == ("S", "H"):
                moves.append(({i: "A", j: "R"}, 2.0 * CHALLENGE.get((i, j), 1)))
            if (state[i], state[j]) == ("A", "R"):
                moves += [({i: "H", j: "S"}, 0.7 / 0.6), ({i: "S", j: "H"}, 0.3 / 0.6)]
        for change, rate in moves:
            rates[row, states.index(tuple(change.get(i, state[i]) for i in range(3)))] += rate
            rates[row, row] -= rate
    return np.array([linalg.expm(rates * time)[0] for time in times]) @ (np.array(states) == "H")


def test_the_master_equation():
    for method in "exact", "master":
        assert network.steady_state(TRIO, method).handling == pytest.approx(by_hand([99])[0])
    assert network.time_course(TRIO, TIMES, "exact").by_animal == pytest.approx(by_hand(TIMES))


@pytest.mark.parametrize(
    ("simulate", "options"),
    [
        (network.simulate, {"runs": 20_000}),
        (network.simulate_fixed_step, {"runs": 5000, "step": 0.005}),
    ],
)
def test_simulated_time_courses(simulate, options):
    found = simulate(TRIO, TIMES, **options)
    assert (abs(found.handling - by_hand(TIMES).mean(axis=1)) < 4 * found.standard_error).all()
    blind = network.time_course(TRIO.with_challenge(1), TIMES, "exact").handling
    assert abs(found.handling - blind)[-1] > 8 * found.standard_error[-1]


def test_the_long_run():
    found = network.simulate_long_run(TRIO)
    assert (abs(found.handling - by_hand([99])[0]) < 4 * found.standard_error).all()


def test_a_history_has_no_attack_that_is_ruled_out():
    history = network.simulate_history(TRIO, 8000)
    attacks = history.kind == "attack"
    made = set(zip(history.animal[attacks], history.opponent[attacks], strict=True))
    assert made == set(itertools.permutations(range(3), 2)) - {(0, 1)}
    blocks = (history.states(np.arange(8000)) == 1).reshape(40, -1, 3).mean(axis=1)
    error = blocks.std(axis=0, ddof=1) / np.sqrt(40)
    assert (abs(blocks.mean(axis=0) - by_hand([99])[0]) < 4 * error).all()


def test_the_approximations_give_1998_with_its_challenge_probability():
    ring = network.Population(nx.cycle_graph(6), FORAGING, challenge=0.3)
    for method in "individual", "approximate":
        found = network.steady_state(ring, method).handling
        assert found == pytest.approx(wellmixed.handling_ratio(FORAGING, 2, 0.3))
    course = wellmixed.time_course(FORAGING, 2, TIMES, 0.3).handling
    assert network.time_course(ring, TIMES).handling == pytest.approx(course)


def test_challenges_can_make_or_break_the_balance():
    assert not network.is_balanced(TRIO)
    path = network.Population(nx.path_graph(3), FORAGING, food_rate={0: 2.6})
    evened = path.with_challenge({(1, 0): 0.5})
    assert network.is_balanced(evened)
    assert not network.is_balanced(path)
    master = network.steady_state(evened, "master").handling
    for method in "exact", "cavity":
        assert network.steady_state(evened, method).handling == pytest.approx(master)


def test_the_matching_law_with_cycles():
    group = network.Population(nx.complete_graph(10), FORAGING, challenge=0.25)
    exact = finite.handling_ratio(FORAGING.replace(encounter_rate=0.5), 10)
    assert network.steady_state(group, "exact").handling == pytest.approx(exact)


def test_new_challenges_replace_the_old_and_leave_the_original_alone():
    changed = TRIO.with_challenge({(2, 0): 0.5})
    assert changed.challenge.tolist() == [1, 1, 1, 1, 0.5, 1]
    assert TRIO.challenge.tolist() == [0, 0.25, 0.6, 1, 1, 0.1]
    assert not changed.contest_rate.flags.writeable


@pytest.mark.parametrize("challenge", [1.5, np.nan, {(0, 0): 1}, [1, 0], "all"])
def test_a_bad_challenge_is_named(challenge):
    with pytest.raises(ValueError, match="challenge"):
        TRIO.with_challenge(challenge)
