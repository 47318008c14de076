"""Which of a model's parameters set how fast it spreads, and which how fast its cases end."""

import math

from ...model.model import Model
from ...r0.reproduction_number import r0_curve
from ...scenario.scenario import Scenario, as_scenario


def transmission_parameters(model: Model) -> list[str]:
    """The disease's parameters that are in an infection flow, the one that raises R0 most first.

    With no R0 to rank them by, they stay in the file's order.
    """
    infecting, effects = infecting_names(model), _effects_on_r0(model)
    return sorted((name for name in effects if name in infecting), key=lambda name: -effects[name])


def recovery_parameters(model: Model) -> list[str]:
    """The disease's parameters by which the infectious leave, the one that lowers R0 most first."""
    structure, effects = model.structure, _effects_on_r0(model)
    ending = {
        name
        for flow, rate in zip(model.definition.flows, structure.rates, strict=True)
        if flow.source in structure.infectious and not flow.infection
        for name in rate.names
    } - infecting_names(model)
    return sorted((name for name in effects if name in ending), key=effects.__getitem__)


def infecting_names(model: Model) -> set[str]:
    """Every name in an infection flow, or in a term of one."""
    structure = model.structure
    flows = zip(model.definition.flows, structure.rates, strict=True)
    names = {name for flow, rate in flows if flow.infection for name in rate.names}
    for name, term in reversed(structure.terms.items()):
        names |= {*term.names} if name in names else set()
    return names


def _effects_on_r0(model: Model) -> dict[str, float]:
    defaults = as_scenario(model)
    return {
        name: _effect_on_r0(defaults, name)
        for name in model.parameters
        if model.quantities[name].group == "disease" and name != model.definition.population
    }


def _effect_on_r0(scenario: Scenario, name: str) -> float:
    """How much of R0 is lost when the parameter is halved."""
    value = scenario.values[name]
    whole, halved = r0_curve(scenario, name, [value, value / 2]).tolist()
    return 1 - halved / whole if 0 < whole < math.inf and math.isfinite(halved) else 0.0
