"""What a bifurcation diagram shows, in words."""

import numpy as np

import models
from models import Bifurcation, InputError, Scenario, _, format_number


def bifurcation_sentences(scenario: Scenario, diagram: Bifurcation) -> list[str]:
    """Its thresholds and folds first, then how to read its lines."""
    said = [_meaning(scenario, diagram)]
    if diagram.branches:
        said.append(_("The disease settles on a solid line and moves away from a dashed one."))
    if diagram.is_backward:
        said.append(
            _(
                "A dashed line may lie above a solid one: an unstable state need not have fewer "
                "cases."
            )
        )
    if not diagram.is_complete:
        said.append(_("The search may have missed part of a branch."))
    return said


def _meaning(scenario: Scenario, diagram: Bifurcation) -> str:
    quantity = scenario.model.quantities[diagram.key]
    values = {
        "name": quantity.name,
        "levels": ", ".join(format_number(each, 5) for each in diagram.thresholds),
        "folds": ", ".join(format_number(fold.level, 5) for fold in diagram.folds),
    }
    if models.reproduction_number(scenario) == np.inf:
        return _(
            "Cases never end here, so everyone who is infected stays so: there is no branch to "
            "follow."
        )
    if not diagram.branches:
        return _("No equilibrium was found at any value of {name} in this range.", **values)
    if diagram.is_backward and diagram.folds:
        return _(
            "This is a backward bifurcation: the disease can stay even with R0 below 1, until "
            "{name} passes the fold at {folds}.",
            **values,
        )
    if diagram.is_backward:
        return _(
            "This is a backward bifurcation: the disease can stay even with R0 below 1, and no "
            "value of {name} in this range ends that.",
            **values,
        )
    if len(diagram.thresholds) > 1:
        return _(
            "R0 passes 1 more than once, where {name} is {levels}, so more of it is not always "
            "better.",
            **values,
        )
    if diagram.thresholds and diagram.thresholds[0] in diagram.span:
        return _("R0 is 1 only at the very end of this range, where {name} is {levels}.", **values)
    return _forward_meaning(scenario, diagram, values)


def _forward_meaning(scenario: Scenario, diagram: Bifurcation, values: dict[str, str]) -> str:
    endemic = [branch.levels for branch in diagram.branches if branch.kind == "endemic"]
    low, high = diagram.span
    if diagram.thresholds and endemic:
        return _(
            "Where {name} is {levels}, R0 is 1: on one side the disease stays for good, and on "
            "the other it dies out.",
            **values,
        )
    # With no endemic state in sight, the disease can still last in a population that grows.
    middles = np.convolve([low, *diagram.thresholds, high], [0.5, 0.5], "valid")
    must_end = not endemic and all(_must_end(scenario, diagram.key, each) for each in middles)
    if diagram.thresholds and must_end:
        return _(
            "Where {name} is {levels}, R0 is 1: on one side there is an outbreak, but it never "
            "stays for good.",
            **values,
        )
    if diagram.thresholds:
        return _("Where {name} is {levels}, R0 is 1. No endemic state was found.", **values)
    if must_end:
        return _(
            "There is no threshold, and the disease cannot stay at any value of {name} inside "
            "this range.",
            **values,
        )
    if not endemic:
        return _("No threshold and no endemic state were found in this range of {name}.", **values)
    inside = scenario.model.quantities[diagram.key].spread(diagram.span, 41)[1:-1]
    if all(any(each.min() <= level <= each.max() for each in endemic) for level in inside):
        return _(
            "There is no threshold: the disease stays at every value of {name} in this range.",
            **values,
        )
    return _(
        "There is no threshold. An endemic state was found at only some values of {name}.", **values
    )


def _must_end(scenario: Scenario, key: str, level: float) -> bool:
    try:
        return models.analyse(scenario.with_values({key: float(level)})).must_end
    except InputError:
        return False
