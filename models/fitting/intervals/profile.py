"""Intervals by profile likelihood: how far a number can be pushed while the rest make up for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ..likelihood.problem import Problem, Residuals, Trial

_PRECISION = 2e-3
_MOST_STEPS = 40
_MOST_STALLS = 3
_SHORTEST_STEP, _LONGEST_STEP = 1e-5, 2.0
#: A reproduction number beyond these is no longer an end that the data have set.
R_RANGE = (math.log(1e-3), math.log(1e4))


class WorkSpentError(Exception):
    """The profiles have had all the work that they are allowed."""


@dataclass(frozen=True)
class Measure:
    """What is profiled: a coordinate, or the logarithm of R0. It is NaN where there is none."""

    at: Callable[[Floats], float]
    limits: tuple[float, float]

    def held_at(self, target: float, slack: float) -> Residuals:
        """A penalty that pulls the measure towards a target.

        It is a spring, not a constraint. Wherever it comes to rest is on the profile.
        """

        def penalty(point: Floats) -> Floats | None:
            residual = (self.at(point) - target) / slack
            return np.array([residual]) if math.isfinite(residual) else None

        return penalty


def coordinate(problem: Problem, index: int) -> Measure:
    """The measure that is one unknown's coordinate."""
    return Measure(lambda point: float(point[index]), (problem.low[index], problem.high[index]))


def log_r0(problem: Problem) -> Measure:
    """The measure that is the logarithm of R0."""
    return Measure(lambda point: float(np.log(problem.r0(point[None])[0])), R_RANGE)


class Stop(NamedTuple):
    """A point on a profile. `height` is the root of the rise in cost: 1 at the interval's end."""

    position: float
    height: float
    trial: Trial


@dataclass(frozen=True)
class Side:
    """The stops from the best fit outwards, all within the interval. An open `end` is `None`."""

    stops: list[Stop]
    end: float | None

    @property
    def farthest(self) -> float:
        """The interval's end, or the last stop's position if that is open."""
        return self.stops[-1].position if self.end is None else self.end


@dataclass(frozen=True)
class Profile:
    """The profile likelihood of one measure, on both sides of the best fit."""

    measure: Measure
    below: Side
    above: Side

    @property
    def width(self) -> float:
        """The interval's width in the measure's own scale, as far as it was followed."""
        return self.above.farthest - self.below.farthest

    @property
    def is_closed(self) -> bool:
        """Whether the counts set both ends of the interval."""
        return self.below.end is not None and self.above.end is not None

    @property
    def is_loose(self) -> bool:
        """Whether the interval is open at both ends, or more than tenfold wide."""
        return (self.below.end is None and self.above.end is None) or self.width > math.log(10)

    @property
    def points(self) -> Floats:
        """The point of every stop, one to a row."""
        return np.array([stop.trial.point for stop in (*self.below.stops, *self.above.stops)])


