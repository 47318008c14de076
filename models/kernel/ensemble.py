"""Many runs of one model in one call, keeping of each only its curves, peaks and totals."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Flags, Floats
from .dense import Steps, climb, read, read_at, sum_of
from .field import LOG_OVERFLOW, Field, slope
from .jit import ZERO, compiled, inner
from .layout import EXTRA, INFECTIONS, INFECTIOUS, LOG_INFECTED
from .stepping import FINISHED, RUNNING, Effort, Runs, advance, field_of

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# The middle and the ends of a step miss a crest inside it by less than this share.
_NEAR_PEAK = 0.9


class Readings(NamedTuple):
    """What to read from each run, and then the arrays to fill, with a row for each run."""

    infectious: Flags
    times: Floats
    groups: Flags  # for each peak, the compartments that are summed
    curves: Floats  # `layout.Curves` at each of the times
    peaks: Floats  # starts as zeros
    totals: Floats  # likewise: the infections, then the integral of each further output of the tape
    is_solved: Flags


@compiled
def solve_in_turn(
    runs: Runs, effort: Effort, cursors: NDArray[np.void], stop: Flags, readings: Readings
) -> None:
    """Drive each run to its end and fill its readings, until `stop[0]` is set.

    A run that is stuck, out of steps or overflowing is not marked as solved.
    """
    infectious, times, groups, curves, peaks, totals, is_solved = readings
    size = infectious.size
    row, spare = np.empty(size + EXTRA), np.empty(size + EXTRA)
    for run in range(is_solved.size):
        cursor: Any = cursors[run]
        vector, recorded = runs.vectors[run], ZERO
        while cursor.status == RUNNING and not stop[0]:
            span = cursor.span
            knots, quartics = advance(runs, run, effort, cursors)
            if not vector[size + LOG_INFECTED] < LOG_OVERFLOW:
                break
            if not len(quartics):
                continue
            steps = Steps(knots, quartics, runs.scaled[run])
            recorded = record(steps, infectious, times, recorded, row, curves[run])
            for group in range(len(groups)):
                peaks[run, group] = highest(steps, groups[group], peaks[run, group], row)
            if totals.shape[1] > 1:
                _integrate(steps, field_of(runs, run, span), row, spare, totals[run])
            is_solved[run] = cursor.status == FINISHED
        totals[run, 0] = vector[size + INFECTIONS]


@inner
def record(
    steps: Steps, infectious: Flags, times: Floats, recorded: int, row: Floats, curves: Floats
) -> int:
    """Fill in the times that these steps reach, and give how many are now filled."""
    step = ZERO
    while recorded < times.size and times[recorded] <= steps.knots[-1]:
        step = read_at(steps, step, times[recorded], row)
        row[infectious.size + INFECTIOUS] = sum_of(row, infectious)
        for index in range(row.size):
            curves[recorded, index] = row[index]
        recorded += 1
    return recorded


@inner
def highest(steps: Steps, members: Flags, peak: float, row: Floats) -> float:
    """The true maximum of the members' sum in these steps, or the peak so far if that is more."""
    knots = steps.knots
    last = 2 * (knots.size - 1)
    before = here = -1.0
    for half in range(last + 2):
        after = -1.0
        if half <= last:
            step = min(half, last - 1) // 2
            read(steps, step, half / 2 - step, row)
            after = sum_of(row, members)
        if here > before and here >= after and here > _NEAR_PEAK * peak:
            low, high = max(half - 2, 0) // 2, (min(half, last) + 1) // 2
            climb(steps, members, low, knots[low], knots[high], row)
            peak = max(peak, here, sum_of(row, members))
        before, here = here, after
    return peak


@inner
def _integrate(steps: Steps, field: Field, vector: Floats, spare: Floats, totals: Floats) -> None:
    """Add the integrals of the tape's further outputs, by Gauss–Legendre quadrature."""
    for step in range(steps.knots.size - 1):
        length = steps.knots[step + 1] - steps.knots[step]
        for node in range(_NODES.size):
            share = (1 + _NODES[node]) / 2
            for index in range(vector.size):
                value = 0.0
                for power in range(4, -1, -1):
                    value = value * share + steps.quartics[step, power, index]
                vector[index] = value
            slope(field, steps.knots[step] + share * length, vector, spare)
            for further in range(totals.size - 1):
                rate = field.registers[field.outputs[vector.size + further]]
                totals[1 + further] += _WEIGHTS[node] / 2 * length * rate
