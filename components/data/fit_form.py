"""Saying what the counts are and what to estimate from them."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

import models
from models import DAYS, N_, Floats, InputError, Model, _

from ..dates import START_DATE, Calendar, date_text
from ..forms import amount, box, choice, form_row, named_row
from ..job import Job, Shown
from ..link import Link
from ..scenario_link import replacing_campaigns
from ..sections import say
from ..view import Drawing, State
from ..widgets import action, aria, does, sets, toggle
from .counts import KIND, Counts, read_counts
from .fit_result import show_fit

ESTIMATE, OBSERVES, LOSS, REPORTED = OPTIONS = (
    "fit.estimate",
    "fit.observes",
    "fit.loss",
    "fit.reporting",
)
BOUND_KEY = re.compile(r"fit\.(.+)\.(low|high)")
_REPORTING, _ALL_INFECTIOUS = "reporting", "infectious"


def draw(drawing: Drawing, state: State, counts: Counts) -> None:
    question = _("What do the numbers count?")
    kinds = {"new": _("New cases in each period"), "ill": _("People ill at each time")}
    buttons = [
        toggle(label, kind == counts.kind, sets({KIND: kind})) for kind, label in kinds.items()
    ]
    content: list[Any] = [
        html.Div(buttons, className="tools", role="group", **aria(label=question))
    ]
    if counts.kind is None:
        say(drawing, "fit", question, _("Notifications are new cases. Beds in use are people ill."))
    else:
        say(
            drawing,
            "fit",
            _("A fit finds the values with which the model comes closest to the counts."),
            _("The rest stay as the sliders have them."),
        )
        content += [
            _population(state),
            _campaigns(state, counts),
            _estimates(state, counts),
            _details(drawing, state, counts),
            _other_start(state, counts) or FIT.place(state),
        ]
    drawing.set("fit-form", children=content)


def expected_now(state: State, counts: Counts) -> Floats | None:
    """What the sliders' scenario would give for each count."""
    times = counts.observed.time
    if len(times) > models.MAX_COUNTS or times[-1] <= 0:
        return None
    result = models.simulate(state.scenario.with_values({"horizon": times[-1]})).at(times)
    sums = {"infections": np.diff(result.infections, prepend=0), _ALL_INFECTIOUS: result.infectious}
    return _reported(state.link) * (result.series | sums)[_observes(state, counts)]


def _observable(model: Model) -> dict[str, str]:
    return {_ALL_INFECTIOUS: _("All infectious")} | {
        name: model.compartment(name).name for name in model.compartments
    }


def _observes(state: State, counts: Counts) -> str:
    return (
        "infections"
        if counts.kind == "new"
        else state.link.choice(OBSERVES, _observable(state.scenario.model))
    )


def _losses() -> dict[str, str]:
    return {
        "negative-binomial": _("Negative binomial: suits most counts"),
        "poisson": _("Poisson"),
        "least-squares": _("Least squares"),
    }


def _loss(link: Link, counts: Counts) -> str:
    are_whole = not np.nan_to_num(counts.values % 1).any()
    return link.choice(
        LOSS,
        _losses(),
        "negative-binomial" if counts.kind == "new" and are_whole else "least-squares",
    )


def _reported(link: Link) -> float:
    share = amount(link, REPORTED, _("Share reported"), count=False)
    if share is not None and not 0 < share <= 1:
        message = _("The share reported is more than 0 and at most 1, such as 0.2 or 20%.")
        raise InputError("out_of_range", REPORTED, message)
    return share or 1.0


def _estimable(model: Model) -> list[str]:
    cases = [f"initial.{name}" for name in model.structure.infected]
    by_group = sorted(model.parameters, key=lambda key: model.quantities[key].group != "disease")
    return [*by_group, *cases, _REPORTING]


def _chosen(state: State, counts: Counts) -> list[str]:
    model = state.scenario.model
    keys = [*dict.fromkeys(state.link.get(ESTIMATE, "").split())]
    for key in keys:
        Link({ESTIMATE: key}).choice(ESTIMATE, _estimable(model))
    return keys or models.suggested_estimates(model, _observes(state, counts))


def _estimates(state: State, counts: Counts) -> html.Div:
    model, chosen = state.scenario.model, _chosen(state, counts)

    def flipped(key: str) -> str:
        return (
            " ".join([each for each in chosen if each != key] if key in chosen else [*chosen, key])
            or key
        )

    title = _("Estimate")
    buttons = [
        toggle(models.estimate_name(model, key), key in chosen, sets({ESTIMATE: flipped(key)}))
        for key in _estimable(model)
    ]
    return html.Div(
        [html.Span(title), *buttons], className="tools columns", role="group", **aria(label=title)
    )


