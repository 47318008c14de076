"""Numbers in cells, where a whole column shows what a comma or a point is for."""

import re
from collections.abc import Collection, Iterable
from itertools import filterfalse

from ...base.errors import quote
from ...base.language import _
from ...base.number_text import exact_number
from .context import DecimalMark, Grid, Reading
from .refusals import Ambiguous

_LONGEST = 40


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+"
    number = rf"(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return re.compile(rf"'?[+-]?(?:{number})(?:[eE][+-]?[0-9]{{1,3}})?")


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}
_AMBIGUOUS = re.compile(r"'?[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return len(cell) <= _LONGEST and bool(
        (cell.isdigit() and cell.isascii())
        or _PATTERNS["point"].fullmatch(cell)
        or _PATTERNS["comma"].fullmatch(cell)
    )


def number_in(cell: str, mark: DecimalMark) -> float | None:
    """A cell's number with this decimal mark; `None` if it is not one."""
    if len(cell) > _LONGEST:
        return None
    if cell.isdigit() and cell.isascii():
        return float(cell)
    if not _PATTERNS[mark].fullmatch(cell):
        return None
    bare = cell.replace(" ", "").replace("'", "")
    return float(
        bare.replace(",", "") if mark == "point" else bare.replace(".", "").replace(",", ".")
    )


class Numerals:
    """Reads the numeric columns of one table, telling decimal marks from thousands marks."""

    def __init__(
        self, columns: Collection[Iterable[str]], grid: Grid, is_thai: bool, reading: Reading
    ) -> None:
        self._columns, self._stored, self._reading = columns, grid.stored_numbers, reading
        # Thai has no decimal comma, nor, as a rule, has a file that commas divide.
        self._commas_group = is_thai or grid.separator == ","
        self._proven_by_table: set[DecimalMark] | None = None

    def read(self, cells: Iterable[str]) -> dict[str, float | None]:
        """The number in each distinct cell, or `None`. Raises `Ambiguous` if the mark is."""
        distinct = list(dict.fromkeys(cells))
        marked = self._marked(distinct)
        ambiguous = list(filter(_AMBIGUOUS.fullmatch, marked))
        mark = self._reading.decimal or self._mark(marked, ambiguous)
        if ambiguous:
            number = exact_number(number_in(ambiguous[0], mark) or 0)
            if all(each.code != "number_marks" for each in self._reading.remarks):
                self._reading.remark("number_marks", text=quote(ambiguous[0]), number=number)
        return {
            cell: float(cell) if cell in self._stored else number_in(cell, mark)
            for cell in self._reading.through(distinct)
        }

    def _marked(self, cells: Iterable[str]) -> list[str]:
        return [cell for cell in cells if ("." in cell or "," in cell) and cell not in self._stored]

    def _mark(self, marked: list[str], ambiguous: list[str]) -> DecimalMark:
        proven = _proven_marks(marked) if len(ambiguous) < len(marked) else []
        if not ambiguous:
            return proven[0] if proven else "point"
        if not proven and self._proven_by_table is None:
            self._proven_by_table = {
                mark
                for column in self._columns
                for mark in _proven_marks(self._marked(set(column)))
            }
        marks = set(proven) or set(self._proven_by_table or ())
        if self._commas_group and all("," in cell for cell in ambiguous):
            marks.add("point")
        if len(marks) == 1:
            return marks.pop()
        raise _question(ambiguous[0])


def _proven_marks(marked: list[str]) -> list[DecimalMark]:
    """The decimal marks that some cell can only be read with, the commoner first."""
    marked = list(filterfalse(_AMBIGUOUS.fullmatch, marked))
    fits = {mark: set(filter(pattern.fullmatch, marked)) for mark, pattern in _PATTERNS.items()}
    both = fits["point"] & fits["comma"]
    return sorted((mark for mark in fits if fits[mark] != both), key=lambda mark: -len(fits[mark]))


def _question(cell: str) -> Ambiguous:
    point, comma = (exact_number(number_in(cell, mark) or 0) for mark in _PATTERNS)
    message = _(
        "{text} can be read in two ways. Say which mark comes before the decimals: "
        "decimal=point or decimal=comma.",
        text=quote(cell),
    )
    options = {
        "point": _("Decimal point: {text} is {number}", text=quote(cell), number=point),
        "comma": _("Decimal comma: {text} is {number}", text=quote(cell), number=comma),
    }
    return Ambiguous("ambiguous_number", "decimal", message, options)
