"""The dashboard's own charts by name, for a view that shows only a few of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dash import html

from models import N_, Result, _

from ..inputs.plan import read_plan
from ..ui.drawing import Drawing
from ..ui.state import State
from . import bifurcation, compare, phase, r0_chart, series, space
from . import timeline as plan_chart
from .common import chart_card


@dataclass(frozen=True)
class Chart:
    """A chart's title, untranslated, and the function that puts its figure in a drawing."""

    title: str
    draw: Callable[[Drawing, State, Result], None]


def _with_family(
    draw: Callable[[Drawing, State, Result, list[compare.Member]], None],
) -> Callable[[Drawing, State, Result], None]:
    return lambda drawing, state, result: draw(drawing, state, result, compare.draw(drawing, state))


#: Each draws the figure `chart-<name>`.
CHARTS = {
    "series": Chart(N_("Over time"), _with_family(series.draw)),
    "r0": Chart(
        N_("R0 against the campaign"),
        lambda drawing, state, result: r0_chart.draw(
            drawing, state, result, r0_chart.chosen_lever(state)
        ),
    ),
    "phase": Chart(N_("Phase portrait"), _with_family(phase.draw)),
    "3d": Chart(N_("3-D trajectory"), _with_family(space.draw)),
    "plan": Chart(
        N_("Schedule"),
        lambda drawing, state, _result: plan_chart.draw(drawing, state, read_plan(state)),
    ),
    "bifurcation": Chart(
        N_("Bifurcation diagram"), lambda drawing, state, _result: bifurcation.draw(drawing, state)
    ),
}


def charts(drawing: Drawing, state: State, result: Result, names: Sequence[str]) -> list[html.Div]:
    """Draw these of `CHARTS`, and give a card without tools for each."""
    for name in names:
        CHARTS[name].draw(drawing, state, result)
    return [
        html.Div(chart_card(f"chart-{name}", _(CHARTS[name].title), []), key=name) for name in names
    ]
