"""Warnings that the solver may have stepped over a short pulse."""

from functools import lru_cache

from ..base.language import _
from ..base.note import Note
from ..model.model import Model
from .scenario import Scenario


def pulse_note(scenario: Scenario) -> Note | None:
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
    """The warning for a rate that is too intricate to search for every pulse."""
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
