"""The short pulses in rates that are written with `t`."""

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .kernel.jit import Floats, Integers
from .kernel.pulses import find_pulses
from .kernel.tape import NO_STATE, evaluate
from .language import _
from .model import Model
from .note import Note
from .probes import unremarkable

if TYPE_CHECKING:
    from .scenario import Scenario

_STEPS_A_RESTART = 50


class Pulses(NamedTuple):
    """Rising `times`, each within a pulse, and for each a step that is short enough to see it."""

    times: Floats
    steps: Floats
    #: The longest piece of time in which a pulse may still hide; 0 if the search was complete.
    unsearched: float = 0.0

    def restarts(self, horizon: float, longest_step: float) -> tuple[Floats, float]:
        """Times at which a multistep solver must start afresh, and its longest step.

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
    """Those that so long a step could pass over, given `Schedule.spans`."""
    problem = model.tapes.rates, edges, inputs, drives, drive_counts, ordinary_state(model)
    found, unsearched = find_pulses(*problem, longest_step)
    return Pulses(found[:, 0].copy(), found[:, 1].copy(), unsearched)


def pulse_note(scenario: "Scenario") -> Note | None:
    """A warning, if the search for pulses had to give up, or cannot see the time."""
    if scenario.schedule.pulses.unsearched:
        return unsearched_note()
    if not (clocks := _clocks(scenario.model)):
        return None
    message = _(
        "{name} only keeps the time. Short pulses are sought in t alone, so one that is written "
        "with {name} may be missed. Use t in its place.",
        name=clocks[0],
    )
    return Note("pulse_may_be_missed", _("A short pulse may be missed"), message)


def unsearched_note() -> Note:
    message = _(
        "A rate changes with time too often, or in too intricate a way, to be searched for every "
        "short pulse, so one may have been missed. Shorten the time span, or simplify that rate."
    )
    return Note("pulse_may_be_missed", _("A short pulse may be missed"), message)


@lru_cache(maxsize=32)
def _clocks(model: Model) -> list[str]:
    """The compartments that some rate reads, and that only ever fill at a fixed pace."""
    structure, flows = model.structure, model.definition.flows
    clocks = {flow.target for flow in flows} & structure.names_behind(structure.rates)
    for flow, rate in zip(flows, structure.rates, strict=True):
        if flow.source or not structure.names_behind([rate]).isdisjoint(model.compartments):
            clocks -= {flow.source, flow.target}
    return [name for name in structure.uninfected if name in clocks]


@lru_cache(maxsize=32)
def ordinary_state(model: Model) -> Floats:
    """No compartment is empty in it, so no factor hides a pulse, and it is less than everyone."""
    values = evaluate(model.tapes.values, model.default_inputs[None], NO_STATE)[0]
    everyone = np.nan_to_num(values[len(model.parameters) :]).sum() or 1.0
    state: Floats = unremarkable(len(model.compartments)) * everyone / len(model.compartments) / 2
    return state
