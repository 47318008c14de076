"""The solver's driver: it chooses each step's length and method, for one run or for many.

Each span starts with Dormand–Prince, and goes on with Rodas5P if that proves too slow. `advance`
returns after a batch of steps, so that its caller can keep or measure them, and can stop.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from ..base.arrays import Flags, Floats, Integers
from .dense import sum_of
from .dormand_prince import explicit_step
from .field import Field, slope, stage_instructions
from .jit import compiled, helper, inner
from .layout import EXTRA, INFECTIONS, LOG_INFECTED
from .rosenbrock import implicit_step, make_workspace
from .tape import Tape, loaded_registers

RUNNING, FINISHED, STUCK, OUT_OF_STEPS = range(4)

#: How far a run has come. All zeros is the start. As a record, its fields can be read as
#: attributes also where NUMBA_DISABLE_JIT is set.
CURSOR = np.dtype(
    (
        np.record,
        [
            ("status", np.int64),
            ("time", np.float64),
            ("span", np.int64),
            ("batches", np.int64),  # in this span
            ("step", np.float64),  # the length of the next one
            ("is_stiff", np.int64),
            ("explicit_steps", np.int64),
            ("implicit_steps", np.int64),
        ],
    )
)
#: A span is so many times as long as the first step that is tried in it.
FIRST_STEPS_A_SPAN = 1000
# The first batches of a span hold the outbreak, whose short steps say little about the rest.
_EARLY_BATCHES = 3
# A step shorter than this share of the time would be lost in rounding, so it takes no time.
_INSTANT = 4e-15
# A batch that gets nowhere must still use up the budget.
_LEAST_CHARGE = 100


class Runs(NamedTuple):
    """Runs of a field's tape over the spans between `edges`. Later arrays have a row a run."""

    tape: Tape
    longest_step: float
    edges: Floats
    # For each span, as in `Schedule.spans`.
    inputs: Floats
    drives: Floats
    drive_counts: Integers
    stops: Floats  # the times of short pulses, filled up with infinity
    vectors: Floats  # moved in place
    scaled: Flags
    relative: Floats  # the tolerance of each entry of the vector
    absolute: Floats

    def only(self, rows: Integers) -> "Runs":
        """A copy with just some of the runs."""
        fields: tuple[Any, ...] = self
        return Runs(self.tape, self.longest_step, self.edges, *(each[rows] for each in fields[3:]))


class Effort(NamedTuple):
    """The steps that a run may take by each method, and when it changes from one to the other."""

    batch: int
    explicit: int
    implicit: int
    #: A span turns implicit if it needs more explicit steps than this, or than are left.
    worth_saving: int
    #: In its first batches, it must need so many times more.
    patience: int


@compiled
def start_from(
    states: Floats, infected: Flags, tolerance: float
) -> tuple[Floats, Flags, Floats, Floats]:
    """The last four fields of `Runs`, from each run's initial state. The infected become shares."""
    count, size = states.shape
    shape = count, size + EXTRA
    vectors, relative, absolute = np.empty(shape), np.empty(shape), np.empty(shape)
    scaled = np.empty(states.shape, np.bool_)
    for run in range(count):
        cases, people = sum_of(states[run], infected), 0.0
        for index in range(size):
            people += states[run, index]
        people = people if people else 1.0
        for index in range(size):
            # Zero has no logarithm; unscaled, it stays exactly zero.
            is_share = scaled[run, index] = infected[index] and cases > 0
            vectors[run, index] = states[run, index] / (cases if is_share else 1.0)
            relative[run, index] = tolerance
            # A handful of susceptibles among millions can decide whether infection grows.
            absolute[run, index] = 0.1 * tolerance if is_share else 1e-9 * tolerance * people
        at = run, size + INFECTIONS
        vectors[at], relative[at], absolute[at] = 0.0, tolerance, 1e-3 * tolerance * people
        # An absolute error in a logarithm is a relative error in the number.
        at = run, size + LOG_INFECTED
        vectors[at], relative[at], absolute[at] = np.log(cases if cases else 1.0), 1e-13, tolerance
    return vectors, scaled, relative, absolute


