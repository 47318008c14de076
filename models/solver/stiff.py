"""SciPy's LSODA, for the stretches in which the equations are stiff."""

import warnings
from contextlib import suppress

import numpy as np

from ..base.arrays import Floats
from ..kernel.field import Field, slope_at

# LSODA can stay on its explicit method when a fast rate has gone quiet. A fresh start frees it.
STIFF_BATCH = 2000

_NODES = (1 - np.cos(np.linspace(0, np.pi, 5))) / 2
_NODES_TO_QUARTIC = np.linalg.inv(np.vander(_NODES, increasing=True))

_SUCCESS = "Integration successful."

# A failure is reported in our own words.
warnings.filterwarnings("ignore", message=".*Run with full_output = 1", module=__name__)


class _BatchFullError(Exception):
    """Stops LSODA, which takes about two slopes a step."""


def advance_stiff(
    field: Field,
    vector: Floats,
    start: float,
    end: float,
    relative: Floats,
    absolute: Floats,
    *,
    caution: float,
) -> tuple[Floats, Floats]:
    """Like `dormand_prince.advance`, for one batch of steps. It gives none if it fails.

    `caution` is the first step, as a share of the shortest time that the slopes suggest.

    `odeint` has no dense output, and SciPy's stepper spends ten times a step's cost in Python.
    So one run finds where the steps fall, and a second reads five points in each.
    """
    from scipy.integrate import odeint  # slow to import, and seldom needed

    parts = tuple(field._replace(origin=field.origin - start))
    failure = (np.empty(0), np.empty((0, 5, vector.size)))
    fastest = np.abs(slope_at(0.0, vector, *parts) / (np.abs(vector) + absolute / relative)).max()
    if not np.isfinite(fastest + vector.sum()):
        return failure
    # Given, since LSODA's own first step depends on the first time asked for. Time runs from 0 in
    # each batch, so that a short step late in a long run is not lost in rounding.
    span = end - start
    settings = {
        "rtol": relative,
        "atol": absolute,
        "tcrit": [span],
        "h0": caution * min(1 / fastest, span),
        "hmax": min(field.longest_step, 2 * span),
    }
    settings |= {"tfirst": True, "mxstep": 4 * STIFF_BATCH, "full_output": True}
    visited: list[float] = []

    def noting(time: float, point: Floats) -> Floats:
        visited.append(time)
        if len(visited) > 2 * STIFF_BATCH:
            raise _BatchFullError
        return slope_at(time, point, *parts)

    is_whole = False
    with suppress(_BatchFullError):
        report = odeint(noting, vector, [0, span], **settings)[1]
        is_whole = report["message"] == _SUCCESS
    # The last few times may belong to steps that were being refused.
    reached = span if is_whole else min(visited[-20 - 3 * vector.size :], default=0)
    knots = np.unique([0, *(time for time in visited if time < reached * (1 - 1e-9)), reached])
    knots = knots[np.append(True, np.diff(start + knots) > 1e-14 * (start + knots[1:]))]
    if knots.size < 2:
        return failure
    times = np.append((knots[:-1, None] + np.diff(knots)[:, None] * _NODES[:-1]).ravel(), knots[-1])
    values, report = odeint(slope_at, vector, times, parts, **settings)
    if report["message"] != _SUCCESS or not np.isfinite(values).all():
        return failure
    vector[:] = values[-1]
    at_nodes = values[4 * np.arange(knots.size - 1)[:, None] + np.arange(5)]
    # Fitted to the changes, so that a constant stays exactly constant.
    quartics = _NODES_TO_QUARTIC @ (at_nodes - at_nodes[:, :1])
    quartics[:, 0] = at_nodes[:, 0]
    return np.append(start + knots[1:-1], end if is_whole else start + knots[-1]), quartics
