"""RODAS, a Rosenbrock method of order 4 for stiff equations, with its dense output.

LSODA calls back into Python, which is too slow for thousands of runs, and holds up other threads.
Coefficients: Hairer and Wanner, Solving Ordinary Differential Equations II, IV.7 and VI.4.
"""

import numpy as np

from ..base.arrays import Floats, Integers
from .field import Field, slope
from .jit import inner

_GAMMA = 0.25
_FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895]
_STAGES = np.array(
    [
        [0, 0, 0, 0, 0],
        [1.544, 0, 0, 0, 0],
        [0.9466785280815826, 0.2557011698983284, 0, 0, 0],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817, 0, 0],
        [*_FIFTH, 0],
        [*_FIFTH, 1],
    ]
)
_COUPLING = np.array(
    [
        [0, 0, 0, 0, 0],
        [-5.6688, 0, 0, 0, 0],
        [-2.430093356833875, -0.2063599157091915, 0, 0, 0],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616, 0, 0],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616, 0],
        [
            8.083246795921522,
            -7.981132988064893,
            -31.52159432874371,
            16.31930543123136,
            -6.058818238834054,
        ],
    ]
)
_NODES = np.array([0, 0.386, 0.21, 0.63, 1, 1])
_BY_TIME = np.array([0.25, -0.1043, 0.1035, -0.0362, 0, 0])
_DENSE = np.array(
    [
        [
            10.12623508344586,
            -7.487995877610167,
            -34.80091861555747,
            -7.992771707568823,
            1.025137723295662,
        ],
        [
            -0.6762803392801253,
            6.087714651680015,
            16.43084320892478,
            24.76722511418386,
            -6.594389125716872,
        ],
    ]
)
_NUDGE = 1.5e-8

#: Rows that `work` has beyond the six stages and the square matrix.
_POINT, _SLOPE, _DRIFT, _MATRIX = range(6, 10)
WORK_ROWS = _MATRIX


@inner
def implicit_step(
    field: Field,
    time: float,
    vector: Floats,
    step: float,
    relative: Floats,
    absolute: Floats,
    work: Floats,
    pivots: Integers,
    quartic: Floats,
) -> float:
    """Try one step, and give its error as a multiple of what is allowed.

    If that is at most 1, `vector` has moved and `quartic` holds the step.
    """
    size, point = vector.size, work[_POINT]
    _linearise(field, time, vector, step, relative, absolute, work)
    _factorise(work[_MATRIX:], pivots)
    for stage in range(6):
        for index in range(size):
            point[index] = vector[index]
            for earlier in range(stage):
                point[index] += _STAGES[stage, earlier] * work[earlier, index]
        slope(field, time + _NODES[stage] * step, point, work[stage])
        for index in range(size):
            work[stage, index] += _BY_TIME[stage] * work[_DRIFT, index]
            for earlier in range(stage):
                work[stage, index] += _COUPLING[stage, earlier] / step * work[earlier, index]
        _substitute(work[_MATRIX:], pivots, work[stage])
    largest = 0.0
    for index in range(size):
        point[index] += work[5, index]
        if not np.isfinite(point[index]):
            return np.inf
        scale = absolute[index] + relative[index] * max(abs(vector[index]), abs(point[index]))
        largest = max(largest, abs(work[5, index]) / scale)
    for index in range(size if largest <= 1 else 0):
        bow = twist = 0.0
        for stage in range(5):
            bow += _DENSE[0, stage] * work[stage, index]
            twist += _DENSE[1, stage] * work[stage, index]
        quartic[0, index], quartic[1, index] = vector[index], point[index] - vector[index] + bow
        quartic[2, index], quartic[3, index], quartic[4, index] = twist - bow, -twist, 0.0
        vector[index] = point[index]
    return largest


@inner
def _linearise(
    field: Field,
    time: float,
    vector: Floats,
    step: float,
    relative: Floats,
    absolute: Floats,
    work: Floats,
) -> None:
    """By finite differences: the slope's drift over the step, and 1 / (γ step) - Jacobian."""
    size = vector.size
    # One call of `slope` serves the point itself, then time, then each entry: it compiles faster.
    for column in range(-2, size):
        entry = max(column, 0)
        before = vector[entry]
        if column >= 0:
            vector[entry] += _NUDGE * (abs(before) + min(absolute[entry] / relative[entry], 1.0))
        later = time + 1e-4 * step if column == -1 else time
        slope(field, later, vector, work[_POINT])
        nudge, vector[entry] = vector[entry] - before, before
        for row in range(size):
            change = work[_POINT, row] - work[_SLOPE, row]
            if column == -2:
                work[_SLOPE, row] = work[_POINT, row]
            elif column == -1:
                work[_DRIFT, row] = change * step / (later - time) if later > time else 0.0
            else:
                work[_MATRIX + row, column] = (row == column) / (_GAMMA * step) - change / nudge


@inner
def _factorise(matrix: Floats, pivots: Integers) -> None:
    """LU decomposition in place, with partial pivoting."""
    size = pivots.size
    for k in range(size):
        best = k
        for row in range(k + 1, size):
            if abs(matrix[row, k]) > abs(matrix[best, k]):
                best = row
        pivots[k] = best
        for column in range(k, size):
            matrix[k, column], matrix[best, column] = matrix[best, column], matrix[k, column]
        for row in range(k + 1, size):
            matrix[row, k] /= matrix[k, k]
            for column in range(k + 1, size):
                matrix[row, column] -= matrix[row, k] * matrix[k, column]


@inner
def _substitute(matrix: Floats, pivots: Integers, side: Floats) -> None:
    size = pivots.size
    for k in range(size):
        side[k], side[pivots[k]] = side[pivots[k]], side[k]
        for row in range(k + 1, size):
            side[row] -= matrix[row, k] * side[k]
    for k in range(size - 1, -1, -1):
        for column in range(k + 1, size):
            side[k] -= matrix[k, column] * side[column]
        side[k] /= matrix[k, k]
