"""How sure an answer is: uncertain values, and chance among whole people."""

from .bands import Bands, Interval
from .levels import ChanceCurve, ChanceLevel, R0Spread, chance_curve, level_for_chance, r0_spread
from .limits import MAX_RUNS, MAX_SEED
from .outbreaks import Stochastic, stochastic, why_not_stochastic
from .paired import PairedComparison, PairedOutcome, paired_comparison
from .propagation import Uncertainty, uncertainty
from .ranking import RankCorrelation, SobolIndex
from .requests import StochasticJson, UncertaintyJson, read_stochastic, read_uncertainty
from .spread import JointDraws, Spread

__all__ = [
    "MAX_RUNS",
    "MAX_SEED",
    "Bands",
    "ChanceCurve",
    "ChanceLevel",
    "Interval",
    "JointDraws",
    "PairedComparison",
    "PairedOutcome",
    "R0Spread",
    "RankCorrelation",
    "SobolIndex",
    "Spread",
    "Stochastic",
    "StochasticJson",
    "Uncertainty",
    "UncertaintyJson",
    "chance_curve",
    "level_for_chance",
    "paired_comparison",
    "r0_spread",
    "read_stochastic",
    "read_uncertainty",
    "stochastic",
    "uncertainty",
    "why_not_stochastic",
]
