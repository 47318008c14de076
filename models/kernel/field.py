"""The equations in the form that the solvers integrate.

Infections can dip to 1e-795 people and return, which no float can hold. So the solvers follow
the logarithm of the infected total, and each infected compartment's share of that total. Error
is then controlled relative to the total however small it is, and a deep trough is a smooth
curve that takes long steps.

A solver's vector is: the compartments (shares, if infected), cumulative infections, the logarithm.
"""

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from .jit import compiled, inner
from .tape import Addresses, Tape, loaded_registers, run

# Below 1e-150 the infection is linear, so its rates per head no longer depend on its size.
LOG_LINEAR = -345.0
# A trial step may overshoot wildly. It must give a large error, not NaN, for LSODA to refuse it.
LOG_LARGEST = 230.0
_NEXT_TO_NOTHING = 1e-250


class Field(NamedTuple):
    """A loaded tape, whose outputs are each compartment's rate of change, the incidence, and the
    infected total's rate of change. Each solve has its own registers, so threads share nothing.
    """

    instructions: Addresses
    registers: Floats
    outputs: Addresses
    first_state: int
    scaled: Flags  # which compartments are held as shares
    setup: Addresses
    drives: Floats  # a row for each input that is moving; see `drive`
    origin: float  # the time from which `drives` are counted
    longest_step: float
    stops: Floats  # the times of short pulses, across which no step may reach


def load_field(
    tape: Tape,
    inputs: Floats,
    scaled: Flags,
    drives: Floats,
    origin: float,
    longest_step: float,
    stops: Floats,
) -> Field:
    loaded = tape.step, loaded_registers(tape, inputs), tape.outputs, tape.first_state
    return Field(*loaded, scaled, tape.setup, drives, origin, longest_step, stops)


def to_vector(state: Floats, infected: Flags) -> tuple[Floats, Flags]:
    """A state as the solvers hold it, and which compartments are shares in it."""
    vector = np.zeros(state.size + 2)
    total = state[infected].sum()
    if total == 0:
        # Zero has no logarithm; unscaled, it stays exactly zero.
        vector[:-2] = state
        return vector, np.zeros_like(infected)
    vector[:-2] = state / np.where(infected, total, 1)
    vector[-1] = np.log(total)
    return vector, infected


@inner
def reach(time: float, step: float, end: float, stops: Floats) -> float:
    """Where a step ends: at the next stop or the span's end, if it would pass that."""
    low, high = 0, stops.size
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if stops[middle] > time else (middle + 1, high)
    return min(time + step, end, float(stops[low]) if low < stops.size else end)


@inner
def drive(drives: Floats, passed: float, registers: Floats) -> None:
    """Each row is an input's slot, then a, b, c and k of its value a + b t + c exp(-k t)."""
    for row in range(drives.shape[0]):
        value = (
            drives[row, 1]
            + drives[row, 2] * passed
            + drives[row, 3] * np.exp(-drives[row, 4] * passed)
        )
        registers[int(drives[row, 0])] = max(value, 0.0)


@inner
def slope(field: Field, time: float, vector: Floats, out: Floats) -> None:
    instructions, registers, outputs, first_state, scaled, setup, drives, origin = field[:8]
    if drives.shape[0]:
        drive(drives, time - origin, registers)
        run(setup, registers)
    size = scaled.size
    total = np.exp(min(max(vector[size + 1], LOG_LINEAR), LOG_LARGEST))
    shares = 0.0
    for index in range(size):
        if scaled[index]:
            registers[first_state + index] = vector[index] * total
            shares += vector[index]
        else:
            registers[first_state + index] = vector[index]
    run(instructions, registers)
    per_head = 1 / total
    growth = registers[outputs[size + 1]] * per_head / shares if shares != 0 else 0.0
    for index in range(size):
        change = registers[outputs[index]]
        out[index] = change * per_head - growth * vector[index] if scaled[index] else change
    out[size] = registers[outputs[size]]
    out[size + 1] = growth


@compiled
def slope_at(time: float, vector: Floats, *field: Any) -> Floats:
    """`slope` for SciPy. The field comes unpacked, since Numba is slow to take a named tuple."""
    out = np.empty(vector.size)
    slope(Field(*field), time, vector, out)
    # LSODA scales its finite differences by the slope, and divides by them.
    for index in range(out.size):
        if abs(out[index]) < _NEXT_TO_NOTHING:
            out[index] = 0.0
    return out
