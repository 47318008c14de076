"""Reading one date that someone typed in a box or a link.

A file's column shows the order of its days and months, and a box has no such help. So this takes
fewer forms than `stamps.py`: `2027-03-01`, `2027-03`, `1 March 2027`, `March 2027` and `1/3/2570`.
"""

import re
from datetime import date

from ...base.errors import InputError, quote
from ...base.language import _
from .names import FIRST_BUDDHIST_YEAR, common_year, month_number

_YEAR_FIRST = re.compile(r"(\d{4})[-/](\d{1,2})(?:[-/](\d{1,2}))?")
_DAY_FIRST = re.compile(r"(\d{1,2})[-/](\d{1,2})[-/](\d{4})")
_MONTH_NAMED = re.compile(r"(?:(\d{1,2}) ?)?([^\d\s,]{3,20}),? ?(\d{4})")
_DATE_LIKE = re.compile(r"\d[-/]\d|(?:[A-Za-z]{3}.{0,20} |[ก-ฮ].{0,20})\d{4}")


def looks_like_date(text: str) -> bool:
    """Whether text that may be a number or a date is meant as a date, valid or not."""
    return bool(_DATE_LIKE.search(text))


def read_typed_date(text: str, field: str, example: str) -> date:
    """The date, with a year of either era, or an `InputError` at `field` that shows `example`."""
    parts = _year_month_day(text)
    if parts is None:
        message = _(
            "{text} is not a date. Type the year, month and day, as in {example}.",
            text=quote(text),
            example=example,
        )
        raise InputError("not_a_date", field, message)
    year, month, day = parts
    try:
        return date(common_year(year), month, day)
    except ValueError:
        message = _(
            "There is no such date as {text}. Check the month and the day.", text=quote(text)
        )
        raise InputError("impossible_date", field, message) from None


def _year_month_day(text: str) -> tuple[int, int, int] | None:
    named = _MONTH_NAMED.fullmatch(" ".join(text.replace("พ.ศ.", " ").split()))
    if named and (month := month_number(named[2])):
        return int(named[3]), month, int(named[1] or 1)
    # With a Buddhist year the day always comes first; with any other, it may be the month.
    if (parts := _DAY_FIRST.fullmatch(text.strip())) and int(parts[3]) >= FIRST_BUDDHIST_YEAR:
        return int(parts[3]), int(parts[2]), int(parts[1])
    if parts := _YEAR_FIRST.fullmatch(text.strip()):
        return int(parts[1]), int(parts[2]), int(parts[3] or 1)
    return None
