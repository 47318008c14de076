"""Replies as JSON. Dash's own encoder takes longer over one than the solver and the views do."""

from typing import Any

import numpy as np
import orjson
from dash.development.base_component import Component

from ..dash_internals import component_json
from ..ui.drawing import Figure


def encoded(reply: dict[str, Any]) -> orjson.Fragment:
    """A reply as JSON that Dash passes on as it is. Figures send each shared `x` only once."""
    figures = {name: _sharing_x(each) for name, each in reply.get("figures", {}).items()}
    whole = reply | {"figures": figures} if figures else reply
    return orjson.Fragment(orjson.dumps(whole, _plain, orjson.OPT_SERIALIZE_NUMPY))


def _sharing_x(figure: Figure) -> Figure:
    """A trace with the very `x` of an earlier one gives that one's index instead."""
    first: dict[int, int] = {}
    data = []
    for index, trace in enumerate(figure["data"]):
        earlier = first.setdefault(id(trace["x"]), index)
        data.append(trace if earlier == index else trace | {"x": earlier})
    return figure | {"data": data}


def _plain(value: object) -> object:
    if isinstance(value, Component):
        return component_json(value)
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value) if value.dtype.kind == "f" else value.tolist()
    if isinstance(value, str):
        return str(value)
    raise TypeError(type(value))
