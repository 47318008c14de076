"""Following a curve of equilibria by pseudo-arclength continuation, which goes round folds.

A point is the compartments, then the varied input. Each coordinate is measured against its own
size, so 0.03 infected beside 945 recovered are followed equally well, and Newton's method cannot
slip from a few infected to the disease-free state.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from .jit import compiled, inner, plain_int
from .tape import Tape, load, run

_CONVERGED = 1e-7  # Newton's method then adds as many digits again
_MOST_POINTS = 4000
_FIRST_ROUNDS, _LATER_ROUNDS = plain_int(12), plain_int(6)
# A branch has met the disease-free state when this share of its largest infection is left.
VANISHED = 1e-8


class Curve(NamedTuple):
    """The equilibria of `Equations.steady` as the input in `slot` runs from `low` to `high`."""

    tape: Tape
    inputs: Floats
    slot: int
    infected: Flags
    low: float
    high: float
    ceiling: float  # 1 for a share, whose distance from 1 matters as much as that from 0
    floor: float  # below this, the input's distance from 0 or its ceiling counts as none
    widest: float  # the most that the input's size counts as, which keeps a drawn curve smooth


@inner
def _infected_total(curve: Curve, point: Floats) -> float:
    total = 0.0
    for index in range(curve.infected.size):
        total += point[index] if curve.infected[index] else 0.0
    return total


@inner
def _measure(curve: Curve, point: Floats, sizes: Floats) -> None:
    """The size against which each coordinate's change is judged."""
    infected, everyone = _infected_total(curve, point), 0.0
    for index in range(curve.infected.size):
        everyone += point[index]
    for index in range(curve.infected.size):
        sizes[index] = abs(point[index]) + (
            1e-9 * infected if curve.infected[index] else 1e-12 * everyone
        )
    from_an_end = min(point[-1], curve.ceiling - point[-1])
    sizes[-1] = min(from_an_end + curve.floor, curve.widest)


@compiled
def _newton_step(
    curve: Curve,
    registers: Floats,
    point: Floats,
    sizes: Floats,
    across: Floats,
    system: Floats,
    out: Floats,
) -> None:
    """In scaled coordinates: `out[0]` is Newton's step at right angles to `across`, and `out[1]`
    is the tangent that points along it. A singular system gives NaN or infinity.
    """
    tape, size = curve.tape, point.size
    curve.inputs[curve.slot] = point[-1]
    load(tape, curve.inputs, registers)
    for index in range(size - 1):
        registers[tape.first_state + index] = point[index]
    run(tape.step, registers)
    for row in range(size - 1):
        largest = 1e-300
        for column in range(size):
            system[row, column] = registers[tape.outputs[row * (size + 1) + column]] * sizes[column]
            largest = max(largest, abs(system[row, column]))
        system[row, size] = -registers[tape.outputs[row * (size + 1) + size]]
        system[row, size + 1] = 0
        for column in range(size + 1):
            system[row, column] /= largest
    for column in range(size):
        system[size - 1, column] = across[column]
    system[size - 1, size], system[size - 1, size + 1] = 0, 1
    _eliminate(system, out)


@inner
def _eliminate(system: Floats, out: Floats) -> None:
    """Gaussian elimination with partial pivoting; the last two columns are right-hand sides."""
    size = system.shape[0]
    for k in range(size):
        pivot = k
        for row in range(k + 1, size):
            pivot = row if abs(system[row, k]) > abs(system[pivot, k]) else pivot
        for column in range(k, size + 2):
            system[k, column], system[pivot, column] = system[pivot, column], system[k, column]
        for row in range(k + 1, size):
            factor = system[row, k] / system[k, k]
            for column in range(k + 1, size + 2):
                system[row, column] -= factor * system[k, column]
    for side in range(2):
        for row in range(size - 1, -1, -1):
            value = system[row, size + side]
            for column in range(row + 1, size):
                value -= system[row, column] * out[side, column]
            out[side, row] = value / system[row, row]


