"""The models fitted to animals: to feeding trials, or to timed bouts. Not in the four papers."""

from klepto.fitting._bouts import BoutFit, fit_bouts
from klepto.fitting._curves import MODELS
from klepto.fitting._intake import IntakeFit, fit_intake
from klepto.fitting._planning import simulate_bouts, trials_needed, watching_needed

__all__ = [
    "MODELS",
    "BoutFit",
    "IntakeFit",
    "fit_bouts",
    "fit_intake",
    "simulate_bouts",
    "trials_needed",
    "watching_needed",
]
