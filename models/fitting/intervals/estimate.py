"""A number from a fit, and how far it may be off."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Interval:
    """95%. An end that the data leave open is `None`."""

    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Estimate:
    """The best value and its 95% interval. An end that the data leave open is `None`."""

    value: float
    low: float | None = None
    high: float | None = None
