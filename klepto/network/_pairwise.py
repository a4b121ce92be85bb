"""Identical animals on a regular network: 2018 (23), and the pairwise model (24)-(68)."""

from typing import Any, NamedTuple

import numpy as np

from klepto import wellmixed
from klepto._support.integrate import integrate
from klepto._support.limits import Numbers, check, check_one, check_times
from klepto.foraging import Foraging, require_single, spread


class PairCounts(NamedTuple):
    """The 15 variables of the pairwise model, per animal and in the paper's letters.

    Animals are searching (S), handling (H), attacking (A) or resisting (R). ``ARJ`` counts the
    pairs that are fighting each other, once for each fight.
    """

    S: Numbers
    H: Numbers
    A: Numbers
    R: Numbers
    SS: Numbers
    HH: Numbers
    AA: Numbers
    AR: Numbers
    RR: Numbers
    ARJ: Numbers
    SH: Numbers
    SA: Numbers
    SR: Numbers
    HA: Numbers
    HR: Numbers

    @property
    def handling(self) -> Numbers:
        """The fraction of animals that are handling."""
        return self.H


def regular_handling_ratio(foraging: Foraging, degree: Numbers) -> Numbers:
    """2018 (23): the individual-based steady state when every animal has `degree` neighbours."""
    return wellmixed.handling_ratio(foraging, density=check("degree", degree))


def _other_neighbours(degree: Numbers) -> Numbers:
    """(d − 1) / d, the factor in closure (39)."""
    if np.any((degree > 0) & (degree < 1)):
        raise ValueError("degree must be 0 or at least 1: between them, closure (39) is negative.")
    return 1 - 1 / np.maximum(degree, 1)


def pairwise_derivatives(foraging: Foraging, degree: float, counts: PairCounts) -> PairCounts:
    """2018 (24)-(38), closed by (39).

    [AR_J] counts each fight once, as in (40), (47) and (64). So (33) has no factor 2 here, and
    (34) no factor 1/2.
    """
    S, H, A, R, SS, HH, AA, AR, RR, ARJ, SH, SA, SR, HA, HR = counts
    find, eat, meet = foraging.food_rate, 1 / foraging.handling_time, foraging.encounter_rate
    end = 1 / foraging.fight_time
    win, lose = end * foraging.win_probability, end * (1 - foraging.win_probability)
    # By (39), v_h [XSH] = [XS] attack and v_h [XHS] = [XH] attacked. At the start there are no
    # handlers, and so no triples through one, though (39) reads 0/0.
    meetings = meet * _other_neighbours(degree) * SH
    attack, attacked = (meetings / single if single > 0 else 0.0 for single in (S, H))
    return PairCounts(
        S=eat * H + lose * A + win * R - find * S - meet * SH,
        H=find * S + win * A + lose * R - eat * H - meet * SH,
        A=meet * SH - end * A,
        R=meet * SH - end * R,
        SS=2 * (eat * SH + lose * SA + win * SR - (find + attack) * SS),
        HH=2 * (find * SH + win * HA + lose * HR - (eat + attacked) * HH),
        AA=2 * (attack * SA - end * AA),
        AR=attack * SR + attacked * HA - 2 * end * AR,
        RR=2 * (attacked * HR - end * RR),
        ARJ=meet * SH - end * ARJ,
        SH=(find * SS + eat * HH + win * (SA + HR) + lose * (SR + HA) + end * ARJ)
        - (find + eat + meet + attack + attacked) * SH,
        SA=eat * HA + lose * AA + win * AR + attack * SS - (find + end + attack) * SA,
        SR=eat * HR + lose * AR + win * RR + attacked * SH - (find + end + attack) * SR,
        HA=find * SA + win * AA + lose * AR + attack * SH - (eat + end + attacked) * HA,
        HR=find * SR + win * AR + lose * RR + attacked * HH - (eat + end + attacked) * HR,
    )


def pairwise_time_course(foraging: Foraging, degree: float, times: Any) -> PairCounts:
    """2018 (24)-(39) from all searching: each variable at each of `times`."""
    require_single(foraging)
    degree = check_one("degree", degree)
    _other_neighbours(degree)
    start = PairCounts(*np.zeros(15))._replace(S=1, SS=degree)
    course = integrate(
        lambda state: pairwise_derivatives(foraging, degree, PairCounts(*state)),
        np.array(start),
        check_times(times),
    )
    return PairCounts(*course.T)


def pairwise_steady_state(foraging: Foraging, degree: Numbers) -> PairCounts:
    """2018 Appendix A, (56)-(67): the steady state of the pairwise model in closed form."""
    degree = check("degree", degree)
    others, odds = _other_neighbours(degree), foraging.handling_odds
    fighting = 2 * foraging.fight_time * foraging.encounter_rate * odds  # t_h t_a v_f f v_h
    square = (1 + odds) ** 2
    # (57) and (67), rearranged so that nothing cancels when fights are very rare or very common.
    root = np.sqrt(square * (square + 4 * others * degree * fighting))
    total = 2 * degree * fighting + square + root
    q, m = 2 * degree / total, (square + root) / total / (1 + odds)
    fights = fighting * q / 2
    reach = others * fights / m  # (65) is q times this, and (63) is q times its square
    both, beside = q * reach**2, q * reach
    counts = (
        *(m, odds * m, fights, fights),
        *(q, odds**2 * q, both, both, both, fights),
        *(odds * q, beside, beside, odds * beside, odds * beside),
    )
    return PairCounts(*(spread(foraging, count) for count in counts))
