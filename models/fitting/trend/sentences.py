"""The trend at the last count, in words."""

from typing import Literal

from ...base.language import _
from ...base.number_text import format_r0
from ..intervals.estimate import Estimate

Trend = Literal["rising", "falling", "unclear"]


def trend_sentence(trend: Trend, r_effective: Estimate | None) -> str:
    """Whether cases were rising at the last count, and the effective R there."""
    direction = {
        "rising": _("Cases were rising at the last count."),
        "falling": _("Cases were falling at the last count."),
        "unclear": _("The counts cannot tell whether cases were rising or falling at the end."),
    }[trend]
    if r_effective is None:
        return direction
    value, low, high = r_effective.value, r_effective.low, r_effective.high
    if low is None or high is None:
        size = _(
            "The effective R there was about {r}, but its interval is not settled.",
            r=format_r0(value, 2),
        )
    else:
        digits = 2 + sum(high - low < share * value for share in (0.3, 0.02))
        size = _(
            "The effective R there was {r}, with a 95% interval of {low} to {high}.",
            r=format_r0(value, digits),
            low=format_r0(low, digits),
            high=format_r0(high, digits),
        )
        if trend == "unclear" and not low <= 1 <= high:
            direction = _("At the last count, the cases and the effective R point different ways.")
    return f"{direction} {size}"
