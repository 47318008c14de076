"""Which column, or which columns together, hold time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from ...base.errors import choices, quote
from ...base.language import _
from ..common.context import Table
from ..common.numerals import is_number, number_in
from ..common.refusals import MAX_SERIES, Ambiguous, CaseError, no_table, too_many_cells
from ..common.words import is_counts_heading, is_missing, is_row_number_heading, is_total, time_role
from .names import is_year
from .periods import usual_step
from .stamps import Stamp, stamp_of, stamp_under

_SAMPLE = 60
_PARTS = ("week", "month", "quarter")


@dataclass(frozen=True)
class Axis:
    """The column that holds time, with the `year` and `month` columns that complete it.

    `form` is `dated`, `parts` (`column` needs a `year`, and `role` is its period) or `plain`.
    """

    form: str
    column: int
    role: str | None
    year: int | None = None
    month: int | None = None
    is_named: bool = True

    @property
    def columns(self) -> list[int]:
        """The indices of its columns, the coarsest first."""
        return [each for each in (self.year, self.month, self.column) if each is not None]

    def name(self, table: Table) -> str:
        """Its headings together, as `time_column` names it: `Year + Week`."""
        return " + ".join(table.headings[each] for each in self.columns)


def choose_axis(table: Table, wanted: str | None) -> tuple[Axis, list[Axis]]:
    """The time axis to use, which is the one `wanted` if any, and others that could serve."""
    samples = {at: sample for at, each in enumerate(table.columns) if (sample := _sample(each))}
    if len(samples) > 2 * MAX_SERIES:
        raise too_many_cells()
    if table.sources:
        samples.pop(len(table.columns) - 1, None)
    axes = _named_axes(table, samples)
    # A column that never changes, such as the date of the report, is the last resort.
    axes.sort(key=lambda axis: all(len(set(table.columns[at])) == 1 for at in axis.columns))
    taken = {column for axis in axes for column in axis.columns}
    numeric = [at for at in samples if at not in taken and _mostly(is_number, samples[at])]
    spare = [
        Axis("plain", at, None, is_named=False)
        for at in sorted(numeric, key=lambda at: is_row_number_heading(table.headings[at]))
        if not is_counts_heading(table.headings[at])
    ]
    steady = [axis for axis in spare if _is_steady(samples[axis.column])]
    offered = axes + [axis for axis in steady if not axes or len(samples[axis.column]) > 3]
    if wanted is not None:
        every = {axis.name(table): axis for axis in offered}
        every |= {table.headings[at]: Axis("plain", at, None, is_named=False) for at in numeric}
        if wanted not in every:
            message = _("There is no column of dates or times named {name}.", name=quote(wanted))
            names = list(every)[:50]
            raise CaseError("unknown_column", "time_column", f"{message} {choices(wanted, names)}")
        return every[wanted], [axis for axis in offered if axis != every[wanted]]
    for at in () if axes else samples:
        if time_role(table.headings[at]):
            raise not_a_time(table, table.columns[at].index(samples[at][0]), at)
    if axes or (steady and steady[0] == spare[0]):
        return offered[0], offered[1:]
    raise _no_axis(table, samples, spare if len(numeric) > 1 else [])


def _sample(column: Sequence[str]) -> list[str]:
    cells = islice(filter(None, column), 4 * _SAMPLE)
    return list(
        islice((each for each in cells if not (is_missing(each) or is_total(each))), _SAMPLE)
    )


def _mostly(test: Callable[[str], object], sample: list[str]) -> bool:
    """Whether half the cells pass, or the first two: footnotes are seldom at the top."""
    passed = [bool(test(cell)) for cell in sample]
    return 2 * sum(passed) >= len(passed) or all(passed[:2])


def _named_axes(table: Table, samples: dict[int, list[str]]) -> list[Axis]:
    """Those that a heading or the cells show to be time, the finest first."""
    dated, plain = [], []
    found: dict[str, int] = {}
    for at, sample in samples.items():
        heading = table.headings[at]
        role = time_role(heading)
        kind = _kind(sample, role, is_counts_heading(heading))
        if kind == "dated":
            dated.append(Axis("dated", at, role))
        elif kind:
            found.setdefault(kind, at)
            if kind != "year" and (role or kind == "step"):
                plain.append(Axis("plain", at, {"step": "day", "date": "day"}.get(kind, kind)))
    year = found.get("year", found.get("years?"))
    if year is None and any(part in found for part in _PARTS):
        year = next((at for at in samples if _are_years(table.headings[at], samples[at])), None)
    day = found.get("day", found.get("date"))
    parts = [Axis("parts", found[part], part, year) for part in _PARTS if part in found]
    if day is not None and "month" in found and _are_days_of_a_month(table.columns[day]):
        parts.insert(0, Axis("parts", day, "day", year, found["month"]))
    days = [axis for axis in plain if axis.role == "day" and not parts]
    used = {column for axis in parts + days for column in axis.columns}
    yearly = [Axis("dated", found["year"], "year")] if "year" in found and not parts else []
    rest = [axis for axis in plain if axis.column not in used]
    return dated + parts + yearly + days + rest


def _kind(sample: list[str], role: str | None, is_counted: bool) -> str | None:
    """`dated`, or the part of time that a column holds."""

    def stamp(cell: str) -> Stamp:
        found = stamp_of(cell) if is_counted else stamp_under(cell, role)
        return found or Stamp("", None)

    if _mostly(lambda cell: stamp(cell).kind == "year", sample):
        return "year"
    if _mostly(lambda cell: stamp(cell).year is not None or stamp(cell).kind == "day", sample):
        return "dated"
    for kind in (*_PARTS, "step"):
        if _mostly(lambda cell, kind=kind: stamp(cell).kind == kind, sample):  # type: ignore[misc]
            return kind
    if role == "year":
        # Even if it is unreadable: the weeks beside it must not pass for plain numbers.
        return "years?"
    if role is None or not _mostly(is_number, sample):
        return None
    return role


def _are_days_of_a_month(cells: Sequence[str]) -> bool:
    """Whether these are days of months. Days since an outbreak began go on past 31."""
    return len({cell for cell in cells[:1000] if cell.isdigit()}) <= 40


def _are_years(heading: str, sample: list[str]) -> bool:
    years = {number_in(cell, "point") or 0 for cell in sample}
    is_close = max(years) - min(years) < len(years) + 2
    return not is_counts_heading(heading) and all(map(is_year, years)) and is_close


def _is_steady(sample: list[str]) -> bool:
    """Whether the numbers run one way, mostly by one step."""
    read = (number_in(cell, "comma" if "," in cell else "point") for cell in sample)
    numbers = [number for number in read if number is not None]
    steps = [after - before for before, after in pairwise(numbers) if after != before]
    is_one_way = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    is_finite = all(abs(number) < 1e15 for number in numbers)
    return bool(steps) and is_one_way and is_finite and bool(usual_step(sorted(set(numbers))))


def _no_axis(table: Table, samples: dict[int, list[str]], spare: list[Axis]) -> CaseError:
    if not spare:
        return no_table()
    message = _("It is not clear which column holds the time. Choose one.")
    options = {
        axis.name(table): _(
            "{column}, which starts with {text}",
            column=quote(axis.name(table)),
            text=quote(samples[axis.column][0]),
        )
        for axis in spare[:20]
    }
    return Ambiguous("ambiguous_time_column", "time_column", message, options)


def not_a_time(table: Table, index: int, column: int) -> CaseError:
    """The error for a cell of the time column that is blank or is not a time like the others."""
    cell, row, name = table.columns[column][index], table.row_numbers[index], table.headings[column]
    if not cell:
        message = _(
            "Row {row} has counts, but nothing in the column {column}. Fill that in, or delete "
            "the row.",
            row=row,
            column=quote(name),
        )
        return CaseError("missing_time", None, message)
    message = _(
        "Row {row}, column {column}: {text} is not a date or time like the others. Write dates "
        "in one way, such as 2023-01-31, or delete the row.",
        row=row,
        column=quote(name),
        text=quote(cell),
    )
    return CaseError("not_a_date", None, message)
