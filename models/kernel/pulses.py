"""Finding the pulses in a model's rates that are short enough for a solver to step over.

A solver's error control notices a rate that differs between the two ends of a step, but not one
that rises and falls back within it. So time is halved until, by interval arithmetic, no part of
any rate strays far from its values at the ends of a piece. Each narrow crest or dip is then a
stop, on which a step must end.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from ..base.arrays import Flags, Floats, Integers
from .intervals import enclose
from .jit import compiled, helper
from .tape import MAX, MIN, SUBTRACT, Addresses, Tape, load, run

# A part may stray by this share of its range. A smaller pulse is a whole one in some other part.
_STRAY = 0.1
# And it may climb or fall by this share.
_CLIMB = 0.6
# A crest is wide if, for one step to either side, it keeps within this share of its height.
_STEADY = 0.25
_ROUNDING = 1e-9
_SHORTEST = 1e-13
_MOST_POINTS, _MOST_VALUES = 100_000, 3_000_000


class _Parts(NamedTuple):
    """The instructions that move over a span, and room for their bounds."""

    instructions: Addresses
    low: Floats
    high: Floats
    drives: Floats
    origin: float


@compiled
def find_pulses(
    tape: Tape,
    edges: Floats,
    inputs: Floats,
    drives: Floats,
    drive_counts: Integers,
    state: Floats,
    longest_step: float,
) -> tuple[Floats, float]:
    """A row for each pulse in the rates at a state: its time, and a step short enough to see it.

    There are inputs and drives for each span between two edges. Also gives the length of the
    longest piece of time that was left unsearched, which is 0 unless the search ran out of room.
    """
    found, unsearched = np.empty((0, 2)), 0.0
    for span in range(edges.size - 1):
        moving = drives[span, : drive_counts[span]]
        parts = _moving_parts(tape, inputs[span], moving, edges[span], state)
        times, values, left = _halve(parts, edges[span], edges[span + 1])
        found = _add_narrow(found, parts, times, _swings(values), longest_step)
        unsearched = max(unsearched, left)
    return found, unsearched


@register_jitable
def _moving_parts(
    tape: Tape, inputs: Floats, drives: Floats, origin: float, state: Floats
) -> _Parts:
    registers = tape.registers.copy()
    load(tape, inputs, registers)
    for index in range(state.size):
        registers[tape.first_state + index] = state[index]
    run(tape.step, registers)
    moves = np.zeros(registers.size, np.bool_)
    twins = np.empty(registers.size, np.uint32)
    for place in range(twins.size):
        twins[place] = place
    for row in range(len(drives)):
        moves[int(drives[row, 0])] = True
    kept, count = np.empty((len(tape.setup) + len(tape.step), 5), np.uint32), 0
    for rows in (tape.setup, tape.step):
        for row in range(len(rows)):
            if moves[rows[row, 2]] or moves[rows[row, 3]] or moves[rows[row, 4]]:
                for column in range(5):
                    kept[count, column] = twins[rows[row, column]] if column else rows[row, 0]
                if not _is_needless(kept, count, registers, moves, twins):
                    moves[rows[row, 1]] = True
                    count += 1
                elif twins[rows[row, 1]] != rows[row, 1]:
                    moves[rows[row, 1]] = True
    return _Parts(kept[:count], registers, registers.copy(), drives, origin)


@helper
def _is_needless(
    kept: Addresses, row: int, registers: Floats, moves: Flags, twins: Addresses
) -> bool:
    """Whether an instruction repeats a result, which becomes its twin, or takes one from itself.

    Intervals cannot see that two steps cancel, as those of a window do when its length is 0.
    """
    operation, result, a, b = kept[row, 0], kept[row, 1], kept[row, 2], kept[row, 3]
    if operation == SUBTRACT and a == b:
        registers[result] = 0.0
        return True
    if operation == SUBTRACT and not moves[b] and registers[b] == 0:
        twins[result] = a
        return True
    for earlier in range(row):
        is_same = kept[earlier, 0] == operation
        for column in range(2, 5 if is_same else 2):
            own, other = kept[row, column], kept[earlier, column]
            is_still = not (moves[own] or moves[other])
            is_same &= own == other or (is_still and registers[own] == registers[other])
        if is_same:
            twins[result] = kept[earlier, 1]
            return True
    return False


@helper
def _bound(parts: _Parts, start: float, end: float) -> None:
    """Leave each part's bounds between two times in `low` and `high`. Each drive is monotonic."""
    drives = parts.drives
    for row in range(len(drives)):
        low, high = np.inf, 0.0
        for passed in (start - parts.origin, end - parts.origin):
            rest = drives[row, 3] * np.exp(-drives[row, 4] * passed)
            value = max(drives[row, 1] + drives[row, 2] * passed + rest, 0.0)
            low, high = min(low, value), max(high, value)
        parts.low[int(drives[row, 0])], parts.high[int(drives[row, 0])] = low, high
    enclose(parts.instructions, parts.low, parts.high)


