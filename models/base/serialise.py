"""Numbers for JSON, which has no NaN and no infinity."""

import math

import numpy as np

from .arrays import Floats


def finite_or_none(value: float | None) -> float | None:
    """The value as a float, or `None` for NaN and infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def finite_list(values: Floats) -> list[float | None]:
    """An array as a list, with `None` for NaN and infinity."""
    numbers: list[float | None] = values.tolist()
    return numbers if np.isfinite(values).all() else [finite_or_none(each) for each in numbers]
