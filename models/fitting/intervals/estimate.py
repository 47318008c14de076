"""A number from a fit, and how far it may be off."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Interval:
    """A 95% confidence interval. An end that the data leave open is `None`."""

    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Estimate:
    """A fitted `value`, with its 95% interval. An end that the data leave open is `None`."""

    value: float
    low: float | None = None
    high: float | None = None
