"""A scenario run on past its time span, so that no claim rests on where the chart ends."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np

from .errors import InputError
from .kernel import dense
from .kernel.jit import Floats
from .scenario import Scenario
from .solver import solve
from .units import DAYS

Ending = Literal["over", "steady", "repeats", "limit", "failed"]

_STRIDE = 10
# A longer run is not begun if it may need more steps than this: a drag waits for it.
_MOST_STEPS = 20_000
_MOST_YEARS = 200
_HALF_LIVES = 10
# Shares of the peak: too few to add to any total, and too few to be part of a wave.
_NEGLIGIBLE = 1e-7
_WAVE_IS_OVER = 1e-5
# Heights that differ by less than this share are the same to a reader.
_SAME = 1e-3


@dataclass(frozen=True)
class LongRun:
    """What happens from time 0 to `until`, which is the horizon or later.

    `ending` says why it looked no further:

    - `over`: the infected are all but gone, and are not on their way back;
    - `steady`: they stay at one level;
    - `repeats`: they come in waves that no longer grow;
    - `limit`: they were still changing at the furthest time that is tried;
    - `failed`: the equations could not be solved any further.
    """

    until: float
    ending: Ending
    #: The most who are infectious at once, and when.
    peak: float
    peak_time: float
    #: False if they are highest at `until`, because they level off or still climb.
    has_crest: bool
    #: The most who are infectious at once within the time span.
    peak_in_span: float
    #: All infections by `until`.
    infections: float
    #: The end of the wave that the horizon, the last campaign or the peak falls in, whichever
    #: is last. If no wave is under way, the later of the horizon and the last campaign's end.
    wave_end: float
    #: The infectious at `until`, and whether the infected are growing then.
    infectious_at_end: float
    is_rising: bool
    #: The fewest infected before the peak. A logarithm, since it can be too small for a float.
    log10_fewest: float
    _scenario: Scenario = field(repr=False, compare=False)
    _cumulative: dense.Steps = field(repr=False, compare=False)

    @property
    def settled(self) -> bool:
        """Whether a longer run would show nothing new. If not, nothing is known past `until`."""
        return self.ending in ("over", "steady", "repeats")

    @property
    def peaks_later(self) -> bool:
        """Whether more are infectious at some time past the span than at any within it."""
        return self.peak > self.peak_in_span * (1 + _SAME)

    @property
    def peaks_from_a_fraction(self) -> bool:
        """Whether the infected fall to well under one person before they grow to the peak."""
        scenario = self._scenario
        at_start = scenario.initial_state[scenario.model.is_infected].sum()
        return bool(scenario.model.counts_people and 10**self.log10_fewest < min(at_start, 1) / 2)

    def infections_by(self, time: float) -> float | None:
        """All infections up to any time; `None` if the equations cannot be solved so far."""
        if time <= self.until or self.ending == "over":
            return float(dense.sample(self._cumulative, np.array([min(time, self.until)]))[0, 0])
        steps = None if self.ending == "failed" else _solved_until(self._scenario, time)
        return None if steps is None else float(dense.sample(steps, np.array([time]))[0, -2])


@lru_cache(maxsize=64)
def long_run(scenario: Scenario) -> LongRun:
    """Run on past the last campaign until the infection settles, or to a limit.

    It raises only what `simulate` would: a failure past the horizon is the ending `failed`.
    """
    limit, steps = _limit(scenario), solve(scenario)
    while True:
        course = _Course(scenario, steps)
        ending = course.ending(limit)
        stride = min(_STRIDE, _MOST_STEPS / steps.knots.size)
        if ending or course.until >= limit or stride < 1.5:
            return course.described(ending or "limit")
        further = min(course.until * stride, limit)
        longer = _solved_until(scenario, further)
        if longer is None:
            nearer = _solved_until(scenario, math.sqrt(course.until) * math.sqrt(further))
            course = course if nearer is None else _Course(scenario, nearer)
            return course.described(course.ending(limit) or "failed")
        steps = longer


def last_change(scenario: Scenario) -> float:
    """The time from which no campaign moves a parameter any more."""
    return max(
        (
            each.start + each.ramp if each.end is None else each.end + _HALF_LIVES * each.fade
            for each in scenario.campaigns
        ),
        default=0.0,
    )


def _limit(scenario: Scenario) -> float:
    """100 times the span or the campaigns; but past 200 years, or with seasons, only 10 times."""
    model = scenario.model
    span = max(scenario.horizon, model.definition.horizon, last_change(scenario))
    if model.depends_on_time:
        return 10 * span
    unit = model.time_unit
    lifetimes = round(_MOST_YEARS * 365 / DAYS[unit], -2) if unit in DAYS else math.inf
    return min(100 * span, max(10 * span, lifetimes))


def _solved_until(scenario: Scenario, time: float) -> dense.Steps | None:
    try:
        return solve(scenario.with_values({"horizon": time}))
    except InputError:
        return None


class _Course:
    """The infected over one run. Only they are read, since other compartments may just count."""

    def __init__(self, scenario: Scenario, steps: dense.Steps) -> None:
        model = scenario.model
        self.scenario, self.steps, self.until = scenario, steps, float(steps.knots[-1])
        self.times, rows = dense.survey(steps)
        self.infections = float(rows[-1, -2])
        self.crests = dense.crests(steps, self.times, rows, model.is_infectious)
        self.peak = float(self.crests[:, 1].max())
        self.infectious: Floats = rows[:, :-2] @ model.is_infectious
        infected = np.maximum(rows[:, :-2] @ model.is_infected, 1e-300)
        self.log_infected: Floats = rows[:, -1] if steps.scaled.any() else np.log(infected)

    def ending(self, limit: float) -> Ending | None:
        """How it has settled, judged on the later half of the time since the last campaign."""
        quiet = last_change(self.scenario)
        # A rate with time in it may change at any moment, so nothing is concluded early.
        is_early = self.scenario.model.depends_on_time and self.until < limit
        if self.until < 1.5 * quiet or is_early:
            return None
        marks = np.linspace((quiet + self.until) / 2, self.until, 3)
        if self._is_over(marks[0], limit):
            return "over"
        late = self.infectious[np.searchsorted(self.times, marks[0], "right") - 1 :]
        # A drift too slow to see so far must also be too slow to matter by the limit.
        allowed = _SAME * min(1, self.until / limit)
        if np.ptp(late) <= allowed * late.max():
            return "steady"
        times, heights = self.crests[1:-1].T
        earlier, later = (
            heights[(times > marks[0]) & (times <= marks[1])],
            heights[times > marks[1]],
        )
        is_periodic = (
            earlier.size
            and later.size
            and abs(later.max() - earlier.max()) <= allowed * later.max()
            and self.infectious[-1] <= later.max() * (1 + _SAME)
        )
        return "repeats" if is_periodic else None

    def _is_over(self, since: float, limit: float) -> bool:
        if not self.steps.scaled.any():
            # Without logarithms, so few are lost in the solver's error and have no trend.
            most = self.log_infected[np.searchsorted(self.times, since, "right") - 1 :].max()
            return bool(math.exp(most) <= max(_NEGLIGIBLE * self.peak, 1e-299))
        if self.log_infected[-1] > self.log_infected.max() + math.log(_NEGLIGIBLE):
            return False
        # Seasons need a long stretch to average out; otherwise the latest trend says most.
        gap = (self.until - since) / (2 if self.scenario.model.depends_on_time else 50)
        first, middle, last = dense.sample(self.steps, self.until - gap * np.arange(3)[::-1])[:, -1]
        # Births and waning slow the fall. If it went on slowing so, would it turn by the limit?
        fall, slowing = last - middle, max((last - middle) - (middle - first), 0)
        return bool(fall + slowing * (1 + (limit - self.until) / gap) < 0)

    def described(self, ending: Ending) -> LongRun:
        scenario, (times, heights) = self.scenario, self.crests.T
        # On a plateau the highest point is the solver's noise; of equal waves, the first counts.
        is_highest = heights >= self.peak * (1 - 1e-6)
        is_plateau = is_highest[-1] and not is_highest[0] and ending != "repeats"
        peak_time = self.until if is_plateau else float(times[is_highest.argmax()])
        at_horizon = dense.sample(self.steps, np.array([scenario.horizon]))[0, :-2]
        in_span = max(
            heights[times <= scenario.horizon].max(), at_horizon @ scenario.model.is_infectious
        )
        since = max(scenario.horizon, last_change(scenario), 0 if is_plateau else peak_time)
        totals = np.ascontiguousarray(self.steps.quartics[:, :, -2:])
        return LongRun(
            until=self.until,
            ending=ending,
            peak=self.peak,
            peak_time=peak_time,
            has_crest=not is_plateau,
            peak_in_span=float(in_span),
            infections=self.infections,
            wave_end=self._wave_end(min(since, self.until)),
            infectious_at_end=float(self.infectious[-1]),
            is_rising=ending in ("limit", "failed")
            and bool(self.log_infected[-1] > self.log_infected[-2] + 1e-9),
            log10_fewest=float(self.log_infected[self.times <= peak_time].min() / math.log(10)),
            _scenario=scenario,
            _cumulative=self.steps._replace(quartics=totals, scaled=self.steps.scaled[:0].copy()),
        )

    def _wave_end(self, since: float) -> float:
        """Where the first fall after `since` ends: in a trough, on a level, or with few left."""
        ahead = self.times >= since
        times, logs = self.times[ahead], self.log_infected[ahead]
        fallen = np.maximum.accumulate(logs) - logs
        if not (fallen > _SAME).any():
            return since
        falls = int((fallen > _SAME).argmax())
        times, logs = times[falls:], logs[falls:]
        turned = logs - np.minimum.accumulate(logs) > _SAME
        trough = logs[: turned.argmax() if turned.any() else None].min()
        few = self.log_infected.max() + math.log(_WAVE_IS_OVER)
        floor = max(trough + 10 * _SAME, few)
        last = int((logs <= floor).argmax())
        if not last:
            return since if logs[0] <= few else float(times[0])
        return float(np.interp(floor, logs[[last, last - 1]], times[[last, last - 1]]))
