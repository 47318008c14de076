"""Dormand–Prince on many draws side by side, each with its own time and its own step.

On one draw, reading a tape's instruction costs several times its arithmetic. Here every array has
a last axis of lanes, one a draw, so an instruction is read once for all, and the processor works
on several lanes at a time. A draw that proves stiff is left for `ensemble.solve_many`.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from .dense import Steps
from .dormand_prince import ERROR, NODES, STAGES, accept
from .ensemble import (
    BATCH,
    DEATHS,
    INFECTIONS,
    PEAK,
    STEPS_WORTH_SAVING,
    Courses,
    Starts,
    highest,
    record,
)
from .field import LOG_LARGEST, LOG_LINEAR, drive, reach
from .jit import compiled, inner
from .tape import ADD, DIVIDE, MULTIPLY, SUBTRACT, WHERE, Addresses, Tape, function, load

# Rows of `Lanes.each`.
(_TIME, _STEP, _NOW, _ERROR, _TOTAL, _PER_HEAD, _GROWTH, _RISE, _HEIGHT, _END, _SUM) = range(11)
# With a smaller share of the lanes still at work, each is quicker on its own.
_FEWEST_AT_WORK = 1 / 8


class Lanes(NamedTuple):
    """One thread's working space. A slope has one more entry than a vector: the rate of deaths."""

    registers: Floats
    vector: Floats
    proposal: Floats
    slopes: Floats
    scaled: Floats
    relative: Floats
    absolute: Floats
    each: Floats
    recorded: Integers
    # For one lane at a time.
    loaded: Floats
    single: Floats
    knots: Floats
    quartics: Floats


def make_lanes(tape: Tape, starts: Starts) -> Lanes:
    count, size = starts.vectors.shape
    return Lanes(
        np.zeros((tape.registers.size, count)),
        starts.vectors.T.copy(),
        starts.vectors.T.copy(),
        np.zeros((7, size + 1, count)),
        starts.scaled.T.astype(float, order="C"),
        starts.relative.T.copy(),
        starts.absolute.T.copy(),
        np.zeros((_SUM + 1, count)),
        np.zeros(count, np.int64),
        tape.registers.copy(),
        np.empty((9, size)),
        np.empty(2),
        np.empty((1, 5, size)),
    )


@compiled
def solve_abreast(
    tape: Tape,
    courses: Courses,
    starts: Starts,
    infectious: Flags,
    times: Floats,
    budget: int,
    stop: Flags,
    lanes: Lanes,
    curves: Floats,
    figures: Floats,
) -> None:
    """As `solve_many`, which is for the runs whose peak this leaves as NaN."""
    edges, size, count = courses.edges, infectious.size, len(figures)
    time, step, reached = lanes.each[_TIME], lanes.each[_STEP], lanes.each[_END]
    figures[:] = 0.0
    for span in range(edges.size - 1):
        end = edges[span + 1]
        for lane in range(count):
            _load(tape, courses.inputs[lane, span], lanes, lane)
            time[lane] = edges[span] if figures[lane, PEAK] >= 0 else end
            step[lane] = (end - edges[span]) / 1000
        attempts, at_work = 0, count
        while at_work:
            for lane in range(count):
                longest = min(step[lane], courses.longest_step)
                reached[lane] = reach(time[lane], longest, end, courses.stops[lane])
                step[lane] = reached[lane] - time[lane]
            _attempt(tape, courses, span, attempts == 0, lanes)
            if not attempts:
                _measure(lanes, infectious, lanes.vector, lanes.slopes[0])
                for lane in range(count):
                    lanes.each[_RISE, lane] = lanes.each[_GROWTH, lane]
                    lanes.each[_HEIGHT, lane] = lanes.each[_SUM, lane]
            _measure(lanes, infectious, lanes.proposal, lanes.slopes[6])
            attempts, budget = attempts + 1, budget - 1
            is_due = attempts % BATCH == 0
            gives_up = stop[0] or budget < 0 or (is_due and at_work < _FEWEST_AT_WORK * count)
            at_work = 0
            for lane in range(count):
                if time[lane] == end:
                    continue
                error, taken = lanes.each[_ERROR, lane], step[lane]
                if error <= 1 and taken > 0:
                    lanes.knots[0] = time[lane]
                    lanes.knots[1] = time[lane] = reached[lane]
                    _keep(
                        lanes,
                        lane,
                        starts.scaled[lane],
                        infectious,
                        times,
                        curves[lane],
                        figures[lane],
                    )
                step[lane] *= min(5.0, max(0.1, 0.9 * error**-0.2))
                is_stiff = is_due and end - time[lane] > step[lane] * STEPS_WORTH_SAVING * size
                is_lost = not (taken > 0 and lanes.vector[-1, lane] < LOG_LARGEST - 5)
                if gives_up or is_stiff or is_lost:
                    figures[lane, PEAK], time[lane] = np.nan, end
                at_work += time[lane] < end
            _move_on(lanes)
    for lane in range(count):
        figures[lane, INFECTIONS] = max(lanes.vector[size, lane], 0.0)
        figures[lane, DEATHS] = max(figures[lane, DEATHS], 0.0)


