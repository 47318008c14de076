"""Choosing the parameter that a section varies."""

from collections.abc import Sequence

import dash_mantine_components as dmc

from ..ui.drawing import Drawing
from ..ui.state import State
from ..ui.widgets import field_id, listed, select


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
