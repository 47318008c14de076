"""The time of each row, and which rows have none: totals, footnotes and repeated headings."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import compress

from ...base.errors import quote
from ...base.language import _
from ..common.context import Reading, Table
from ..common.numerals import Numerals, is_number, number_in
from ..common.refusals import MAX_COUNT, CaseError, no_table
from ..common.remarks import listed
from ..common.words import is_footnote, is_missing, is_total
from ..dates.calendar_dates import dates_of, era_question
from ..dates.names import is_year
from ..dates.periods import PERIOD_DAYS, Period, shifted
from ..dates.stamps import Stamp, part_in, stamp_of, stamp_under, year_in
from ..dates.time_columns import Axis, not_a_time
from .layout import filled_forward

_YEAR = re.compile(r"(?<![0-9.,/-])[0-9]{4}(?![0-9]|[.,/-][0-9])")
_THAI_FISCAL = "ปีงบ"
_PLAIN = Stamp("plain", None)


@dataclass(frozen=True)
class Timeline:
    """The rows that have a time, and their times. `period` is `None` unless the cells name one."""

    table: Table
    times: Sequence[date] | Sequence[float]
    period: Period | None


def timed_rows(table: Table, axis: Axis, reading: Reading) -> tuple[Table, list[Stamp]]:
    """The rows that have a time, and the stamp of each. Totals and footnotes are skipped."""
    stamps = _stamps(table, axis, reading)
    kept = list(compress(range(len(stamps)), stamps))
    if len(kept) < len(stamps):
        _skip_others(table, axis, stamps, kept, reading)
    if not kept:
        raise no_table()
    return table.only(kept), list(filter(None, stamps))


def _stamps(table: Table, axis: Axis, reading: Reading) -> list[Stamp | None]:
    cells, role = table.columns[axis.column], axis.role or "date"
    distinct = reading.through(list(dict.fromkeys(cells)), 0.5)
    if axis.form == "dated":
        known = {cell: stamp_under(cell, role) for cell in distinct}
        return [known[cell] for cell in cells]
    is_bare = len(axis.columns) == 1 and not any(map(stamp_of, cells[:50]))
    if axis.form == "plain" or (is_bare and not _only_year(table.title)):
        known = {cell: _PLAIN if is_number(cell) else _step(cell) for cell in distinct}
        return [known[cell] for cell in cells]
    parts = _numbers_in(cells, "step" if role == "day" else role)
    years = (
        _numbers_in(filled_forward(table.columns[axis.year]), "year")
        if axis.year is not None
        else None
    )
    months = parts
    if axis.month is not None:
        months = _numbers_in(filled_forward(table.columns[axis.month]), "month")
    stamps: list[Stamp | None] = []
    for index, (month, part) in enumerate(zip(months, parts, strict=True)):
        year = years[index] if years else None
        if month is None or part is None or (years and year is None):
            stamps.append(None)
        else:
            stamps.append(Stamp(role, year, month, part if role == "day" else 1))
    return stamps


def _step(cell: str) -> Stamp | None:
    stamp = stamp_of(cell)
    return stamp if stamp and stamp.kind == "step" else None


def _numbers_in(cells: Sequence[str], kind: str) -> list[int | None]:
    known = {cell: year_in(cell) if kind == "year" else part_in(cell, kind) for cell in set(cells)}
    return [known[cell] for cell in cells]


def _skip_others(
    table: Table, axis: Axis, stamps: list[Stamp | None], kept: list[int], reading: Reading
) -> None:
    """A row with counts and no time is refused, unless it is a total or lies below the table."""
    others = [at for at in range(len(table.columns)) if at not in axis.columns]
    counted = [at for at in others if any(is_number(table.columns[at][row]) for row in kept[:50])]
    # In some files every row says "Total", for the whole country.
    labels = [at for at in others if not kept or not is_total(table.columns[at][kept[0]])]
    totals, texts, is_below = [], [], False
    for index in reading.through([index for index, stamp in enumerate(stamps) if not stamp]):
        row = [column[index] for column in table.columns]
        time = " ".join(row[at] for at in axis.columns).strip()
        is_after = bool(kept) and index > kept[-1]
        is_apart = is_after and table.row_numbers[index] > table.row_numbers[index - 1] + 1
        has_figures = any(letter.isdigit() for letter in time[:1])
        is_below = is_after and (is_below or is_footnote(time) or (is_apart and bool(time)))
        entries = [at for at in counted or others if not _is_blank(row[at], table.headings[at])]
        if any(is_total(row[at]) for at in axis.columns + ([] if has_figures else labels)):
            totals.append(table.row_numbers[index])
        elif not entries or (is_below and not has_figures):
            if has_figures and not is_after and len(axis.columns) == 1:
                raise not_a_time(table, index, axis.column)
            texts.append(table.row_numbers[index])
        elif is_after and not has_figures and not any(is_number(row[at]) for at in entries):
            texts.append(table.row_numbers[index])
        elif (
            is_after and not time and (is_total(row[0]) or _adds_up(table, entries[0], kept, index))
        ):
            totals.append(table.row_numbers[index])
        else:
            raise not_a_time(table, index, _faulty_column(table, axis, index))
    if totals:
        reading.remark("total_rows", rows=listed(totals))
    reading.text_rows += texts


def _is_blank(cell: str, heading: str) -> bool:
    return cell == heading or is_missing(cell) or not cell.strip("-=:_ ")


def _adds_up(table: Table, column: int, kept: list[int], index: int) -> bool:
    cells = table.columns[column]
    if cells[index].upper().startswith("=SUM("):
        return True
    return index == kept[-1] + 1 and any(
        math.isclose(
            sum(number_in(cells[row], mark) or 0 for row in kept),
            number_in(cells[index], mark) or math.nan,
        )
        for mark in ("point", "comma")
    )


def _faulty_column(table: Table, axis: Axis, index: int) -> int:
    for column, kind in ((axis.year, "year"), (axis.month, "month")):
        if column is not None:
            cell = filled_forward(table.columns[column][: index + 1])[-1]
            if _numbers_in([cell], kind) == [None]:
                return column
    return axis.column


def timeline_of(
    table: Table, axis: Axis, stamps: list[Stamp], numerals: Numerals, reading: Reading
) -> Timeline:
    """Turn each row's stamp into a date or a plain number, allowing for Thai fiscal years."""
    if stamps[0].kind in ("plain", "step"):
        return _plain(table, axis, stamps, numerals, reading)
    year_heading = table.headings[axis.columns[0]] if axis.year is not None else ""
    if axis.form == "dated":
        year_heading = table.headings[axis.column] if stamps[0].kind == "year" else ""
    above = " ".join([table.title, *table.headings])
    if axis.form == "parts" and axis.year is None and (year := _only_year(above)):
        reading.remark("year_from_title", year=year)
        stamps, year_heading = [stamp._replace(year=year) for stamp in stamps], above
    is_fiscal = _THAI_FISCAL in year_heading
    if axis.form == "parts":
        turn = _turn_of_year([(stamp.year, stamp.part) for stamp in stamps], axis.role)
        is_fiscal = is_fiscal or bool(turn and _THAI_FISCAL in above)
        if turn and not (is_fiscal and stamps[0].year and axis.role != "week"):
            raise _which_year(table, axis, turn)
        if stamps[0].year is None and axis.role != "day":
            return Timeline(table, [float(stamp.part) for stamp in stamps], _period(axis))
    if is_fiscal and axis.role != "week":
        return _fiscal(table, axis, stamps, reading)
    return Timeline(*dates_of(table, axis, stamps, reading))


