"""The scenario's controls, which every view shares."""

import json
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

import models
from models import Model, Scenario, _, cached_by_language

from ..figures.r0_chart import LEVER, follow_the_moved_lever
from ..inputs.counts import OPTIONS as COUNT_OPTIONS
from ..inputs.fit import FIT_KEYS
from ..link.packed_model import DRAFT, TEXT, draft_warning
from ..link.query import MODEL_KEYS, Link
from ..ui.control import control, draw_control
from ..ui.drawing import Drawing
from ..ui.problems import accepts, message_id, message_place
from ..ui.state import OwnModel, State
from ..ui.widgets import action, aria, does, listed, select

_MODEL, _PRESET = {"jump": "model"}, {"changes": "preset"}
# Options that are tied to particular numbers, and so do not outlive a change of preset.
_DROPPED_BY_A_PRESET = ("series.lock", "resize.from", "phase.starts", "scheme.step", *FIT_KEYS)


def sidebar(model: Model) -> html.Aside:
    """The layout of a model's controls, by group. `draw_sidebar` gives them their values."""
    level = _(
        "A campaign's level is the share of people reached times how well it works. "
        "Reaching 80% and halving their risk is 0.4, roughly."
    )
    groups = {
        "campaign": _("Campaign"),
        "disease": _("Disease"),
        "population": _("Population"),
        "start": _("Start and time span"),
    }
    sections = []
    for group, title in groups.items():
        controls: list[Component] = [
            control(each) for each in model.quantities.values() if each.group == group
        ]
        if controls and group == "campaign":
            controls.append(html.P(level, className="explanation"))
        if controls:
            summary = html.Summary([title, html.Span(id=f"changed-{group}", className="badge")])
            sections.append(
                html.Details([summary, *controls], id=f"group-{group}", open=group == "campaign")
            )
    choose = [
        select(_MODEL, label=_("Model"), size="sm", placeholder=_("Choose a model")),
        message_place("model"),
        select(_PRESET, label=_("Preset"), size="sm", placeholder=_("Your own values")),
        html.P(id="preset-description", className="explanation", tabIndex=0),
    ]
    content = [html.Div(choose, className="choose"), *sections, _about(model)]
    # On a phone the sidebar is a dock that shows one lever, until this opens it.
    expand = html.Button(
        _("All controls"),
        id="dock-toggle",
        className="toggle",
        **aria(expanded="false"),
        **does("dock"),
    )
    return html.Aside(
        [
            html.Div(expand, className="dock-head"),
            html.Div(content, className="dock-body", key=model.digest),
        ],
        className="sidebar dock",
        **aria(label=_("Scenario")),
    )


def draw_sidebar(drawing: Drawing, link: Link, shown: State, own: Sequence[OwnModel]) -> None:
    """Set the controls to the link as typed, even where a problem leaves older results on view."""
    model = shown.scenario.model
    if not shown.is_moving:
        _draw_models(drawing, link, model, own)
        _mark_lever(drawing, shown)
    _draw_presets(drawing, shown)
    follow_the_moved_lever(drawing, model)
    changed = dict.fromkeys((each.group for each in model.quantities.values()), 0)
    for quantity in model.quantities.values():
        # A drag cannot move a control that is at a fixed default.
        if shown.is_moving and quantity.key not in link and not isinstance(quantity.default, str):
            continue
        outcome = draw_control(drawing, quantity, link.get(quantity.key), shown.scenario)
        changed[quantity.group] += outcome != "default"
        if outcome == "refused":
            drawing.set(f"group-{quantity.group}", open=True)
    for group, count in changed.items():
        badge = _("{count} changed", count=count) if count and group != "campaign" else ""
        drawing.set(f"changed-{group}", children=badge)


def _mark_lever(drawing: Drawing, shown: State) -> None:
    """Mark the lever that stays in a phone's dock."""
    levers = shown.scenario.model.levers
    chosen = shown.link[LEVER] if shown.link.get(LEVER) in levers else next(iter(levers), None)
    for key in levers:
        drawing.set({"control": key}, className="control lever" if key == chosen else "control")


def _draw_models(drawing: Drawing, link: Link, shown: Model, own: Sequence[OwnModel]) -> None:
    options = _model_options(
        str(link.only({"view", "lang", *COUNT_OPTIONS})), *models.list_models()
    )
    if shown not in options:
        # It is always the chosen one, so its link is never followed.
        options = {shown: (TEXT, _("Yours: {title}", title=shown.title)), **options}
    chosen = options[shown][0] if TEXT in link or link.get("model", shown.id) == shown.id else None
    set_aside = {each.choice: _("Yours: {title}", title=each.title) for each in own}
    drawing.set(_MODEL, **listed(dict(options.values()) | set_aside, chosen))
    accepts(drawing, "model")
    if DRAFT in link:
        drawing.set(message_id("model"), children=draft_warning())


@cached_by_language(32)
def _model_options(kept: str, *offered: Model) -> dict[Model, tuple[str, str]]:
    """Each model's link and title."""
    return {
        each: (str(Link.parse(kept).changed({"model": each.id})), each.title) for each in offered
    }


def _draw_presets(drawing: Drawing, shown: State) -> None:
    model, changed = shown.scenario.model, shown.scenario.changed
    labels, chosen, description = {}, None, model.description
    for values, target, label, about in _presets(model):
        labels[target] = label
        if values == changed:
            chosen, description = target, about
    drawing.set(_PRESET, **({"value": chosen} if shown.is_moving else listed(labels, chosen)))
    drawing.set("preset-description", children=description)


@cached_by_language(32)
def _presets(model: Model) -> list[tuple[dict[str, float], str, str, str]]:
    """Each one's values, the changes of the link that choose it, its label and its description."""
    cleared = dict.fromkeys([*model.quantities, *_DROPPED_BY_A_PRESET])
    presets = [(Scenario(model), _("Source values"), model.description)] + [
        (Scenario.from_preset(model, name), _(preset.label), _(preset.description))
        for name, preset in model.presets.items()
    ]
    unchanged = dict.fromkeys(MODEL_KEYS)
    return [
        (
            scenario.changed,
            json.dumps(cleared | dict(Link.of(scenario).changed(unchanged))),
            label,
            about,
        )
        for scenario, label, about in presets
    ]


def _about(model: Model) -> html.Details:
    return html.Details(
        [
            html.Summary(_("About this model")),
            html.P(model.description, className="explanation"),
            html.P(model.citation, className="explanation"),
            action(_("Edit this model"), {"view": "model"}),
        ]
    )
