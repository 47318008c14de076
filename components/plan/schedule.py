"""The form for the campaigns."""

from dataclasses import replace
from typing import Any

from dash import html

import models
from models import DAYS, Campaign, Scenario, _

from ..control import level_slider
from ..dates import START_DATE, Calendar, typed_date
from ..forms import box, choice, form_row
from ..scenario_link import campaign_numbers, replacing_campaigns, without_prefix
from ..sections import say
from ..view import Drawing, State
from ..widgets import action, icon_button, sets
from .reading import Plan, headline


def draw(drawing: Drawing, state: State, plan: Plan) -> None:
    scenario, calendar = state.scenario, plan.calendar
    say(drawing, "schedule", *headline(plan))
    numbered = zip(campaign_numbers(state.link), scenario.campaigns, strict=True)
    rows = [_row(drawing, state, number, campaign, calendar) for number, campaign in numbered]
    tools: list[Any] = []
    if scenario.model.time_unit in DAYS:
        tools.append(
            box(
                drawing,
                START_DATE,
                typed_date(calendar.start) if calendar.start else "",
                _("Start date (optional)"),
                140,
                placeholder=typed_date(),
            )
        )
    if len(scenario.campaigns) < models.MAX_CAMPAIGNS:
        tools.append(
            action(_("Add a campaign"), replacing_campaigns(state.link, _with_one_more(scenario)))
        )
    last = max(
        (each.start if each.end is None else each.end for each in scenario.campaigns), default=0
    )
    if last >= scenario.horizon:
        longer = models.exact_number(float(f"{min(2 * last, 1e300):.3g}"))
        tools.append(action(_("Lengthen the time span to see all of it"), {"horizon": longer}))
    hint = _(
        "Times are in {unit}, or are dates such as {example} once there is a start date. An end "
        "of +30 is 30 after the start. Outside its campaigns, a parameter has the value of its "
        "own slider.",
        example=typed_date(),
        unit=models.time_unit_name(scenario.model.time_unit),
    )
    drawing.set(
        "schedule-form",
        children=[html.Div(rows), form_row(*tools), html.P(hint, className="explanation")],
    )


def _row(
    drawing: Drawing, state: State, number: int, campaign: Campaign, calendar: Calendar
) -> html.Div:
    model, prefix = state.scenario.model, f"c{number}."
    names = {name: model.quantities[name].name for name in (*model.levers, *model.parameters)}
    quantity = replace(model.quantities[campaign.parameter], key=f"{prefix}to")
    row = form_row(
        choice(drawing, f"{prefix}on", names, campaign.parameter, _("Campaign on"), 190),
        box(drawing, f"{prefix}to", models.exact_number(campaign.value), _("Level"), 76),
        html.Div(
            level_slider(drawing, quantity, campaign.value, state.scenario),
            className="level-slider",
        ),
        box(drawing, f"{prefix}start", calendar.typed(campaign.start), _("Start"), 98),
        box(drawing, f"{prefix}ramp", models.exact_number(campaign.ramp), _("Ramp"), 66),
        box(
            drawing,
            f"{prefix}end",
            "" if campaign.end is None else calendar.typed(campaign.end),
            _("End"),
            98,
            placeholder=_("never"),
        ),
        box(drawing, f"{prefix}fade", models.exact_number(campaign.fade), _("Fade half-life"), 104),
        icon_button(
            "remove", _("Remove this campaign"), **sets(without_prefix(state.link, prefix))
        ),
    )
    return html.Div(row, className="campaign", key=prefix)


def usual_level(scenario: Scenario, key: str) -> float:
    """A level for a new campaign: most of the way to the top of the slider."""
    base, top = scenario.values[key], scenario.model.quantities[key].slider[1]
    level = base + (0.8 if scenario.model.quantities[key].kind == "share" else 0.25) * max(
        top - base, 0
    )
    return float(f"{level:.3g}")


def _with_one_more(scenario: Scenario) -> Scenario:
    """A campaign on an unused lever, or else after the last on the first: none overlap."""
    model, campaigns = scenario.model, [*scenario.campaigns]
    levers = model.levers or model.parameters
    key = next(
        (each for each in levers if all(used.parameter != each for used in campaigns)), levers[0]
    )
    start = 0.0
    if own := [each for each in campaigns if each.parameter == key]:
        last = max(own, key=lambda each: (each.start, each.until))
        start = (
            last.start + last.ramp + float(f"{scenario.horizon / 4:.2g}")
            if last.end is None
            else last.end
        )
        campaigns[campaigns.index(last)] = replace(last, end=start)
    return scenario.with_campaigns([*campaigns, Campaign(key, usual_level(scenario, key), start)])