@inner
def _load(tape: Tape, inputs: Floats, lanes: Lanes, lane: int) -> None:
    load(tape, inputs, lanes.loaded)
    for index in range(lanes.loaded.size):
        lanes.registers[index, lane] = lanes.loaded[index]


@inner
def _attempt(tape: Tape, courses: Courses, span: int, is_first: bool, lanes: Lanes) -> None:
    """Propose a step in each lane, with its error as a multiple of what is allowed."""
    vector, proposal, slopes = lanes.vector, lanes.proposal, lanes.slopes
    step, now, error, sums = (
        lanes.each[_STEP],
        lanes.each[_NOW],
        lanes.each[_ERROR],
        lanes.each[_SUM],
    )
    for stage in range(-1 if is_first else 0, 6):
        for index in range(len(vector)):
            _combine(STAGES[stage], stage + 1, slopes, index, sums)
            for lane in range(step.size):
                proposal[index, lane] = vector[index, lane] + step[lane] * sums[lane]
        for lane in range(step.size):
            now[lane] = lanes.each[_TIME, lane] + (step[lane] * NODES[stage] if stage >= 0 else 0)
        _slope(tape, courses, span, lanes, slopes[stage + 1])
    for lane in range(step.size):
        error[lane] = 0.0
    for index in range(len(vector)):
        _combine(ERROR, 7, slopes, index, sums)
        for lane in range(step.size):
            size = max(abs(vector[index, lane]), abs(proposal[index, lane]))
            allowed = lanes.absolute[index, lane] + lanes.relative[index, lane] * size
            own = abs(step[lane] * sums[lane]) / allowed + 0 * proposal[index, lane]
            error[lane] = max(error[lane], own if own < np.inf else np.inf)


@inner
def _combine(weights: Floats, stages: int, slopes: Floats, index: int, sums: Floats) -> None:
    for lane in range(sums.size):
        sums[lane] = 0.0
    for stage in range(stages):
        weight, slope = weights[stage], slopes[stage, index]
        for lane in range(sums.size):
            sums[lane] += weight * slope[lane]


@inner
def _slope(tape: Tape, courses: Courses, span: int, lanes: Lanes, out: Floats) -> None:
    """`field.slope` at the proposal."""
    registers, vector, scaled, outputs = lanes.registers, lanes.proposal, lanes.scaled, tape.outputs
    total, per_head = lanes.each[_TOTAL], lanes.each[_PER_HEAD]
    growth, shares = lanes.each[_GROWTH], lanes.each[_SUM]
    size, moving = len(scaled), 0
    for lane in range(total.size):
        rows = courses.drive_counts[lane, span]
        if rows:
            passed = lanes.each[_NOW, lane] - courses.edges[span]
            drive(courses.drives[lane, span, :rows], passed, registers[:, lane])
            moving += 1
        total[lane] = np.exp(min(max(vector[size + 1, lane], LOG_LINEAR), LOG_LARGEST))
        shares[lane] = 0.0
    for index in range(size):
        state, held, is_share = registers[tape.first_state + index], vector[index], scaled[index]
        for lane in range(total.size):
            state[lane] = held[lane] * (total[lane] if is_share[lane] else 1.0)
            shares[lane] += held[lane] * is_share[lane]
    for part in range(0 if moving else 1, 2):
        _run(tape.step if part else tape.setup, registers)
    for lane in range(total.size):
        per_head[lane] = 1 / total[lane]
        change = registers[outputs[size + 1], lane] * per_head[lane]
        out[size + 1, lane] = growth[lane] = change / shares[lane] if shares[lane] != 0 else 0.0
        out[size, lane] = registers[outputs[size], lane]
        out[size + 2, lane] = registers[outputs[-1], lane] if outputs.size > size + 2 else 0.0
    for index in range(size):
        changes, held, is_share, slope = (
            registers[outputs[index]],
            vector[index],
            scaled[index],
            out[index],
        )
        for lane in range(total.size):
            of_share = changes[lane] * per_head[lane] - growth[lane] * held[lane]
            slope[lane] = of_share if is_share[lane] else changes[lane]


