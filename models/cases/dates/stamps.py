"""Parsing one cell as a date, week, month or year, before the rest of its column is known."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import lru_cache, partial
from typing import NamedTuple

from ..common.numerals import is_number, number_in
from .names import is_weekday, is_year, month_number


class Stamp(NamedTuple):
    """The parts of a time as one cell writes them. `part` is the month, week or quarter.

    `kind` is a period, or one that the column must settle. Those are `either` (`part` and `day` may
    be the other way round), `pair` (a month or a week), `serial` (a spreadsheet's day number) and
    `step` (such as "Day 3"). A year below 100 is short.
    """

    kind: str
    year: int | None
    part: int = 1
    day: int = 1


# Twice as fast as calling the class.
_stamp: Callable[[tuple[str, int, int, int]], Stamp] = partial(tuple.__new__, Stamp)
_LONGEST = 60
_YEAR_FIRST = re.compile(r"([1-9][0-9]{3})([-/.])([0-9]{1,2})\2([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([1-9][0-9]{3})")
_MONTH_BETWEEN = re.compile(r"([0-9]{1,2})[ -]?([^-0-9 ]{3,12})[ -]?([0-9]{4})")
_CLOCK = re.compile(
    r"(?:t|,? +)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[ap]m|น\.)? ?"
    r"(?:z|utc|gmt|[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_THAI_STOP = re.compile(r"(?<=[ก-๎])\.(?: (?=[คพยศ]\.))?")
_TOKEN = re.compile(r"[0-9]+|[a-zà-ÿก-๎]+|[^ ,./'_-]")
_MARKERS = {
    **dict.fromkeys(("w", "wk", "week", "ew", "สัปดาห์", "สัปดาห์ที่"), "W"),
    **dict.fromkeys(("q", "quarter", "ไตรมาส", "ไตรมาสที่"), "Q"),
    **dict.fromkeys(("m", "month", "เดือนที่"), "O"),
    **dict.fromkeys(("day", "วันที่"), "D"),
    **dict.fromkeys(("st", "nd", "rd", "th", "of", "year", "be", "ที่", "เดือน"), ""),
    **dict.fromkeys(("ปี", "พศ", "คศ", "ปีพศ", "ปีคศ"), ""),
}
# A cell's shape (Y a year, n a short number, N a longer one, M a month's name, and the markers),
# then its kind, and which of its numbers are the year, the part and the day.
_SHAPES: dict[str, tuple[str, int | None, int | None, int | None]] = {
    **dict.fromkeys(("Ynn", "YMn"), ("day", 0, 1, 2)),
    **dict.fromkeys(("nMY", "nMn", "DnMY", "DnMn"), ("day", 2, 1, 0)),
    **dict.fromkeys(("MnY", "Mnn"), ("day", 2, 0, 1)),
    **dict.fromkeys(("nnY", "nnn"), ("either", 2, 1, 0)),
    **dict.fromkeys(("MY", "Mn"), ("month", 1, 0, None)),
    **dict.fromkeys(("YM", "YOn"), ("month", 0, 1, None)),
    **dict.fromkeys(("M", "On"), ("month", None, 0, None)),
    "nM": ("day", None, 1, 0),
    "Yn": ("pair", 0, 1, None),
    "nY": ("pair", 1, 0, None),
    "YWn": ("week", 0, 1, None),
    "WnY": ("week", 1, 0, None),
    "Wn": ("week", None, 0, None),
    "YQn": ("quarter", 0, 1, None),
    "QnY": ("quarter", 1, 0, None),
    "Qn": ("quarter", None, 0, None),
    "Y": ("year", 0, None, None),
    **dict.fromkeys(("Dn", "DN"), ("step", None, 0, None)),
}
_DOTTED_PAIR = re.compile(r"[0-9]{4}\.[0-9]{2}|[0-9]{1,2}\.[12][0-9]{3}")
_SERIAL = re.compile(r"([1-7][0-9]{4}|2[0-4][0-9]{4})(?:[.,][0-9]+)?")
_SERIAL_ZERO = date(1899, 12, 30)


def stamp_of(cell: str) -> Stamp | None:
    """The time that a cell writes, or `None`. A plain number is one only for `stamp_under`."""
    if len(cell) > _LONGEST:
        return None
    text = _CLOCK.sub("", cell.lower()) if ":" in cell else cell
    # Only days fill 100,000 rows, so their usual forms go first.
    if parts := _YEAR_FIRST.fullmatch(text):
        return _stamp(("day", int(parts[1]), int(parts[3]), int(parts[4])))
    if parts := _YEAR_LAST.fullmatch(text):
        return _stamp(("either", int(parts[4]), int(parts[3]), int(parts[1])))
    parts = _MONTH_BETWEEN.fullmatch(text)
    if parts and (month := month_number(parts[2])) and is_year(year := int(parts[3])):
        return _stamp(("day", year, month, int(parts[1])))
    return None if is_number(cell) else _by_shape(_THAI_STOP.sub("", text.lower()))


def _by_shape(text: str) -> Stamp | None:
    tokens = [_token(each) for each in _TOKEN.findall(text)]
    shape = _SHAPES.get("".join(letter for letter, _number in tokens))
    if shape is None:
        return None
    numbers = [number for _letter, number in tokens if number is not None]
    kind, year, part, day = shape
    return Stamp(
        kind,
        None if year is None else numbers[year],
        1 if part is None else numbers[part],
        1 if day is None else numbers[day],
    )


@lru_cache(maxsize=4096)
def _token(token: str) -> tuple[str, int | None]:
    if token.isascii() and token.isdigit():
        number = int(token)
        return "n" if len(token) <= 2 else "Y" if is_year(number) else "N", number
    if token in _MARKERS:
        return _MARKERS[token], None
    if month := month_number(token.removeprefix("เดือน").removesuffix("พศ")):
        return "M", month
    return "" if is_weekday(token) else "?", None


def stamp_under(cell: str, role: str | None) -> Stamp | None:
    """Like `stamp_of`, but with the numbers that are dates under a heading of this role."""
    if stamp := stamp_of(cell):
        return stamp
    if role in ("month", "week") and _DOTTED_PAIR.fullmatch(cell):
        return stamp_of(cell.replace(".", "-"))
    return _number_stamp(_whole(cell), role)


def _whole(cell: str) -> str:
    """A whole number's digits, however a column's format dressed it: 2023.00 or 2,566."""
    if cell.isdigit():
        return cell
    number = number_in(cell, "point")
    return f"{number:.0f}" if number is not None and number % 1 == 0 else cell


def _number_stamp(text: str, role: str | None) -> Stamp | None:
    is_dated = role in ("date", "month", "week")
    if text.isascii() and text.isdigit() and len(text) in (4, 6, 8):
        year, part, day = int(text[:4]), int(text[4:6] or 1), int(text[6:] or 1)
        if len(text) == 4:
            return Stamp("year", year) if role in ("year", "date") and is_year(year) else None
        is_recent = 1900 <= year <= 2100 or 2500 <= year <= 2643
        if is_recent and len(text) == 6 and is_dated:
            return Stamp("pair", year, part)
        if is_recent and len(text) == 8 and (is_dated or (1 <= part <= 12 and 1 <= day <= 31)):
            return Stamp("day", year, part, day) if part <= 12 else _year_last(text)
        if len(text) == 8 and is_dated:
            return _year_last(text)
    if is_dated and (serial := _SERIAL.fullmatch(text)):
        found = _SERIAL_ZERO + timedelta(int(serial[1]))
        return Stamp("serial", found.year, found.month, found.day)
    return None


def _year_last(digits: str) -> Stamp | None:
    year = int(digits[4:])
    return Stamp("either", year, int(digits[2:4]), int(digits[:2])) if is_year(year) else None


def year_in(cell: str) -> int | None:
    """The year, long or short, that a cell in a column of years holds."""
    if len(cell) == 2 and cell.isascii() and cell.isdigit():
        return int(cell)
    stamp = stamp_under(cell, "year")
    return stamp.year if stamp and stamp.kind == "year" else None


def part_in(cell: str, kind: str) -> int | None:
    """The number that a cell in a column of months, weeks, quarters or days holds."""
    digits = _whole(cell)
    if len(digits) <= 2 and digits.isascii() and digits.isdigit():
        return int(digits)
    stamp = stamp_of(cell)
    return stamp.part if stamp and stamp.kind == kind and stamp.year is None else None


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a time, and so no ordinary heading."""
    return is_number(cell) or stamp_of(cell) is not None
