"""The counts to be fitted, checked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Flags, Floats
from ...base.errors import InputError, choices, quote
from ...base.language import _
from ...base.number_text import exact_number, format_number
from ...model.model import Model
from ...model.quantity import check_amount
from ...scenario.scenario import MAX_TIMES

MAX_COUNTS = MAX_TIMES
INFECTIONS, INFECTIOUS = "infections", "infectious"
# Far beyond any real series, and far enough from a float's limits that squares stay finite.
_SMALLEST, _LARGEST = 1e-12, 1e15


@dataclass(frozen=True, eq=False)
class Counts:
    """A series of incidence or prevalence to fit. `values` has NaN where a count is missing.

    `summed` marks the compartments whose sum was counted, and is `None` for incidence.
    """

    time: Floats
    values: Floats
    summed: Flags | None

    @cached_property
    def compared(self) -> Flags:
        """Which counts enter the likelihood: not the missing, nor incidence at time 0."""
        known: Flags = ~np.isnan(self.values)
        return known & (self.time > 0) if self.summed is None else known

    @cached_property
    def observed(self) -> Floats:
        """The values that enter the likelihood."""
        return self.values[self.compared]

    @property
    def span(self) -> float:
        """The last time."""
        return float(self.time[-1])

    @property
    def places(self) -> list[int]:
        """The indices of the compared counts among all."""
        return [*map(int, np.flatnonzero(self.compared))]

    @property
    def are_whole(self) -> bool:
        """Whether every compared count is a whole number."""
        return not (self.observed % 1).any()

    def as_differences(self) -> "Counts | None":
        """Each period's own count, if these could be running totals of new cases.

        A total may be corrected downwards a little, now and then. That period then has none.
        """
        known = ~np.isnan(self.values)
        time, totals = self.time[known], self.values[known]
        steps = np.diff(totals, prepend=0)
        is_total = (steps >= -0.01 * totals).all() and (steps < 0).sum() <= steps.size // 10
        if self.summed is not None or not is_total or not steps[time > 0][1:].any():
            return None
        return Counts(time, np.maximum(steps, 0), None)

    def with_usual_first_period(self) -> "Counts | None":
        """A copy with a gap before the first count, if its period is unusually long."""
        if self.summed is not None or not self.compared[0] or self.time.size < 3:
            return None
        usual = float(np.median(np.diff(self.time)[:5]))
        if self.time[0] < 1.25 * usual:
            return None
        return Counts(
            np.insert(self.time, 0, self.time[0] - usual), np.insert(self.values, 0, np.nan), None
        )

    def without(self, places: Iterable[int]) -> "Counts":
        """A copy in which the counts at these indices are missing."""
        values = self.values.copy()
        values[[*places]] = np.nan
        return Counts(self.time, values, self.summed)


def summed_compartments(model: Model, observes: str) -> Flags | None:
    """The compartments whose sum is counted; `None` if it is new infections."""
    valid = [INFECTIONS, INFECTIOUS, *model.compartments]
    if observes not in valid:
        message = _("The counts cannot be of {name}.", name=quote(observes))
        raise InputError("unknown_observation", "observes", f"{message} {choices(observes, valid)}")
    if observes in model.compartments:
        return np.isin(model.compartments, [observes])
    return model.is_infectious if observes == INFECTIOUS else None


def checked_counts(
    model: Model, time: Iterable[float], values: Iterable[float | None], observes: str
) -> Counts:
    """The counts to fit, or an `InputError` that names the row at fault."""
    summed = summed_compartments(model, observes)
    times, given = _listed(time, "time"), _listed(values, "values")
    if len(times) != len(given):
        message = _(
            "There are {times} times and {counts} counts. Give one count for each time, "
            "with null where one is missing.",
            times=format_number(len(times)),
            counts=format_number(len(given)),
        )
        raise InputError("lengths_differ", "values", message)
    counts = Counts(_checked_times(times), _checked_values(given), summed)
    if counts.observed.size and counts.observed.max() < _SMALLEST:
        message = _("Every count is 0, so there is no outbreak to fit. Choose counts with cases.")
        raise InputError("all_zeros", "values", message)
    if counts.observed.size and counts.span < _SMALLEST:
        message = _("The last time must be more than 0. Count time from the start of the outbreak.")
        raise InputError("not_positive", "time", message)
    return counts


def check_enough(counts: Counts, unknowns: int) -> None:
    """Refuse unless counts outnumber unknowns, the least that says anything of the noise."""
    if counts.observed.size <= unknowns:
        message = _(
            "There are too few counts: {counts}, with {unknowns} to estimate. "
            "Give at least {needed} counts, or estimate less.",
            counts=counts.observed.size,
            unknowns=unknowns,
            needed=unknowns + 1,
        )
        raise InputError("too_few_points", "values", message)


def _listed(given: Iterable[object], field: str) -> list[object]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        message = _(
            "`{field}` must be {wanted}, not {value}.",
            field=field,
            wanted=_("a list"),
            value=quote(given),
        )
        raise InputError("wrong_type", field, message)
    listed = [*given]
    if len(listed) > MAX_COUNTS:
        message = _(
            "There are {count} rows to fit; the limit is {limit}. Add them up by week or month, "
            "or fit a part.",
            count=format_number(len(listed)),
            limit=format_number(MAX_COUNTS),
        )
        raise InputError("too_many_times", field, message)
    return listed


def _checked_times(times: list[object]) -> Floats:
    checked = np.empty(len(times))
    for index, time in enumerate(times):
        field = f"time.{index}"
        checked[index] = checked_size(time, _("The time in row {row}", row=index + 1), field)
        if index and checked[index] <= checked[index - 1]:
            message = _(
                "The times must rise, but row {row} has {later} after {earlier}. "
                "Put the rows in order, with each time once.",
                row=index + 1,
                later=exact_number(checked[index]),
                earlier=exact_number(checked[index - 1]),
            )
            raise InputError("times_not_rising", field, message)
    return checked


def _checked_values(values: list[object]) -> Floats:
    checked = np.full(len(values), np.nan)
    for index, value in enumerate(values):
        # NaN is how NumPy and pandas write a blank.
        if value is not None and not (isinstance(value, float) and math.isnan(value)):
            name = _("The count in row {row}", row=index + 1)
            checked[index] = checked_size(value, name, f"values.{index}")
    return checked


def checked_size(value: object, name: str, field: str) -> float:
    """The value as a float, or an `InputError` unless it is a number from 0 to 1e15."""
    number = check_amount(value, name, field)
    if number > _LARGEST:
        message = _(
            "{name} is {value}; the limit is {limit}. Check it for a slip.",
            name=name,
            value=exact_number(number),
            limit=format_number(_LARGEST),
        )
        raise InputError("too_large", field, message)
    return number