def _fiscal(table: Table, axis: Axis, stamps: list[Stamp], reading: Reading) -> Timeline:
    """Thailand's fiscal year starts on 1 October of the calendar year before."""
    reading.remark("fiscal_years")
    table, dates, period = dates_of(table, axis, stamps, reading)
    if period in ("quarter", "year"):
        return Timeline(table, [shifted(day, "quarter", -1) for day in dates], period)
    return Timeline(table, [shifted(day, "year", -(day.month >= 10)) for day in dates], period)


def _period(axis: Axis) -> Period | None:
    role = "year" if axis.role == "years?" else axis.role
    return next((period for period in PERIOD_DAYS if period == role), None)


def _plain(
    table: Table, axis: Axis, stamps: list[Stamp], numerals: Numerals, reading: Reading
) -> Timeline:
    cells = table.columns[axis.column]
    known = numerals.read(cells)
    times = []
    for index, (cell, stamp) in enumerate(zip(cells, stamps, strict=True)):
        time = float(stamp.part) if stamp.kind == "step" else known[cell]
        if time is None or abs(time) > MAX_COUNT:
            raise not_a_time(table, index, axis.column)
        times.append(time + 0.0)
    period = _period(axis)
    if turn := _turn_of_year([(None, time) for time in times], period):
        raise _which_year(table, axis, turn)
    are_short = period == "year" and all(time % 1 == 0 and 10 <= time <= 99 for time in times)
    if reading.era != "none" and (are_short or (period is None and all(map(is_year, times)))):
        years = [Stamp("year", int(time)) for time in times]
        if reading.era is None:
            raise era_question(cells[0], years, may_be_plain=True)
        return Timeline(*dates_of(table, axis, years, reading))
    return Timeline(table, times, period)


def _only_year(text: str) -> int | None:
    years = {int(each) for each in _YEAR.findall(text) if is_year(int(each))}
    return years.pop() if len(years) == 1 else None


def _turn_of_year(times: list[tuple[int | None, float]], role: str | None) -> int | None:
    """The row at which January follows December with no new year: sorting would put it first."""
    last = {"month": (12,), "week": (52, 53), "quarter": (4,)}.get(role or "", ())
    if role == "day" and times[0][0] is not None:
        last = (12,)
    start = 0
    for index in range(1, len(times) if last else 0):
        (year, part), (year_before, before) = times[index], times[index - 1]
        if year != year_before:
            start = index
        elif part == 1 and before in last and times[start][1] != 1:
            run = [each for _year, each in times[start:index]]
            if run == sorted(run) and times[index + 1 : index + 2] != [(year, before - 1)]:
                return index
            start = index
    return None


def _which_year(table: Table, axis: Axis, index: int) -> CaseError:
    message = _(
        "Row {row}: {text} starts a new year, but the year does not change. Give each row its "
        "calendar year, in a column headed Year.",
        row=table.row_numbers[index],
        text=quote(table.columns[axis.column if axis.month is None else axis.month][index]),
    )
    return CaseError("missing_year", None, message)
