"""Naming the present scenario, and the named scenarios that this browser keeps."""

from contextlib import suppress
from typing import Any

from dash import html

from models import InputError, Scenario, _

from ..dates import START_DATE, Calendar, date_text
from ..fitted import FIT_KEYS
from ..forms import box, form_row
from ..link import Link
from ..scenario_link import (
    CAMPAIGN_KEY,
    MOST_NAMED,
    Named,
    clean_name,
    link_of,
    named_keys,
    on_its_dates,
    read_named,
    read_scenario,
    without_prefix,
)
from ..view import Drawing, Kept, State
from ..widgets import action, command, icon_button, opener
from .reading import Plan

NAME = "plan.name"
OPTIONS = (NAME,)


def draw(drawing: Drawing, state: State, plan: Plan) -> None:
    keep = form_row(
        box(drawing, NAME, state.link.get(NAME, ""), _("Name for this plan"), 240),
        command(_("Keep and compare"), "keep"),
    )
    entries = [_entry(state, plan, each) for each in state.library]
    drawing.set(
        "library",
        children=[
            keep,
            html.H3(_("Kept in this browser")) if entries else None,
            html.Ul(entries, className="library"),
        ],
    )


def keep(state: State) -> tuple[Link, Kept]:
    """The link with the present scenario added under its name, and what the browser is to store."""
    named = read_named(state.link, state.scenario.horizon)
    taken = {each.name for each in named} | {each.name for each in state.library}
    unused = next(
        name
        for number in range(1, 999)
        if (name := _("Scenario {number}", number=number)) not in taken
    )
    name = clean_name(state.link.get(NAME, "")) or unused
    number = _place_for(name, named)
    if number is None:
        message = _(
            "{most} scenarios are being compared already. Remove one, or reuse its name to "
            "replace it.",
            most=MOST_NAMED,
        )
        raise InputError("too_many_scenarios", NAME, message)
    link = state.link.changed(without_prefix(state.link, f"s{number}.") | {NAME: None})
    stored = link_of(state.scenario).changed(state.link.only({START_DATE, *FIT_KEYS}))
    keys = named_keys(number, name, state.scenario, Calendar.of(state.link).start)
    return link.changed(keys), Kept(name=name, link=str(stored))


def _place_for(name: str, named: list[Named]) -> int | None:
    used = {each.number: each.name for each in named}
    same = [number for number, other in used.items() if other == name]
    return next(
        iter(same or [number for number in range(1, MOST_NAMED + 1) if number not in used]), None
    )


def _entry(state: State, plan: Plan, kept: Kept) -> html.Li:
    parts: list[Any] = [html.Span(kept.name)]
    # One that cannot be read is still listed: opening it says what is wrong.
    with suppress(InputError):
        link = Link.parse(kept.link)
        own = {"view": "plan", NAME: kept.name} | dict(state.link.only({"lang"}))
        parts.append(opener(_("Open"), str(link.changed(own)), "schedule"))
        parts.insert(1, html.Span(link.model().title, className="explanation"))
        values, refusals = link.read_numbers(
            lambda key: key in (START_DATE, *FIT_KEYS) or CAMPAIGN_KEY.fullmatch(key)
        )
        number = _place_for(kept.name, plan.named)
        is_compared = any(each.name == kept.name for each in plan.named)
        if link.model() == state.scenario.model and number and not refusals and not is_compared:
            scenario = read_scenario(link, values)
            parts.append(_compare(number, kept.name, scenario, Calendar.of(link), plan.calendar))
    forget: dict[str, Any] = {"data-forget": kept.name}
    return html.Li(
        [
            *parts,
            icon_button("remove", _("Delete {name} from this browser", name=kept.name), **forget),
        ]
    )


def _compare(number: int, name: str, scenario: Scenario, own: Calendar, shown: Calendar) -> Any:
    """The button that adds a kept plan, with its campaigns on the dates that they had."""
    if own.start and on_its_dates(scenario, own, shown) is None:
        first = min(each.start for each in scenario.campaigns)
        text = _(
            "To compare it, start this plan on {date} or earlier.",
            date=date_text(own.date_at(first) or own.start),
        )
        return html.Span(text, className="explanation")
    dated = on_its_dates(scenario, own, shown) or scenario
    return action(_("Compare"), named_keys(number, name, dated, shown.start))
