"""The sensitivity indices (elasticities) of R0: which parameters move it most."""

from dash import html

from models import Analysis, Model, _, format_number

from ...figures.common import axis, empty_figure, figure, graph, plain
from ...ui.drawing import Drawing, Figure
from ...ui.palette import Palette
from ...ui.sections import say, titled_section
from ...ui.state import State
from ...ui.tables import signed


def section() -> html.Section:
    """The section's layout, with the place for the chart."""
    return titled_section("sensitivity", _("Sensitivity"), graph("chart-sensitivity"))


def draw(drawing: Drawing, state: State, analysis: Analysis, messages: dict[str, str]) -> None:
    """Name the parameter with the largest index, and rank all. `messages` has notes by code."""
    model = state.scenario.model
    known = {name: index for name, index in analysis.sensitivity.items() if index is not None}
    # Rounded, so that equal indices keep the model's order, with its levers first.
    ranked = dict(sorted(known.items(), key=lambda item: -round(abs(item[1]), 9)))
    drawing.set("chart-sensitivity", style={"height": 90 + 27 * len(ranked)})
    if "no_sensitivity" in messages:
        say(drawing, "sensitivity", messages["no_sensitivity"])
        drawing.figures["chart-sensitivity"] = empty_figure(
            state.palette, messages["no_sensitivity"]
        )
        return
    strongest, index = next(iter(ranked.items()))
    values = {"name": model.quantities[strongest].name, "percent": format_number(abs(index), 2)}
    # So large an index holds only for changes far smaller than 1%.
    steep = _(
        "R0 answers most to {name}: {percent} times as fast as that changes, for very small "
        "changes.",
        **values,
    )
    say(
        drawing,
        "sensitivity",
        steep
        if abs(index) > 60
        else _("1% more {name} lowers R0 by {percent}%, for small changes.", **values)
        if index < 0
        else _("1% more {name} raises R0 by {percent}%, for small changes.", **values),
        _("Each bar is the percentage by which R0 moves when that parameter rises by 1%."),
        _("A parameter that is 0 has an index of 0, since 1% more of it is still nothing.")
        if 0 in analysis.scenario.parameters.values()
        else None,
    )
    drawing.figures["chart-sensitivity"] = sensitivity_figure(model, ranked, state.palette)


def sensitivity_figure(model: Model, ranked: dict[str, float], palette: Palette) -> Figure:
    """A bar for each parameter's index, in the order given, coloured by its sign."""
    indices = [*ranked.values()]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": indices,
        "y": [plain(model.quantities[name].name) for name in ranked],
        "text": [signed(index, 4) for index in indices],
        "textposition": "auto",
        "textangle": 0,
        "cliponaxis": False,
        "marker": {
            "color": [palette.spreading if index > 0 else palette.safe for index in indices]
        },
        "hovertemplate": "%{y}: %{x:.7~g}<extra></extra>",
    }
    low, high = min(0, *indices), max(0, *indices)
    room = 0.14 * (high - low) or 1
    title = _("Sensitivity index: below 0 lowers R0, above 0 raises it")
    return figure(
        palette,
        [bars],
        model.id,
        xaxis=axis(palette, title, zerolinecolor=palette.muted, range=[low - room, high + room]),
        yaxis=axis(palette, "", type="category", autorange="reversed"),
        margin={"l": 60, "r": 26, "t": 10, "b": 44},
    )
