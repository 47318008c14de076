"""A finished fit: what it says, how far to trust it, and the way on to Explore and Plan."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html

import models
from models import Fit, _, format_number

from ...figures.common import axis, band, figure, graph, level_line, line, points
from ...inputs.counts import Counts
from ...inputs.uncertainty import JOINT
from ...link.dates import date_text
from ...ui.drawing import Figure
from ...ui.long_work import Shown
from ...ui.sections import cautions
from ...ui.state import State
from ...ui.tables import table
from ...ui.widgets import ANNOUNCED, action, sets
from .carrying import changes_to_use
from .count_axis import count_axis
from .mends import mend_button

# With these, the values would give an exact R0 in other views that the counts do not bear out.
_FAILURES = ("poor_fit", "steady_rise", "r0_not_determined", "running_total")


def show_fit(state: State, counts: Counts, fit: Fit) -> Shown:
    """A fit's verdict, warnings, chart with residuals, estimates, and the buttons to use it."""
    has_failed = any(note.code in _FAILURES for note in fit.notes)
    rows = [
        [
            models.estimate_name(fit.scenario.model, key),
            format_number(each.value, 6),
            _interval_text(each.low, each.high),
            _unit(fit, key),
        ]
        for key, each in fit.estimates.items()
    ]
    if fit.r0 is not None:
        rows.append(
            [
                "R0",
                models.format_r0(fit.r0),
                _interval_text(fit.r0_interval.low, fit.r0_interval.high, write=models.format_r0),
                "",
            ]
        )
    estimates = table(
        [_("Value"), _("Best estimate"), _("95% interval"), _("Unit")], rows, "numbers stacked"
    )
    residuals = _(
        "Beneath the chart is each count's miss, in standard deviations. In a good fit, misses "
        "show no pattern, and most lie between −2 and 2."
    )
    return Shown(
        [
            html.P(
                html.Strong(_headline(fit, has_failed)),
                id="fit-verdict",
                className="says",
                **ANNOUNCED,
            ),
            html.P(fit.trend_message, id="fit-trend", className="says"),
            *_warnings(state, counts, fit),
            _assumptions(counts, fit),
            None if has_failed else _ways_on(state, counts, fit),
            html.Div(graph("chart-fit"), className="tall"),
            html.P(residuals, className="explanation"),
            html.Details([html.Summary(_("The values of this curve")), estimates], className="more")
            if has_failed
            else estimates,
        ],
        {"chart-fit": _figure(state, counts, fit)},
    )


def _warnings(state: State, counts: Counts, fit: Fit) -> list[Any]:
    """A cause comes first, with its mend. The fit's assumptions have their own paragraph."""
    notes = [note for note in fit.notes if note.code != "assumed_campaign"]
    causes = [note for note in notes if fit.mend and note.code == fit.mend.code]
    others = [note for note in notes if note not in causes]
    return [*cautions(causes), mend_button(state, counts, fit), *cautions(others)]


def _assumptions(counts: Counts, fit: Fit) -> html.P | None:
    """With the date of time 0, wherever a sentence names a moment by the model's clock."""
    sentences, origin = fit.assumptions, counts.observed.origin
    if origin and (fit.mend or fit.scenario.campaigns):
        sentences.append(_("Time 0 is {date}.", date=date_text(origin)))
    return html.P(" ".join(sentences), id="fit-assumes") if sentences else None


def _headline(fit: Fit, has_failed: bool) -> str:
    if fit.r0 is None and not has_failed:
        return _("The model follows these counts, but has no R0 to give.")
    if not fit.is_trustworthy or fit.r0 is None:
        return _("This fit gives no R0 that can be trusted.")
    return _(
        "These counts give an R0 of {r0}, with a 95% interval of {span}. R0 describes the start.",
        r0=models.format_r0(fit.r0, 3),
        span=_interval_text(fit.r0_interval.low, fit.r0_interval.high, 3, models.format_r0),
    )


def _unit(fit: Fit, key: str) -> str:
    model = fit.scenario.model
    if key.startswith("campaigns."):
        _campaigns, index, field = key.split(".")
        if field != "value":
            return models.time_unit_name(model.time_unit)
        key = fit.scenario.campaigns[int(index)].parameter
    quantity = model.quantities.get(key)
    return quantity.unit if quantity else ""


def _interval_text(
    low: float | None,
    high: float | None,
    digits: int = 4,
    write: Callable[[float, int], str] = format_number,
) -> str:
    if low is None:
        return _("not settled") if high is None else _("up to {high}", high=write(high, digits))
    if high is None:
        return _("{low} or more", low=write(low, digits))
    return _("{low} to {high}", low=write(low, digits), high=write(high, digits))


def _ways_on(state: State, counts: Counts, fit: Fit) -> html.Div:
    changes = changes_to_use(state, counts, fit)
    label = _("Use this fit in Explore")
    buttons: list[Any] = [
        html.Button(
            label,
            className="button primary" if fit.is_trustworthy else "button action",
            **sets({**changes, "view": None}),
        ),
        action(_("Use it in Plan"), {**changes, "view": "plan"}),
    ]
    if changes[JOINT] is None and all(note.code != "no_joint" for note in fit.notes):
        buttons.append(html.Span(_("Only the best estimates are carried on."), className="caution"))
    if fit.reporting != 1:
        buttons.append(
            html.Span(
                _("Those views show all infections, reported or not."), className="explanation"
            )
        )
    return html.Div(buttons, className="tools")


def _figure(state: State, counts: Counts, fit: Fit) -> Figure:
    palette, places = state.palette, counts.places
    curve = (
        (counts.places_of(fit.curve.time), fit.curve.values)
        if fit.curve
        else (places, fit.expected)
    )

    def dots(values: Any, name: str, **more: Any) -> dict[str, Any]:
        marker = {"size": 7 if places.size < 150 else 3, "color": palette.accent}
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": places,
            "y": points(values),
            "marker": marker,
            **more,
        }

    data = [
        *band(
            places,
            fit.band.low,
            fit.band.high,
            _("Where 95% of counts should fall"),
            palette.spreading,
        ),
        line(*curve, _("The model"), palette.spreading) | {"x": curve[0]},
        dots(fit.values, _("Your counts")),
        dots(fit.residuals, _("Miss"), yaxis="y2", showlegend=False),
    ]
    reach = 1.15 * max(3.0, float(np.abs(np.nan_to_num(fit.residuals)).max()))
    return figure(
        palette,
        data,
        str(fit.sse),
        xaxis=count_axis(counts, palette, fit.scenario) | {"anchor": "y2"},
        yaxis=axis(palette, counts.title, domain=[0.3, 1], rangemode="tozero"),
        yaxis2=axis(palette, _("Miss"), domain=[0, 0.22], range=[-reach, reach], nticks=4),
        shapes=[level_line(palette, height, "y2") for height in (-2, 2)],
        showlegend=True,
    )
