"""Curves, the timeline of the campaigns and the effective R, on one axis of time."""

from typing import Any

import numpy as np

from models import Floats, _

from ..inputs.plan import Plan
from ..ui.drawing import Drawing, Figure
from ..ui.palette import Palette, nth_dash
from ..ui.state import State
from ..ui.widgets import segments
from .common import axis, date_axis, figure, level_line, line, plain, points, time_axis

SHOW = "plan.show"
OPTIONS = (SHOW,)


def draw(drawing: Drawing, state: State, plan: Plan) -> None:
    """Draw a plan's chart, with its switch between prevalence and cumulative infections."""
    shows = {"infectious": _("Infectious"), "infections": _("Infections so far")}
    show = state.link.choice(SHOW, shows)
    drawing.set("plan-chart-tools", children=segments(SHOW, shows, show))
    drawing.figures["chart-plan"] = plan_figure(
        plan, state.palette, cumulative=show == "infections"
    )


def plan_figure(plan: Plan, palette: Palette, *, cumulative: bool = False) -> Figure:
    """Each row's prevalence, or `cumulative` infections, over the campaigns and effective R."""
    scenario, calendar = plan.present.scenario, plan.calendar
    has_dates = calendar.date_at(scenario.horizon) is not None
    data = []
    for row in plan.rows:
        result = row.outcome.result
        colour = (
            palette.muted
            if row.key == "none"
            else palette.spreading
            if row.key == "now"
            else palette.named[int(row.key[1:]) - 1]
        )
        curve = line(
            result.time,
            result.infections if cumulative else result.infectious,
            row.name,
            colour,
            2.75 if row.key == "now" else 1.75,
            legendgroup=row.key,
        )
        beneath = line(
            result.time,
            result.r_effective,
            row.name,
            colour,
            1.5,
            yaxis="y3",
            legendgroup=row.key,
            showlegend=False,
        )
        beneath["hovertemplate"] = plain(_("Effective R")) + " %{y:.3~g}"
        for trace in (curve, beneath):
            trace["line"]["dash"] = _dash(row.key)
            trace["x"] = calendar.milliseconds(result.time).round() if has_dates else trace["x"]
        data += [curve, beneath]
    lanes = [*dict.fromkeys(each.parameter for each in scenario.campaigns)]
    times = plan.present.outcome.result.time
    x = calendar.milliseconds(times).round() if has_dates else points(times)
    data += [_lane(plan, key, -index, times, x, palette) for index, key in enumerate(lanes)]
    height = min(0.07 + 0.05 * len(lanes), 0.3) if lanes else 0
    zero, one = calendar.milliseconds(np.arange(2.0)).tolist() if has_dates else (0, 1)
    unit = one - zero
    revision = f"{scenario.horizon} {calendar.start}"
    x_axis = date_axis(palette) if has_dates else time_axis(palette, scenario)
    ticks = {
        "tickvals": [-index for index in range(len(lanes))],
        "ticktext": [plain(scenario.model.symbols[key]) for key in lanes],
    }
    title = _("Infections so far") if cumulative else _("Infectious")
    return figure(
        palette,
        data,
        f"{scenario.model.id} {len(data)} {revision} {cumulative}",
        xaxis=x_axis | {"anchor": "y3"},
        yaxis=axis(palette, title, domain=[0.3 + height, 1], rangemode="tozero"),
        yaxis2=axis(
            palette,
            "",
            domain=[0.26, 0.26 + max(height, 0.01)],
            range=[0.8 - len(lanes), 1],
            visible=bool(lanes),
            fixedrange=True,
            **ticks,
        ),
        yaxis3=axis(palette, _("Effective R"), domain=[0, 0.21], rangemode="tozero", nticks=4),
        shapes=[level_line(palette, 1, "y3")],
        hovermode="x unified",
        hoversubplots="axis",
        showlegend=True,
        meta={"play": {"x": {"@time": unit, "@one": zero}}},
    )


def _dash(key: str) -> str:
    return "solid" if key == "now" else nth_dash(0 if key == "none" else int(key[1:]))


def _lane(
    plan: Plan, key: str, floor: int, times: Floats, x: Any, palette: Palette
) -> dict[str, Any]:
    """A band as high as the parameter is far from its base value."""
    scenario = plan.present.scenario
    levels = scenario.schedule.values_at(key, times)
    distance = np.abs(levels - scenario.values[key])
    heights = floor + 0.75 * distance / (distance.max() or 1)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": plain(scenario.model.quantities[key].name),
        # Closed along its floor, so that it fills as a band.
        "x": np.append(x, x[[-1, 0]]),
        "y": points(np.append(heights, [floor, floor])),
        "yaxis": "y2",
        "fill": "toself",
        "hoveron": "points",
        "customdata": points(np.append(levels, levels[[-1, 0]])),
        "hovertemplate": "%{customdata:.4~g}",
        "line": {"color": palette.accent, "width": 1.5},
        "showlegend": False,
    }
