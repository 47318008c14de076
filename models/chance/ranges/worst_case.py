"""The highest R0 anywhere in some ranges, which no number of draws is sure to meet."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from ...base.arrays import Floats
from .draws import Draws

_MOST_KEYS_FOR_CORNERS = 8
_MOST_ROUNDS = 40
# Moves along one range, as shares of it. The small ones show whether a maximum is reached.
_MOVES = np.array([sign * size for sign in (-1, 1) for size in (1, 0.5, *0.25 ** np.arange(1, 9))])


def highest_r0(
    draws: Draws,
    ranges: Mapping[str, tuple[float, float]],
    changes: Mapping[str, float],
    values: Floats,
) -> float:
    """The highest R0 found in the ranges, given its `values` in the valid draws.

    Where R0 does not exist, it counts as infinite.

    From the worst draw or corner of the ranges, it climbs along them until no move raises R0.
    Values that vary together, as a fit's do, stay as they are in the worst draw.
    """
    worst = int(np.where(np.isnan(values), np.inf, values).argmax())
    row = np.flatnonzero(draws.valid)[worst]
    if not ranges or not values[worst] < np.inf:
        return float(np.fmin(values[worst], np.inf))
    low, high = np.array([*ranges.values()]).T

    def r0(points: Floats) -> Floats:
        columns = {key: np.full(len(points), each[row]) for key, each in draws.columns.items()}
        columns |= dict(zip(ranges, points.T, strict=True))
        tried = Draws(draws.scenario, columns, len(points))
        return np.where(tried.valid, np.fmin(tried.r0(changes), np.inf), -np.inf)

    best, height = np.array([draws.columns[key][row] for key in ranges]), values[worst]
    has_corners = len(ranges) <= _MOST_KEYS_FOR_CORNERS
    points = np.array([best, *(product(*ranges.values()) if has_corners else ())])
    if (found := r0(points)).max() > height:
        best, height = points[found.argmax()], found.max()
    along = np.eye(len(ranges))[:, None] * _MOVES[:, None] * (high - low)
    for _round in range(_MOST_ROUNDS):
        points = np.clip(best + along, low, high)
        found = r0(points.reshape(-1, len(ranges))).reshape(len(ranges), -1)
        if not found.max() > height * (1 + 1e-12):
            break
        keys, moves = np.arange(len(ranges)), found.argmax(axis=1)
        together = np.where(found[keys, moves] > height, points[keys, moves, keys], best)
        best, height = points.reshape(-1, len(ranges))[found.argmax()], found.max()
        if (at_once := r0(together[None])[0]) > height:
            best, height = together, at_once
    return float(height)
