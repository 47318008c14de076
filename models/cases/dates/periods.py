"""How far apart the rows are, and where rows are missing."""

import calendar
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal

Period = Literal["day", "week", "month", "quarter", "year"]

MONTHS: dict[Period | None, int] = {"month": 1, "quarter": 3, "year": 12}
PERIOD_DAYS: dict[Period, float] = {
    "day": 1,
    "week": 7,
    "month": 365.25 / 12,
    "quarter": 365.25 / 4,
    "year": 365.25,
}
FIRST_DATE, LAST_DATE = date(1500, 1, 1), date(2200, 12, 31)
# A row that comes this many steps after the last has room for a missing one before it.
_GAP = 1.75


def steps_of(times: Sequence[float]) -> list[float]:
    """The difference between each time and the next."""
    return [after - before for before, after in pairwise(times)]


def usual_step(times: Sequence[float]) -> float | None:
    """The step between at least half of these rising times, if there is one."""
    counts: Counter[float] = Counter()
    for step, count in Counter(steps_of(times)).items():
        counts[float(f"{step:.6g}")] += count
    if not counts:
        return None
    step = max(counts, key=lambda step: (counts[step], -step))
    return step if 2 * counts[step] >= len(times) - 1 else None


def is_gap(distance: float, step: float | None) -> bool:
    """Whether two rows this far apart have room for a missing one, at the usual `step`."""
    return step is not None and distance >= _GAP * step


def shifted(day: date, period: Period, count: int) -> date:
    """The date `count` periods later. A day that its month lacks becomes the month's last."""
    if period not in MONTHS:
        return day + timedelta(count * PERIOD_DAYS[period])
    year, month = divmod(_month_index(day) + count * MONTHS[period], 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _month_index(day: date) -> int:
    return 12 * day.year + day.month - 1


def are_month_ends(dates: Sequence[date]) -> bool:
    """Whether there are several dates, and each is the last day of a month."""
    return len(dates) > 1 and all((day + timedelta(1)).day == 1 for day in dates)


def period_of(dates: Sequence[date]) -> Period | None:
    """The period that rising dates show by their spacing; `None` if they show none."""
    if len(dates) < 2:
        return None
    if all(day.day == dates[0].day for day in dates) or are_month_ends(dates):
        months = set(steps_of([_month_index(day) for day in dates]))
        for period in ("year", "quarter"):
            if MONTHS[period] in months and all(each % MONTHS[period] == 0 for each in months):
                return period
        if 1 in months:
            return "month"
    ordinals = [day.toordinal() for day in dates]
    days = set(steps_of(ordinals))
    if 7 in days and all(each % 7 == 0 for each in days):
        return "week"
    return "day" if 1 in days and (len(dates) < 5 or (usual_step(ordinals) or 1) < 7) else None


def period_ends(dates: Sequence[date], period: Period | None) -> list[date]:
    """The day after each row's period: the next row's date, unless a gap lies between."""
    if period in MONTHS and period:
        return [shifted(day, period, 1) for day in dates]
    if period:
        length = timedelta(PERIOD_DAYS[period])
        return [day + length for day in dates]
    ordinals = [day.toordinal() for day in dates]
    step = usual_step(ordinals)
    last = timedelta(step or (steps_of(ordinals) or [1])[-1])
    ends = [
        day + last if is_gap((after - day).days, step) else after for day, after in pairwise(dates)
    ]
    return [*ends, dates[-1] + last]
