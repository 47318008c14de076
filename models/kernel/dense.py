"""Reading a solution between its steps: values, peaks, and the times worth drawing."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from .jit import ZERO, compiled, inner
from .layout import EXTRA, INFECTIONS, LOG_INFECTED, Vectors

_GOLDEN = (5**0.5 - 1) / 2
# A line through the picked times strays this far from a series: as a share of its range,
# and in its logarithm down to a millionth of its largest value.
_LINEAR_STRAY = 3e-4
_LOG_STRAY = 2e-2
_LOG_DEPTH = 1e-6
# Smaller differences, relative to the value, are the solver's own noise.
_NOISE = 1e-7


class Steps(NamedTuple):
    """A solver's vector over each step, as a quartic in the share of the step that has passed."""

    knots: Floats
    quartics: Floats
    scaled: Flags

    def sample(self, times: Floats) -> Vectors:
        """The solution at some rising times, with the compartments in people."""
        return Vectors(_sample(self, times))

    def state_at(self, time: float) -> Floats:
        """The compartments at one time."""
        return self.sample(np.array([time]))[0].states

    def survey(self) -> tuple[Floats, Vectors]:
        """Times and samples at the ends and the middle of every step: nothing hides between."""
        times, rows = _survey(self)
        return times, Vectors(rows)


@inner
def read(steps: Steps, step: int, share: float, out: Floats) -> None:
    """Write one sample to `out`, at a share of a step, with the compartments in people."""
    quartics = steps.quartics
    for index in range(out.size):
        value = quartics[step, 4, index]
        for power in range(3, -1, -1):
            value = value * share + quartics[step, power, index]
        out[index] = value
    size = steps.scaled.size
    total = np.exp(out[size + LOG_INFECTED])
    for index in range(size + INFECTIONS + 1):
        if index < size and steps.scaled[index]:
            out[index] *= total
        # An empty compartment may come out below zero by the solver's tolerance.
        out[index] = out[index] if out[index] > 0 else 0.0


@inner
def read_at(steps: Steps, step: int, time: float, out: Floats) -> int:
    """Read at a time that lies in `step` or later, and give the step in which it lies."""
    knots = steps.knots
    while step < knots.size - 2 and time >= knots[step + 1]:
        step += 1
    read(steps, step, (time - knots[step]) / (knots[step + 1] - knots[step]), out)
    return step


@compiled
def _sample(steps: Steps, times: Floats) -> Floats:
    rows = np.empty((times.size, steps.quartics.shape[2]))
    step = ZERO
    for row in range(times.size):
        step = read_at(steps, step, times[row], rows[row])
    return rows


@compiled
def _survey(steps: Steps) -> tuple[Floats, Floats]:
    knots = steps.knots
    times = np.empty(2 * knots.size - 1)
    for step in range(knots.size - 1):
        times[2 * step] = knots[step]
        times[2 * step + 1] = knots[step] + (knots[step + 1] - knots[step]) / 2
    times[-1] = knots[-1]
    return times, _sample(steps, times)


@inner
def sum_of(row: Floats, members: Flags) -> float:
    """The sum of the row's entries that are members."""
    total = 0.0
    for index in range(members.size):
        if members[index]:
            total += row[index]
    return total


@inner
def climb(steps: Steps, members: Flags, step: int, low: float, high: float, row: Floats) -> float:
    """The time of the maximum between two times, by golden section. `row` is left at it."""
    for _round in range(36):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        read_at(steps, step, left, row)
        at_left = sum_of(row, members)
        read_at(steps, step, right, row)
        if at_left < sum_of(row, members):
            low = left
        else:
            high = right
    read_at(steps, step, low, row)
    return low


@compiled
def crests(steps: Steps, times: Floats, rows: Floats, members: Flags) -> Floats:
    """Time and height of each local maximum of the members' sum in a survey, and of its ends."""
    found = np.empty((times.size + 2, 2))
    row = np.empty(rows.shape[1])
    found[0, 0], found[0, 1] = times[0], sum_of(rows[0], members)
    count, highest, rising = 1, 0, True
    extreme = found[0, 1]
    for index in range(1, times.size + 1):
        # Past the end stands a zero, so that a crest within the last step is found as well.
        height = sum_of(rows[index], members) if index < times.size else 0.0
        if rising and height < extreme * (1 - _NOISE):
            before, after = max(highest - 1, 0), min(highest + 1, times.size - 1)
            found[count, 0] = climb(steps, members, before // 2, times[before], times[after], row)
            found[count, 1] = sum_of(row, members)
            count += 1
            rising, extreme = False, height
        elif height > extreme * (1 if rising else 1 + _NOISE):
            rising, extreme, highest = True, height, index
        elif not rising:
            extreme = min(extreme, height)
    found[count, 0], found[count, 1] = times[-1], sum_of(rows[-1], members)
    return found[: count + 1]


@compiled
def pick_times(times: Floats, rows: Floats, fewest: int, most: int) -> Floats:
    """Times that crowd where the surveyed series bend: `fewest` evenly, `most` in all."""
    needed = np.zeros(times.size // 2)
    for series in range(rows.shape[1] - EXTRA):
        top, bottom = 0.0, np.inf
        for index in range(times.size):
            top, bottom = max(top, rows[index, series]), min(bottom, rows[index, series])
        if top - bottom <= _NOISE * top:
            continue
        for step in range(needed.size):
            first = rows[2 * step, series] / top + _LOG_DEPTH
            middle = rows[2 * step + 1, series] / top + _LOG_DEPTH
            last = rows[2 * step + 2, series] / top + _LOG_DEPTH
            linear = abs(middle - (first + last) / 2) * top / (top - bottom) / _LINEAR_STRAY
            logarithmic = abs(np.log(middle * middle / (first * last))) / 2 / _LOG_STRAY
            needed[step] = max(needed[step], linear, logarithmic)
    # A chord's error falls with the square of its length.
    passed = np.zeros(needed.size + 1)
    for step in range(needed.size):
        evenly = fewest * ((times[2 * step + 2] - times[2 * step]) / times[-1])
        passed[step + 1] = passed[step] + max(np.sqrt(needed[step]), evenly)
    picked = np.empty(min(int(passed[-1]) + 2, most))
    step = 0
    for index in range(picked.size - 1):
        goal = passed[-1] * index / (picked.size - 1)
        while passed[step + 1] <= goal:
            step += 1
        share = (goal - passed[step]) / (passed[step + 1] - passed[step])
        picked[index] = times[2 * step] + share * (times[2 * step + 2] - times[2 * step])
    picked[-1] = times[-1]
    return picked
