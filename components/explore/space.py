"""The 3-D trajectory."""

from collections.abc import Sequence
from typing import Any

from dash import html

from models import Floats, Result, _

from ..charts import chart_card, plain, points, scene_axis, scene_figure
from ..palette import Palette
from ..view import Drawing, Figure, State
from .axes import axis_selects, choose_axes
from .compare import Member

OPTIONS = ("space.x", "space.y", "space.z")


def card() -> html.Section:
    return chart_card("chart-3d", _("3-D trajectory"), axis_selects(OPTIONS))


def draw(drawing: Drawing, state: State, result: Result, family: list[Member]) -> None:
    names = choose_axes(drawing, state, OPTIONS)
    drawing.figures["chart-3d"] = space_figure(result, family, names, state.palette)


def space_figure(
    result: Result, family: list[Member], names: Sequence[str], palette: Palette
) -> Figure:
    model = result.scenario.model
    symbols = [plain(model.compartment(name).symbol) for name in names]
    hover = "<br>".join(
        f"{symbol} %{{{letter}}}" for symbol, letter in zip(symbols, "xyz", strict=True)
    )

    def trace(name: str, columns: list[Floats], **style: Any) -> dict[str, Any]:
        coordinates = dict(zip("xyz", map(points, columns), strict=True))
        return {
            "type": "scatter3d",
            "name": plain(name),
            "hovertemplate": hover,
            **coordinates,
            **style,
        }

    def path(member: Member, width: int) -> dict[str, Any]:
        columns = [member.result.series[name] for name in names]
        style = {"color": member.colour, "width": width}
        return trace(member.name, columns, mode="lines", line=style, showlegend=bool(family))

    present = Member(_("Now"), palette.compartment(model, names[1]), result)
    start = {"size": 5, "color": palette.text}
    data = [
        *(path(member, 3) for member in family),
        path(present, 6),
        trace(
            _("Start"), [result.series[name][:1] for name in names], mode="markers", marker=start
        ),
    ]
    axes = {
        f"{letter}axis": scene_axis(palette, model.compartment(name).name, rangemode="tozero")
        for letter, name in zip("xyz", names, strict=True)
    }
    return scene_figure(palette, data, axes, showlegend=True)
