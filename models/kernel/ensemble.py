"""Many solves of one model in one call, keeping of each only what is asked for."""

from typing import NamedTuple

import numpy as np

from .dense import Steps, climb, read, read_at, sum_of
from .dormand_prince import advance
from .field import LOG_LARGEST, Field, slope
from .jit import Flags, Floats, Integers, compiled, inner
from .tape import Tape, load

PEAK, INFECTIONS, DEATHS = range(3)

_BATCH = 250
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# The middle and the ends of a step miss a crest inside it by less than this share.
_NEAR_PEAK = 0.9


class Courses(NamedTuple):
    """For each run and each span between two `edges`, what `Schedule.during_span` gives."""

    edges: Floats
    inputs: Floats
    drives: Floats
    drive_counts: Integers


class Starts(NamedTuple):
    """A row for each run: the solver's vector, which entries are shares, and the tolerances."""

    vectors: Floats
    scaled: Flags
    relative: Floats
    absolute: Floats


@compiled
def solve_many(
    tape: Tape,
    courses: Courses,
    starts: Starts,
    infectious: Flags,
    times: Floats,
    budget: int,
    stop: Flags,
    curves: Floats,
    figures: Floats,
) -> None:
    """Fill `curves[run, time]` with the compartments, the infections and the infectious sum.

    The tape is a field's; if it has one more output, that is the rate of deaths. A run that would
    take more steps than the budget, or that overflows, is left with NaN for its `figures`.
    """
    edges, size = courses.edges, infectious.size
    registers = tape.registers.copy()
    knots, row, spare = np.empty(_BATCH + 1), np.empty(size + 2), np.empty(size + 2)
    for run in range(len(figures)):
        vector, scaled = starts.vectors[run], starts.scaled[run]
        relative, absolute = starts.relative[run], starts.absolute[run]
        peak, deaths, recorded, left = 0.0, 0.0, 0, budget
        for span in range(edges.size - 1):
            time, end = edges[span], edges[span + 1]
            load(tape, courses.inputs[run, span], registers)
            drives = courses.drives[run, span, : courses.drive_counts[run, span]]
            field = Field(
                tape.step,
                registers,
                tape.outputs,
                tape.first_state,
                scaled,
                tape.setup,
                drives,
                time,
            )
            step, batches = (end - time) / 1000, 0
            while time < end and left > 0 and not stop[0]:
                ends, quartics, step = advance(
                    field, vector, time, end, step, relative, absolute, _BATCH
                )
                if not ends.size or not vector[-1] < LOG_LARGEST - 5:
                    break
                knots[0] = time
                for index in range(ends.size):
                    knots[index + 1] = ends[index]
                steps = Steps(knots[: ends.size + 1], quartics, scaled)
                recorded = _record(steps, infectious, times, recorded, row, curves[run])
                peak = _highest(steps, infectious, peak, row)
                if tape.outputs.size > size + 2:
                    deaths += _deaths(steps, field, row, spare)
                left, batches, pace, time = left - ends.size, batches + 1, ends[-1] - time, ends[-1]
                # The first batches hold the outbreak, whose short steps say little about the rest.
                if pace / _BATCH * left * (100 if batches < 8 else 1) < end - time:
                    break
            if time < end:
                peak = np.nan
                break
        figures[run, PEAK] = peak
        figures[run, INFECTIONS] = max(vector[size], 0.0) if peak >= 0 else np.nan
        figures[run, DEATHS] = max(deaths, 0.0) if peak >= 0 else np.nan


@inner
def _record(
    steps: Steps, infectious: Flags, times: Floats, recorded: int, row: Floats, curves: Floats
) -> int:
    """Fill in the times that these steps reach, and give how many are now filled."""
    step = 0
    while recorded < times.size and times[recorded] <= steps.knots[-1]:
        step = read_at(steps, step, times[recorded], row)
        row[-1] = sum_of(row, infectious)
        for index in range(row.size):
            curves[recorded, index] = row[index]
        recorded += 1
    return recorded


@inner
def _highest(steps: Steps, members: Flags, peak: float, row: Floats) -> float:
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
def _deaths(steps: Steps, field: Field, vector: Floats, spare: Floats) -> float:
    """The integral of the tape's last output, by Gauss–Legendre quadrature in each step."""
    total = 0.0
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
            total += _WEIGHTS[node] / 2 * length * field.registers[field.outputs[-1]]
    return total
