"""The campaigns that a fit would take to have run, and their dates."""

from dataclasses import replace

from dash import html

import models
from models import DAYS, Campaign, Scenario, _

from ...inputs.counts import Counts
from ...link.dates import START_DATE, Calendar, date_text
from ...link.scenarios import campaign_numbers, replacing_campaigns, without_prefix
from ...ui.state import State
from ...ui.widgets import action
from .mends import ESTIMATE


def past_campaigns(scenario: Scenario, last_time: float) -> dict[int, Campaign]:
    """The campaigns that start before the last count, by index. The others are plans."""
    return {index: each for index, each in enumerate(scenario.campaigns) if each.start < last_time}


def assumed_campaigns(state: State, counts: Counts, chosen: list[str]) -> html.Div | None:
    """A banner that asks whether the campaigns not being estimated really ran, if any.

    One that did not run would bias every estimate, and a model's default may be one.
    """
    scenario, model = state.scenario, state.scenario.model
    levers = [key for key in model.levers if scenario.values[key] > 0 and key not in chosen]
    past = past_campaigns(scenario, counts.last_time)
    fixed = [index for index in past if not any(f"campaigns.{index}." in key for key in chosen)]
    if not levers and not fixed:
        return None
    known = scenario.with_campaigns(past[index] for index in fixed)
    sentences = models.Fit.campaign_sentences(
        known, [key for key in chosen if key in model.levers], counts.last_time
    )
    cleared: dict[str, str | None] = {
        key: None if model.quantities[key].default == 0 else "0" for key in levers
    }
    numbers = campaign_numbers(state.link)
    for index in fixed:
        cleared |= without_prefix(state.link, f"c{numbers[index]}.")
    if fixed and len(fixed) < len(past):
        cleared[ESTIMATE] = " ".join(_renumbered(key, fixed) for key in chosen)
    question = _("Did these campaigns run while the counts were taken?")
    return html.Div(
        [html.Strong(question), " ", " ".join(sentences), " ", action(_("They did not"), cleared)],
        className="banner",
    )


def _renumbered(key: str, removed: list[int]) -> str:
    if not key.startswith("campaigns."):
        return key
    _campaigns, index, field = key.split(".")
    return f"campaigns.{int(index) - sum(each < int(index) for each in removed)}.{field}"


def start_date_conflict(state: State, counts: Counts) -> html.Div | None:
    """A banner if the plan's start date is not the fit's, with the way to mend that.

    Time 0 of a fit is where the counts begin, and a dated campaign must keep its dates.
    """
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
