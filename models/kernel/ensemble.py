"""Many solves of one model in one call, keeping of each only what is asked for.

Each span starts with Dormand–Prince, and goes on with RODAS if that proves slow.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from .dense import Steps, climb, read, read_at, sum_of
from .dormand_prince import explicit_step
from .field import LOG_LARGEST, Field, reach, slope
from .jit import compiled, inner
from .rosenbrock import WORK_ROWS, implicit_step
from .tape import Tape, load

PEAK, INFECTIONS, DEATHS = range(3)

BATCH = 250
STEPS_WORTH_SAVING = 200
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# The middle and the ends of a step miss a crest inside it by less than this share.
_NEAR_PEAK = 0.9


class Courses(NamedTuple):
    """For each run and each span between two `edges`, what `Schedule.during_span` gives."""

    edges: Floats
    inputs: Floats
    drives: Floats
    drive_counts: Integers
    longest_step: float
    stops: Floats  # a row for each run, filled up with infinity


class Starts(NamedTuple):
    """A row for each run: the solver's vector, which entries are shares, and the tolerances."""

    vectors: Floats
    scaled: Flags
    relative: Floats
    absolute: Floats


class Room(NamedTuple):
    """One thread's working space."""

    registers: Floats
    knots: Floats
    quartics: Floats
    work: Floats
    pivots: Integers


def make_room(tape: Tape, compartments: int) -> Room:
    size = compartments + 2
    steps = np.empty(BATCH + 1), np.empty((BATCH, 5, size))
    work = np.empty((WORK_ROWS + size, size))
    return Room(tape.registers.copy(), *steps, work, np.empty(size, np.int64))


@compiled
def solve_many(
    tape: Tape,
    courses: Courses,
    starts: Starts,
    infectious: Flags,
    times: Floats,
    budget: int,
    stop: Flags,
    room: Room,
    curves: Floats,
    figures: Floats,
    trail: Floats,
) -> int:
    """Fill `curves[run, time]` with the compartments, the infections and the infectious sum.

    The tape is a field's; if it has one more output, that is the rate of deaths. A run that would
    take more steps than the budget, or that overflows, is left with NaN for its `figures`.
    While there is room, `trail` takes the time at which each step ends. Returns how many it took.
    """
    edges, size = courses.edges, infectious.size
    registers, knots, quartics, work, _pivots = room
    row, spare, noted = work[0], work[1], 0
    for run in range(len(figures)):
        vector, scaled = starts.vectors[run], starts.scaled[run]
        # For a plain 0 or False, Numba would compile what takes it a second time.
        peak, deaths, recorded, left = 0.0, 0.0, int(np.int64(0)), budget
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
                courses.longest_step,
                courses.stops[run],
            )
            step, is_stiff = (end - time) / 1000, bool(np.bool_(False))
            while time < end and left > 0 and not stop[0]:
                knots[0] = time
                taken, step = _advance(field, starts, run, end, step, is_stiff, room)
                if not taken or not vector[-1] < LOG_LARGEST - 5:
                    break
                steps = Steps(knots[: taken + 1], quartics, scaled)
                recorded = record(steps, infectious, times, recorded, row, curves[run])
                peak = highest(steps, infectious, peak, row)
                if tape.outputs.size > size + 2:
                    deaths += _deaths(steps, field, row, spare)
                for index in range(min(taken, trail.size - noted)):
                    trail[noted] = knots[index + 1]
                    noted += 1
                time, left = knots[taken], left - BATCH
                # An implicit step costs more with each compartment.
                is_stiff |= end - time > step * STEPS_WORTH_SAVING * size
            if time < end:
                peak = np.nan
                break
        figures[run, PEAK] = peak
        figures[run, INFECTIONS] = max(vector[size], 0.0) if peak >= 0 else np.nan
        figures[run, DEATHS] = max(deaths, 0.0) if peak >= 0 else np.nan
    return noted


@inner
def _advance(
    field: Field, starts: Starts, run: int, end: float, step: float, is_stiff: bool, room: Room
) -> tuple[int, float]:
    """Try a batch of steps from `room.knots[0]`. Gives how many it took, and the next length."""
    vector, relative, absolute = starts.vectors[run], starts.relative[run], starts.absolute[run]
    _registers, knots, quartics, work, pivots = room
    taken = 0
    slope(field, knots[0], vector, work[0])
    for _attempt in range(BATCH):
        time, quartic = knots[taken], quartics[taken]
        reached = reach(time, min(step, field.longest_step), end, field.stops)
        if reached == time:
            break
        step = reached - time
        if is_stiff:
            error = implicit_step(
                field, time, vector, step, relative, absolute, work, pivots, quartic
            )
        else:
            error = explicit_step(
                field, time, vector, step, relative, absolute, work, work[7], quartic
            )
        if error <= 1:
            taken += 1
            knots[taken] = reached
        step *= min(5.0, max(0.1, 0.9 * error ** (-0.25 if is_stiff else -0.2)))
    return taken, step


@inner
def record(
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
