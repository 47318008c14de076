"""The sensitivity indices (elasticities) of R0, by complex-step differentiation."""

import math

import numpy as np

from ..model.model import Model
from ..scenario.scenario import Scenario, as_scenario
from .next_generation import disease_free_states, next_generation_matrices
from .reproduction_number import reproduction_number

_STEP = 1e-20


def sensitivity(scenario: Scenario | Model | str) -> dict[str, float | None]:
    """The sensitivity index (p / R0) ∂R0/∂p by parameter; each is `None` unless 0 < R0 < ∞.

    An index of 0.5 means that 1% more of the parameter gives about 0.5% more R0.

    The derivative is carried through the disease-free state and the next-generation matrix as an
    imaginary part. Nothing is subtracted, so unlike a finite difference it is exact to rounding.
    """
    scenario = as_scenario(scenario)
    model, r0 = scenario.model, reproduction_number(scenario)
    if not r0 or math.isinf(r0) or not model.parameters:
        return dict.fromkeys(model.parameters)
    count = len(model.parameters)
    inputs = np.tile(scenario.inputs.astype(complex), (count, 1))
    values = np.array([*scenario.parameters.values()])
    inputs[np.arange(count), np.arange(count)] = values * (1 + _STEP * 1j)
    with np.errstate(all="ignore"):
        matrices = next_generation_matrices(model, inputs, disease_free_states(model, inputs))
        rows = scenario.inputs[None]
        plain = next_generation_matrices(model, rows, disease_free_states(model, rows))[0]
        right, left = _leading_vector(plain), _leading_vector(plain.T)
        indices = left @ matrices.imag @ right / (left @ right) / _STEP / r0
        # R0 jumps with some parameters, as with p in I ** p at 1.
        indices[~np.isclose(matrices.real, plain, rtol=1e-5, atol=1e-12 * r0).all(axis=(1, 2))] = (
            np.nan
        )
    indices[np.abs(indices) < 1e-12] = 0
    return {
        name: index if math.isfinite(index) else None
        for name, index in zip(model.parameters, indices.tolist(), strict=True)
    }


def _leading_vector(matrix: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eig(matrix)
    leading: np.ndarray = vectors[:, values.real.argmax()].real
    return leading
