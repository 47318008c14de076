"""The time series."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import html

import models
from models import Floats, InputError, Model, Result, _

from ..charts import axis, chart_card, figure, level_line, line, remark
from ..palette import Palette
from ..view import Drawing, Figure, State
from ..widgets import aria, field_id, listed, segments, select, sets, toggle
from .compare import PARAMETER as COMPARED
from .compare import Member

SHOW, SCALE, UNITS, EFFECTIVE, LOCK = OPTIONS = (
    "series.show",
    "series.scale",
    "series.units",
    "series.effective",
    "series.lock",
)
# Compartment ids cannot hold a hyphen, so these two never clash with one.
EVERY, INFECTIOUS = "all-compartments", "all-infectious"
_LOG_DECADES = 9


@dataclass(frozen=True)
class Settings:
    show: str = EVERY
    log: bool = False
    shares: bool = False
    effective: bool = False
    lock: tuple[float, float] | None = None


def card() -> html.Section:
    show = select(field_id(SHOW), w=150, **aria(label=_("What to show")))
    section = chart_card("chart-series", _("Over time"), [show])
    section.children.append(html.Div(id="series-tools", className="tools card-foot"))
    return section


def draw(drawing: Drawing, state: State, result: Result, family: list[Member]) -> None:
    link, model = state.link, state.scenario.model
    shown = _showable(model, comparing=bool(family))
    scales = {"linear": _("Linear"), "log": _("Log")}
    units = {"people": _size_name(model), "shares": _("Shares")}
    settings = Settings(
        show=link.choice(SHOW, [*shown, EVERY, INFECTIOUS]),
        log=link.choice(SCALE, scales) == "log",
        shares=link.choice(UNITS, units) == "shares",
        effective=link.choice(EFFECTIVE, ("off", "on")) == "on",
        lock=_read_lock(link[LOCK]) if LOCK in link else None,
    )
    # The browser reads the range to lock, since only it knows the zoom and the hidden lines.
    lock = sets({LOCK: None}) if settings.lock else {"data-lock": "chart-series", "data-key": LOCK}
    tools = [
        segments(SCALE, scales, link.get(SCALE, "linear")),
        segments(UNITS, units, link.get(UNITS, "people")),
        toggle(
            _("Effective R"),
            settings.effective,
            sets({EFFECTIVE: None if settings.effective else "on"}),
        ),
        toggle(_("Lock axis"), settings.lock is not None, lock),
    ]
    drawing.set("series-tools", children=tools)
    drawing.set(
        field_id(SHOW),
        **listed(shown, settings.show if settings.show in shown else next(iter(shown))),
    )
    for key in (SCALE, UNITS, SHOW, COMPARED):
        drawing.on_edit(key, {LOCK: None})
    drawing.figures["chart-series"] = series_figure(result, family, settings, state.palette)


def series_figure(
    result: Result, family: list[Member], settings: Settings, palette: Palette
) -> Figure:
    model = result.scenario.model
    lines, quantity = _lines(result, family, settings, palette)
    revision = f"{model.id} {replace(settings, effective=False)} {bool(family)}"
    time_title = _("Time ({unit})", unit=models.time_unit_name(model.time_unit))
    layout: dict[str, Any] = {
        "xaxis": axis(palette, _("Time") if model.time_unit == "time" else time_title),
        "yaxis": axis(palette, quantity, **_y_axis(lines, settings)),
        "hovermode": "x unified",
        "showlegend": True,
        **_wave_warning(result, palette, log=settings.log),
    }
    if settings.effective:
        present = Member(_("Effective R"), palette.text, result)
        lines += [
            line(
                each.result.time,
                each.result.r_effective,
                each.name,
                each.colour,
                1.5,
                yaxis="y2",
                showlegend=False,
            )
            for each in (*family, present)
        ]
        layout["yaxis"]["domain"] = [0.32, 1]
        layout["xaxis"]["anchor"] = "y2"
        layout["yaxis2"] = axis(
            palette, _("Effective R"), domain=[0, 0.24], rangemode="tozero", nticks=3
        )
        layout["shapes"].append(level_line(palette, 1, "y2"))
        layout["hoversubplots"] = "axis"
    return figure(palette, lines, revision, **layout)


def _lines(
    result: Result, family: list[Member], settings: Settings, palette: Palette
) -> tuple[list[dict[str, Any]], str]:
    """The curves, and what their axis measures."""
    model = result.scenario.model
    measure = _("Share of the living") if settings.shares else _size_name(model)
    # A family of every compartment would be unreadable.
    show = INFECTIOUS if family and settings.show == EVERY else settings.show

    def curve(of: Result, what: str, name: str, colour: str, width: float = 2.25) -> dict[str, Any]:
        values: Floats = of.infectious if what == INFECTIOUS else of.series[what]
        if settings.shares:
            living = of.states.sum(axis=1)
            values = values / np.where(living > 0, living, np.nan)
        return line(of.time, values, name, colour, width)

    def own(what: str, name: str) -> dict[str, Any]:
        compartment = model.structure.infectious[0] if what == INFECTIOUS else what
        return curve(result, what, name, palette.compartment(model, compartment))

    if show == EVERY:
        return [own(name, model.compartment(name).label) for name in model.compartments], measure
    label = _("All infectious") if show == INFECTIOUS else model.compartment(show).label
    members = [curve(each.result, show, each.name, each.colour, 1.5) for each in family]
    return [*members, own(show, _("Now") if family else label)], (
        f"{label} · {measure}" if family else measure
    )


def _y_axis(lines: list[dict[str, Any]], settings: Settings) -> dict[str, Any]:
    y_axis: dict[str, Any] = {"type": "log" if settings.log else "linear", "rangemode": "tozero"}
    if settings.shares:
        y_axis |= {"hoverformat": ".3~%"} | ({} if settings.log else {"tickformat": "~%"})
    if settings.lock:
        return y_axis | {"range": [*settings.lock]}
    if settings.log:
        top = max(float(np.nan_to_num(each["y"]).max()) for each in lines)
        # A trough of 1e-189 would flatten everything else into one line.
        y_axis["autorangeoptions"] = {"clipmin": (top or 1) / 10**_LOG_DECADES}
    return y_axis


def _wave_warning(result: Result, palette: Palette, *, log: bool) -> dict[str, Any]:
    """Shade all that follows a trough of less than one person, and say why."""
    if result.trough is None:
        return {"shapes": []}
    shade = {"type": "rect", "xref": "x", "x0": result.trough.time, "x1": result.scenario.horizon}
    shade |= {"yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    text = _("Shaded: waves that grew from less than\none person. They are not a forecast.")
    # Where the curves seldom are.
    placing = {"x": 0.99, "xanchor": "right", "yref": "y domain", "y": 0.1 if log else 0.3}
    return {
        "shapes": [shade | {"fillcolor": palette.muted, "opacity": 0.08}],
        "annotations": [remark(palette, text, align="right", **placing)],
    }


def _showable(model: Model, *, comparing: bool) -> dict[str, str]:
    every = {} if comparing else {EVERY: _("All groups")}
    each = {name: model.compartment(name).name for name in model.compartments}
    return every | {INFECTIOUS: _("All infectious")} | each


def _size_name(model: Model) -> str:
    return _("People") if model.counts_people else _("Population units")


def _read_lock(text: str) -> tuple[float, float]:
    """The ends of the axis, as Plotly gives them: logarithms, on a log axis."""
    try:
        low, high = (float(end) for end in text.split("_"))
    except ValueError:
        low = high = math.nan
    if not -1e300 < low < high < 1e300:
        message = _(
            "The link locks the axis to {text}, which is not a range such as 0_1000.",
            text=models.quote(text),
        )
        raise InputError("bad_range", LOCK, message)
    return low, high
