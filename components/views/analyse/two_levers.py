"""The section on R0 over two parameters: which mixes of them take it below 1."""

import numpy as np
from dash import html

from models import _

from ...figures.axes import choose_parameter, parameter_select
from ...figures.common import empty_figure, graph
from ...figures.surface import Grid, X, Y, contour_figure, r0_grid, surface_figure
from ...ui.drawing import Drawing
from ...ui.sections import say, titled_section
from ...ui.state import State


def section() -> html.Section:
    """The section's layout, with two lists of parameters and places for both charts."""
    tools = [parameter_select(X, _("Across")), parameter_select(Y, _("Up"))]
    charts = html.Div([graph("chart-contours"), graph("chart-surface")], className="charts")
    return titled_section("two-levers", _("Two levers"), html.Div(tools, className="tools"), charts)


def draw(drawing: Drawing, state: State) -> None:
    """Draw R0 over the link's two parameters, and say whether any mix takes it below 1."""
    scenario = state.scenario
    x_key = choose_parameter(drawing, state, X)
    y_key = choose_parameter(drawing, state, Y, avoid=[x_key])
    grid = r0_grid(scenario, x_key, y_key) if x_key != y_key else None
    if grid is None or np.isnan(grid.r0).all():
        reason = (
            _("R0 has no finite value anywhere in these ranges.")
            if grid
            else _("Choose two different parameters.")
        )
        say(drawing, "two-levers", reason)
        drawing.figures["chart-contours"] = drawing.figures["chart-surface"] = empty_figure(
            state.palette, reason
        )
        return
    say(drawing, "two-levers", _meaning(grid), _("Click or tap a point to set both."))
    drawing.figures["chart-contours"] = contour_figure(scenario, grid, state.palette)
    drawing.figures["chart-surface"] = surface_figure(scenario, grid, state.palette)


def _meaning(grid: Grid) -> str:
    names = {"x": grid.x.name, "y": grid.y.name}
    if grid.has_infinite and np.nanmax(grid.r0) <= 1:
        return _("R0 has no limit in the blank part, where cases never end.")
    if np.isnan(grid.r0[1:-1, 1:-1]).any() and not grid.has_infinite:
        return _("In the blank part there is no R0, so the chart says nothing of those values.")
    if np.nanmax(grid.r0) <= 1:
        return _(
            "R0 is below 1 for every mix of {x} and {y} in these ranges, so there is no line R0 = "
            "1.",
            **names,
        )
    if np.nanmin(grid.r0) >= 1:
        return _("No mix of {x} and {y} in these ranges takes R0 below 1.", **names)
    return _("Any mix of {x} and {y} on the blue side of the thick line takes R0 below 1.", **names)