def _campaigns(state: State, counts: Counts) -> html.Div | None:
    """A campaign that was only being tried would bias every estimate."""
    scenario, chosen = state.scenario, _chosen(state, counts)
    moved = [key for key in scenario.model.levers if key in scenario.changed and key not in chosen]
    names = dict.fromkeys([*moved, *(each.parameter for each in scenario.campaigns)])
    if not names:
        return None
    text = _(
        "The fit assumes that these campaigns ran while the counts were taken: {names}.",
        names=", ".join(scenario.model.quantities[key].name for key in names),
    )
    cleared = dict.fromkeys(moved) | replacing_campaigns(state.link, scenario.with_campaigns(()))
    return html.Div([text, " ", action(_("They did not"), cleared)], className="banner")


def _population(state: State) -> html.Div | html.P:
    scenario, key = state.scenario, state.scenario.model.definition.population
    if key is None:
        text = _(
            "The starting values add up to {size} {people}. They, and any births, must suit the "
            "place that the counts come from.",
            size=models.format_number(sum(scenario.initial.values())),
            people=models.population_unit_name(scenario.model.counts_people),
        )
        return html.P(text)
    text = _(
        "The population is {size}. It must be that of the place that the counts come from.",
        size=models.format_number(scenario.values[key]),
    )
    change = html.Button(_("Change it"), className="button action", **does("reveal", key))
    return html.Div([html.Span(text), change], className="tools")


def _details(drawing: Drawing, state: State, counts: Counts) -> html.Div:
    link, model, chosen = state.link, state.scenario.model, _chosen(state, counts)
    general = form_row(
        choice(drawing, OBSERVES, _observable(model), _observes(state, counts), _("Who is counted"))
        if counts.kind == "ill"
        else None,
        choice(drawing, LOSS, _losses(), _loss(link, counts), _("How the counts scatter"), 270),
        None
        if _REPORTING in chosen
        else box(
            drawing, REPORTED, link.get(REPORTED, ""), _("Share reported"), 130, placeholder="100%"
        ),
    )
    bounds = [
        named_row(
            models.estimate_name(model, key),
            key,
            *(
                box(drawing, f"fit.{key}.{end}", link.get(f"fit.{key}.{end}", ""), label)
                for end, label in {"low": _("Lowest"), "high": _("Highest")}.items()
            ),
        )
        for key in chosen
    ]
    return html.Div(
        [
            general,
            html.Details([html.Summary(_("Bounds on the estimates")), *bounds], className="more"),
        ]
    )


def _other_start(state: State, counts: Counts) -> html.Div | None:
    """Time 0 of a fit is where the counts begin, and a dated campaign must keep its dates."""
    scenario, start, origin = state.scenario, Calendar.of(state.link).start, counts.observed.origin
    if not (scenario.campaigns and start and origin) or start == origin:
        return None
    text = _(
        "The plan starts on {start}, but the fit would start on {origin}. With campaigns in the "
        "plan, the two must agree: move the plan's start, or the first count that is used.",
        start=date_text(start),
        origin=date_text(origin),
    )
    later = (start - origin).days / DAYS[scenario.model.time_unit]
    if min(each.start for each in scenario.campaigns) + later < 0:
        return html.Div(text, className="banner")
    moved = scenario.with_campaigns(
        replace(each, start=each.start + later, end=each.end and each.end + later)
        for each in scenario.campaigns
    )
    changes = replacing_campaigns(state.link, moved) | {START_DATE: str(origin)}
    return html.Div(
        [text, " ", action(_("Move the plan's start, and keep the campaigns' dates"), changes)],
        className="banner",
    )


def _held_counts(state: State) -> Counts:
    return read_counts(state, models.CaseData.from_dict(state.cases and state.cases.table))


def _read(state: State) -> dict[str, Any]:
    link, counts = state.link, _held_counts(state)
    chosen, bounds = _chosen(state, counts), {}
    for key in chosen:
        name = models.estimate_name(state.scenario.model, key)
        is_count = key.startswith("initial.") or key == state.scenario.model.definition.population
        bounds[key] = [
            amount(link, f"fit.{key}.{end}", name, count=is_count) for end in ("low", "high")
        ]
    return {
        "scenario": state.scenario,
        "time": counts.observed.time,
        "values": counts.observed.values,
        "observes": _observes(state, counts),
        "estimate": chosen,
        "loss": _loss(link, counts),
        "bounds": {key: ends for key, ends in bounds.items() if ends != [None, None]},
        "reporting": _reported(link),
        # A job has minutes, where a request has seconds.
        "effort": 20,
    }


def _show(state: State, fit: models.Fit) -> Shown:
    return show_fit(state, _held_counts(state), fit)


def _deciding(arguments: dict[str, Any]) -> dict[str, Any]:
    """Without the first guesses and the time span, which carrying a fit on changes."""
    scenario, free = arguments["scenario"], {*arguments["estimate"], "horizon"}
    fixed = {key: value for key, value in scenario.changed.items() if key not in free}
    return arguments | {"scenario": (scenario.model, fixed, scenario.campaigns)}


FIT = Job("fit", N_("Fit the model"), _read, models.fit, _show, deciding=_deciding)
