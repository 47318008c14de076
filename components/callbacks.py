"""The page's two Dash callbacks, and the check on what is posted to them."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NoReturn

from dash import Dash, Input, Output
from flask import current_app, request
from pydantic import BaseModel, ConfigDict, ValidationError
from werkzeug.exceptions import BadRequest

from models import _

from .frame import answer_request
from .share.commands import run_command
from .wire import encoded

Answer = Callable[[object, float], dict[str, Any]]

#: By output: the input, and what answers it. assets/requests.js calls these.
_CALLBACKS: dict[str, tuple[str, Answer]] = {
    "reply": ("request", answer_request),
    "outcome": ("command", run_command),
}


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
            and self.inputs[0].id == _CALLBACKS[name][0]
        )


def register_callbacks(app: Dash) -> None:
    for output, (given, answer) in _CALLBACKS.items():
        app.callback(
            Output(output, "data"),
            Input(given, "data"),
            prevent_initial_call=True,
            on_error=_raise_unprinted,
        )(partial(_reply, answer))
    app.server.before_request(_check_call)


def _reply(answer: Answer, data: object) -> object:
    return encoded(answer(data, current_app.config.get("TIME_LIMIT", float("inf"))))


def _raise_unprinted(error: Exception) -> NoReturn:
    """Dash would print the error, which may quote a user's scenario."""
    raise error


def _check_call() -> None:
    if request.endpoint != "/_dash-update-component" or request.method != "POST":
        return
    try:
        # Dash would unzip a body, past any limit on its size.
        body = None if request.content_encoding else request.get_json(silent=True)
        is_small = isinstance(body, dict) and len(body) <= len(_Call.model_fields)
        is_call = is_small and _Call.model_validate(body).is_ours()
    except (ValidationError, RecursionError):
        is_call = False
    if not is_call:
        raise BadRequest(_("This is not a request from the page."))
