"""Rodas5P, a Rosenbrock method of order 5 for stiff equations, with dense output of order 4.

The method is Steinebach's (2023), in the form of Hairer and Wanner, Solving Ordinary Differential
Equations II, IV.7.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from ..base.arrays import Floats, Integers
from .field import Field, slope
from .jacobian import differentiate
from .jit import ZERO, helper, inner


def _table(text: str) -> Floats:
    """Rows that are parted by semicolons, filled up with zeros to the number of stages."""
    rows = [[*map(float, row.split())] for row in text.split(";")]
    return np.array([row + [0.0] * (_COUNT - len(row)) for row in rows])


_COUNT = 8
_GAMMA = 0.21193756319429014
_SIXTH = """-7.502846399306121 2.561846144803919 -11.627539656261098 -0.18268767659942256
    0.030198172008377946"""
# The last row gives the step's end.
_STAGES = _table(f"""; 3; 2.849394379747939 0.45842242204463923;
    -6.954028509809101 2.489845061869568 -10.358996098473584;
    2.8029986275628964 0.5072464736228206 -0.3988312541770524 -0.04721187230404641;
    {_SIXTH}; {_SIXTH} 1; {_SIXTH} 1 1; {_SIXTH} 1 1 1""")
_COUPLING = _table("""; -14.155112264123755; -17.97296035885952 -2.859693295451294;
    147.12150275711716 -1.41221402718213 71.68940251302358;
    165.43517024871676 -0.4592823456491126 42.90938336958603 -5.961986721573306;
    24.854864614690072 -3.0009227002832186 47.4931110020768 5.5814197821558125
        -0.6610691825249471;
    30.91273214028599 -3.1208243349937974 77.79954646070892 34.28646028294783
        -19.097331116725623 -28.087943162872662;
    37.80277123390563 -3.2571969029072276 112.26918849496327 66.9347231244047
        -40.06618937091002 -54.66780262877968 -9.48861652309627""")
_BY_TIME = _table("""0.21193756319429014 -0.42387512638858027 -0.3384627126235924
    1.8046452872882734 2.325825639765069""")[0]
# At the share s of a step, the solution lies s (1 - s) (a + b s + c s²) off the chord.
_BULGE = _table("""25.948786856663858 -2.5579724845846235 10.433815404888879 -2.3679251022685204
        0.524948541321073 1.1241088310450404 0.4272876194431874 -0.17202221070155493;
    -9.91568850695171 -0.9689944594115154 3.0438037242978453 -24.495224566215796
        20.176138334709044 15.98066361424651 -6.789040303419874 -6.710236069923372;
    11.419903575922262 2.8879645146136994 72.92137995996029 80.12511834622643
        -52.072871366152654 -59.78993625266729 -0.15582684282751913 4.883087185713722""")
_A, _B, _C = _BULGE
#: Each stage's weight in the quartic's coefficients, from the first power up.
_DENSE = np.array([_STAGES[-1] + _A, _B - _A, _C - _B, -_C])

# The error estimate sees only a step's end, where a fast compartment is right however long the
# step. So one more stage solves for the error of the dense output from its residual half-way.
_POWERS = np.arange(1, 5)
_POINTS = np.vstack([_STAGES[:-1], 0.5**_POWERS @ _DENSE])
_CARRIED = np.vstack([_COUPLING, -(_POWERS * 0.5 ** (_POWERS - 1)) @ _DENSE])
_DRIFTS = np.append(_BY_TIME, 0)
_NODES = np.array(
    [
        0,
        0.6358126895828704,
        0.4095798393397535,
        0.9769306725060716,
        0.4288403609558664,
        1,
        1,
        1,
        0.5,
    ]
)


class Workspace(NamedTuple):
    """The arrays that `implicit_step` writes to."""

    stages: Floats
    point: Floats
    diagonal: Floats  # of the Jacobian at the step's start
    weights: Floats  # 1 over the error that is allowed in each entry
    matrices: Floats  # as `differentiate` fills them, at the step's start and at its end
    pivots: Integers
    tangents: Floats


@register_jitable
def make_workspace(field: Field, size: int) -> Workspace:
    """The working space for a vector of this size. With a size of 0 it takes no memory."""
    return Workspace(
        np.empty((_COUNT + 1, size)),
        np.empty(size),
        np.empty(size),
        np.empty(size),
        np.empty((2, size + 1, size)),
        np.empty(size, np.int64),
        np.zeros((field.registers.size, size + 1 if size else 0)),
    )


@inner
def implicit_step(
    field: Field,
    time: float,
    vector: Floats,
    step: float,
    relative: Floats,
    absolute: Floats,
    workspace: Workspace,
    quartic: Floats,
) -> float:
    """Try one step, and give its error as a multiple of what is allowed.

    If that is at most 1, `vector` has moved and `quartic` holds the step.
    """
    stages, point, diagonal, weights, matrices, pivots, tangents = workspace
    size, shift, matrix = vector.size, 1 / (_GAMMA * step), matrices[0]
    for stage in range(_COUNT + 1):
        for index in range(size):
            change = 0.0
            for earlier in range(stage):
                change += _POINTS[stage, earlier] * stages[earlier, index]
            point[index] = vector[index] + change
        now, jacobian = time + _NODES[stage] * step, matrices[min(stage, 1)]
        slope(field, now, point, stages[stage])
        # The method's last stage stands at the step's end.
        if stage == 0 or stage == _COUNT - 1:
            differentiate(field, now, point, tangents, jacobian)
        if stage == 0:
            for index in range(size):
                diagonal[index] = matrix[index, index]
                weights[index] = 1 / (absolute[index] + relative[index] * abs(vector[index]))
        if stage == 0 or (stage == _COUNT and _has_slackened(diagonal, jacobian, shift)):
            matrix = jacobian
            _factorise(matrix, shift, weights, pivots)
        for index in range(size):
            change = 0.0
            for earlier in range(stage):
                change += _CARRIED[stage, earlier] * stages[earlier, index]
            stages[stage, index] += change / step + _DRIFTS[stage] * step * matrix[size, index]
        _substitute(matrix, pivots, stages[stage])
    return _conclude(vector, relative, absolute, stages, point, quartic)


@inner
def _has_slackened(diagonal: Floats, at_end: Floats, shift: float) -> bool:
    """Whether a fast rate has let go within the step, as when a `max` changes sides.

    The start's Jacobian would then damp the residual, and hide the error.
    """
    is_slack = False
    for index in range(diagonal.size):
        is_slack |= shift - at_end[index, index] < (shift - diagonal[index]) / 4
    return is_slack


@helper
def _conclude(
    vector: Floats, relative: Floats, absolute: Floats, stages: Floats, end: Floats, quartic: Floats
) -> float:
    """Work out the step's error from its stages, and take the step if that is small enough."""
    largest = 0.0
    for index in range(vector.size):
        change = 0.0
        for stage in range(_COUNT):
            change += _STAGES[_COUNT, stage] * stages[stage, index]
        end[index] = vector[index] + change
        at_end, half_way = stages[_COUNT - 1, index], stages[_COUNT, index]
        if not np.isfinite(end[index] + half_way):
            return np.inf
        allowed = absolute[index] + relative[index] * max(abs(vector[index]), abs(end[index]))
        largest = max(largest, max(abs(at_end), abs(half_way)) / allowed)
    for index in range(vector.size if largest <= 1 else 0):
        quartic[0, index], vector[index] = vector[index], end[index]
        for power in range(4):
            coefficient = 0.0
            for stage in range(_COUNT):
                coefficient += _DENSE[power, stage] * stages[stage, index]
            quartic[power + 1, index] = coefficient
    return largest


