"""The part of the counts that the link chooses: which columns, which rows, and what they count."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

import models
from models import CaseData, Floats, InputError, Observations, Scenario, _

from ..charts import date_axis, time_axis
from ..dates import read_date
from ..link import Link
from ..palette import Palette
from ..problems import blaming
from ..view import State

COLUMNS, KIND, FROM, TO, UNIT = OPTIONS = (
    "data.columns",
    "data.kind",
    "data.from",
    "data.to",
    "data.unit",
)
_DAY = 864e5


@dataclass(frozen=True)
class Counts:
    cases: CaseData
    #: By their places from 1: a column's name is part of the data, and so is kept out of links.
    columns: dict[int, str]
    #: `new`, `ill`, or `None` until the user says which.
    kind: str | None
    observed: Observations

    @property
    def values(self) -> Floats:
        return np.array(self.observed.values, float)

    @property
    def places(self) -> Floats:
        """Of each count along a chart's axis."""
        dates = self.observed.dates
        return _milliseconds(dates) if dates else np.array(self.observed.time)

    def places_of(self, times: Floats) -> Floats:
        """For times between the counts of people ill."""
        origin = self.observed.origin
        if origin is None:
            return times
        known = np.append(_milliseconds((origin,)), self.places)
        return np.interp(times, (0, *self.observed.time), known).round()

    def axis(self, palette: Palette, scenario: Scenario) -> dict[str, Any]:
        return date_axis(palette) if self.observed.dates else time_axis(palette, scenario)

    @property
    def title(self) -> str:
        return {"new": _("New cases"), "ill": _("People ill"), None: _("Count")}[self.kind]


def read_counts(state: State, cases: CaseData) -> Counts:
    link, asked = state.link, state.link.get(COLUMNS, "").split()
    every = dict(enumerate(cases.columns, 1))
    # A link may come with other counts than those that it was made for.
    columns = {place: name for place, name in every.items() if str(place) in asked} or {1: every[1]}
    kind = link.choice(KIND, ("new", "ill")) if KIND in link else None
    first, last = _window(link, cases)
    unit = unit_of_times(state, cases)
    with blaming(COLUMNS):
        observed = (replace(cases, period=unit) if unit else cases).observations(
            [*columns.values()],
            state.scenario.model.time_unit,
            "new" if kind == "new" else "ill",
            first,
            last,
        )
    return Counts(cases, columns, kind, observed)


def unit_of_times(state: State, cases: CaseData) -> Any:
    """For plain numbers whose unit the file does not name; `None` where there is no choice."""
    own = state.scenario.model.time_unit
    if cases.dates or cases.period or own not in models.DAYS:
        return None
    return state.link.choice(UNIT, models.DAYS, own)


def _window(link: Link, cases: CaseData) -> tuple[int, int]:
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
