"""What the view's sections share."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from ..view import Drawing, State
from ..widgets import field_id, listed, select


def titled_section(name: str, title: str, *content: Any) -> html.Section:
    """`say` fills its opening sentence."""
    opening = html.P(id=f"{name}-says", className="says")
    return html.Section([html.H2(title), opening, *content], id=name, className="card section")


def say(drawing: Drawing, name: str, *sentences: str | None) -> None:
    first, *rest = filter(None, sentences)
    drawing.set(f"{name}-says", children=[html.Strong(first), " ", " ".join(rest)])


def parameter_select(key: str, label: str) -> dmc.Select:
    return select(field_id(key), label=label, w=250)


def choose_parameter(drawing: Drawing, state: State, key: str, avoid: Sequence[str] = ()) -> str:
    """The parameter that a key names; by default a lever, if one is left."""
    model = state.scenario.model
    usual = [name for name in (*model.levers, *model.parameters) if name not in avoid]
    chosen = state.link.choice(key, model.parameters, (usual or model.parameters)[0])
    names = {name: model.quantities[name].name for name in model.parameters}
    drawing.set(field_id(key), **listed(names, chosen))
    return chosen
