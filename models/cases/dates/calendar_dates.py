"""From what each cell says to a date, once the whole column has shown its order and its era."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta

from ...base.errors import quote
from ...base.language import _, current_language
from ..common.context import Reading, Table
from ..common.numerals import is_number
from ..common.refusals import Ambiguous, CaseError, no_table
from ..common.words import has_thai
from .names import FIRST_BUDDHIST_YEAR, common_year, full_year
from .periods import FIRST_DATE, LAST_DATE, PERIOD_DAYS, Period
from .spreadsheet_slips import unswapped, years_typed_short
from .stamps import Stamp
from .time_columns import Axis, not_a_time

_DAYS_TO_1904 = timedelta(1462)


def dates_of(
    table: Table, axis: Axis, stamps: list[Stamp], reading: Reading
) -> tuple[Table, list[date], Period | None]:
    """The rows that have a date, their dates, and the period if the cells name one."""
    cells = table.columns[axis.column]
    if reading.counts_from_1904:
        stamps = [_from_1904(each) if each.kind == "serial" else each for each in stamps]
    kind = _shared_kind(table, axis, stamps)
    written = [stamp.kind for stamp in stamps]
    stored = [
        at for at, cell in enumerate(cells) if cell in reading.date_cells or written[at] == "serial"
    ]
    stamps = _with_day_and_month_placed(table, axis, stamps, reading)
    if kind == "day" and (typed := unswapped(stamps, stored, are_months=axis.role == "month")):
        stamps = typed
        reading.remark("swapped_dates")
    years = _years(table, axis, stamps, {stamps[at].year or 0 for at in stored}, reading)
    from_sunday = kind == "week" and _weeks_start_on_sunday(stamps, years, reading)
    dates, kept = [], []
    for index, stamp in enumerate(reading.through(stamps, 0.7)):
        day = _date(kind, years[stamp.year or 0], stamp, from_sunday)
        if day and FIRST_DATE <= day <= LAST_DATE:
            dates.append(day)
            kept.append(index)
        elif _has_counts(table, axis, index):  # a form may have a row for week 53 in every year
            raise _no_such_date(table, axis, index, kind)
    if not kept:
        raise no_table()
    if len(kept) == len(stamps) and "serial" in written:
        index = written.index("serial")
        reading.remark("serial_dates", text=quote(cells[index]), date=dates[index])
    if len(kept) == len(stamps) and "either" in written:
        swapped = (at for at, each in enumerate(stamps) if each.part != each.day)
        index = next((at for at in swapped if written[at] == "either"), written.index("either"))
        code = "day_first" if stamps[index].kind == "either" else "month_first"
        reading.remark(code, text=quote(cells[index]), date=dates[index])
    period = next((each for each in PERIOD_DAYS if each == kind != "day"), None)
    return table.only(kept), dates, period


def _from_1904(serial: Stamp) -> Stamp:
    day = date(serial.year or 0, serial.part, serial.day) + _DAYS_TO_1904
    return Stamp(serial.kind, day.year, day.month, day.day)


def _shared_kind(table: Table, axis: Axis, stamps: list[Stamp]) -> str:
    """The period that every stamp names, or a `CaseError` at the first row that differs."""
    pairs = [stamp.part for stamp in stamps if stamp.kind == "pair"]
    # One month 13 is a slip; weeks go on from there.
    are_weeks = axis.role == "week" or (
        axis.role != "month" and len({part for part in pairs if part > 12}) > 2
    )
    same = {"either": "day", "serial": "day", "pair": "week" if are_weeks else "month"}
    kinds = [same.get(stamp.kind, stamp.kind) for stamp in stamps]
    counts = Counter(kinds)
    kind = counts.most_common(1)[0][0]
    # A spreadsheet turns some typed months into their first days, and leaves others as text.
    if counts.keys() == {"day", "month"} and all(stamp.day == 1 for stamp in stamps):
        kind, kinds = "month", ["month"] * len(kinds)
    # Jan 22, Jan 23 and Jan 24 are days with no year, not three Januaries.
    are_days = (
        axis.form == "dated"
        and kind == "month"
        and all((stamp.year or 0) <= 31 for stamp in stamps)
        and len({stamp.part for stamp in stamps}) < min(len({each.year for each in stamps}), 12)
    )
    for index, stamp in enumerate(stamps):
        if kinds[index] != kind or kind == "step":
            raise not_a_time(table, index, axis.column)
        if stamp.year is None or are_days:
            message = _(
                "Row {row}: {text} has no year. Write the date in full, such as 2023-01-31.",
                row=table.row_numbers[index],
                text=quote(_written(table, axis, index)),
            )
            raise CaseError("missing_year", None, message)
    return kind


def _with_day_and_month_placed(
    table: Table, axis: Axis, stamps: list[Stamp], reading: Reading
) -> list[Stamp]:
    """The stamps, once it is settled whether the day or the month comes first.

    Those of kind `either` are read day first; those that are not become `day`.
    """
    open_ = [
        at for at, each in enumerate(stamps) if each.kind == "either" and each.part != each.day
    ]
    order = reading.order
    if open_ and order is None:
        days_first = sum(stamps[at].day > 12 >= stamps[at].part for at in open_)
        months_first = sum(stamps[at].part > 12 >= stamps[at].day for at in open_)
        is_buddhist = (stamps[open_[0]].year or 0) >= FIRST_BUDDHIST_YEAR
        # Thai dates have the day first. Where rows disagree, the fewer are refused as impossible.
        if not (days_first or months_first or is_buddhist):
            possible = [
                at for at in open_ if 0 < stamps[at].day <= 12 and 0 < stamps[at].part <= 12
            ]
            if possible:
                raise _order_question(table.columns[axis.column][possible[0]], stamps[possible[0]])
        order = "month-first" if months_first > days_first else "day-first"
    if order != "month-first":
        return stamps
    return [
        Stamp("day", each.year, each.day, each.part) if each.kind == "either" else each
        for each in stamps
    ]


def _order_question(cell: str, stamp: Stamp) -> Ambiguous:
    from babel.dates import get_month_names

    names, text = get_month_names("wide", locale=current_language()), quote(cell)
    message = _(
        "In dates such as {text}, it cannot be told whether the day or the month comes first. "
        "Say which: order=day-first or order=month-first.",
        text=text,
    )
    options = {
        "day-first": _(
            "Day first: {text} is {day} {month}", text=text, day=stamp.day, month=names[stamp.part]
        ),
        "month-first": _(
            "Month first: {text} is {day} {month}",
            text=text,
            day=stamp.part,
            month=names[stamp.day],
        ),
    }
    return Ambiguous("ambiguous_dates", "order", message, options)


def _years(
    table: Table, axis: Axis, stamps: list[Stamp], stored: set[int], reading: Reading
) -> dict[int, int]:
    """Each year as written, in the common era. `stored` are those of a spreadsheet's dates."""
    written = list(dict.fromkeys(stamp.year or 0 for stamp in stamps))
    years = {year: common_year(year) for year in written}
    if buddhist := [year for year in written if year >= FIRST_BUDDHIST_YEAR]:
        reading.remark("buddhist_years", written=buddhist[0], year=years[buddhist[0]])
    is_thai = stamps[0].kind != "year" and has_thai(table.title + "".join(table.headings))
    short = years_typed_short(written, stored, is_thai=is_thai)
    short += [year for year in written if year < 100]
    if not short:
        return years
    era = reading.era if reading.era != "none" else None
    if era is None and max(full_year(year, "buddhist") for year in short) <= date.today().year + 1:
        index = next(at for at, stamp in enumerate(stamps) if stamp.year == short[0])
        raise era_question(_written(table, axis, index), stamps[index:], may_be_plain=False)
    years |= {year: full_year(year, era or "common") for year in short}
    if years[short[0]] != short[0]:
        reading.remark("short_years", written=f"{short[0]:02}", year=years[short[0]])
    return years


