"""The non-standard finite-difference scheme, which keeps every compartment positive."""

import numpy as np

from ..base.arrays import Floats
from .jit import compiled
from .tape import Tape, load, loaded_registers, run

# Losses per head of an empty compartment are taken from one that is all but empty.
_ALL_BUT_EMPTY = 1e-100


@compiled
def march(tape: Tape, inputs: Floats, start: Floats, times: Floats) -> Floats:
    """The state at each time. `tape` gives each compartment's gains and losses.

    `inputs` has a row for each time, or a single one if they never change.
    Each compartment in turn, from the newest values: x ← (x + h gains) / (1 + h losses / x).
    Nothing is subtracted, so nothing goes negative at any step.
    """
    registers = loaded_registers(tape, inputs[0])
    states = np.empty((times.size, start.size))
    for index in range(start.size):
        states[0, index] = registers[tape.first_state + index] = start[index]
    for row in range(1, times.size):
        step = times[row] - times[row - 1]
        if row < len(inputs):
            load(tape, inputs[row - 1], registers)
        for index in range(start.size):
            before = states[row - 1, index]
            registers[tape.first_state + index] = heads = max(before, _ALL_BUT_EMPTY)
            run(tape.step, registers)
            gains, losses = (
                registers[tape.outputs[2 * index]],
                registers[tape.outputs[2 * index + 1]],
            )
            # What the stand-in itself would bring about must not seed an empty compartment.
            if before < heads:
                registers[tape.first_state + index] = before
                run(tape.step, registers)
                gains = registers[tape.outputs[2 * index]]
            after = (before + step * gains) / (1 + step * (losses / heads))
            states[row, index] = registers[tape.first_state + index] = after
    return states