@compiled
def advance(
    runs: Runs, run: int, effort: Effort, cursors: NDArray[np.void]
) -> tuple[Floats, Floats]:
    """Try a batch of steps within one span, moving the run's vector and its cursor.

    Returns the knots and the quartics of the steps that were taken, as `dense.Steps` holds them.
    """
    cursor: Any = cursors[run]
    vector, relative, absolute = runs.vectors[run], runs.relative[run], runs.absolute[run]
    field, end = field_of(runs, run, cursor.span), runs.edges[cursor.span + 1]
    cursor.is_stiff |= cursor.explicit_steps >= effort.explicit
    is_stiff, attempts = cursor.is_stiff, effort.batch
    if is_stiff and cursor.implicit_steps >= effort.implicit:
        cursor.status, attempts = OUT_OF_STEPS, 0
    knots, quartics = np.empty(attempts + 1), np.empty((attempts, 5, vector.size))
    slopes, proposal = np.empty((7, vector.size)), np.empty(vector.size)
    workspace = make_workspace(field, vector.size * is_stiff)
    time = knots[0] = cursor.time
    step, taken = cursor.step if cursor.batches else (end - time) / FIRST_STEPS_A_SPAN, 0
    slope(field, time, vector, slopes[0])
    for _attempt in range(attempts):
        if time == end or not step > 0:
            break
        reached = time
        if step > _INSTANT * time:
            reached = step_end(time, min(step, runs.longest_step), end, runs.stops[run])
            step = reached - time
        quartic = quartics[taken]
        if is_stiff:
            error = implicit_step(field, time, vector, step, relative, absolute, workspace, quartic)
        else:
            error = explicit_step(
                field, time, vector, step, relative, absolute, slopes, proposal, quartic
            )
        if error <= 1 and reached > time:
            taken += 1
            time = knots[taken] = reached
        step = next_step(step, error)
    if attempts:
        cursor.step = step
        _move_cursor(cursor, effort, runs.edges, time, taken)
    return knots[: taken + 1], quartics[:taken]


@register_jitable
def field_of(runs: Runs, run: int, span: int) -> Field:
    """One run's equations in one span."""
    tape, drives = runs.tape, runs.drives[run, span, : runs.drive_counts[run, span]]
    return Field(
        stage_instructions(tape, runs.drives[run : run + 1], runs.drive_counts[run:], span),
        loaded_registers(tape, runs.inputs[run, span]),
        tape.outputs,
        tape.first_state,
        runs.scaled[run],
        drives,
        runs.edges[span],
    )


@inner
def step_end(time: float, step: float, end: float, stops: Floats) -> float:
    """Where a step ends: at the next stop or the span's end, if it would pass that."""
    low, high = 0, stops.size
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if stops[middle] > time else (middle + 1, high)
    return min(time + step, end, float(stops[low]) if low < stops.size else end)


@inner
def next_step(step: float, error: float) -> float:
    """The length to try after a step with this error. Both methods estimate it to order 4."""
    return float(step * min(5.0, max(0.1, 0.9 * error**-0.2)))


@helper
def _move_cursor(cursor: Any, effort: Effort, edges: Floats, time: float, taken: int) -> None:
    """Count a batch that ended at `time`, and decide how the run goes on."""
    pace, left = (time - cursor.time) / effort.batch, edges[cursor.span + 1] - time
    cursor.time = time
    cursor.batches += 1
    if cursor.is_stiff:
        cursor.implicit_steps += max(taken, _LEAST_CHARGE)
    else:
        cursor.explicit_steps += taken
    if left == 0:
        cursor.span += 1
        cursor.batches = cursor.is_stiff = 0
        cursor.status = FINISHED if cursor.span == edges.size - 1 else RUNNING
    elif cursor.is_stiff:
        cursor.status = RUNNING if taken else STUCK
    else:
        affordable = min(effort.explicit - cursor.explicit_steps, effort.worth_saving)
        patience = effort.patience if cursor.batches <= _EARLY_BATCHES else 1
        cursor.is_stiff = pace * affordable * patience < left
