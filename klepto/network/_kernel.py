"""The simulator's compiled loop."""

import numba
import numpy as np

SEARCHING, HANDLING, DEFENDING = -1, -2, -3


def prepare(population):
    p = population
    return (
        p.food_rate,
        1 / p.handling_time,
        p.first_contest,
        p.defender,
        p.contest_rate,
        np.bincount(p.attacker, p.contest_rate, len(p)).astype(float),
        1 / p.fight_time,
        p.win_probability,
    )


@numba.njit(nogil=True, cache=True)
def advance(tables, activity, generator, cursor, times, handlers, handled, log, budget):
    food, eat, first, defender, rate, attack, end, win = tables
    n = len(activity)
    size = 1
    while size < n:
        size *= 2
    tree = np.zeros(2 * size)
    np.random.seed(generator[0] >> np.uint64(32))
    generator[0] = np.uint64(np.random.randint(0, 2**62)) << np.uint64(2)
    run, moment, now = int(cursor[0]), int(cursor[1]), cursor[2]
    events = 0
    spent = np.zeros(n)

    def put(i, new):
        if activity[i] == HANDLING and len(handled):
            handled[run, moment, i] -= times[moment] - now
        if new == HANDLING and len(handled):
            handled[run, moment, i] += times[moment] - now
        activity[i] = new
        k = size + i
        tree[k] = (
            food[i] + attack[i]
            if new == SEARCHING
            else eat[i]
            if new == HANDLING
            else 0.0
            if new == DEFENDING
            else end[new]
        )
        while k > 1:
            k //= 2
            tree[k] = tree[2 * k] + tree[2 * k + 1]

    for i in range(n):
        put(i, activity[i])
    while run < len(handlers) and budget > 0:
        budget -= 1
        now += np.random.exponential() / tree[1] if tree[1] > 0 else np.inf
        if now > times[moment]:
            now = times[moment]
            for i in range(n):
                if activity[i] == HANDLING:
                    handlers[run, moment] += 1
                    if len(handled) and moment + 1 < len(times):
                        handled[run, moment + 1, i] = times[moment + 1] - now
            moment += 1
            if moment == len(times):
                moment -= 1
                for i in range(n):
                    put(i, SEARCHING)
                run, moment, now = run + 1, 0, 0.0
            continue
        x = np.random.random() * tree[1]
        k = 1
        while k < size:
            k *= 2
            if x >= tree[k] and tree[k + 1] > 0:
                x -= tree[k]
                k += 1
        i = k - size
        j = -1
        if activity[i] == HANDLING:
            kind = 1
            put(i, SEARCHING)
        elif activity[i] >= 0:
            j = defender[activity[i]]
            kind = 3 if np.random.random() < win[activity[i]] else 4
            put(i, HANDLING if kind == 3 else SEARCHING)
            put(j, SEARCHING if kind == 3 else HANDLING)
        elif x < food[i] or attack[i] == 0:
            kind = 0
            put(i, HANDLING)
        else:
            c = first[i]
            x -= food[i]
            while c < first[i + 1] - 1 and x >= rate[c]:
                x -= rate[c]
                c += 1
            j = defender[c]
            if activity[j] != HANDLING:
                continue
            kind = 2
            put(i, c)
            put(j, DEFENDING)
        if len(log):
            log[events, 0], log[events, 1], log[events, 2], log[events, 3] = now, kind, i, j
        events += 1
    cursor[0], cursor[1], cursor[2] = run, moment, now
    return events
