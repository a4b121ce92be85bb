"""Four models fitted to 400 feeding trials, with intervals, beside a general optimiser."""

import numpy as np
from measuring import typical
from scipy.optimize import differential_evolution
from scipy.stats import poisson

from klepto import Foraging, finite, fitting


def four_models() -> dict:
    random = np.random.default_rng(0)
    food, size = random.integers(5, 200, 400), random.integers(1, 9, 400)

    def means(search: float, handling_time: float, product: float) -> np.ndarray:
        foraging = Foraging(search * food, product, handling_time, 1)
        return 5 * size * finite.handling_ratio(foraging, size) / handling_time

    eaten = random.poisson(means(0.02, 1, 1))

    def fit_all(replaced: bool) -> dict:
        counts = eaten if replaced else np.minimum(eaten, food)
        fits = [
            fitting.fit_intake(counts, food, size, 5, name, replaced) for name in fitting.MODELS
        ]
        return {fit.model: (fit.log_likelihood, fit.intervals) for fit in fits}

    def evolve() -> float:
        def loss(logs: np.ndarray) -> float:
            return -poisson.logpmf(eaten, means(*np.exp(logs))).sum()

        return -differential_evolution(loss, [(-10, 10)] * 3, tol=1e-6, rng=0).fun

    ours, depleted, peer = typical(lambda: fit_all(True), lambda: fit_all(False), evolve, repeats=3)
    return {
        "work": "Four models fitted to 400 feeding trials, with intervals",
        "result": max(ours.cpu, depleted.cpu),
        "unit": "seconds",
        "bound": "at most",
        "target": 10,
        "method": (
            "CPU time of `fit_intake` and its profile intervals, on simulated trials with 5 to 199 "
            "items and 1 to 8 animals. Median of 3 turns, for the slower of the two likelihoods. "
            "The peer is SciPy's differential evolution, for one model and with no intervals."
        ),
        "measured": {
            "food replaced, s": ours.cpu,
            "food not replaced, s": depleted.cpu,
            "differential evolution, s": peer.cpu,
        },
        "check": "The best log-likelihood of the small-group model, by both",
        "difference": abs(ours.answer["finite"][0] - peer.answer),
        "tolerance": 0.01,
        "difference_unit": "",
    }
