import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from klepto import Foraging, strategy

rates = st.floats(-2, 2).map(lambda power: 10**power)


def by_master_equation(foraging, policies):
    """The first animal's handling ratio. Each searches, handles, resists or attacks a rival."""
    states, moves = [("S",) * len(policies)], []
    wins = foraging.win_probability / foraging.fight_time
    for source, state in enumerate(states):
        seen, events = (state.count("S"), state.count("H")), []
        for i, doing in enumerate(state):
            if doing == "S":
                events.append(({i: "H"}, foraging.food_rate))
                for j in (j for j, other in enumerate(state) if other == "H"):
                    events.append(({i: j, j: "R"}, foraging.encounter_rate * policies[i][seen]))
            elif doing == "H":
                events.append(({i: "S"}, 1 / foraging.handling_time))
            elif doing != "R":
                events.append(({i: "H", doing: "S"}, wins))
                events.append(({i: "S", doing: "H"}, 1 / foraging.fight_time - wins))
        for changed, rate in events:
            target = tuple(changed.get(i, doing) for i, doing in enumerate(state))
            if target not in states:
                states.append(target)
            moves += [(states.index(target), source, rate), (source, source, -rate)]
    balance = np.zeros((len(states), len(states)))
    for target, source, rate in moves:
        balance[target, source] += rate
    balance[0] = 1
    return np.linalg.solve(balance, np.eye(len(states))[0]) @ [state[0] == "H" for state in states]


def handling(foraging, n, own, others):
    return strategy.group_handling(
        foraging, n, mutant_challenge=own, resident_challenge=others
    ).mutant


@settings(max_examples=20)
@given(rates, rates, st.floats(0.05, 1.1), st.sampled_from([0.2, 0.5, 1]), st.integers(2, 4))
def test_no_policy_beats_it_in_the_master_equation(meet, handle, x, wins, n):
    foraging = Foraging(x * wins, meet, handle, 1, wins)
    policy = strategy.informed_challenge(foraging, n)
    usual = by_master_equation(foraging, [policy] * n)
    assert handling(foraging, n, policy, policy) == pytest.approx(usual, rel=1e-8)
    for choices in itertools.product([0, 1], repeat=len(policy)):
        own = dict(zip(policy, choices, strict=True))
        assert by_master_equation(foraging, [own] + [policy] * (n - 1)) <= usual * (1 + 1e-6)


def test_known_policies():
    trio = strategy.informed_challenge(Foraging(0.12, 1 / 3, 10, 2.5), 3)
    assert trio == pytest.approx({(1, 2): 1, (2, 1): 0.7659}, abs=1e-4)
    five = strategy.informed_challenge(Foraging(0.16, 1 / 5, 10, 2.5), 5)
    assert list(five.values()) == pytest.approx(
        [0.7694, 1, 0.6239, 0.776, 0.6508, 0.5887], abs=1e-4
    )


def test_a_pair_learns_nothing_by_looking():
    foraging = Foraging(0.3, 7, 2.2, 0.9)
    blind = strategy.stable_challenge(foraging, n=2)
    assert strategy.informed_challenge(foraging, 2, start=1) == pytest.approx({(1, 1): blind})


def test_twelve_animals_gain_nothing_by_changing_any_one_choice():
    foraging = Foraging(0.19, 1 / 12, 10, 2.5)
    policy = strategy.informed_challenge(foraging, 12)
    usual = handling(foraging, 12, policy, policy)
    for state, choice in itertools.product(policy, [0, 1]):
        assert handling(foraging, 12, policy | {state: choice}, policy) <= usual * (1 + 1e-8)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"food_rate": 0.2}, 0),  # 1998's step
        ({"food_rate": 5}, 0),
        ({"win_probability": 0}, 0),
        ({"encounter_rate": 0}, 1),
        ({"fight_time": 1e-6}, 1),
    ],
)
def test_limits(changes, expected):
    policy = strategy.informed_challenge(Foraging(0.1, 0.2, 10, 2.5).replace(**changes), 5)
    assert set(policy.values()) == {expected}


def test_nothing_to_choose_and_nothing_to_find():
    assert strategy.informed_challenge(Foraging(), 1) == {}
    starving = Foraging(food_rate=0)
    policy = strategy.informed_challenge(starving, 4)
    assert handling(starving, 4, policy, policy) == pytest.approx(0)


@pytest.mark.parametrize(
    ("n", "start", "message"),
    [(21, None, "from 1 to 20"), (3, 2, "start must be"), (3, {(1, 2): 1}, r"\(2, 1\)")],
)
def test_bad_input_is_named(n, start, message):
    with pytest.raises(ValueError, match=message):
        strategy.informed_challenge(Foraging(), n, start=start)
