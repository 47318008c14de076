"""Quantiles over many runs: of one figure, and of whole curves."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.serialise import finite_list, finite_or_none
from ..model.model import Model
from .workers import Workers

QUANTILES = {"q025": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "q975": 0.975}
# 160 MB. More curves than fit are run again, for one block of times after another.
MOST_HELD = 20_000_000
_SORTED_AT_ONCE = 160_000

Band = dict[str, Floats]


@dataclass(frozen=True)
class Interval:
    """95% of the runs lie from `q025` to `q975`. All are `None` if no run has the figure."""

    q025: float | None
    median: float | None
    q975: float | None

    def to_dict(self) -> dict[str, Any]:
        return {name: finite_or_none(getattr(self, name)) for name in ("q025", "median", "q975")}


@dataclass(frozen=True)
class Bands:
    """At each time, the `QUANTILES` of each compartment, the infections and the infectious sum."""

    time: Floats
    series: dict[str, Band]
    infections: Band
    infectious: Band

    def to_dict(self) -> dict[str, Any]:
        def listed(band: Band) -> dict[str, list[float | None]]:
            return {name: finite_list(values) for name, values in band.items()}

        return {
            "time": self.time.tolist(),
            "series": {name: listed(band) for name, band in self.series.items()},
            "infections": listed(self.infections),
            "infectious": listed(self.infectious),
        }


def rank(share: float, count: int) -> int:
    """The place, among sorted values, of the first with this share of them at or below it.

    A quantile is thus one of the values: whole people stay whole, and infinity needs no care.
    """
    return max(math.ceil(share * count - 1e-9), 1) - 1


def interval(values: Floats) -> Interval:
    """Of the values that are not NaN."""
    known = np.sort(values[~np.isnan(values)])
    if not known.size:
        return Interval(None, None, None)
    return Interval(*(float(known[rank(share, known.size)]) for share in (0.025, 0.5, 0.975)))


def gather_bands(
    model: Model,
    times: Floats,
    runs: int,
    fill: Callable[[slice, Floats, Workers], None],
    workers: Workers,
) -> Bands:
    """`fill` writes `curves[run, time, series]` for a block of the times; NaN for a failed run."""
    width = len(model.compartments) + 2
    length = min(max(MOST_HELD // (width * runs), 1), times.size)
    held, found = np.empty(runs * length * width), np.empty((times.size, width, len(QUANTILES)))
    for first in range(0, times.size, length):
        block = slice(first, min(first + length, times.size))
        stage = workers.part(block.start / times.size, block.stop / times.size)
        curves = held[: runs * (block.stop - first) * width].reshape(runs, -1, width)
        fill(block, curves, stage.part(0, 0.9))
        found[block] = _quantiles(curves, stage.part(0.9, 1))
    *series, infections, infectious = (
        dict(zip(QUANTILES, each, strict=True)) for each in found.transpose(1, 2, 0)
    )
    return Bands(times, dict(zip(model.compartments, series, strict=True)), infections, infectious)


def _quantiles(curves: Floats, workers: Workers) -> Floats:
    columns = curves.reshape(len(curves), -1)
    solved = int(np.count_nonzero(~np.isnan(columns[:, 0])))
    places = [rank(share, solved) for share in QUANTILES.values()]
    found = np.empty((columns.shape[1], len(places)))

    def sort(piece: slice, _stop: Flags) -> None:
        values = columns[:, piece].T.copy()
        values.sort()
        found[piece] = values[:, places]

    workers.share_out(sort, len(found), max(_SORTED_AT_ONCE // len(curves), 1))
    return found.reshape(*curves.shape[1:], -1)


def thinned(times: Floats, most: int) -> Floats:
    """Every so many of some sorted times, both ends included: they crowd where they did before."""
    return np.unique(times[np.linspace(0, times.size - 1, most).round().astype(int)])
