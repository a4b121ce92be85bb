"""The numbers about a reader's own data."""

from klepto.analysis._fit import FitAnalysis
from klepto.analysis._network import Analysis

__all__ = ["Analysis", "FitAnalysis"]
