"""Counts placed on a model's clock, as a fit needs them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, get_args

from ..base.language import _
from ..base.units import DAYS, TimeUnit
from .common.refusals import CaseError, check_choice
from .dates.periods import PERIOD_DAYS, Period, is_gap, period_ends, shifted, steps_of, usual_step

CountKind = Literal["new", "ill"]
Values = Sequence[float | None]


@dataclass(frozen=True)
class CountTable:
    """The fields of `CaseData` that hold its times and its counts."""

    dates: tuple[date, ...] | None
    time: tuple[float, ...] | None
    period: Period | None
    columns: dict[str, tuple[float | None, ...]]


@dataclass(frozen=True)
class Observations:
    """One series of counts in model time: give its `time` and `values` to `fit`.

    A count of `new` cases covers the time since the point before; a gap is a point with `None`.
    `origin` is the date of model time 0, and `dates` has each point's first day. With plain numbers
    both are `None`, and `offset` is the file's own time at model time 0.
    """

    time: tuple[float, ...]
    values: tuple[float | None, ...]
    origin: date | None = None
    dates: tuple[date, ...] | None = None
    offset: float = 0


def to_observations(
    cases: CountTable,
    columns: Sequence[str],
    time_unit: str,
    kind: CountKind,
    first: int,
    last: int | None,
) -> Observations:
    """Sum columns and put them in model time, as `CaseData.observations` describes."""
    check_choice("time_unit", time_unit, get_args(TimeUnit))
    check_choice("kind", kind, get_args(CountKind))
    window = _window(len(cases.dates or cases.time or ()), first, last)
    values = _summed(cases, columns, window)
    unit_days = next((days for unit, days in DAYS.items() if unit == time_unit), None)
    if cases.dates:
        return _dated(cases.dates, cases.period, window, values, unit_days, kind)
    scale = PERIOD_DAYS[cases.period] / unit_days if cases.period and unit_days else 1
    return _plain(cases.time or (), window, values, scale, kind)


def _window(count: int, first: int, last: int | None) -> slice:
    last = count - 1 if last is None else last
    if not (type(first) is type(last) is int and 0 <= first <= last < count):
        message = _(
            "Choose a first and a last row among the {count} that there are, in that order.",
            count=count,
        )
        raise CaseError("invalid_window", "first", message)
    return slice(first, last + 1)


def _summed(cases: CountTable, columns: Sequence[str], window: slice) -> Values:
    if not columns:
        raise CaseError("no_columns", "columns", _("Choose at least one column of counts."))
    for name in columns:
        check_choice("columns", name, list(cases.columns))
    rows = zip(*(cases.columns[name][window] for name in dict.fromkeys(columns)), strict=True)
    return [None if None in row else float(sum(filter(None, row))) for row in rows]


def _dated(
    dates: Sequence[date],
    period: Period | None,
    window: slice,
    values: Values,
    unit_days: float | None,
    kind: CountKind,
) -> Observations:
    starts, ends = dates[window], period_ends(dates, period)[window]
    step = (ends[0] - starts[0]).days
    # A model with no unit of time counts in periods.
    unit = unit_days or (PERIOD_DAYS[period] if period else step)
    if kind == "ill":
        origin = shifted(starts[0], period, -1) if period else starts[0] - timedelta(step)
        time = tuple((day - origin).days / unit for day in starts)
        return Observations(time, tuple(values), origin, tuple(starts))
    origin = reached = starts[0]
    points: list[tuple[float, float | None, date]] = []
    for start, end, value in zip(starts, ends, values, strict=True):
        if start > reached:
            points.append(((start - origin).days / unit, None, reached))
        points.append(((end - origin).days / unit, value, start))
        reached = end
    time, counts, firsts = zip(*points, strict=True)
    return Observations(time, counts, origin, firsts)


def _plain(
    all_times: Sequence[float], window: slice, values: Values, scale: float, kind: CountKind
) -> Observations:
    times, step = all_times[window], usual_step(all_times)
    start = _start(all_times, window.start, step)
    # The file's own clock is kept, unless it would start the model long before the first count.
    is_near = window.start == 0 and start <= times[-1] - start
    offset = 0.0 if is_near and (times[0] if kind == "ill" else start) >= 0 else start
    points: list[tuple[float, float | None]] = []
    if kind == "new" and start > offset:
        points.append((start, None))
    for (before, time), value in zip(pairwise([start, *times]), values, strict=True):
        if kind == "new" and step and is_gap(time - before, step):
            points.append((time - step, None))
        points.append((time, value))
    model_times = tuple((time - offset) * scale for time, _value in points)
    if min(steps_of(model_times), default=1) <= 0 or (kind == "new" and model_times[0] <= 0):
        message = _("Some times are too close together to tell apart. Count them from 0 or 1.")
        raise CaseError("times_too_close", "time", message)
    return Observations(model_times, tuple(value for _time, value in points), offset=offset)


def _start(times: Sequence[float], first: int, step: float | None) -> float:
    """When the period that ends at row `first` began."""
    time = times[first]
    if first and not is_gap(time - times[first - 1], step):
        return times[first - 1]
    steps = steps_of(times) or [1.0]
    if step is None and 0 < time <= max(steps):
        return 0.0
    start = time - (step or steps[0])
    # The usual step is rounded, and what is left over is no time before the first period.
    return 0.0 if abs(start) < 1e-5 * abs(time) else start
