"""R0 with nobody immune, for a population in which EpiDial's own R0 counts some as immune."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base.arrays import Floats
from ..kernel.tape import NO_STATE, evaluate
from ..scenario.scenario import Scenario
from .flow_shape import typical_size
from .measures import disease_free_state, reproduction_number, state_row
from .reproduction import effective_numbers


@dataclass(frozen=True)
class Immunity:
    """The immune are the uninfected whom infection reaches less, or not at all."""

    #: R0 at the disease-free state, once the immune are made susceptible again.
    r0_with_none: float
    #: Their share of the people at the start, and at the disease-free state.
    share_at_start: float
    share_settled: float


@lru_cache(maxsize=64)
def immunity(scenario: Scenario) -> Immunity | None:
    """`None` if there is no R0, if nobody is immune, or if the flows do not show who is."""
    model, settled = scenario.model, disease_free_state(scenario)
    if settled is None or not model.structure.uninfected or reproduction_number(scenario) is None:
        return None
    state, inputs = state_row(scenario, settled)[0], scenario.inputs[None]
    start = evaluate(model.tapes.start_without_infection, inputs, NO_STATE)[0]
    is_held = dict(zip(model.compartments, (start > 0) | (state > 0), strict=True))
    homes = _homes(scenario, [name for name in model.structure.people if is_held[name]])
    if not homes:
        return None
    naive = _moved(state, start, homes, model.compartments)
    r0 = float(effective_numbers(model, inputs, naive[None])[0])
    if np.isnan(r0) or not _are_people(scenario, state, naive):
        return None
    is_immune = np.isin(model.compartments, [*homes])
    at_start, at_rest = (
        float(each[is_immune].sum() / (each[model.is_person].sum() or 1)) for each in (start, state)
    )
    return Immunity(r0, at_start, at_rest)


def _homes(scenario: Scenario, held: list[str]) -> dict[str, list[str]] | None:
    """For each of these that holds the immune, the compartments in which they would be."""
    structure = scenario.model.structure
    flows = [each.flow for each in structure.movements]
    healthy = [name for name in structure.uninfected if name in structure.people]
    risks = _risks(scenario, np.full(len(scenario.model.compartments), typical_size(scenario)))
    ends = {name: {f.target for f in flows if f.infection and f.source == name} for name in healthy}
    exposed = [name for name in healthy if ends[name]]
    links = [(flow.source, flow.target) for flow in flows if flow.source and flow.target]
    homes: dict[str, list[str]] = {}
    for name in (each for each in healthy if each in held):
        before = _nearest(name, exposed, links)
        after = _nearest(name, exposed, [(target, source) for source, target in links])
        if name not in exposed:
            homes[name] = before or after or exposed
        elif more := [each for each in before if risks[each] > risks[name] * (1 + 1e-9)]:
            if all(ends[each] != ends[name] for each in more):
                # They are at less risk of another course: older or more careful, if not immune.
                return None
            homes[name] = [each for each in more if ends[each] == ends[name]]
    # The recovered may come from the partly immune, and belong where those do.
    for _round in homes:
        homes = {
            name: [x for each in own for x in homes.get(each, [each])]
            for name, own in homes.items()
        }
    return homes if all(homes.values()) else None


def _nearest(name: str, among: list[str], links: list[tuple[str, str]]) -> list[str]:
    """The first of `among` on each way back along the links."""
    seen, edge = {name}, {name}
    while edge:
        edge = {source for source, target in links if target in edge} - seen
        seen |= edge
        edge -= {*among}
    return [each for each in among if each in seen and each != name]


def _risks(scenario: Scenario, state: Floats) -> dict[str, float]:
    """Each compartment's rate of infection per head."""
    model = scenario.model
    rates = evaluate(model.tapes.movement_rates, scenario.inputs[None], state[None])[0]
    risks = dict.fromkeys(model.compartments, 0.0)
    for each, rate in zip(model.structure.movements, rates.tolist(), strict=True):
        if each.flow.infection and each.flow.source:
            risks[each.flow.source] += rate / float(
                state[model.compartments.index(each.flow.source)]
            )
    return risks


def _moved(state: Floats, start: Floats, homes: dict[str, list[str]], names: list[str]) -> Floats:
    """The state with the immune shared among their homes, as those stand at the start."""
    moved = state.copy()
    for name, own in homes.items():
        is_home = np.isin(names, own)
        weights = start * is_home if start[is_home].any() else is_home
        moved += state[names.index(name)] * weights / weights.sum()
        moved[names.index(name)] = 0
    return moved


def _are_people(scenario: Scenario, state: Floats, naive: Floats) -> bool:
    """Moving people leaves the force of infection alone. Moving awareness or beds would not."""
    few = 1e-9 * typical_size(scenario)
    before, after = ([*_risks(scenario, each + few).values()] for each in (state, naive))
    return bool(np.allclose(before, after, rtol=1e-6, atol=0))
