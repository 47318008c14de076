"""Fitting a model to counts, and saying how far the fit can be trusted."""

from .counts import MAX_COUNTS
from .estimate import Estimate, Interval
from .estimation import MAX_STARTS, fit
from .fit_json import FitJson, read_fit
from .joint import Joint
from .noise import LOSSES
from .result import Fit
from .suggestions import example_counts, suggested_estimates
from .unknowns import MAX_ESTIMATES, estimate_name

__all__ = [
    "LOSSES",
    "MAX_COUNTS",
    "MAX_ESTIMATES",
    "MAX_STARTS",
    "Estimate",
    "Fit",
    "FitJson",
    "Interval",
    "Joint",
    "estimate_name",
    "example_counts",
    "fit",
    "read_fit",
    "suggested_estimates",
]
