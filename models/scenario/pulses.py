"""The short pulses in rates that are written with `t`."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Integers
from ..kernel.pulses import find_pulses
from ..kernel.tape import NO_STATE, evaluate
from ..model.model import Model
from ..model.probes import generic_values

_STEPS_A_RESTART = 50


class Pulses(NamedTuple):
    """Rising `times`, each within a pulse, and for each a step that is short enough to see it."""

    times: Floats
    steps: Floats
    #: The longest piece of time in which a pulse may still hide; 0 if the search was complete.
    unsearched: float = 0.0

    def restarts(self, horizon: float, longest_step: float) -> tuple[Floats, float]:
        """For an exported script's multistep solver: when to start afresh, and its longest step.

        Where pulses crowd, short steps throughout cost less than a start at each.
        """
        shortest = float(self.steps.min(initial=longest_step))
        is_crowded = horizon / shortest < _STEPS_A_RESTART * self.times.size
        return (self.times[:0], shortest) if is_crowded else (self.times, longest_step)


NO_PULSES = Pulses(np.empty(0), np.empty(0))


def pulses_in(
    model: Model,
    edges: Floats,
    inputs: Floats,
    drives: Floats,
    drive_counts: Integers,
    longest_step: float,
) -> Pulses:
    """The pulses that a step of `longest_step` could pass over, given `Schedule.spans`."""
    problem = model.tapes.rates, edges, inputs, drives, drive_counts, ordinary_state(model)
    found, unsearched = find_pulses(*problem, longest_step)
    return Pulses(found[:, 0].copy(), found[:, 1].copy(), unsearched)


@lru_cache(maxsize=32)
def ordinary_state(model: Model) -> Floats:
    """A state in which to try the rates.

    No compartment is empty, so no factor hides a pulse, and the total is less than everyone.
    """
    values = evaluate(model.tapes.values, model.default_inputs[None], NO_STATE)[0]
    everyone = np.nan_to_num(values[len(model.parameters) :]).sum() or 1.0
    state: Floats = generic_values(len(model.compartments)) * everyone / len(model.compartments) / 2
    return state
