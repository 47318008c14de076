"""The honest notes beside the answer, and the offer to resize a population."""

from typing import Any

from dash import html

import models
from models import Model, Note, Result, _, cached_by_language

from ..problems import blaming
from ..view import Drawing, State
from ..widgets import action

# The population that the present transmission was chosen for. It is noted when the population is
# edited, since the values alone cannot tell a resized scenario from one that needs resizing.
_SIZED_FOR = "resize.from"
OPTIONS = (_SIZED_FOR,)


def card() -> html.Section:
    return html.Section(id="notes", className="card notes")


def draw(drawing: Drawing, state: State, result: Result) -> None:
    notes = tuple(note for note in result.notes if note.code != "per_pair_transmission")
    drawing.set("notes", children=_listed(result.scenario.model, notes))
    drawing.set("resize-offer", children=_resize_offer(drawing, state))


@cached_by_language(128)
def _listed(model: Model, notes: tuple[Note, ...]) -> list[Any]:
    standing = {"teaching_model", *model.caveats}
    items = [
        html.Details(
            [html.Summary(note.title), html.P(note.message)],
            className="standing" if note.code in standing else "warning",
            key=note.code,
        )
        for note in notes
    ]
    return [html.H2(_("Keep in mind")), *items]


def _resize_offer(drawing: Drawing, state: State) -> html.Div | None:
    scenario = state.scenario
    key, sized_for = scenario.model.definition.population, models.default_sized_for(scenario)
    if key is None or sized_for is None:
        return None
    if _SIZED_FOR in state.link:
        with blaming(_SIZED_FOR):
            sized_for = scenario.model.quantities[key].parse(state.link[_SIZED_FOR])
    per_pair = models.per_pair_parameters(scenario.model)
    if any(name in scenario.changed for name in per_pair):
        drawing.on_edit(key, {_SIZED_FOR: models.exact_number(sized_for)})
    for name in per_pair:
        drawing.on_edit(name, {_SIZED_FOR: None})
    note = models.per_pair_note(scenario, sized_for)
    if note is None:
        return None
    resized = models.resize(scenario, scenario.values[key], sized_for=sized_for)
    changes = {name: models.exact_number(resized.values[name]) for name in per_pair}
    if models.default_sized_for(resized) != scenario.values[key]:
        changes[_SIZED_FOR] = models.exact_number(scenario.values[key])
    text = html.P([html.Strong(note.title), " ", note.message])
    return html.Div([text, action(_("Resize, keeping R0"), changes)], className="banner offer")
