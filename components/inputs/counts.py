"""The part of the counts that the link chooses: which columns, which rows, and what they count."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

import models
from models import CaseData, Floats, InputError, Observations, _

from ..link.dates import date_text, read_date
from ..link.query import Link
from ..ui.forms import amount
from ..ui.problems import blaming
from ..ui.state import State

COLUMNS, KIND, FROM, TO, UNIT, TOTALS, SKIPPED, FIRST = OPTIONS = (
    "data.columns",
    "data.kind",
    "data.from",
    "data.to",
    "data.unit",
    "data.totals",
    "data.skip",
    "data.first",
)
_DAY = 864e5


@dataclass(frozen=True)
class Counts:
    """A case file, and the observations that the link's choices take from it."""

    cases: CaseData
    #: By their places from 1: a column's name is part of the data, and so is kept out of links.
    columns: dict[int, str]
    #: `new`, `ill`, or `None` until the user says which.
    kind: str | None
    observed: Observations
    #: The file's rows, from 0, that gave a count, and those that were left out on purpose.
    rows: tuple[int, ...]
    skipped: tuple[int, ...]
    #: Whether the file's counts are running totals, of which `observed` has the differences.
    are_totals: bool
    #: Whether a gap was put before the first count.
    is_first_alone: bool
    #: Whether the times are plain numbers whose unit nobody has named.
    needs_unit: bool

    @property
    def last_time(self) -> float:
        """The model time of the last count that is not missing."""
        return last_counted(self.observed.time, self.observed.values)

    @property
    def never_fall(self) -> bool:
        """Whether four or more counts rise without ever falling, as running totals do."""
        known = self.values[~np.isnan(self.values)]
        return bool(known.size > 3 and known[0] < known[-1] and (np.diff(known) >= 0).all())

    def row_of(self, place: int) -> int:
        """The file's row for a count, which gaps may have moved."""
        return self.rows[sum(each is not None for each in self.observed.values[:place])]

    def row_text(self, row: int) -> str:
        """The date or time of a row of the file, as it stands in a sentence."""
        dates, times = self.cases.dates, self.cases.time or ()
        return date_text(dates[row]) if dates else models.exact_number(times[row])

    @property
    def values(self) -> Floats:
        """The counts in use, with NaN for each that is missing."""
        return np.array(self.observed.values, float)

    @property
    def places(self) -> Floats:
        """Each count's place on a chart's axis: milliseconds if it has a date, or model time."""
        dates = self.observed.dates
        return _milliseconds(dates) if dates else np.array(self.observed.time)

    def places_of(self, times: Floats) -> Floats:
        """The places on that axis of any model times, such as those of a fitted curve."""
        origin = self.observed.origin
        if origin is None:
            return times
        known = np.append(_milliseconds((origin,)), self.places)
        return np.interp(times, (0, *self.observed.time), known).round()

    @property
    def title(self) -> str:
        """What is counted, as the title of an axis: incidence, prevalence or not yet said."""
        return {"new": _("New cases"), "ill": _("People ill"), None: _("Count")}[self.kind]


def read_counts(state: State, cases: CaseData) -> Counts:
    """Apply the link's `data.` keys to a case file: its columns, window, unit and mends."""
    link, asked = state.link, state.link.get(COLUMNS, "").split()
    every = dict(enumerate(cases.columns, 1))
    # A link may come with other counts than those that it was made for.
    columns = {place: name for place, name in every.items() if str(place) in asked} or {1: every[1]}
    kind = link.choice(KIND, ("new", "ill")) if KIND in link else None
    first, last = _window(link, cases)
    unit = unit_of_times(state, cases)
    are_totals = link.is_on(TOTALS) and kind == "new"
    skipped = _skipped(link, cases)
    used = {name: _mended(cases.columns[name], skipped, are_totals) for name in columns.values()}
    with blaming(COLUMNS):
        observed = replace(cases, period=unit or cases.period, columns=used).observations(
            [*used], state.scenario.model.time_unit, "new" if kind == "new" else "ill", first, last
        )
    rows = [row for row in range(first, last + 1) if all(v[row] is not None for v in used.values())]
    alone = _with_first_alone(link, observed) if kind == "new" else None
    return Counts(
        cases,
        columns,
        kind,
        alone or observed,
        tuple(rows),
        skipped,
        are_totals,
        is_first_alone=alone is not None,
        needs_unit=unit is not None and UNIT not in link,
    )


def last_counted(time: Sequence[float], values: Sequence[float | None]) -> float:
    """The time of the last value that is not missing; the last time, if all are."""
    pairs = zip(reversed(time), reversed(values), strict=True)
    return next((moment for moment, value in pairs if value is not None), time[-1])


def _skipped(link: Link, cases: CaseData) -> tuple[int, ...]:
    """The rows to leave out, from 0. A link may come with fewer rows than it was made for."""
    asked, size = link.get(SKIPPED, "").split(), len(cases.dates or cases.time or ())
    if not all(word.isdecimal() and len(word) < 10 for word in asked):
        message = _("The counts to leave out must be row numbers, apart by spaces.")
        raise InputError("not_a_number", SKIPPED, message)
    return tuple(sorted({int(word) - 1 for word in asked if 0 < int(word) <= size}))


def _mended(
    column: tuple[float | None, ...], skipped: tuple[int, ...], are_totals: bool
) -> tuple[float | None, ...]:
    values = [*column]
    if are_totals:
        # A total that is missing, or corrected downwards, leaves its period's own count unknown.
        steps = np.diff(np.array(column, float), prepend=0).round(12)
        values = [step if step >= 0 else None for step in steps.tolist()]
    for row in skipped:
        values[row] = None
    return tuple(values)


def _with_first_alone(link: Link, observed: Observations) -> Observations | None:
    """With a gap up to the first count's own period, if the link says how long that is."""
    length = amount(link, FIRST, _("The first period"))
    if not length or length >= observed.time[0] or observed.values[0] is None:
        return None
    return replace(
        observed,
        time=(observed.time[0] - length, *observed.time),
        values=(None, *observed.values),
        dates=observed.dates and (observed.dates[0], *observed.dates),
    )


def unit_of_times(state: State, cases: CaseData) -> Any:
    """The unit chosen for times that are plain numbers; `None` where there is no choice."""
    own = state.scenario.model.time_unit
    if cases.dates or cases.period or own not in models.DAYS:
        return None
    return state.link.choice(UNIT, models.DAYS, own)


def _window(link: Link, cases: CaseData) -> tuple[int, int]:
    """The first and last rows, from 0, that lie between `data.from` and `data.to`."""
    times: Any = cases.dates or cases.time
    start, end = (_bound(link, key, is_date=bool(cases.dates)) for key in (FROM, TO))
    first = 0 if start is None else bisect_left(times, start)
    last = len(times) - 1 if end is None else bisect_right(times, end) - 1
    if first > last:
        key = TO if end is not None else FROM
        raise InputError(
            "empty_window",
            key,
            _("No count lies between these two. Widen them, or leave them empty."),
        )
    return first, last


def _bound(link: Link, key: str, *, is_date: bool) -> date | float | None:
    text = link.get(key, "").strip()
    if not text:
        return None
    if not is_date:
        return models.parse_number(text, key, count=True)
    if len(text) == 4 and text.isdecimal():
        text += "-1-1" if key == FROM else "-12-31"
    return read_date(text, key)


def _milliseconds(dates: tuple[date, ...]) -> Floats:
    return np.array([(day - date(1970, 1, 1)).days * _DAY for day in dates])
