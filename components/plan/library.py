"""Naming the present scenario, and the named scenarios that this browser keeps."""

from contextlib import suppress
from typing import Any

from dash import html

from models import InputError, _

from ..dates import START_DATE
from ..forms import box, form_row
from ..link import Link
from ..scenario_link import (
    CAMPAIGN_KEY,
    MOST_NAMED,
    Named,
    clean_name,
    link_of,
    named_keys,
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
    entries = [_entry(state, plan.named, each) for each in state.library]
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
    stored = link_of(state.scenario).changed(state.link.only({START_DATE}))
    return link.changed(named_keys(number, name, state.scenario)), Kept(name=name, link=str(stored))


def _place_for(name: str, named: list[Named]) -> int | None:
    used = {each.number: each.name for each in named}
    same = [number for number, other in used.items() if other == name]
    return next(
        iter(same or [number for number in range(1, MOST_NAMED + 1) if number not in used]), None
    )


def _entry(state: State, named: list[Named], kept: Kept) -> html.Li:
    parts: list[Any] = [html.Span(kept.name)]
    # One that cannot be read is still listed: opening it says what is wrong.
    with suppress(InputError):
        link = Link.parse(kept.link)
        own = {"view": "plan", NAME: kept.name} | dict(state.link.only({"lang"}))
        parts.append(opener(_("Open"), str(link.changed(own)), "schedule"))
        parts.insert(1, html.Span(link.model().title, className="explanation"))
        values, refusals = link.read_numbers(
            lambda key: key == START_DATE or CAMPAIGN_KEY.fullmatch(key)
        )
        number = _place_for(kept.name, named)
        is_compared = any(each.name == kept.name for each in named)
        if link.model() == state.scenario.model and number and not refusals and not is_compared:
            parts.append(
                action(_("Compare"), named_keys(number, kept.name, read_scenario(link, values)))
            )
    forget: dict[str, Any] = {"data-forget": kept.name}
    return html.Li(
        [
            *parts,
            icon_button("remove", _("Delete {name} from this browser", name=kept.name), **forget),
        ]
    )
