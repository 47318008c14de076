"""The calls that the page makes on Dash's callback route, and the check on what is posted."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NoReturn

import orjson
from dash import Dash, Input, Output
from flask import Response, current_app, request
from pydantic import BaseModel, ConfigDict, ValidationError
from werkzeug.exceptions import BadRequest

from models import _

from .background import read_order, run_job
from .commands import run_command
from .redraw import answer_request
from .wire import encoded

Answer = Callable[[object, float], dict[str, Any]]

#: By output, the input. assets/js/page/requests.js and assets/js/page/jobs.js call these.
_CALLBACKS = {"reply": "request", "outcome": "command", "result": "job"}


class _Property(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: str
    property: Literal["data"]


class _Given(_Property):
    value: Any


class _Call(BaseModel):
    """Dash's wire format. Dash trusts it, and answers any other shape with a 500."""

    model_config = ConfigDict(extra="forbid")

    output: str
    outputs: _Property
    inputs: tuple[_Given]
    state: tuple[()] = ()
    changedPropIds: tuple[()] | tuple[str] = ()
    parsedChangedPropsIds: tuple[()] | tuple[str] = ()

    def is_ours(self) -> bool:
        name = self.outputs.id
        return (
            name in _CALLBACKS
            and self.output == f"{name}.data"
            and self.inputs[0].id == _CALLBACKS[name]
        )


def register_callbacks(app: Dash) -> None:
    app.callback(
        Output("outcome", "data"),
        Input("command", "data"),
        prevent_initial_call=True,
        on_error=_raise_unprinted,
    )(partial(_reply, run_command))
    app.callback(
        Output("result", "data"),
        Input("job", "data"),
        background=True,
        progress=Output("progress", "data"),
        prevent_initial_call=True,
        on_error=_raise_unprinted,
    )(run_job)
    app.server.before_request(_check_call)


def _reply(answer: Answer, data: object) -> object:
    return encoded(answer(data, current_app.config.get("TIME_LIMIT", float("inf"))))


def _raise_unprinted(error: Exception) -> NoReturn:
    """Dash would print the error, which may quote a user's scenario."""
    raise error


def _check_call() -> Response | None:
    if request.endpoint != "/_dash-update-component" or request.method != "POST":
        return None
    try:
        # Dash would unzip a body, past any limit on its size.
        body = None if request.content_encoding else request.get_json(silent=True)
        is_small = isinstance(body, dict) and len(body) <= len(_Call.model_fields)
        call = _Call.model_validate(body) if is_small else None
    except (ValidationError, RecursionError):
        call = None
    if call is None or not call.is_ours():
        raise BadRequest(_("This is not a request from the page."))
    if call.outputs.id == "result" and not request.args.get("cacheKey"):
        read_order(call.inputs[0].value)
        current_app.config["JOBS"].check_room()
    return _answer_at_once(call) if call.outputs.id == "reply" else None


def _answer_at_once(call: _Call) -> Response:
    """A drag's many requests skip Dash's dispatcher, which would take a seventh of their time."""
    data = _reply(answer_request, call.inputs[0].value)
    body = orjson.dumps({"multi": True, "response": {"reply": {"data": data}}})
    return Response(body, mimetype="application/json")
