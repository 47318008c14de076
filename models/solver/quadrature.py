"""Gauss–Legendre quadrature over time."""

import numpy as np

from ..base.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def gauss_points(knots: Floats) -> tuple[Floats, Floats]:
    """Rising times and their weights, for a function that is smooth between the knots."""
    halves = np.diff(knots)[:, None] / 2
    return (knots[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()
