"""A paper's figures, redrawn by the service."""

from dataclasses import dataclass

from markupsafe import Markup

import models
from models import Model, PaperFigure, Scenario

from ...figures import compare, series, surface
from ...figures.diagrams.flow_diagram import flow_diagram
from ...figures.paths import Paths
from ...figures.phase import phase_figure
from ...figures.space import space_figure
from ...inputs import levels
from ...link.query import Link
from ...ui.drawing import Figure
from ...ui.palette import Palette


@dataclass(frozen=True)
class Panel:
    """One chart, or a diagram, with the link that opens it in Explore."""

    name: str
    content: Figure | Markup
    link: Link
    #: The id of the part of the page that shows it there.
    place: str
    #: Whether the same picture is in Analyse, rather than in Explore.
    is_analysis: bool = False


def panels(model: Model, figure: PaperFigure, palette: Palette) -> list[Panel]:
    """Each panel of a paper's figure, redrawn. Several are lettered a, b and so on."""
    lettered = len(figure.panels) > 1
    return [
        _panel(
            f"{model.id}-figure-{figure.number}{chr(ord('a') + index) if lettered else ''}",
            model,
            figure,
            names,
            palette,
        )
        for index, names in enumerate(figure.panels)
    ]


def _panel(
    name: str, model: Model, figure: PaperFigure, names: list[str], palette: Palette
) -> Panel:
    scenario = Scenario.from_values(model, figure.values)
    link = Link.of(scenario)
    if figure.kind == "diagram":
        return Panel(name, flow_diagram(model, palette), link, "the-model", is_analysis=True)
    if figure.kind in ("surface", "contours"):
        draw = surface.surface_figure if figure.kind == "surface" else surface.contour_figure
        chart = draw(scenario, surface.r0_grid(scenario, *names), palette)
        return Panel(
            name,
            chart,
            link.changed(dict(zip(surface.OPTIONS, names, strict=True))),
            "two-levers",
            is_analysis=True,
        )
    if figure.compare:
        paths = Paths(
            model,
            None,
            compare.family_of(scenario, model.quantities[figure.compare], figure.levels, palette),
        )
        typed = "; ".join(map(models.exact_number, figure.levels))
        first = {figure.compare: models.exact_number(figure.levels[0])}
        link = link.changed({**first, levels.PARAMETER: figure.compare, levels.VALUES: typed})
    else:
        paths = Paths(model, compare.simulate_cached(scenario))
    if figure.kind == "series":
        show = series.EVERY if names == model.compartments else " ".join(names)
        chart = series.series_figure(paths, series.Settings(show, log=figure.log), palette)
        return Panel(
            name,
            chart,
            link.changed({series.SHOW: show, series.SCALE: "log" if figure.log else None}),
            "answer",
        )
    chart = (phase_figure if figure.kind == "phase" else space_figure)(paths, names, palette)
    axes = {f"{figure.kind}.{letter}": each for letter, each in zip("xyz", names, strict=False)}
    return Panel(
        name, chart, link.changed(axes), "chart-phase" if figure.kind == "phase" else "chart-3d"
    )
