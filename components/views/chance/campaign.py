"""The least campaign that gives a chosen chance of R0 below 1."""

from functools import lru_cache

import numpy as np
from dash import html

import models
from models import Floats, Scenario, _

from ...answer.confidence import r0_draws, required_level
from ...figures.common import axis, figure, graph, level_line, line, marks, parameter_axis
from ...figures.r0_chart import LEVER
from ...inputs.fit import is_falling
from ...inputs.uncertainty import TARGET, Sampling
from ...ui.drawing import Drawing, Figure
from ...ui.forms import box, choice, form_row
from ...ui.sections import say
from ...ui.state import State

_POINTS = 41


def draw(drawing: Drawing, state: State, sampling: Sampling, lever: str | None) -> None:
    """Fill the section with the level required, and the chance at every level.

    It is hidden with no lever or nothing uncertain, for rates that depend on time, and for counts
    that are falling.
    """
    lever = None if state.scenario.depends_on_time or is_falling(state) else lever
    drawing.set("chance-level", hidden=not (lever and sampling.spread.keys))
    if not (lever and sampling.spread.keys):
        drawing.set("level-form", children=None)
        return
    model, found = state.scenario.model, required_level(state.scenario, sampling, lever)
    say(drawing, "chance-level", found.text, _("The other campaigns stay as they are."))
    names = {key: model.quantities[key].name for key in model.levers}
    form = form_row(
        box(drawing, TARGET, state.link.get(TARGET, ""), _("Chance wanted"), placeholder="90%"),
        choice(drawing, LEVER, names, lever, _("Campaign lever"), 240),
        found.button,
    )
    drawing.set("level-form", children=[form, html.Div(graph("chart-chance"), className="short")])
    drawing.figures["chart-chance"] = _figure(state, sampling, lever, found.level)


def _figure(state: State, sampling: Sampling, lever: str, level: float | None) -> Figure:
    scenario, palette = state.scenario, state.palette
    quantity, now = scenario.model.quantities[lever], scenario.values[lever]
    end = 1 if quantity.kind == "share" else max(quantity.slider[1], now, 1.1 * (level or 0))
    levels, chances = _curve(scenario.apart_from(lever), sampling, lever, min(end, 1e30))
    present = models.chance_curve(
        scenario, sampling.spread, lever, [now], **r0_draws(sampling)
    ).chance
    title = _("Chance of R0 below 1")
    data = [
        line(levels, chances, title, palette.accent, showlegend=False),
        marks([now], present.tolist(), _("Now"), {"size": 14, "color": palette.accent}),
    ]
    if level is not None:
        diamond = {"symbol": "diamond", "size": 11, "color": palette.text}
        data.append(marks([level], [sampling.target], _("Chance wanted"), diamond))
    return figure(
        palette,
        data,
        f"{scenario.model.id} {lever}",
        xaxis=parameter_axis(palette, quantity, (0, levels[-1])),
        yaxis=axis(palette, title, range=[0, 1.05], tickformat=".0%", hoverformat=".0%"),
        shapes=[level_line(palette, sampling.target)],
        showlegend=True,
    )


@lru_cache(maxsize=32)
def _curve(scenario: Scenario, sampling: Sampling, lever: str, end: float) -> tuple[Floats, Floats]:
    """Levels of the lever, and the chance at each. They are closer wherever it changes fast."""

    def chances(levels: Floats) -> Floats:
        return models.chance_curve(
            scenario, sampling.spread, lever, levels, **r0_draws(sampling)
        ).chance

    levels = np.linspace(0, end, _POINTS)
    found = chances(levels)
    for _round in range(6):
        middles = ((levels[1:] + levels[:-1]) / 2)[np.abs(np.diff(found)) > 0.06]
        levels, found = np.append(levels, middles), np.append(found, chances(middles))
        order = np.argsort(levels)
        levels, found = levels[order], found[order]
    return levels, found
