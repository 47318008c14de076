"""Fitting a model to counts, and saying how far the fit can be trusted."""

from .estimation import fit
from .intervals.estimate import Estimate, Interval
from .intervals.joint import Joint
from .likelihood.counts import MAX_COUNTS
from .likelihood.noise import LOSSES
from .likelihood.unknowns import estimate_name
from .result import Fit
from .suggestions import example_counts, suggested_estimates

__all__ = [
    "LOSSES",
    "MAX_COUNTS",
    "Estimate",
    "Fit",
    "Interval",
    "Joint",
    "estimate_name",
    "example_counts",
    "fit",
    "suggested_estimates",
]
