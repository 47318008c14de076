"""The bifurcation diagram."""

from typing import Any

import numpy as np
from dash import html

import models
from models import Bifurcation, InputError, Scenario, _, format_number

from ..ui.drawing import Drawing, Figure
from ..ui.palette import Palette
from ..ui.sections import say, titled_section
from ..ui.state import State
from .common import axis, empty_figure, figure, graph, line, marks, parameter_axis
from .parameter import choose_parameter, parameter_select

PARAMETER = "bifurcation.parameter"
OPTIONS = (PARAMETER,)


def section() -> html.Section:
    tools = html.Div(parameter_select(PARAMETER, _("Parameter to vary")), className="tools")
    return titled_section(
        "bifurcation", _("Bifurcation diagram"), tools, graph("chart-bifurcation")
    )


def draw(drawing: Drawing, state: State) -> None:
    key = choose_parameter(drawing, state, PARAMETER)
    diagram = models.bifurcation(state.scenario, key)
    if diagram.folds:
        diagram = models.bifurcation(state.scenario, key, _about_the_folds(state.scenario, diagram))
    say(
        drawing,
        "bifurcation",
        _meaning(state.scenario, diagram),
        _("The disease settles on a solid line and moves away from a dashed one.")
        if diagram.branches
        else None,
        _("A dashed line may lie above a solid one: an unstable state need not have fewer cases.")
        if diagram.is_backward
        else None,
        None if diagram.is_complete else _("The search may have missed part of a branch."),
    )
    drawing.figures["chart-bifurcation"] = bifurcation_figure(
        state.scenario, diagram, state.palette
    )


def _about_the_folds(scenario: Scenario, diagram: Bifurcation) -> tuple[float, float]:
    """A range in which the stretch with two endemic states is wide enough to see."""
    marked = [
        *diagram.thresholds,
        *(fold.level for fold in diagram.folds),
        scenario.values[diagram.key],
    ]
    room = 1.5 * (max(marked) - min(marked)) or diagram.span[1]
    return max(diagram.span[0], min(marked) - room), min(diagram.span[1], max(marked) + room)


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


def bifurcation_figure(scenario: Scenario, diagram: Bifurcation, palette: Palette) -> Figure:
    if not diagram.branches:
        return empty_figure(palette, _("There is no equilibrium to draw."))
    model, quantity = scenario.model, scenario.model.quantities[diagram.key]
    names = {
        ("disease-free", True): _("Disease-free, stable"),
        ("disease-free", False): _("Disease-free, unstable"),
        ("endemic", True): _("Endemic, stable"),
        ("endemic", False): _("Endemic, unstable"),
    }
    if models.is_closed(scenario) and not models.equilibria(scenario).are_judged_at_fixed_size:
        names |= {
            ("disease-free", True): _("Disease-free, marginal"),
            ("endemic", True): _("Endemic, marginal"),
        }
    data = []
    for (kind, stable), name in names.items():
        x, y = _stretches(scenario, diagram, kind, stable)
        if np.isfinite(x).sum() > 2:
            colour, width = (palette.spreading, 4) if kind == "endemic" else (palette.accent, 2)
            data.append(line(x, y, name, colour, width, "solid" if stable else "dash"))
    dark = {"size": 10, "color": palette.text}
    if diagram.thresholds:
        data.append(
            marks(
                [*diagram.thresholds],
                [0] * len(diagram.thresholds),
                "R0 = 1",
                dark | {"symbol": "diamond"},
            )
        )
    if diagram.folds:
        heights = [
            sum(fold.state[name] for name in model.structure.infectious) for fold in diagram.folds
        ]
        data.append(marks([fold.level for fold in diagram.folds], heights, _("Fold"), dark))
    top = max((float(np.nan_to_num(trace["y"]).max()) for trace in data), default=0) or 1
    present = line(
        np.full(2, scenario.values[diagram.key]),
        np.array([0, top]),
        _("Now"),
        palette.muted,
        1,
        hoverinfo="x",
    )
    y_axis: dict[str, Any] = axis(
        palette, _("Infectious at equilibrium"), range=[-0.04 * top, 1.05 * top]
    )
    return figure(
        palette,
        [*data, present],
        f"{model.id} {diagram.key}",
        xaxis=parameter_axis(palette, quantity, diagram.span),
        yaxis=y_axis,
        showlegend=True,
    )


def _stretches(
    scenario: Scenario, diagram: Bifurcation, kind: str, stable: bool
) -> tuple[models.Floats, models.Floats]:
    """The parts of one kind of branch that have one stability, with gaps between them."""
    xs, ys = [np.empty(0)], [np.empty(0)]
    for branch in diagram.branches:
        if branch.kind == kind:
            wanted = branch.stable == stable
            if not stable:
                # One point more at each end joins the dashes to the solid line.
                wanted = np.convolve(wanted, [1, 1, 1])[1:-1] > 0
            heights = branch.states[:, scenario.model.is_infectious].sum(axis=1)
            xs += [np.where(wanted, branch.levels, np.nan), np.array([np.nan])]
            ys += [np.where(wanted, heights, np.nan), np.array([np.nan])]
    return np.concatenate(xs), np.concatenate(ys)