@helper
def _factorise(columns: Floats, shift: float, weights: Floats, pivots: Integers) -> None:
    """Replace a matrix J by the LU decomposition of shift - J, with partial pivoting.

    Rows compete by their `weights`, or one that counts billions would drown a share in rounding.
    """
    size = pivots.size
    for column in range(size):
        for row in range(size):
            columns[column, row] = (shift if row == column else 0.0) - columns[column, row]
    for k in range(size):
        best = k
        for row in range(k + 1, size):
            if abs(columns[k, row]) * weights[row] > abs(columns[k, best]) * weights[best]:
                best = row
        pivots[k] = best
        for column in range(k, size if best != k else k):
            columns[column, k], columns[column, best] = columns[column, best], columns[column, k]
        for row in range(k + 1, size):
            columns[k, row] /= columns[k, k]
        for column in range(k + 1, size):
            _subtract(columns[column], columns[column, k], columns[k], k + 1, size)


@helper
def _substitute(columns: Floats, pivots: Integers, side: Floats) -> None:
    """Solve in place for one right-hand side, given `_factorise`."""
    size = pivots.size
    for k in range(size):
        side[k], side[pivots[k]] = side[pivots[k]], side[k]
        _subtract(side, side[k], columns[k], k + 1, size)
    for k in range(size - 1, -1, -1):
        side[k] /= columns[k, k]
        _subtract(side, side[k], columns[k], ZERO, k)


@inner
def _subtract(target: Floats, factor: float, source: Floats, first: int, last: int) -> None:
    if factor != 0:
        # Unsigned, which lets the processor take several entries at a time.
        for index in range(np.uint64(first), np.uint64(last)):
            target[index] -= factor * source[index]
