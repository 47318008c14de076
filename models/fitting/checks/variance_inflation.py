"""How much wider the intervals must be where the counts scatter otherwise than the loss assumes."""

import numpy as np

from ..intervals.profile import log_r0
from ..likelihood.noise import NegativeBinomial
from ..likelihood.problem import Problem, Trial
from .alternatives import Hypothesis, with_suitable_noise

# The fall in deviance at which the negative binomial is beyond doubt.
_CLEARLY_BETTER = 12


def variance_ratio(problem: Problem, best: Trial, effort: float) -> float:
    """The sandwich variance over the loss's own, for R0 or the estimate where that is most.

    It is 1 unless the negative binomial suits the counts clearly better, and never less.
    """
    noise = problem.noise
    if isinstance(noise, NegativeBinomial):
        return 1.0
    suited = with_suitable_noise(problem, best, effort)
    gain = Hypothesis(problem, best).deviance - suited.deviance
    true_noise, curve = suited.problem.noise, suited.best.expected
    if not isinstance(true_noise, NegativeBinomial) or not gain > _CLEARLY_BETTER:
        return 1.0
    assumed = noise.variance(best.expected, noise.dispersion(best.expected))
    true = true_noise.variance(curve, true_noise.dispersion(curve))
    slopes = problem.jacobian(problem.expected, best.point, curve.size) / np.sqrt(assumed)[:, None]
    r0 = problem.jacobian(log_r0(problem).held_at(0, 1), best.point, 1)
    # Each row is how one number moves with each count.
    pulls = np.vstack([r0, np.eye(best.point.size)]) @ np.linalg.pinv(slopes, 1e-8)
    ratios = (pulls**2 @ (true / assumed)) / (pulls**2).sum(axis=1)
    return float(np.max(ratios[np.isfinite(ratios)], initial=1.0))
