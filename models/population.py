"""Changing the size of a population without changing how the disease spreads in it."""

import math

from .errors import InputError
from .language import _
from .model import Model
from .scenario import Scenario, as_scenario


def per_pair_parameters(model: Model) -> list[str]:
    """The parameters that make R0 grow with the model's population parameter."""
    if model.definition.population is None:
        return []
    return [name for name in model.parameters if model.quantities[name].kind == "per-pair"]


def resize(scenario: Scenario, population: float, *, sized_for: float | None = None) -> Scenario:
    """The scenario in a population of another size, with each person meeting as many others.

    `sized_for` is the population that its transmission suits; by default, its present one.
    """
    key = scenario.model.definition.population
    if key is None:
        message = _("{model} has no population parameter to resize.", model=scenario.model.id)
        raise InputError("no_population", None, message)
    quantity = scenario.model.quantities[key]
    if quantity.check(population) == 0:
        raise InputError("not_positive", quantity.field, _("Resize to more than 0 people."))
    ratio = (scenario.values[key] if sized_for is None else sized_for) / population
    transmission = {
        # Twelve digits keep R0, and spare the reader 0.000022499999999999998.
        name: float(f"{scenario.values[name] * ratio:.12g}")
        for name in per_pair_parameters(scenario.model)
    }
    return scenario.with_values({key: population, **transmission})


def default_sized_for(scenario: Scenario) -> float | None:
    """The population that the transmission suits: the source's, or the present one.

    It is whichever leaves each person's contacts nearer to what they are in the source.
    """
    model, key = scenario.model, scenario.model.definition.population
    per_pair = per_pair_parameters(model)
    if key is None or not per_pair:
        return None
    source, present = as_scenario(model).values, scenario.values
    ratios = [present[name] / source[name] for name in per_pair if source[name] and present[name]]
    if not ratios or not present[key]:
        return present[key]
    change, growth = math.log(ratios[0] or 1), math.log(present[key]) - math.log(source[key])
    return source[key] if abs(change) <= abs(change + growth) else present[key]
