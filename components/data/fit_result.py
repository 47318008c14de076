"""A finished fit: what it says, how far to trust it, and the way on to Explore and Plan."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html

import models
from models import DAYS, Fit, _, format_number

from ..charts import axis, band, figure, graph, level_line, line, points
from ..dates import START_DATE
from ..fit_basis import BASIS, Basis, model_name
from ..job import Shown
from ..link import MAX_TEXT_LENGTH
from ..sections import cautions
from ..spread_link import ENDS, JOINT, range_key
from ..tables import table
from ..view import Figure, State
from ..widgets import ANNOUNCED, Changes, action, sets
from .counts import Counts

# With these, the values would give an exact R0 in other views that the counts do not bear out.
_FAILURES = ("poor_fit", "steady_rise", "r0_not_determined")


def show_fit(state: State, counts: Counts, fit: Fit) -> Shown:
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
            *cautions(fit.notes),
            None if has_failed else _ways_on(state, counts, fit),
            html.Div(graph("chart-fit"), className="tall"),
            html.P(residuals, className="explanation"),
            html.Details([html.Summary(_("The values of this curve")), estimates], className="more")
            if has_failed
            else estimates,
        ],
        {"chart-fit": _figure(state, counts, fit)},
    )


def _headline(fit: Fit, has_failed: bool) -> str:
    if fit.r0 is None and not has_failed:
        return _("The model follows these counts, but has no R0 to give.")
    if not fit.is_trustworthy or fit.r0 is None:
        return _("This fit gives no R0 that can be trusted.")
    return _(
        "These counts give an R0 of {r0}, with a 95% interval of {span}.",
        r0=models.format_r0(fit.r0, 3),
        span=_interval_text(fit.r0_interval.low, fit.r0_interval.high, 3, models.format_r0),
    )


def _unit(fit: Fit, key: str) -> str:
    quantity = fit.scenario.model.quantities.get(key)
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
    changes = _carried(state, counts, fit)
    label = _("Use this fit in Explore")
    buttons: list[Any] = [
        html.Button(
            label,
            className="button primary" if fit.is_trustworthy else "button action",
            **sets({**changes, "view": None}),
        ),
        action(_("Use it in Plan"), {**changes, "view": "plan"}),
    ]
    if changes[JOINT] is None:
        buttons.append(html.Span(_("Only the best estimates are carried on."), className="caution"))
    if fit.reporting != 1:
        buttons.append(
            html.Span(
                _("Those views show all infections, reported or not."), className="explanation"
            )
        )
    return html.Div(buttons, className="tools")


def _carried(state: State, counts: Counts, fit: Fit) -> Changes:
    """All of the fit's scenario, since the sliders may have moved while it was on view."""
    scenario, origin = fit.scenario, counts.observed.origin
    estimated = [key for key in fit.estimates if key in scenario.values]
    values = scenario.changed | {key: float(f"{scenario.values[key]:.6g}") for key in estimated}
    basis = Basis(
        model_name(scenario.model),
        float(fit.time[-1]),
        int(np.isfinite(fit.residuals).sum()),
        counts.kind == "new",
        origin if scenario.model.time_unit in DAYS else None,
        fit.trend,
        fit.r_effective,
        fit.is_trustworthy,
        tuple(note.code for note in fit.notes),
        tuple(fit.estimates),
        tuple(each for each in values.items() if each[0] != "horizon"),
        tuple(each for each in scenario.campaigns if each.start < fit.time[-1]),
    )
    values["horizon"] = max(state.scenario.horizon, float(f"{fit.time[-1]:.6g}"))
    joint = fit.joint.to_text() if fit.joint else ""
    return {
        **dict.fromkeys(scenario.model.quantities),
        **{key: models.exact_number(value) for key, value in values.items()},
        **{range_key(key, end): None for key in estimated for end in ENDS},
        **({START_DATE: str(origin)} if origin and scenario.model.time_unit in DAYS else {}),
        JOINT: joint if 0 < len(joint) <= MAX_TEXT_LENGTH else None,
        BASIS: basis.to_text(),
        # The fitted transmission is for this very population.
        "resize.from": _population_fitted_for(fit),
    }


def _population_fitted_for(fit: Fit) -> str | None:
    model = fit.scenario.model
    key = model.definition.population
    if key is None or not {*models.per_pair_parameters(model)} & {*fit.estimates}:
        return None
    size = fit.scenario.values[key]
    return models.exact_number(float(f"{size:.6g}") if key in fit.estimates else size)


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
        xaxis=counts.axis(palette, fit.scenario) | {"anchor": "y2"},
        yaxis=axis(palette, counts.title, domain=[0.3, 1], rangemode="tozero"),
        yaxis2=axis(palette, _("Miss"), domain=[0, 0.22], range=[-reach, reach], nticks=4),
        shapes=[level_line(palette, height, "y2") for height in (-2, 2)],
        showlegend=True,
    )
