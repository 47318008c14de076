"""The first of some values that keeps a burden within a limit. No curve need be monotonic."""

import math
from collections.abc import Callable

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.rounding import digits_near_one, round_to_safe_side


def first_within(values: Floats, burden_at: Callable[[float], float], limit: float) -> float:
    """The least change along `values` that keeps the burden within the limit, or comes nearest.

    It scans them in order, looks into each dip on the way, and then bisects.
    """
    tried: dict[float, float] = {}

    def burden(value: float) -> float:
        if value not in tried:
            try:
                tried[value] = burden_at(float(value))
            except InputError:
                # It would overlap another campaign there, or cannot be solved.
                tried[value] = math.inf
        return tried[value]

    for place, value in enumerate(values):
        if place >= 2 and burden(values[place - 1]) < min(
            burden(values[place - 2]), burden(value)
        ) * (1 - 1e-6):
            bottom = _minimum_between(burden, values[place - 2], value)
            if burden(bottom) <= limit:
                return float(_bisect(burden, limit, values[place - 2], bottom))
        if burden(value) <= limit:
            return float(_bisect(burden, limit, values[place - 1], value) if place else value)
    usable = [value for value in tried if tried[value] < math.inf] or [*values[-1:]]
    least = min(map(burden, usable))
    # Of those that come as near, the one that asks least.
    as_near = [each for each in usable if burden(each) <= least * (1 + 1e-5)]
    nearest = float(min(as_near, key=lambda each: abs(each - values[0])))
    short = float(f"{nearest:.4g}")
    return short if burden(short) <= least * 1.001 and nearest not in values else nearest


def _minimum_between(burden: Callable[[float], float], one: float, other: float) -> float:
    from scipy.optimize import minimize_scalar  # slow to import

    low, high = sorted((one, other))
    found = minimize_scalar(
        lambda value: min(burden(value), 1e300),
        bounds=(low, high),
        options={"xatol": 1e-4 * (high - low)},
    )
    return float(found.x)


def _bisect(burden: Callable[[float], float], limit: float, fails: float, meets: float) -> float:
    """The value that just meets the limit, rounded to the side that does."""
    tolerance, is_up = 1e-5 * abs(meets - fails), meets > fails

    def rounded(value: float) -> float:
        digits = 4 + (digits_near_one(value) if value < 1 else 0)
        return round_to_safe_side(value, digits, up=is_up)

    while abs(meets - fails) > tolerance:
        middle = (meets + fails) / 2
        # Once both ends round alike, halving could not change the answer.
        is_settled = rounded(fails) == rounded(meets) and burden(rounded(meets)) <= limit
        if is_settled or middle in (meets, fails):
            break
        meets, fails = (middle, fails) if burden(middle) <= limit else (meets, middle)
    return rounded(meets) if burden(rounded(meets)) <= limit else meets