def era_question(cell: str, stamps: Sequence[Stamp], *, may_be_plain: bool) -> Ambiguous:
    """The question of which era a cell's year is in, or with `may_be_plain`, if it is a year."""
    year, text = stamps[0].year or 0, quote(cell)
    common = _("Common era: {text} is in {year}", text=text, year=full_year(year, "common"))
    buddhist_year = year if year >= FIRST_BUDDHIST_YEAR else 2500 + year % 100
    buddhist = _(
        "Buddhist era: {text} is in {buddhist}, which is {year}",
        text=text,
        buddhist=buddhist_year,
        year=common_year(buddhist_year),
    )
    options = {"common": common, "buddhist": buddhist}
    if may_be_plain:
        if year >= 100:
            del options["common" if year >= FIRST_BUDDHIST_YEAR else "buddhist"]
        options["none"] = _("Not a year: {text} is a plain number", text=text)
    message = _(
        "It cannot be told which year {text} stands for, if any. Say which: {options}.",
        text=text,
        options=", ".join(f"era={era}" for era in options),
    )
    if year >= 100 and not may_be_plain:
        cause = _("Excel turns a year typed as {short} into {year}.", short=year % 100, year=year)
        message = f"{cause} {message}"
    return Ambiguous("ambiguous_year", "era", message, options)


def _weeks_start_on_sunday(stamps: list[Stamp], years: dict[int, int], reading: Reading) -> bool:
    long_years = {years[stamp.year or 0] for stamp in stamps if stamp.part == 53}
    fits_monday, fits_sunday = (
        all(_week(year, 53, from_sunday) for year in long_years) for from_sunday in (False, True)
    )
    from_sunday = fits_sunday and not fits_monday
    reading.remark("sunday_weeks" if from_sunday else "iso_weeks")
    return from_sunday


def _week(year: int, week: int, from_sunday: bool) -> date | None:
    """A week's first day; `None` if the year has no such week.

    Week 1 is the first with four days in the year, in both the ISO and the MMWR calendar.
    """
    fourth = date(year, 1, 4)
    start = fourth + timedelta(7 * (week - 1) - (fourth.weekday() + from_sunday) % 7)
    return start if (start + timedelta(3)).year == year else None


def _date(kind: str, year: int, stamp: Stamp, from_sunday: bool) -> date | None:
    try:
        if kind == "week":
            return _week(year, stamp.part, from_sunday)
        return date(year, 3 * stamp.part - 2 if kind == "quarter" else stamp.part, stamp.day)
    except ValueError:
        return None


def _has_counts(table: Table, axis: Axis, index: int) -> bool:
    return axis.form != "parts" or any(
        is_number(column[index])
        for at, column in enumerate(table.columns)
        if at not in axis.columns
    )


def _written(table: Table, axis: Axis, index: int) -> str:
    return " ".join(table.columns[at][index] for at in axis.columns).strip()


def _no_such_date(table: Table, axis: Axis, index: int, kind: str) -> CaseError:
    row, text = table.row_numbers[index], quote(_written(table, axis, index))
    if kind == "week":
        message = _(
            "Row {row}: there is no such week as {text}. Most years have weeks 1 to 52. Correct "
            "it, or give each week's first day as a date.",
            row=row,
            text=text,
        )
    else:
        message = _(
            "Row {row}: there is no such date as {text}. Check the year, the month and the day, "
            "and that every row has them in the same order.",
            row=row,
            text=text,
        )
    return CaseError("impossible_date", None, message)
