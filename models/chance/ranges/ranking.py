"""Which uncertain values matter most: Sobol' indices and partial rank correlations."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ..workers import Workers
from .spread import Spread, unit_points

_FEWEST, _MOST = 64, 4096
_RESAMPLES = 100
_Z = 1.959964


@dataclass(frozen=True)
class SobolIndex:
    """The share of a figure's variance due to one value: alone (`first`), and in all (`total`).

    Each `error` is half the width of a 95% interval.
    """

    first: float
    total: float
    first_error: float
    total_error: float


@dataclass(frozen=True)
class RankCorrelation:
    """A partial rank correlation coefficient, with its 95% interval."""

    value: float
    low: float
    high: float


def sobol_design(spread: Spread, runs: int, seed: int) -> Floats:
    """Saltelli's pages of unit points: A, B, then A with each group's columns taken from B."""
    count = min(max(1 << int(runs - 1).bit_length(), _FEWEST), _MOST)
    a, b = np.hsplit(unit_points(2 * spread.dimensions, count, seed), 2)
    pages = np.array([a, b, *[a] * len(spread.groups)])
    for page, columns in zip(pages[2:], spread.groups.values(), strict=True):
        page[:, columns] = b[:, columns]
    return pages


def sobol_indices(pages: Floats, seed: int, workers: Workers) -> list[SobolIndex]:
    """The Sobol' indices of each group, from a figure's value at each point of `sobol_design`."""
    from scipy import stats  # slow to import

    groups, count = len(pages) - 2, pages.shape[1]
    pages = pages / (np.abs(pages).max() or 1)

    def estimate(rows: slice | np.ndarray) -> Floats:
        # SciPy fails on one figure with one group, so it is given the figure twice.
        f = np.repeat(pages[:, None, rows], 2, axis=1)
        found = stats.sobol_indices(func={"f_A": f[0], "f_B": f[1], "f_AB": f[2:]}, n=count)
        return np.array([found.first_order, found.total_order]).reshape(2, 2, groups)[:, 0]

    # SciPy's own bootstrap takes a jackknife as well, whose memory grows with the count squared.
    random, resampled = np.random.default_rng(seed), []
    for done in range(_RESAMPLES):
        workers.report(done / _RESAMPLES)
        resampled.append(estimate(random.integers(count, size=(count,))))
    table = np.vstack([estimate(slice(None)), _Z * np.std(resampled, axis=0, ddof=1)])
    return [SobolIndex(*column) for column in table.T.tolist()]


def partial_rank_correlations(inputs: Floats, figure: Floats) -> list[RankCorrelation]:
    """For each column: the correlation of its ranks with the figure's, the others' taken out."""
    from scipy.stats import rankdata  # slow to import

    count, width = inputs.shape
    ranks = rankdata(np.column_stack([inputs, figure]), axis=0) - (count + 1) / 2
    products = ranks.T @ ranks
    # Fisher's transformation, less one degree of freedom for each other column.
    margin = _Z / np.sqrt(count - 2 - width)
    correlations = []
    for column in range(width):
        pair, others = [column, width], [each for each in range(width) if each != column]
        across = products[np.ix_(others, pair)]
        explained = across.T @ np.linalg.pinv(products[np.ix_(others, others)]) @ across
        (own, shared), (_shared, left) = products[np.ix_(pair, pair)] - explained
        # If the others leave nothing of either, what remains is rounding.
        is_left = min(own, left) > 1e-10 * products.max()
        value = float(np.clip(shared / np.sqrt(own * left), -1, 1)) if is_left else 0.0
        with np.errstate(divide="ignore"):
            low, high = np.tanh(np.arctanh(value) + np.array([-margin, margin])).tolist()
        correlations.append(RankCorrelation(value, low, high))
    return correlations
