"""The observation models: the likelihood of counts around a curve, one class for each loss."""

import math
from abc import ABC, abstractmethod

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError, choices, quote
from ...base.language import _

#: The normal quantile of a 95% interval.
Z95 = 1.959963984540054


class Noise(ABC):
    """The likelihood of the `observed` counts, given those that a model expects.

    `spread` is the noise's own parameter, which is estimated beside the model's. `freedom` is the
    residual degrees of freedom.
    """

    def __init__(self, observed: Floats, unknowns: int) -> None:
        self.observed = observed
        self.freedom = observed.size - unknowns
        #: How many times the estimates' variance is taken to be what this noise implies.
        self.variance_inflation = 1.0
        # A count where none is expected must be unlikely, not impossible.
        self._least = 1e-10 * float(observed.max())

    @abstractmethod
    def spread(self, expected: Floats) -> float:
        """The maximum-likelihood spread, given what is expected."""

    @abstractmethod
    def residuals(self, expected: Floats, spread: float) -> Floats:
        """Residuals whose sum of squares is `cost`, but for a term in the spread alone."""

    @abstractmethod
    def cost(self, expected: Floats, spread: float) -> float:
        """Minus twice the log-likelihood, but for a constant."""

    @abstractmethod
    def dispersion(self, expected: Floats) -> float:
        """The spread as it is reported, allowing for the values that were estimated."""

    @abstractmethod
    def variance(self, expected: Floats, dispersion: float) -> Floats:
        """The variance of each count, at this dispersion."""

    @property
    @abstractmethod
    def constant(self) -> float:
        """The constant that `cost` leaves out of minus twice the log-likelihood."""

    def for_counts(self, observed: Floats, unknowns: int) -> "Noise":
        """The same kind of noise, for other counts or another number of unknowns."""
        return type(self)(observed, unknowns)

    def is_overdispersed(self, expected: Floats) -> bool:
        """Whether the counts scatter more than this noise allows. Only Poisson's can."""
        return False

    def cutoff(self, expected: Floats) -> float:
        """The rise in cost at the end of a 95% interval.

        It is the F test's, written as a likelihood ratio: chi-square's 3.84 gives intervals that
        are too narrow where a few counts must also tell the spread.
        """
        return self.observed.size * math.log1p(
            self.variance_inflation * self._t_quantile() ** 2 / self.freedom
        )

    def band(self, expected: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """Where 95% of counts fall: a negative binomial's quantiles, for this mean and variance."""
        from scipy.special import nbdtrik

        mean = np.maximum(expected, 1e-9)
        size = mean**2 / np.maximum(variance - mean, 1e-6 * mean)
        tails = np.array([[0.025], [0.975]])
        ends = np.ceil(nbdtrik(tails, size, size / (size + mean)))
        # It gives no answer for the very largest and smallest means.
        normal = mean + np.array([[-Z95], [Z95]]) * np.sqrt(variance)
        low, high = np.where(ends < 1e50, ends, np.maximum(np.round(normal), 0))
        return low, high

    def _t_quantile(self) -> float:
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, 0.975))

    def _deviances(self, expected: Floats, excess: float) -> Floats:
        """The unit deviance of each count, where the variance is m + excess m²."""
        from scipy.special import xlogy

        counts, mean = self.observed, expected + self._least
        rest = counts - mean
        if excess:
            rest = (counts + 1 / excess) * (np.log1p(excess * counts) - np.log1p(excess * mean))
        deviances: Floats = np.maximum(2 * (xlogy(counts, counts / mean) - rest), 0)
        return deviances

    def _signed_roots(self, expected: Floats, excess: float) -> Floats:
        roots: Floats = np.sqrt(self._deviances(expected, excess))
        return np.copysign(roots, self.observed - expected)


