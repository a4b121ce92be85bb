"""Continuous-time Markov chains: the generator, where it settles, and how it gets there."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from klepto._support.integrate import integrate
from klepto._support.limits import Floats

# The balance equations are singular, and this much on the diagonal lets them be factorised.
SHIFT = 1e-13
UNSOLVED = "The chain could not be solved: its rates are too far apart. Narrow them, or simulate."


def assemble(moves: Iterable[tuple[Any, Any, Any]], size: int) -> Any:
    """The sparse generator, rows summing to zero, from (sources, targets, rates) arrays."""
    columns = zip(*(np.broadcast_arrays(*move) for move in moves), strict=True)
    sources, targets, rates = map(np.concatenate, columns)
    leaving = sparse.csr_array((rates.astype(float), (sources, targets)), shape=(size, size))
    leaving.eliminate_zeros()
    return (leaving - sparse.diags_array(leaving.sum(axis=1))).tocsr()


def solve_stationary(generator: Any) -> Floats:
    """The stationary distribution of a chain with one closed class of states.

    It is found by inverse iteration on the chain of jumps. Fixing one state's probability
    instead fails when that state is rare, and a row of ones would ruin the sparsity.
    """
    balance, exit_rate = _jump_balance(generator)
    factors = linalg.splu(_shifted(balance), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    chances = np.full(exit_rate.size, 1 / exit_rate.size)
    for _ in range(100):
        previous, chances = chances, normalise(factors.solve(chances * exit_rate) / exit_rate)
        if np.abs(chances - previous).sum() < 1e-12:
            return chances
    raise ValueError(UNSOLVED)


def refine_stationary(generator: Any) -> Floats:
    """As `solve_stationary`, by GMRES, for a chain whose exact factors would be too dense.

    The incomplete factors eliminate the states in the order given.
    """
    balance, exit_rate = _jump_balance(generator)
    flows = np.full(exit_rate.size, 1 / exit_rate.size)
    for dropped in 1e-1, 1e-2, 1e-3, 1e-4, 1e-5:
        factors = linalg.spilu(_shifted(balance), dropped, 50, "basic", "NATURAL", 0)
        error = linalg.LinearOperator(balance.shape, factors.solve) @ linalg.aslinearoperator(
            balance
        )
        for _ in range(4):
            correction, _ = linalg.gmres(
                error, -(error @ flows), rtol=1e-7, atol=1e-16, restart=60, maxiter=1
            )
            previous, flows = normalise(flows / exit_rate), normalise(np.abs(flows + correction))
            chances = normalise(flows / exit_rate)
            if max(np.abs(chances - previous).sum(), np.abs(error @ flows).sum()) < 1e-9:
                return chances
    raise ValueError(UNSOLVED)


def _shifted(balance: Any) -> Any:
    return balance + SHIFT * sparse.eye_array(balance.shape[0], format="csc")


def _jump_balance(generator: Any) -> tuple[Any, Floats]:
    """The balance equations in terms of flow out of each state, and the rates of leaving.

    Flows keep to one scale, however long the chain stays in each state.
    """
    exit_rate = -generator.diagonal()
    exit_rate[exit_rate == 0] = 1
    return -(generator / exit_rate[:, None]).T.tocsc(), exit_rate


def evolve(generator: Any, start: Floats, times: Floats) -> Floats:
    """The distribution at each of `times`, one row a time."""
    forward = generator.T.tocsr()
    return normalise(integrate(forward.dot, start, times, jacobian=lambda _: forward))


def normalise(weights: Floats) -> Floats:
    """Probabilities along the last axis, with rounding errors below zero removed."""
    return np.clip(weights / weights.sum(axis=-1, keepdims=True), 0, 1)
