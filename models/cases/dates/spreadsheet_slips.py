"""Undoing what a spreadsheet does to typed dates: wrong centuries, and swapped days and months."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from .names import common_year, full_year
from .stamps import Stamp


def years_typed_short(written: list[int], stored: set[int], *, is_thai: bool) -> list[int]:
    """The years that may have been typed as two digits of a Buddhist one: 67 is stored as 1967.

    `stored` are the years in date cells. A Thai table of text may have been saved from such cells.
    """
    coming = date.today().year + 1
    # Excel completes 30 to 99 with 19. Newer Windows has it complete 30 to 49 with 20.
    suspects = [
        year
        for year in written
        if (1930 <= year <= 1999 and (is_thai or year in stored))
        or (max(coming + 1, 2030) <= year <= 2049 and year in stored)
    ]
    others = [
        full_year(year, "buddhist") if year < 100 else common_year(year)
        for year in written
        if year not in suspects
    ]
    if not suspects or not others:
        return suspects
    # Beside years that were typed in full, they are short only if that brings them together.
    meant = [full_year(year, "buddhist") for year in suspects]
    is_closer = _span(meant + others) < _span(suspects + others)
    return suspects if is_closer and max(meant) <= coming else []


def _span(years: list[int]) -> int:
    return max(years) - min(years)


def unswapped(
    stamps: list[Stamp], stored: Sequence[int], *, are_months: bool
) -> list[Stamp] | None:
    """The dates as they were typed, if a spreadsheet took each day for the month.

    Set to put the month first, it stores 12/1 as 1 December and leaves 13/1 as text. `stored` are
    the places of the date cells.
    """
    cells = [stamps[at] for at in stored]
    if any(each.day > 12 for each in cells) or all(each.day == each.part for each in cells):
        return None
    typed = [*stamps]
    for at, each in zip(stored, cells, strict=True):
        typed[at] = each._replace(part=each.day, day=each.part)
    if len(stored) == len(stamps):
        # The first days of months have all become days of January.
        are_months = are_months or len({each.year for each in cells}) > 1
        return typed if are_months and all(each.part == 1 for each in cells) else None
    return typed if 2 * _days_travelled(typed) < _days_travelled(stamps) else None


def _days_travelled(stamps: list[Stamp]) -> int:
    """Roughly, the days from each row to the next, added up. It leaves the years aside."""
    days = [31 * each.part + each.day for each in stamps]
    return sum(min(abs(b - a), 372 - abs(b - a)) for a, b in pairwise(days))