@inner
def _run(instructions: Addresses, registers: Floats) -> None:  # noqa: C901
    """`tape.run`, with a loop over the lanes inside each operation."""
    for row in range(len(instructions)):
        operation, out = instructions[row, 0], registers[instructions[row, 1]]
        a, b = registers[instructions[row, 2]], registers[instructions[row, 3]]
        if operation == MULTIPLY:
            for lane in range(out.size):
                out[lane] = a[lane] * b[lane]
        elif operation == ADD:
            for lane in range(out.size):
                out[lane] = a[lane] + b[lane]
        elif operation == SUBTRACT:
            for lane in range(out.size):
                out[lane] = a[lane] - b[lane]
        elif operation == DIVIDE:
            for lane in range(out.size):
                ratio = a[lane] / b[lane]
                out[lane] = 0.0 if a[lane] == 0 else ratio
        elif operation == WHERE:
            for lane in range(out.size):
                out[lane] = b[lane] if a[lane] >= 0 else registers[instructions[row, 4], lane]
        else:
            for lane in range(out.size):
                out[lane] = function(operation, a[lane], b[lane])


@inner
def _measure(lanes: Lanes, infectious: Flags, vector: Floats, slope: Floats) -> None:
    """Leave the infectious sum in `_SUM`, and its rate of change in `_GROWTH`."""
    total, height, rise = lanes.each[_TOTAL], lanes.each[_SUM], lanes.each[_GROWTH]
    logarithm, growth = vector[-1], slope[len(vector) - 1]
    for lane in range(total.size):
        total[lane], height[lane], rise[lane] = np.exp(logarithm[lane]), 0.0, 0.0
    for index in range(infectious.size):
        held, change, is_share = vector[index], slope[index], lanes.scaled[index]
        for lane in range(total.size if infectious[index] else 0):
            unit = total[lane] if is_share[lane] else 1.0
            height[lane] += unit * held[lane]
            rise[lane] += unit * (change[lane] + is_share[lane] * growth[lane] * held[lane])


@inner
def _keep(
    lanes: Lanes,
    lane: int,
    scaled: Flags,
    infectious: Flags,
    times: Floats,
    curves: Floats,
    figures: Floats,
) -> None:
    """Note what a lane's step adds. Its quartic is worked out only for a time or a crest."""
    each, single, knots = lanes.each, lanes.single, lanes.knots
    step, size = each[_STEP, lane], len(lanes.vector)
    for stage in range(6):
        figures[DEATHS] += step * STAGES[5, stage] * lanes.slopes[stage, size, lane]
    before, after = each[_RISE, lane], each[_GROWTH, lane]
    top = max(each[_HEIGHT, lane], each[_SUM, lane])
    figures[PEAK] = max(figures[PEAK], top)
    each[_RISE, lane], each[_HEIGHT, lane] = after, each[_SUM, lane]
    has_crest = before >= 0 > after and top + step * (before - after) > figures[PEAK] * (1 + 1e-10)
    recorded = lanes.recorded[lane]
    if has_crest or (recorded < times.size and times[recorded] <= knots[1]):
        for index in range(size):
            single[7, index], single[8, index] = (
                lanes.vector[index, lane],
                lanes.proposal[index, lane],
            )
            for stage in range(7):
                single[stage, index] = lanes.slopes[stage, index, lane]
        accept(single[7], single[8], step, single, lanes.quartics[0])
        steps = Steps(knots, lanes.quartics, scaled)
        lanes.recorded[lane] = record(steps, infectious, times, recorded, single[8], curves)
        if has_crest:
            figures[PEAK] = max(figures[PEAK], highest(steps, infectious, 0.0, single[8]))


@inner
def _move_on(lanes: Lanes) -> None:
    """Take each step that was accurate enough."""
    error, first, last = lanes.each[_ERROR], lanes.slopes[0], lanes.slopes[6]
    for index in range(len(first)):
        for lane in range(error.size):
            first[index, lane] = last[index, lane] if error[lane] <= 1 else first[index, lane]
    for index in range(len(lanes.vector)):
        held, proposed = lanes.vector[index], lanes.proposal[index]
        for lane in range(error.size):
            held[lane] = proposed[lane] if error[lane] <= 1 else held[lane]
