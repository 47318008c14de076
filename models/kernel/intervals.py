"""Interval arithmetic on a tape: bounds on each result while its operands range."""

import numpy as np

from ..base.arrays import Floats
from .jit import helper
from .tape import (
    ADD,
    COS,
    DIVIDE,
    EXP,
    EXPM1,
    LOG,
    MAX,
    MIN,
    MULTIPLY,
    POWER,
    SUBTRACT,
    WHERE,
    Addresses,
)


@helper
def enclose(instructions: Addresses, low: Floats, high: Floats) -> None:
    """Like `tape.run`, on the lowest and the highest value of each register."""
    for row in range(instructions.shape[0]):
        operation, result = instructions[row, 0], instructions[row, 1]
        a, b, c = instructions[row, 2], instructions[row, 3], instructions[row, 4]
        if operation != WHERE:
            low[result], high[result] = _bounds(operation, low[a], high[a], low[b], high[b])
        elif low[a] >= 0:
            low[result], high[result] = low[b], high[b]
        elif high[a] >= 0:
            low[result], high[result] = min(low[b], low[c]), max(high[b], high[c])
        else:
            low[result], high[result] = low[c], high[c]


@helper
def _bounds(operation: int, a0: float, a1: float, b0: float, b1: float) -> tuple[float, float]:
    if operation == ADD:
        return a0 + b0, a1 + b1
    if operation == SUBTRACT:
        return a0 - b1, a1 - b0
    if operation == MIN:
        return min(a0, b0), min(a1, b1)
    if operation == MAX:
        return max(a0, b0), max(a1, b1)
    if operation == MULTIPLY:
        return _product(a0, a1, b0, b1)
    if operation == DIVIDE:
        if b0 < 0 <= b1:
            return _product(a0, a1, -np.inf, np.inf)
        return _product(a0, a1, 1 / b1, 1 / b0)
    if operation == POWER:
        # A power turns only where its base is 0.
        turn = min(max(a0, 0.0), a1)
        low, high = np.inf, -np.inf
        for each in (a0**b0, a0**b1, a1**b0, a1**b1, turn**b0, turn**b1):
            low, high = (each if each < low else low), (each if each > high else high)
        return (low, high) if low <= high else (np.nan, np.nan)
    return _of_one(operation, a0, a1)


@helper
def _of_one(operation: int, a0: float, a1: float) -> tuple[float, float]:
    if operation == LOG:
        return np.log(max(a0, 0.0)), np.log(a1)
    if operation == EXP:
        return np.exp(a0), np.exp(a1)
    if operation == EXPM1:
        return np.expm1(a0), np.expm1(a1)
    at0, at1 = (np.cos(a0), np.cos(a1)) if operation == COS else (np.sin(a0), np.sin(a1))
    crest = 0.0 if operation == COS else np.pi / 2
    return (
        -1.0 if _passes(a0, a1, crest + np.pi) else min(at0, at1),
        1.0 if _passes(a0, a1, crest) else max(at0, at1),
    )


@helper
def _product(a0: float, a1: float, b0: float, b1: float) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for each in (a0 * b0, a0 * b1, a1 * b0, a1 * b1):
        # 0 × ∞ gives NaN, and counts as 0.
        known = each if each == each else 0.0
        low, high = min(low, known), max(high, known)
    return low, high


@helper
def _passes(first: float, last: float, angle: float) -> bool:
    """Whether the angle, give or take whole turns, lies between two others."""
    return bool(np.floor((last - angle) / (2 * np.pi)) > np.floor((first - angle) / (2 * np.pi)))
