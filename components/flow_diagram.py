"""A model's flow diagram, laid out from its flows, as SVG."""

import math
from collections import defaultdict

from markupsafe import Markup

from models import Model, _

from .live import tag
from .mathml import plain_formula
from .palette import Palette

Point = tuple[float, float]
Ends = tuple[str | None, str | None]

_BOX = (124, 58)
_PITCH = (236, 150)
_MARGIN = (160, 92)
_STUB = 44


def flow_diagram(model: Model, palette: Palette) -> Markup:
    cells = _cells(model)
    columns, rows = (max(place) for place in zip(*cells.values(), strict=True))
    top = _MARGIN[1] if rows else 70
    centres: dict[str, Point] = {
        name: (_MARGIN[0] + column * _PITCH[0], top + row * _PITCH[1])
        for name, (column, row) in cells.items()
    }
    labels: dict[Ends, list[str]] = defaultdict(list)
    infections = set()
    for flow, rate in zip(model.definition.flows, model.structure.rates, strict=True):
        labels[flow.source, flow.target].append(plain_formula(model, rate))
        infections |= {(flow.source, flow.target)} if flow.infection else set()
    parts = [_box(model, name, centres[name], palette) for name in model.compartments]
    for ends, rates in labels.items():
        colour = palette.spreading if ends in infections else palette.muted
        start, bend, end = _route(
            ends, cells, centres, is_two_way=ends[::-1] in labels and all(ends)
        )
        parts.append(_arrow(start, bend, end, " + ".join(rates), colour, palette))
    width, height = _MARGIN[0] + columns * _PITCH[0] + 110, top + _MARGIN[1] + rows * _PITCH[1]
    return tag(
        "svg",
        tag("title", _("Flow diagram of {model}", model=model.title)),
        *parts,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"-30 0 {width + 30} {height}",
        width=width + 30,
        role="img",
        font_family="Inter, system-ui, sans-serif",
        text_anchor="middle",
    )


def _cells(model: Model) -> dict[str, tuple[int, int]]:
    """Column and row of each compartment. A column is so many flows from the susceptible."""
    flows = model.definition.flows
    stage = {flow.source for flow in flows if flow.infection} & {*model.structure.uninfected}
    cells: dict[str, tuple[int, int]] = {}
    column = 0
    while waiting := [name for name in model.compartments if name not in cells]:
        names = [name for name in waiting if name in stage] or waiting[:1]
        cells |= {name: (column, row) for row, name in enumerate(names)}
        stage = {flow.target for flow in flows if flow.source in names if flow.target}
        column += 1
    return cells


def _route(
    ends: Ends, cells: dict[str, tuple[int, int]], centres: dict[str, Point], *, is_two_way: bool
) -> tuple[Point, float, Point]:
    """An arrow's start, how far its middle bends to its left, and its end."""
    source, target = ends
    if source and target:
        (x0, y0), (x1, y1) = centres[source], centres[target]
        apart = max(abs(a - b) for a, b in zip(cells[source], cells[target], strict=True))
        bend = -58.0 if apart > 1 else 16.0 if is_two_way else 0.0
        length = math.hypot(x1 - x0, y1 - y0)
        aim = (
            (x0 + x1) / 2 + 2 * bend * (y1 - y0) / length,
            (y0 + y1) / 2 - 2 * bend * (x1 - x0) / length,
        )
        return _edge((x0, y0), aim), bend, _edge((x1, y1), aim)
    name = source or target or ""
    (column, row), (x, y) = cells[name], centres[name]
    if target:
        outside = (
            (x - _BOX[0] / 2 - 86, y)
            if column == 0
            else (x - _BOX[0] / 2 - 20, y - _BOX[1] / 2 - _STUB)
        )
        return outside, 0, _edge((x, y), outside)
    has_one_below = (column, row + 1) in cells.values()
    reach = _BOX[1] / 2 + _STUB
    outside = (
        (x, y + reach) if not has_one_below else (x, y - reach) if row == 0 else (x + 90, y + reach)
    )
    return _edge((x, y), outside), 0, outside


def _edge(centre: Point, towards: Point) -> Point:
    """Where the line from a box's centre towards a point leaves the box."""
    dx, dy = towards[0] - centre[0], towards[1] - centre[1]
    share = 1 / max(abs(dx) / (_BOX[0] / 2 + 3), abs(dy) / (_BOX[1] / 2 + 3))
    return centre[0] + share * dx, centre[1] + share * dy


def _box(model: Model, name: str, centre: Point, palette: Palette) -> Markup:
    (x, y), colour, quantity = centre, palette.compartment(model, name), model.compartment(name)
    frame = {
        "x": x - _BOX[0] / 2,
        "y": y - _BOX[1] / 2,
        "width": _BOX[0],
        "height": _BOX[1],
        "rx": 9,
    }
    # A long label is set smaller, so that it stays inside.
    size = round(min(12, 225 / len(quantity.label)), 1)
    return tag(
        "g",
        tag("rect", **frame, fill=colour, fill_opacity=0.12, stroke=colour, stroke_width=2),
        tag(
            "text", quantity.symbol, x=x, y=y - 2, fill=palette.text, font_size=20, font_weight=600
        ),
        tag("text", quantity.label, x=x, y=y + 17, fill=palette.muted, font_size=size),
    )


def _arrow(
    start: Point, bend: float, end: Point, label: str, colour: str, palette: Palette
) -> Markup:
    (x0, y0), (x1, y1) = start, end
    length = math.hypot(x1 - x0, y1 - y0)
    left = ((y1 - y0) / length, -(x1 - x0) / length)
    middle = ((x0 + x1) / 2 + bend * left[0], (y0 + y1) / 2 + bend * left[1])
    control = (middle[0] + bend * left[0], middle[1] + bend * left[1])
    angle = math.degrees(math.atan2(y1 - control[1], x1 - control[0]))
    if abs(left[0]) > 0.3:
        side = -1 if bend * left[0] < 0 else 1
        # Clear of a slanting line as well.
        middle = (middle[0] + 14 * side * abs(left[1]), middle[1])
        place = {
            "x": middle[0] + 8 * side,
            "y": middle[1] + 5,
            "text_anchor": "start" if side > 0 else "end",
        }
    else:
        place = {"x": middle[0], "y": middle[1] + (18 if bend * left[1] > 0 else -8)}
    path = f"M{x0:.0f} {y0:.0f}Q{control[0]:.0f} {control[1]:.0f} {x1:.0f} {y1:.0f}"
    return tag(
        "g",
        tag("path", d=path, fill="none", stroke=colour, stroke_width=1.6),
        tag(
            "path",
            d="M1 0-9-4.5v9z",
            fill=colour,
            transform=f"translate({x1:.0f} {y1:.0f}) rotate({angle:.0f})",
        ),
        tag(
            "text",
            label,
            **place,
            fill=palette.text,
            font_size=15,
            font_family="EpiDial Math, Georgia, serif",
        ),
    )
