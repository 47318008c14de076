"""A tape of arithmetic instructions, and the machine that runs it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from .jit import compiled, helper, inner

MULTIPLY, ADD, SUBTRACT, DIVIDE, POWER, LOG, WHERE, EXP, EXPM1, SIN, COS, MIN, MAX = range(13)

# Unsigned, which spares each look-up Numba's test for a negative index.
Addresses = NDArray[np.uint32]

#: For `evaluate`, where a tape reads no state.
NO_STATE = np.empty((1, 0))


class Tape(NamedTuple):
    """Registers hold the inputs, then the state, then constants and results.

    An instruction is a row: operation, result, and three operands. `setup` reads the inputs
    alone, so it needs running again only when a parameter changes; `step` reads the state too.
    """

    setup: Addresses
    step: Addresses
    registers: Floats
    outputs: Addresses
    first_state: int


@inner
def run(instructions: Addresses, registers: Floats) -> None:
    for row in range(instructions.shape[0]):
        operation = instructions[row, 0]
        a = registers[instructions[row, 2]]
        b = registers[instructions[row, 3]]
        if operation == MULTIPLY:
            result = a * b
        elif operation == ADD:
            result = a + b
        elif operation == SUBTRACT:
            result = a - b
        elif operation == DIVIDE:
            # Nobody among nobody is no force of infection, so 0/0 is 0.
            # Numba would raise an error for a complex number over 0.
            result = 0.0 if a == 0 else a / b if b != 0 else a.real * np.inf
        elif operation == WHERE:
            result = b if a.real >= 0 else registers[instructions[row, 4]]
        else:
            result = function(operation, a, b)
        registers[instructions[row, 1]] = result


# Apart, so that the machine, which is compiled into each of its callers, stays small.
@helper
def function(operation: int, a: Any, b: Any) -> Any:
    if operation == POWER:
        return a**b
    if operation == LOG:
        return np.log(a)
    if operation == EXP:
        return np.exp(a)
    if operation == EXPM1:
        return np.expm1(a)
    if operation == SIN:
        return np.sin(a)
    if operation == COS:
        return np.cos(a)
    # A NaN on either side is passed on.
    return a if a != a or (a.real <= b.real if operation == MIN else a.real >= b.real) else b


@inner
def load(tape: Tape, inputs: Floats, registers: Floats) -> None:
    """Put parameters and initial values in place, with all that follows from them alone."""
    for index in range(inputs.size):
        registers[index] = inputs[index]
    run(tape.setup, registers)


@compiled
def loaded_registers(tape: Tape, inputs: Floats) -> Floats:
    registers = tape.registers.copy()
    load(tape, inputs, registers)
    return registers


@compiled
def evaluate(tape: Tape, inputs: Floats, states: Floats) -> Floats:
    """The outputs for each row of inputs and states. A single row of either serves for all.

    Complex inputs give complex outputs, which is how `sensitivity` takes derivatives.
    """
    rows = max(len(inputs), len(states)) if len(inputs) and len(states) else 0
    registers = tape.registers.astype(inputs.dtype)
    outputs = np.empty((rows, tape.outputs.size), inputs.dtype)
    for row in range(rows):
        if row < len(inputs):
            load(tape, inputs[row], registers)
        if row < len(states):
            for index in range(states.shape[1]):
                registers[tape.first_state + index] = states[row, index]
        run(tape.step, registers)
        for index in range(tape.outputs.size):
            outputs[row, index] = registers[tape.outputs[index]]
    return outputs