@helper
def _sample(parts: _Parts, time: float, row: Floats, ranges: Floats) -> None:
    """Fill a row with each part's value, and widen its range to hold that."""
    _bound(parts, time, time)
    for part in range(row.size):
        row[part] = value = parts.low[parts.instructions[part, 1]]
        if np.isfinite(value):
            ranges[0, part], ranges[1, part] = (
                min(ranges[0, part], value),
                max(ranges[1, part], value),
            )


@helper
def _may_hide(parts: _Parts, first: Floats, last: Floats, ranges: Floats) -> bool:
    """Whether some part's bounds reach well beyond its values at the two ends."""
    for part in range(first.size):
        operation, place = parts.instructions[part, 0], parts.instructions[part, 1]
        least, most = min(first[part], last[part]), max(first[part], last[part])
        size, scale = max(abs(least), abs(most)), max(ranges[1, part] - ranges[0, part], 0.0)
        if least == most and (operation == MIN or operation == MAX):  # noqa: SIM109
            # A window that only just opens is a pulse too, beside one that opens wide.
            scale *= 1e-4
        noise = _ROUNDING * (size if size < np.inf else 0.0)
        allowed = _STRAY * scale + noise
        if parts.high[place] > most + allowed or parts.low[place] < least - allowed:
            return True
        # Between a crest and a dip, any number of others would keep within the bounds.
        if _CLIMB * scale + noise < most - least < np.inf:
            return True
    return False


@register_jitable
def _halve(parts: _Parts, start: float, end: float) -> tuple[Floats, Floats, float]:
    """Times between which nothing hides, the parts at each, and the longest piece left in doubt."""
    size = len(parts.instructions)
    ranges, times, values = np.empty((2, size)), np.empty(2), np.empty((2, size))
    for part in range(size):
        ranges[0, part], ranges[1, part] = np.inf, -np.inf
    times[0], times[1] = start, end
    for point in range(2):
        _sample(parts, times[point], values[point], ranges)
    is_clear = np.zeros(2, np.bool_)
    while True:
        count, longest = times.size, 0.0
        for point in range(times.size - 1):
            first, last = times[point], times[point + 1]
            if not is_clear[point] and last - first > _SHORTEST * max(last, 1e-6 * end):
                _bound(parts, first, last)
                if _may_hide(parts, values[point], values[point + 1], ranges):
                    count, longest = count + 1, max(longest, last - first)
                    continue
            is_clear[point] = True
        if count == times.size or count > _MOST_POINTS or count * size > _MOST_VALUES:
            return times, values, longest
        is_clear[-1] = True
        finer, rows, kept = np.empty(count), np.empty((count, size)), np.zeros(count, np.bool_)
        count = 0
        for point in range(times.size):
            finer[count], kept[count] = times[point], is_clear[point]
            for part in range(size):
                rows[count, part] = values[point, part]
            count += 1
            if not is_clear[point]:
                # Off the middle, so that the samples of a cycle do not all fall in one phase.
                finer[count] = times[point] + 0.47 * (times[point + 1] - times[point])
                _sample(parts, finer[count], rows[count], ranges)
                count += 1
        times, values, is_clear = finer, rows, kept


@register_jitable
def _swings(values: Floats) -> Floats:
    """Where a part turns, how far it had come since it last did; elsewhere 0."""
    swings = np.zeros(values.shape)
    for part in range(values.shape[1]):
        before, extreme, direction = values[0, part], 0, 0.0
        for point in range(1, len(values)):
            top = values[extreme, part]
            change = values[point, part] - top
            noise = _ROUNDING * max(abs(top), abs(before))
            if change * direction > 0 or top != top:
                extreme = point
            elif abs(change) > noise or abs(change) == np.inf:
                if direction:
                    swings[extreme, part] = abs(top - before)
                before, extreme, direction = top, point, 1.0 if change > 0 else -1.0
    return swings


@register_jitable
def _add_narrow(
    found: Floats, parts: _Parts, times: Floats, swings: Floats, longest_step: float
) -> Floats:
    """The pulses found so far, then the turns among these that a longest step could pass."""
    pulses, count = np.empty((len(found) + times.size, 2)), len(found)
    for row in range(count):
        pulses[row, 0], pulses[row, 1] = found[row, 0], found[row, 1]
    for point in range(times.size):
        time, step = times[point], longest_step
        while step > _SHORTEST * time and not _is_steady(parts, time, step, swings[point]):
            step /= 2
        if step < longest_step:
            pulses[count, 0], pulses[count, 1] = time, step
            count += 1
    return pulses[:count].copy()


@helper
def _is_steady(parts: _Parts, time: float, step: float, swings: Floats) -> bool:
    """Whether each part that turns here holds for a step, on one side. Clears those that do."""
    left = 0
    for part in range(swings.size):
        left += swings[part] > 0
    for start in (max(time - step, parts.origin), time):
        if left:
            _bound(parts, start, start + step)
        for part in range(swings.size if left else 0):
            place = parts.instructions[part, 1]
            spread = parts.high[place] - parts.low[place]
            if swings[part] > 0 and not spread > _STEADY * swings[part]:
                swings[part] = 0.0
                left -= 1
    return not left
