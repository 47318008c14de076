"""The range of outcomes, and which uncertain values matter most to them."""

import math
from typing import Any

from dash import html

import models
from models import N_, Model, Uncertainty, _

from ...answer.confidence import interval_text
from ...figures.common import axis, figure, graph, plain
from ...figures.fan import fan_figure
from ...inputs.uncertainty import Sampling, read_sampling
from ...ui.drawing import Drawing, Figure
from ...ui.long_work import Job, Shown
from ...ui.palette import Palette
from ...ui.sections import cautions, say
from ...ui.state import State
from ...ui.tables import signed, table


def draw(drawing: Drawing, state: State, sampling: Sampling) -> None:
    """Place the job that runs the model for each draw, or hide the section if all is certain."""
    drawing.set("outcomes", hidden=not sampling.spread.keys)
    say(drawing, "outcomes", _("The model is run once for each draw of the uncertain values."))
    drawing.set("outcomes-job", children=OUTCOMES.place(state) if sampling.spread.keys else None)


def _read(state: State) -> dict[str, Any]:
    sampling = read_sampling(state)
    return {
        "scenario": state.scenario,
        "spread": sampling.spread,
        "runs": sampling.runs,
        "seed": sampling.seed,
    }


def _show(state: State, found: Uncertainty) -> Shown:
    said = _(
        "Within the time span, 95% of {runs} runs have {infections} infections, and 95% have a "
        "peak of {peak}.",
        runs=models.format_number(found.runs),
        infections=interval_text(found.infections),
        peak=interval_text(found.peak),
    )
    cut_off = [note for note in found.notes if note.code.endswith("_cut_off")]
    shown = Shown(
        [html.P(said), *cautions(cut_off), graph("chart-outcomes")],
        {"chart-outcomes": fan_figure(state.palette, found.scenario, found.bands)},
    )
    if len(found.spread.keys) > 1:
        _add_ranking(shown, found, state.palette)
    shown.children.extend(cautions([note for note in found.notes if note not in cut_off]))
    return shown


def _figure_names() -> dict[str, str]:
    return {"r0": "R0", "peak": _("Peak"), "infections": _("Infections")}


def _group_name(model: Model, group: str) -> str:
    return _("The fitted values") if "+" in group else models.estimate_name(model, group)


def _add_ranking(shown: Shown, found: Uncertainty, palette: Palette) -> None:
    """Add the Sobol indices and the partial rank correlations, in words, a chart and tables."""
    model, figures = found.scenario.model, _figure_names()
    sobol, prcc = found.sobol or {}, found.prcc or {}
    shown.children.append(html.H3(_("What matters most")))
    of_r0 = sobol.get("r0", {})
    order = sorted(found.spread.groups, key=lambda key: -of_r0[key].total if of_r0 else 0)
    if len(order) > 1 and of_r0 and of_r0[order[0]].total > 0:
        said = _(
            "To narrow R0, learn more about {name} first: it has a part in {percent}% of the "
            "uncertainty.",
            name=_group_name(model, order[0]),
            percent=f"{100 * min(of_r0[order[0]].total, 1):.0f}",
        )
        first, second = of_r0[order[0]], of_r0[order[1]]
        if first.total - second.total < math.hypot(first.total_error, second.total_error):
            said = _(
                "To narrow R0, learn more about {name} and {other}: they matter about equally.",
                name=_group_name(model, order[0]),
                other=_group_name(model, order[1]),
            )
        height = {"height": 120 + 48 * len(order)}
        shown.children.extend(
            [html.P(said), html.Div(graph("chart-ranking"), style=height, className="sized")]
        )
        shown.figures["chart-ranking"] = _ranking_figure(found, order, palette)
    indices = [
        [
            figures[name],
            _group_name(model, key),
            f"{each.first:z.2f} ± {each.first_error:.2f}",
            f"{each.total:z.2f} ± {each.total_error:.2f}",
        ]
        for name, row in sobol.items()
        for key, each in sorted(row.items(), key=lambda item: -item[1].total)
    ]
    correlations = [
        [
            figures[name],
            models.estimate_name(model, key),
            signed(round(each.value, 3)),
            _("{low} to {high}", low=signed(round(each.low, 3)), high=signed(round(each.high, 3))),
        ]
        for name, row in prcc.items()
        for key, each in sorted(row.items(), key=lambda item: -abs(item[1].value))
    ]
    named = [_("Outcome"), _("Uncertain value")]
    details = [
        html.Summary(_("Sobol indices and rank correlations")),
        html.P(
            _(
                "A Sobol index is the share of an outcome's uncertainty that comes from one "
                "value: alone, and together with the others. "
                "After ± is its sampling error, at 95%."
            ),
            className="explanation",
        ),
        table([*named, _("Alone"), _("With the others")], indices, "numbers stacked"),
        html.P(
            _(
                "A partial rank correlation is near 1 if the outcome steadily rises "
                "with the value, and near −1 if it steadily falls."
            ),
            className="explanation",
        ),
        table(
            [*named, _("Partial rank correlation"), _("95% interval")],
            correlations,
            "numbers stacked",
        ),
    ]
    shown.children.append(html.Details(details, className="more"))


def _ranking_figure(found: Uncertainty, order: list[str], palette: Palette) -> Figure:
    names = [plain(_group_name(found.scenario.model, key)) for key in order]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(_figure_names()[name]),
            "y": names,
            "x": [row[key].total for key in order],
            "error_x": {
                "array": [row[key].total_error for key in order],
                "color": palette.muted,
                "thickness": 1,
            },
            "marker": {"color": colour, "pattern": {"shape": pattern}},
        }
        for (name, row), colour, pattern in zip(
            (found.sobol or {}).items(), palette.named, ("", "/", "."), strict=False
        )
        if row
    ]
    return figure(
        palette,
        bars,
        " ".join(order),
        xaxis=axis(
            palette,
            _("Share of the uncertainty"),
            tickformat=".0%",
            hoverformat=".0%",
            rangemode="tozero",
        ),
        yaxis=axis(palette, "", type="category", autorange="reversed"),
        showlegend=True,
    )


OUTCOMES = Job(
    "outcomes", N_("Work out the intervals"), _read, models.uncertainty, _show, is_automatic=True
)
