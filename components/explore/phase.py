"""The phase portrait: one compartment against another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from models import Floats, Result, _

from ..charts import axis, chart_card, figure, line, marks
from ..palette import Palette
from ..view import Drawing, Figure, State
from .axes import axis_selects, choose_axes
from .compare import Member

OPTIONS = ("phase.x", "phase.y")
_ARROWS_AT = (0.2, 0.5, 0.8)


def card() -> html.Section:
    return chart_card("chart-phase", _("Phase portrait"), axis_selects(OPTIONS))


def draw(drawing: Drawing, state: State, result: Result, family: list[Member]) -> None:
    names = choose_axes(drawing, state, OPTIONS)
    drawing.figures["chart-phase"] = phase_figure(result, family, names, state.palette)


def phase_figure(
    result: Result, family: list[Member], names: Sequence[str], palette: Palette
) -> Figure:
    model = result.scenario.model
    x_name, y_name = names
    colour = palette.compartment(model, y_name)
    data = [
        line(each.result.series[x_name], each.result.series[y_name], each.name, each.colour, 1.5)
        for each in family
    ]
    x, y = result.series[x_name], result.series[y_name]
    start = {"size": 10, "color": palette.surface, "line": {"color": palette.text, "width": 2}}
    data += [
        line(x, y, _("Now"), colour, showlegend=bool(family)),
        _arrows(x, y, colour),
        marks([x[0]], [y[0]], _("Start"), start),
        marks([x[-1]], [y[-1]], _("End"), {"size": 8, "color": palette.text, "symbol": "square"}),
    ]
    return figure(
        palette,
        data,
        f"{model.id} {x_name} {y_name}",
        xaxis=axis(palette, model.compartment(x_name).name),
        yaxis=axis(palette, model.compartment(y_name).name),
        showlegend=True,
    )


def _arrows(x: Floats, y: Floats, colour: str) -> dict[str, Any]:
    """Arrowheads along the path. Each points away from an unseen marker just before it."""
    steps = np.hypot(np.diff(x) / (x.max() or 1), np.diff(y) / (y.max() or 1))
    travelled = np.cumsum(steps)
    is_moving = travelled[-1] > 0.02
    before = np.searchsorted(travelled, np.multiply(_ARROWS_AT if is_moving else (), travelled[-1]))
    pairs = np.column_stack([before, before + 1]).ravel()
    marker: dict[str, Any] = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": [0, 13] * len(before),
        "color": colour,
    }
    marker |= {"opacity": 1, "line": {"width": 0}}
    return marks(
        x[pairs].tolist(), y[pairs].tolist(), "", marker, showlegend=False, hoverinfo="skip"
    )
