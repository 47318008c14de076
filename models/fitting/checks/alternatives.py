"""Other readings of the counts, each fitted in its turn and weighed against the plain one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Floats
from ..likelihood.noise import NegativeBinomial, Noise, Normal, Rates
from ..likelihood.problem import Problem, Trial
from ..likelihood.search import search

# In solver steps, for one fit that starts near its answer.
_WORK_TO_REFIT = 60_000
_PRECISION = 0.02
_LONGEST_BATCH = 4


@dataclass(frozen=True)
class Reading:
    """One way to take the counts, and its best fit."""

    problem: Problem
    best: Trial

    @property
    def deviance(self) -> float:
        """Minus twice the log-likelihood, with every constant, so that any two can be compared."""
        return self.best.cost + self.problem.noise.constant

    @cached_property
    def curve(self) -> Floats:
        """What the model expects of each compared count, also of one that is let off."""
        expected = self.problem.at_every_time(self.best.point)
        assert expected is not None
        compared: Floats = expected[self.problem.counts.compared]
        return compared

    @property
    def r0(self) -> float:
        return float(self.problem.r0(self.best.point[None])[0])


@dataclass(frozen=True)
class Rival:
    """`chance` is how often sound counts would favour such a reading as much as these do."""

    code: str
    reading: Reading
    chance: float


def refit(problem: Problem, point: Floats, effort: float) -> Reading | None:
    start = problem.trial(point)
    if start is None:
        return None
    until = problem.predictor.work + _WORK_TO_REFIT * effort
    return Reading(problem, problem.settle(start, lambda _at: np.empty(0), _PRECISION, until))


def with_suitable_noise(problem: Problem, best: Trial, effort: float) -> Reading:
    """The fit under the noise that its counts have, whichever loss was asked for.

    Under the wrong noise, the largest or the smallest counts would all seem to be outliers.
    """
    counts, size = problem.counts, best.expected.size - problem.noise.freedom
    # Figures that are not whole may be rates, of which some unknown multiple was counted.
    noises: list[Noise] = (
        [NegativeBinomial(counts.observed, size)]
        if counts.are_whole
        else [Rates(counts.observed, size, top / counts.observed.max()) for top in (1e2, 1e3, 1e5)]
    )
    noises.append(Normal(counts.observed, size))
    readings = [refit(problem.with_noise(each), best.point, effort) for each in noises]
    # Counts seldom scatter alike at every size, so it takes clear evidence.
    return min(
        filter(None, readings),
        key=lambda each: each.deviance + 8 * isinstance(each.problem.noise, Normal),
        default=Reading(problem, best),
    )


def settled_anew(problem: Problem, point: Floats, effort: float) -> Reading | None:
    """A rival's fit. A misfit can pass for even scatter, so that choice is made again."""
    reading = refit(problem, point, effort)
    if reading is None or not isinstance(problem.noise, Normal):
        return reading
    other = with_suitable_noise(problem, reading.best, effort)
    return min(reading, other, key=lambda each: each.deviance)


def chance_of_gain(plain: Reading, rival: Reading, extra: int) -> float:
    """The F test, for a rival with so many more unknowns."""
    from scipy.special import fdtrc

    size, freedom = plain.best.expected.size, plain.problem.noise.freedom - extra
    gain = min(max(plain.deviance - rival.deviance, 0) / size, 500)
    return float(fdtrc(extra, freedom, math.expm1(gain) * freedom / extra))


def running_totals(plain: Reading, effort: float) -> Rival | None:
    """Totals and their differences are the same data, so their likelihoods can be compared."""
    problem = plain.problem
    differences = problem.counts.as_differences()
    if differences is None or not differences.observed.any():
        return None
    other = problem.with_counts(differences)
    reading = with_suitable_noise(other, _searched(other, plain, effort).best, effort)
    return Rival("running_total", reading, _odds_against(plain, reading))


def late_first_count(plain: Reading, effort: float) -> Rival | None:
    shortened = plain.problem.counts.with_usual_first_period()
    if shortened is None:
        return None
    reading = _searched(plain.problem.with_counts(shortened), plain, effort)
    return Rival("late_first_count", reading, _odds_against(plain, reading))


def odd_counts(plain: Reading, effort: float) -> Iterator[Rival]:
    """Readings that leave out the last count, one that stands out, or a batch of late reports."""
    problem, observed = plain.problem, plain.problem.counts.observed
    size, are_new = observed.size, problem.counts.summed is None
    if problem.noise.freedom < 2:
        return
    for place in dict.fromkeys([size - 1, *_suspects(plain)]):
        reading = settled_anew(problem.excusing([place]), plain.best.point, effort)
        if reading is None:
            continue
        chance = chance_of_gain(plain, reading, 1)
        is_low = observed[place] < reading.curve[place]
        if are_new and is_low and place == size - 1:
            yield Rival("unfinished_last_period", reading, chance / 2)
        else:
            yield Rival("rests_on_one_count", reading, min(chance * size, 1))
        if are_new and (batch := _batch(plain, reading, place + is_low, effort)):
            yield batch


def _batch(plain: Reading, near: Reading, place: int, effort: float) -> Rival | None:
    """A high count at this place, with the low ones before it whose cases it may hold."""
    problem, observed, expected = plain.problem, plain.problem.counts.observed, near.curve
    if not 0 < place < observed.size or observed[place] <= expected[place]:
        return None
    first, longest = place, min(_LONGEST_BATCH, problem.noise.freedom - 1)
    while first and place - first + 1 < longest and observed[first - 1] < 0.7 * expected[first - 1]:
        first -= 1
    places = [*range(first, place + 1)]
    if first == place:
        return None
    reading = settled_anew(problem.excusing(places), near.best.point, effort)
    if reading is None:
        return None
    chance = chance_of_gain(plain, reading, len(places) - 1) * observed.size
    return Rival("rests_on_one_count", reading, min(chance, 1))


def _suspects(plain: Reading) -> list[int]:
    """The counts that miss most, allowing for their pull on the curve, and the most jagged one."""
    problem, best = plain.problem, plain.best
    residuals = problem.noise.residuals(best.expected, best.spread)
    slopes = problem.jacobian(problem.residuals(best.spread), best.point, residuals.size)
    leverages = (slopes * np.linalg.pinv(slopes, 1e-6).T).sum(axis=1)
    misses = np.abs(residuals) / np.sqrt(np.maximum(1 - leverages, 0.01))
    # A gross outlier can drag the curve so far that others miss by more.
    observed = problem.counts.observed
    bends = np.abs(np.diff(np.log(observed + 0.02 * observed.max()), 2))
    return [*np.argsort(-misses)[:2].tolist(), int(bends.argmax()) + 1]


def _searched(problem: Problem, plain: Reading, effort: float) -> Reading:
    """For counts so unlike the plain ones that their best fit may lie far away."""
    near = refit(problem, plain.best.point, effort)
    far = Reading(problem, search(problem, 2, 0, effort / 2)[0])
    return near if near and near.deviance < far.deviance else far


def _odds_against(plain: Reading, rival: Reading) -> float:
    """For a rival with no more unknowns, the likelihood ratio bounds the chance."""
    return math.exp(min(rival.deviance - plain.deviance, 100) / 2)
