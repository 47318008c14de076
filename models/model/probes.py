"""Finding what a model's formulas do not show, by evaluating its rates at generic values."""

from functools import lru_cache

import numpy as np

from ..base.arrays import Floats
from ..kernel.tape import evaluate
from .model import Model


def generic_values(*shape: int) -> Floats:
    """Numbers between 0.5 and 1.5, of which none is a simple multiple or sum of others."""
    numbers: Floats = 0.5 + np.arange(1, np.prod(shape) + 1).reshape(shape) ** 1.5 * 0.618034 % 1
    return numbers


@lru_cache(maxsize=32)
def draining_flows(model: Model) -> tuple[int, ...]:
    """The indices of the flows that go on when their source is empty, with no parameter at 0."""
    size, defaults = len(model.compartments), model.default_inputs
    switched_on = np.where(defaults == 0, generic_values(defaults.size) / 100, defaults)
    weights = np.zeros(len(model.structure.linked_parameters))
    sources = [flow.source for flow in model.definition.flows]
    is_source = np.array([[name == each for each in sources] for name in model.compartments])
    drains = np.zeros(len(sources), bool)
    for share in np.linspace(0.03, 0.97, 12):
        inputs = np.concatenate([switched_on, weights, [share * model.definition.horizon]])
        states = 10 ** (8 * share - 2) * generic_values(size) * (1 - np.eye(size))
        drains |= ((evaluate(model.tapes.rates, inputs[None], states) > 0) & is_source).any(axis=0)
    return tuple(np.flatnonzero(drains).tolist())