@compiled
def correct(curve: Curve, point: Floats, across: Floats, tangent: Floats, rounds: int) -> bool:
    """Move `point` on to the curve at right angles to `across`; say whether that worked.

    `tangent` is left as the curve's direction there, in scaled coordinates, with 1 as its largest.
    """
    size = point.size
    registers, sizes = curve.tape.registers.copy(), np.empty(size)
    system, out = np.empty((size, size + 2)), np.empty((2, size))
    for _round in range(rounds):
        _measure(curve, point, sizes)
        _newton_step(curve, registers, point, sizes, across, system, out)
        largest, steepest, fall = 0.0, 0.0, 1.0
        for index in range(size):
            if not np.isfinite(out[0, index] + out[1, index]):
                return False
            largest, steepest = max(largest, abs(out[0, index])), max(steepest, abs(out[1, index]))
            # Damped, so that no compartment is driven below zero.
            if index < size - 1 and point[index] > sizes[index] / 2:
                fall = max(fall, -out[0, index] / 0.9)
        for index in range(size - 1):
            point[index] = max(point[index] + out[0, index] / fall * sizes[index], 0.0)
        point[-1] = min(max(point[-1] + out[0, -1] / fall * sizes[-1], curve.low), curve.high)
        if largest < _CONVERGED:
            for index in range(size):
                tangent[index] = out[1, index] / steepest
            return True
    return False


@compiled
def follow(curve: Curve, start: Floats, across: Floats, longest: float) -> tuple[Floats, bool]:
    """Points along the curve from `start`, in the direction of `across`, by steps up to `longest`.

    Also says whether it came to a true end: an end of the range, the disease-free state, or its
    own start.
    """
    size = start.size
    points = np.empty((_MOST_POINTS, size))
    point, ahead, sizes = start.copy(), np.empty(size), np.empty(size)
    tangent, turned, held = np.empty(size), np.empty(size), np.zeros(size)
    if not correct(curve, point, across, tangent, _FIRST_ROUNDS):
        return points[:0].copy(), False
    count, step, most_infected = 0, longest / 4, 0.0
    while count < _MOST_POINTS:
        for index in range(size):
            points[count, index] = point[index]
        count += 1
        _measure(curve, point, sizes)
        infected = _infected_total(curve, point)
        most_infected = max(most_infected, infected)
        end = curve.high if tangent[-1] > 0 else curve.low
        has_looped = count > 20 and _is_near(point, points[0], sizes, step / 1.5)
        if point[-1] == end or infected < VANISHED * most_infected or has_looped:
            return points[:count].copy(), True
        held[-1] = np.sign(tangent[-1])
        while step > 1e-9:
            to_end = (end - point[-1]) / (tangent[-1] * sizes[-1])
            lands = 0 < to_end <= step
            for index in range(size):
                ahead[index] = (
                    point[index] + (to_end if lands else step) * tangent[index] * sizes[index]
                )
            ahead[-1] = end if lands else ahead[-1]
            if correct(curve, ahead, held if lands else tangent, turned, _LATER_ROUNDS):
                # Steps shrink into a fold, which puts a point on it to twelve digits.
                folds = tangent[-1] * turned[-1] < 0 and abs(tangent[-1] - turned[-1]) > 1e-6
                if not folds and _is_near(ahead, point, sizes, 2 * step):
                    break
            step /= 2
        else:
            # Equations often have no solution at the very end: no deaths, or no births.
            return points[:count].copy(), abs(end - point[-1]) < 1e3 * curve.floor
        point, ahead, tangent, turned = ahead, point, turned, tangent
        step = min(1.5 * step, longest)
    return points, False


@inner
def _is_near(point: Floats, other: Floats, sizes: Floats, distance: float) -> bool:
    farthest = 0.0
    for index in range(point.size):
        farthest = max(farthest, abs(point[index] - other[index]) / sizes[index])
    return farthest <= distance
