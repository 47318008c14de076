"""R0 over two parameters, as contours and as a surface."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

import models
from models import Floats, Quantity, Scenario, _, format_number

from ..ui.drawing import Figure
from ..ui.palette import Palette
from .common import (
    figure,
    marks,
    on_click,
    parameter_axis,
    plain,
    points,
    scene_axis,
    scene_figure,
)

X, Y = OPTIONS = ("surface.x", "surface.y")
_POINTS = 51


@dataclass(frozen=True)
class Grid:
    """R0 over two parameters, with a row for each of `ys`. It is NaN where not finite."""

    x: Quantity
    y: Quantity
    xs: Floats
    ys: Floats
    r0: Floats
    has_infinite: bool

    @property
    def is_logarithmic(self) -> bool:
        """Whether R0 spans so many decades that only its logarithm can be drawn."""
        return (self.x.log or self.y.log) and bool(np.nanmax(self.r0) > 20)

    @property
    def heights(self) -> Floats:
        """What is drawn: R0, or its logarithm to base 10."""
        return np.log10(np.maximum(self.r0, 1e-3)) if self.is_logarithmic else self.r0

    @property
    def threshold(self) -> float:
        """The height that stands for R0 = 1."""
        return 0 if self.is_logarithmic else 1


def r0_grid(scenario: Scenario, x_key: str, y_key: str) -> Grid:
    """R0 over the usual spans of two parameters, with the other values as they stand."""
    spans = (models.usual_span(scenario, x_key), models.usual_span(scenario, y_key))
    return _grid(scenario.apart_from(x_key).apart_from(y_key), x_key, y_key, spans)


@lru_cache(maxsize=16)
def _grid(
    scenario: Scenario, x_key: str, y_key: str, spans: tuple[tuple[float, float], ...]
) -> Grid:
    x, y = scenario.model.quantities[x_key], scenario.model.quantities[y_key]
    xs, ys = (each.spread(span, _POINTS) for each, span in zip((x, y), spans, strict=True))
    xs, ys = (_closer_near_one(each, levels) for each, levels in ((x, xs), (y, ys)))
    r0 = models.r0_surface(scenario, x_key, xs, y_key, ys)
    return Grid(x, y, xs, ys, np.where(r0 < 1e30, r0, np.nan), bool((r0 >= 1e30).any()))


def _closer_near_one(quantity: Quantity, levels: Floats) -> Floats:
    """A large R0 falls to 1 in the last hundredth of a share, which even steps would miss."""
    if quantity.kind != "share" or levels[-1] != 1:
        return levels
    return np.union1d(levels, [0.97, 0.985, 0.99, 0.993, 0.995, 0.997, 0.999, 0.9999])


def _colours(grid: Grid, palette: Palette) -> tuple[dict[str, Any], float, float]:
    """A scale that is blue below R0 = 1 and orange above, and its two ends."""
    low, high = float(np.nanmin(grid.heights)), float(np.nanmax(grid.heights))
    high = high if high > low else low + 1
    below, above = palette.below_one, palette.above_one
    split = (grid.threshold - low) / (high - low)
    stops = [[0, below[1]], [split, below[0]], [split, above[0]], [1, above[1]]]
    if not 0 < split < 1:
        stops = [[0, above[0]], [1, above[1]]] if split <= 0 else [[0, below[1]], [1, below[0]]]
    bar = {"title": {"text": "R0"}, "thickness": 12, "outlinewidth": 0, **_ticks(grid)}
    return {"colorscale": stops, "colorbar": bar}, low, high


def _ticks(grid: Grid) -> dict[str, Any]:
    decades = range(-3, 31)
    return (
        {"tickvals": [*decades], "ticktext": [format_number(10.0**each) for each in decades]}
        if grid.is_logarithmic
        else {}
    )


def _shared(grid: Grid) -> dict[str, Any]:
    symbols = plain(grid.x.symbol), plain(grid.y.symbol)
    hover = f"{symbols[0]} = %{{x:.4~g}}<br>{symbols[1]} = %{{y:.4~g}}"
    hover += "<br>R0 = %{customdata:.4~g}<extra></extra>"
    return {
        "x": points(grid.xs),
        "y": points(grid.ys),
        "z": points(grid.heights),
        "customdata": points(grid.r0),
        "hovertemplate": hover,
    }


def contour_figure(scenario: Scenario, grid: Grid, palette: Palette) -> Figure:
    """R0 as a map, with the line R0 = 1 and the present values. A click sets both."""
    colours, low, high = _colours(grid, palette)
    shared = _shared(grid)
    field = {"type": "contour", **shared, **colours, "zmin": low, "zmax": high}
    field |= {
        "contours": {"coloring": "heatmap", "showlabels": not grid.is_logarithmic},
        "line": {"width": 0.5, "color": palette.muted},
    }
    data = [field]
    if low < grid.threshold < high:
        level = {"start": grid.threshold, "end": grid.threshold, "size": 1, "coloring": "none"}
        outline = {
            "name": "R0 = 1",
            "line": {"width": 3, "color": palette.text},
            "hoverinfo": "skip",
            "showlegend": True,
        }
        data.append(
            {
                "type": "contour",
                **{each: shared[each] for each in "xyz"},
                "contours": level,
                **outline,
            }
        )
    dot = {"size": 12, "color": palette.text, "line": {"color": palette.surface, "width": 2}}
    data.append(
        marks(
            [scenario.values[grid.x.key]],
            [scenario.values[grid.y.key]],
            _("Now"),
            dot,
            hoverinfo="skip",
        )
    )
    return figure(
        palette,
        data,
        f"{scenario.model.id} {grid.x.key} {grid.y.key}",
        xaxis=parameter_axis(palette, grid.x, (grid.xs[0], grid.xs[-1])),
        yaxis=parameter_axis(palette, grid.y, (grid.ys[0], grid.ys[-1])),
        showlegend=True,
        **on_click({grid.x.key: "{x}", grid.y.key: "{y}"}),
    )


def surface_figure(scenario: Scenario, grid: Grid, palette: Palette) -> Figure:
    """R0 as a 3-D surface, with the line R0 = 1. A click sets both parameters."""
    colours, low, high = _colours(grid, palette)
    level = {
        "show": low < grid.threshold < high,
        "start": grid.threshold,
        "end": grid.threshold + 1e-3,
        "size": 1,
    }
    unlit = {"highlight": False}
    sheet = {
        "type": "surface",
        **_shared(grid),
        **colours,
        "cmin": low,
        "cmax": high,
        "showscale": False,
    }
    sheet |= {
        "contours": {
            "x": unlit,
            "y": unlit,
            "z": level | unlit | {"color": palette.text, "width": 4},
        }
    }
    # A surface's hover cannot show further data, so it shows the height itself where that is R0.
    del sheet["customdata"]
    sheet["hovertemplate"] = sheet["hovertemplate"].replace(
        "<br>R0 = %{customdata:.4~g}", "" if grid.is_logarithmic else "<br>R0 = %{z:.4~g}"
    )
    axes = {
        f"{letter}axis": scene_axis(
            palette, each.name, type="log" if each.log and levels[0] else "linear"
        )
        for letter, each, levels in (("x", grid.x, grid.xs), ("y", grid.y, grid.ys))
    }
    axes["zaxis"] = scene_axis(palette, "R0", **_ticks(grid))
    return scene_figure(palette, [sheet], axes, **on_click({grid.x.key: "{x}", grid.y.key: "{y}"}))
