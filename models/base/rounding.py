"""Rounding a level so that someone who types it in still meets what it was found to meet."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

_USUAL_DIGITS = 4


def round_to_safe_side(value: float, digits: int = _USUAL_DIGITS, *, up: bool) -> float:
    """Round up or down to so many significant digits.

    Fewer than four are given only where the nearest such number lies on that side anyway.
    """
    exact = Decimal(repr(float(value)))
    nearest = Context(prec=digits).plus(exact)
    if nearest >= exact if up else nearest <= exact:
        return float(nearest)
    rounding = ROUND_CEILING if up else ROUND_FLOOR
    return float(Context(prec=max(digits, _USUAL_DIGITS), rounding=rounding).plus(exact))


def digits_near_one(value: float) -> int:
    """The further digits that a value such as 0.99996 needs to show its distance from 1."""
    return max(0, -math.floor(math.log10(abs(1 - value) or 1)) - 2)
