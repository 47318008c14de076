"""Tables as an Excel workbook.

XlsxWriter makes the workbook, but it takes many seconds over a million cells and cannot be stopped
meanwhile. So it gets only the first and last rows of a sheet of curves, and those between are
written here, a block at a time.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain, repeat
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import orjson

from models import Floats, internal

from ..link.dates import counts_buddhist_years, date_text

Cell = str | float | date | None
Table = list[Sequence[Cell]]

# Excel has no date before 1900, and counts a 29 February 1900 that other programs do not.
_FIRST_DATE, _DAY_ZERO = date(1900, 3, 1), date(1899, 12, 30).toordinal()
_LONGEST_TEXT = 32_767
_DIGITS = 12
_CELLS_A_BLOCK = 20_000
_NOT_FINITE = re.compile(r'<c r="\w+"><v>null</v></c>')


@dataclass(frozen=True)
class Curves:
    """A sheet of numbers over time.

    `numbers` has a row for each time, and time as its first column. Any `dates` follow that.
    """

    headings: Sequence[Cell]
    numbers: Floats
    dates: Sequence[date | None] | None

    def rows(self, start: int = 0) -> Table:
        """The rows from `start` on, with their dates and without the headings."""
        rows = self.numbers[start:].tolist()
        for row, day in zip(rows, (self.dates or ())[start:], strict=False):
            row.insert(1, day)
        return [*rows]


def workbook_bytes(sheets: Mapping[str, Table | Curves]) -> bytes:
    """An XLSX file with these sheets, by name."""
    frame, date_style = _frame(sheets)
    parts = {f"xl/worksheets/sheet{n}.xml": each for n, each in enumerate(sheets.values(), 1)}
    content = io.BytesIO()
    with (
        zipfile.ZipFile(frame) as old,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            xml, sheet = old.read(name), parts.get(name)
            with new.open(name, "w") as part:
                if isinstance(sheet, Curves):
                    last_row = xml.rindex(b"<row ")
                    part.write(xml[:last_row])
                    for block in _rows_between(sheet, date_style):
                        internal.check_time()
                        part.write(block.encode())
                    xml = xml[last_row:]
                part.write(xml)
    return content.getvalue()


def _frame(sheets: Mapping[str, Table | Curves]) -> tuple[io.BytesIO, int]:
    """The workbook without the middle of its curves, and the number of its style for dates."""
    import xlsxwriter  # only exports need it

    # The cell holds the date itself; this only shows it in Thai, with the Buddhist year.
    shown = "[$-107041E]d mmm yyyy" if counts_buddhist_years() else "yyyy-mm-dd"
    with xlsxwriter.Workbook(frame := io.BytesIO(), {"in_memory": True}) as book:
        bold, dated = book.add_format({"bold": True}), book.add_format({"num_format": shown})
        for name, table in sheets.items():
            is_curves = isinstance(table, Curves)
            rows = (
                {0: table.headings, len(table.numbers): table.rows(-1)[0]}
                if isinstance(table, Curves)
                else dict(enumerate(table))
            )
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(rows[0]), 14)
            sheet.set_column(0, 0, 10 if is_curves else 34)
            if isinstance(table, Curves) and table.dates:
                sheet.set_column(1, 1, 14, dated)
            for row, cells in rows.items():
                for column, cell in enumerate(_within_limits(cells)):
                    style = dated if isinstance(cell, date) else None if row else bold
                    _write(sheet, row, column, cell, style)
    return frame, dated.xf_index or 0


def _within_limits(cells: Sequence[Cell]) -> Iterator[Cell]:
    """A last cell that is too long, as a link can be, goes on in the next."""
    *others, last = cells
    yield from others
    if isinstance(last, str):
        yield from (last[at : at + _LONGEST_TEXT] for at in range(0, len(last) or 1, _LONGEST_TEXT))
    else:
        yield last


def _write(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if isinstance(cell, date) and cell < _FIRST_DATE:
        cell = date_text(cell)
    if isinstance(cell, str):
        # `write` would take "{=…}" for a formula.
        sheet.write_string(row, column, cell, style)
    elif isinstance(cell, date) or (cell is not None and math.isfinite(cell)):
        sheet.write(row, column, cell, style)


def _rows_between(curves: Curves, date_style: int) -> Iterator[str]:
    """The XML of all but the last row, in blocks."""
    from xlsxwriter.utility import xl_col_to_name

    last, step = len(curves.numbers) - 1, _CELLS_A_BLOCK // len(curves.headings) + 1
    for start in range(0, last, step):
        stop = min(start + step, last)
        numbers = _rounded(curves.numbers[start:stop].T)
        cells: list[tuple[str, list[str], str]] = [
            ('"><v>', _as_text(column), "</v></c>") for column in numbers
        ]
        if curves.dates:
            days = [_date_cell(day, date_style) for day in curves.dates[start:stop]]
            cells.insert(1, ('"', days, "</c>"))
        rows = [*map(str, range(start + 2, stop + 2))]
        pieces: list[Iterable[str]] = [repeat('<row r="'), rows]
        end = '">'
        for column, (before, texts, after) in enumerate(cells):
            pieces += [repeat(f'{end}<c r="{xl_col_to_name(column)}'), rows, repeat(before), texts]
            end = after
        block = "".join(chain.from_iterable(zip(*pieces, repeat(f"{end}</row>"))))
        yield block if np.isfinite(numbers).all() else _NOT_FINITE.sub("", block)


def _rounded(numbers: Floats) -> Floats:
    """To twelve significant digits: more are the solver's noise, and would only swell the file."""
    with np.errstate(all="ignore"):
        scale = 10 ** (_DIGITS - 1 - np.floor(np.log10(abs(numbers))))
        rounded = np.round(numbers * scale) / scale
    return np.ascontiguousarray(np.where(np.isfinite(rounded), rounded, numbers))


def _as_text(numbers: Floats) -> list[str]:
    """Numbers as text, several times as quickly as one by one. What is not finite is `null`."""
    return orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].decode().split(",")


def _date_cell(day: date | None, style: int) -> str:
    """What lies between a cell's address and its end."""
    if day is None:
        return ">"
    if day < _FIRST_DATE:
        return f' t="inlineStr"><is><t>{escape(date_text(day))}</t></is>'
    return f' s="{style}"><v>{day.toordinal() - _DAY_ZERO}</v>'