class Normal(Noise):
    """Least squares. The spread is the standard deviation."""

    @property
    def constant(self) -> float:
        """The normal density's n log 2π."""
        return self.observed.size * math.log(2 * math.pi)

    def spread(self, expected: Floats) -> float:
        """The root mean square of the residuals, kept above 0."""
        # Counts with no noise at all still meet the solver's.
        floor = 1e-5 * self.observed.max()
        return math.sqrt(np.mean((self.observed - expected) ** 2) + floor**2)

    def residuals(self, expected: Floats, spread: float) -> Floats:
        """Observed less expected, in standard deviations."""
        return (self.observed - expected) / spread

    def cost(self, expected: Floats, spread: float) -> float:
        """2n log σ, plus the sum of squares over σ²."""
        return self.observed.size * (2 * math.log(spread) + (self.spread(expected) / spread) ** 2)

    def dispersion(self, expected: Floats) -> float:
        """The standard deviation, on the residual degrees of freedom."""
        return self.spread(expected) * math.sqrt(self.observed.size / self.freedom)

    def variance(self, expected: Floats, dispersion: float) -> Floats:
        """The same variance at every count."""
        return np.full(expected.size, dispersion**2)

    def band(self, expected: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """Student's 95% prediction interval, cut off at 0."""
        reach = self._t_quantile() * np.sqrt(variance)
        return np.maximum(expected - reach, 0), expected + reach


class Poisson(Noise):
    """Poisson counts. There is no spread, and the dispersion is the variance over the mean."""

    @property
    def constant(self) -> float:
        """Minus twice the log-likelihood of the saturated model."""
        from scipy.special import gammaln, xlogy

        counts = self.observed
        return float(2 * (gammaln(counts + 1) + counts - xlogy(counts, counts)).sum())

    def spread(self, expected: Floats) -> float:
        """Always 1, which nothing reads."""
        return 1.0

    def residuals(self, expected: Floats, spread: float) -> Floats:
        """The deviance residuals."""
        return self._signed_roots(expected, 0)

    def cost(self, expected: Floats, spread: float) -> float:
        """The deviance."""
        return float(self._deviances(expected, 0).sum())

    def dispersion(self, expected: Floats) -> float:
        """Pearson's, over the counts that are large enough to tell; 1 unless clearly more."""
        from scipy.special import chdtri

        is_large = np.maximum(expected, self.observed / 3) >= 1
        freedom = self.freedom - int((~is_large).sum())
        pearson = ((self.observed - expected) ** 2 / np.maximum(expected, 1))[is_large].sum()
        return float(pearson / freedom) if freedom > 0 and pearson > chdtri(freedom, 0.01) else 1.0

    def variance(self, expected: Floats, dispersion: float) -> Floats:
        """The mean times the dispersion, as in quasi-Poisson."""
        return dispersion * (expected + self._least)

    def is_overdispersed(self, expected: Floats) -> bool:
        """Whether Pearson's test finds the variance above the mean, at the 1% level."""
        return self.dispersion(expected) > 1

    def cutoff(self, expected: Floats) -> float:
        """Quasi-likelihood widens the intervals of counts that scatter more than Poisson's."""
        dispersion = self.dispersion(expected)
        return self.variance_inflation * (
            dispersion * self._t_quantile() ** 2 if dispersion > 1 else Z95**2
        )


class NegativeBinomial(Noise):
    """Overdispersed counts. The spread is a in the variance m + a m²."""

    @property
    def constant(self) -> float:
        """0, since `cost` leaves nothing out."""
        return 0.0

    def spread(self, expected: Floats) -> float:
        """The maximum-likelihood a, by a bounded search on its logarithm."""
        from scipy.optimize import minimize_scalar

        least = max(1e-3 / max(self.observed.max(), 1), 1e-7)
        found = minimize_scalar(
            lambda logarithm: self.cost(expected, math.exp(logarithm)),
            bounds=(math.log(least), math.log(100)),
            method="bounded",
            options={"xatol": 3e-3},
        )
        return math.exp(found.x)

    def residuals(self, expected: Floats, spread: float) -> Floats:
        """The deviance residuals."""
        return self._signed_roots(expected, spread)

    def cost(self, expected: Floats, spread: float) -> float:
        """Minus twice the log-likelihood, in full."""
        from scipy.special import betaln, xlogy

        counts, size = self.observed, 1 / spread
        saturated = (
            xlogy(counts, counts / (counts + size))
            - size * np.log1p(counts * spread)
            - betaln(size, counts + 1)
            - np.log(counts + size)
        )
        return float((self._deviances(expected, spread) - 2 * saturated).sum())

    def dispersion(self, expected: Floats) -> float:
        """The spread, on the residual degrees of freedom."""
        return self.spread(expected) * self.observed.size / self.freedom

    def variance(self, expected: Floats, dispersion: float) -> Floats:
        """m + a m² at each expected count m."""
        return expected + self._least + dispersion * expected**2


class ScaledNegativeBinomial(NegativeBinomial):
    """Rates or shares, which scatter as counts do once they are multiplied by `scale`."""

    def __init__(self, observed: Floats, unknowns: int, scale: float) -> None:
        super().__init__(observed * scale, unknowns)
        self._scale = scale

    @property
    def constant(self) -> float:
        """The Jacobian of the scaling, so that likelihoods at two scales can be compared."""
        return -2 * self.observed.size * math.log(self._scale)

    def for_counts(self, observed: Floats, unknowns: int) -> Noise:
        """The same noise and scale, for other figures or another number of unknowns."""
        return ScaledNegativeBinomial(observed, unknowns, self._scale)

    def variance(self, expected: Floats, dispersion: float) -> Floats:
        """The scaled counts' variance, back in the figures' own unit."""
        return super().variance(expected * self._scale, dispersion) / self._scale**2

    def _deviances(self, expected: Floats, excess: float) -> Floats:
        return super()._deviances(expected * self._scale, excess)

    def residuals(self, expected: Floats, spread: float) -> Floats:
        """The deviance residuals of the scaled counts."""
        roots: Floats = np.sqrt(self._deviances(expected, spread))
        return np.copysign(roots, self.observed - expected * self._scale)


_NOISES: dict[str, type[Noise]] = {
    "least-squares": Normal,
    "poisson": Poisson,
    "negative-binomial": NegativeBinomial,
}
LOSSES = tuple(_NOISES)


def noise_of(loss: str) -> type[Noise]:
    """The class for one of the `LOSSES`, or an `InputError`."""
    if loss not in LOSSES:
        message = _("There is no loss {name}.", name=quote(loss))
        raise InputError("unknown_loss", "loss", f"{message} {choices(loss, LOSSES)}")
    return _NOISES[loss]