class Profiler:
    """Computes profile likelihoods around one best fit, within a limit on work.

    They share what they find, since one may reach where another stalled, or a second minimum may
    lie beyond a rise.
    """

    def __init__(self, problem: Problem, minima: list[Trial], until: float) -> None:
        self._until = until
        self.problem, self.best = problem, minima[0]
        self.cutoff = problem.noise.cutoff(self.best.expected)
        self._inside = [each for each in minima if self.height(each) < 1]
        residuals = problem.residuals(self.best.spread)
        jacobian = problem.jacobian(residuals, self.best.point, self.best.expected.size)
        self._covariance = np.linalg.pinv(
            jacobian.T @ jacobian + np.eye(self.best.point.size), hermitian=True
        )

    @property
    def lowest(self) -> Trial:
        """The best point seen so far, which may be better than the search's."""
        return min(self._inside, key=lambda each: each.cost)

    def height(self, trial: Trial) -> float:
        """The root of a trial's rise in cost, scaled to be 1 at a 95% interval's end."""
        return math.sqrt(max(trial.cost - self.best.cost, 0) / self.cutoff)

    def gradient(self, measure: Measure, point: Floats) -> Floats:
        """A measure's derivative by each coordinate, at a point."""
        return self.problem.jacobian(measure.held_at(0, 1), point, 1).ravel()

    def profile(self, measure: Measure) -> Profile:
        """Follow a measure down and up to its interval's ends, or raise `WorkSpentError`."""
        return Profile(measure, self._walk(measure, -1), self._walk(measure, 1))

    def widened(self, profile: Profile) -> Profile:
        """The profile, walked again on any side where a later one has passed its end."""
        measure, sides = profile.measure, []
        for side, direction in ((profile.below, -1), (profile.above, 1)):
            beyond = self._outermost(measure, direction).position - side.farthest
            is_passed = side.end is not None and direction * beyond > 0.01 * profile.width
            sides.append(self._walk(measure, direction) if is_passed else side)
        return Profile(measure, *sides)

    def push(self, measure: Measure, start: Stop, target: float) -> Stop:
        """The best fit with the measure at about this target."""
        slack = max(abs(target - start.position), 1e-9) / (8 * math.sqrt(self.cutoff))
        spring = measure.held_at(target, slack)
        trial = self.problem.minimise(start.trial, spring, _PRECISION, self._until)
        if self.problem.predictor.work > self._until:
            raise WorkSpentError
        return self._stop(measure, trial)

    def _stop(self, measure: Measure, trial: Trial) -> Stop:
        return Stop(measure.at(trial.point), self.height(trial), trial)

    def _outermost(self, measure: Measure, direction: int) -> Stop:
        stops = [self._stop(measure, each) for each in self._inside]
        return max(
            (each for each in stops if not math.isnan(each.position)),
            key=lambda each: direction * each.position,
        )

    def _walk(self, measure: Measure, direction: int) -> Side:
        stops = [self._stop(measure, self.best)]
        gradient = self.gradient(measure, self.best.point)
        step = min(0.7 * math.sqrt(self.cutoff * abs(gradient @ self._covariance @ gradient)), 0.5)
        end = self._continue(measure, direction, stops, step)
        outermost = self._outermost(measure, direction)
        if end is not None and direction * (outermost.position - end) > 0:
            stops.append(outermost)
            end = self._continue(measure, direction, stops, step)
        return Side(stops, end)

    def _continue(
        self, measure: Measure, direction: int, stops: list[Stop], step: float
    ) -> float | None:
        """Add stops until the height is 1, and give the position there."""
        limit, stalls = measure.limits[direction > 0], self.problem.stalls
        outside: Stop | None = None
        short_stops = 0
        for _step in range(_MOST_STEPS):
            last, before = stops[-1], self.problem.stalls
            room = direction * (limit - last.position)
            # A descent that stalls overstates the height, so open is the safe answer.
            if room < min(1e-3, step / 100) or before - stalls >= _MOST_STALLS:
                return None
            if outside:
                share = (1 - last.height) / (outside.height - last.height)
                # After two stops short of it, it is tried anew from nearer by.
                share = min(max(share, 0.1), 0.9) if short_stops < 2 else 1.0
                step = share * direction * (outside.position - last.position)
            # Aimed a little past a limit, so that the spring reaches it.
            step = min(step, 1.05 * room)
            new = self.push(measure, last, last.position + direction * step)
            moved = direction * (new.position - last.position)
            is_near = moved < 0.01 * abs(last.position - stops[0].position)
            if new.height > 0.99 and self.problem.stalls > before:
                outside, step = None, step / 3
            elif (new.height > 1 and is_near) or (
                abs(new.height - 1) < 0.01 and new.height > last.height
            ):
                return self._end(measure, last, new)
            elif new.height > 1:
                outside, short_stops = new, 0
            elif not moved > step / 20:
                # A bound, or a rise too steep for this spring. A shorter one is stiffer.
                if outside or step < _SHORTEST_STEP:
                    return self._end(measure, last, outside) if outside else None
                step /= 50
            else:
                stops.append(new)
                self._inside.append(new.trial)
                outside, short_stops = outside if short_stops < 2 else None, short_stops + 1
                slope = max((new.height - last.height) / moved, 1e-9)
                step = min(max((1 - new.height) / slope, moved / 20), 3 * moved, _LONGEST_STEP)
        return self._end(measure, stops[-1], outside) if outside else None

    def _end(self, measure: Measure, inside: Stop, outside: Stop) -> float | None:
        """Where the height is 1, unless a limit and not the counts made it rise."""
        share = min((1 - inside.height) / (outside.height - inside.height), 2)
        position = inside.position + share * (outside.position - inside.position)
        is_within = measure.limits[0] < position < measure.limits[1]
        return position if is_within and not self._presses_on_cap(outside.trial) else None

    def _presses_on_cap(self, trial: Trial) -> bool:
        """Whether some unknown is held back by the search's own high limit.

        A rate that is as good as instant may rest on its cap and change nothing.
        """
        problem = self.problem
        for index, unknown in enumerate(problem.unknowns):
            if unknown.is_capped and trial.point[index] > problem.high[index] - 0.01:
                lowered = problem.trial(trial.point - 0.1 * np.eye(trial.point.size)[index])
                if lowered is None or lowered.cost > trial.cost + 0.05 * self.cutoff:
                    return True
        return False
