"""Where every call from the page arrives. A drag's way through the server starts here.

| Input     | Output    | Sent by     | Answered by                                 |
|-----------|-----------|-------------|---------------------------------------------|
| `request` | `reply`   | requests.js | `redraw.answer_request`, for every change   |
| `command` | `outcome` | commands.js | `commands.run_command`, for files and names |
| `job`     | `result`  | jobs.js     | `background.run_job`, in a worker           |
"""

import math
from typing import NoReturn

from dash import Dash, Input, Output
from flask import Response, current_app, request
from flask.typing import ResponseReturnValue

from .. import dash_internals
from ..dash_internals import Call, Dispatcher
from .background import read_order, run_job
from .commands import run_command
from .redraw import answer_request
from .request import not_from_the_page
from .wire import encoded

_INPUT_OF = {"reply": "request", "outcome": "command", "result": "job"}


def route_call(dispatch: Dispatcher) -> ResponseReturnValue:
    """Answer a redraw here, and pass a command or a job on to Dash's dispatcher."""
    call = _checked_call()
    if call.input == "request":
        return answer_redraw(call)
    if call.input == "job" and not dash_internals.is_polling():
        # A job that cannot run is refused before it joins the line.
        read_order(call.value)
        current_app.config["JOBS"].check_room()
    return dispatch()


def answer_redraw(call: Call) -> Response:
    """Answer one step of a drag, or any other change of the link.

    It skips Dash's dispatcher, which would take a seventh of its time.
    """
    reply = answer_request(call.value, _time_limit())
    return dash_internals.call_response(call, encoded(reply))


def register_callbacks(app: Dash) -> None:
    """Give Dash the callbacks for commands and jobs, and put `route_call` in front of them."""
    app.callback(
        Output("outcome", "data"),
        Input("command", "data"),
        prevent_initial_call=True,
        on_error=_raise_unprinted,
    )(_answer_command)
    app.callback(
        Output("result", "data"),
        Input("job", "data"),
        background=True,
        progress=Output("progress", "data"),
        prevent_initial_call=True,
        on_error=_raise_unprinted,
    )(run_job)
    dash_internals.take_callback_route(app.server, route_call)


def _checked_call() -> Call:
    try:
        # Dash would unzip a body, past any limit on its size.
        posted = None if request.content_encoding else request.get_json(silent=True)
        call = dash_internals.read_call(posted)
    except RecursionError:
        call = None
    if call is None or _INPUT_OF.get(call.output) != call.input:
        raise not_from_the_page()
    return call


def _answer_command(data: object) -> object:
    return encoded(run_command(data, _time_limit()))


def _time_limit() -> float:
    return float(current_app.config.get("TIME_LIMIT", math.inf))


def _raise_unprinted(error: Exception) -> NoReturn:
    """Dash would print the error, which may quote a user's scenario."""
    raise error
