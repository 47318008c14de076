"""Replies as JSON. Dash's own encoder takes longer over one than the solver and the views do."""

from typing import Any

import numpy as np
import orjson
from dash.development.base_component import Component

_NOT_PROPS = frozenset({"available_properties", "available_wildcard_properties"})


def encoded(reply: dict[str, Any]) -> orjson.Fragment:
    """JSON that Dash passes on as it is."""
    return orjson.Fragment(orjson.dumps(reply, _plain, orjson.OPT_SERIALIZE_NUMPY))


def _plain(value: object) -> object:
    if isinstance(value, Component):
        # `to_plotly_json` would ask for each of the props that it might have had.
        props = {
            name: each
            for name, each in vars(value).items()
            if name[0] != "_" and name not in _NOT_PROPS
        }
        return {"namespace": value._namespace, "type": value._type, "props": props}
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value) if value.dtype.kind == "f" else value.tolist()
    if isinstance(value, str):
        return str(value)
    raise TypeError(type(value))
