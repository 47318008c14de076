"""All the Python that leans on Dash's private parts. Check each piece when Dash is upgraded.

assets/js/dash_internals.js is its counterpart in the browser.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Protocol

import dash
import orjson
import plotly
from dash.background_callback.managers import BaseBackgroundCallbackManager
from dash.development.base_component import Component
from dash.fingerprint import build_fingerprint
from flask import Flask, Response, after_this_request, current_app, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ConfigDict, ValidationError
from werkzeug.exceptions import HTTPException

# Addresses, and the scripts of the index page.

CALLBACK_PATH = "/_dash-update-component"
#: Where the scripts of Dash, Mantine and Plotly are served.
LIBRARY_FOLDER = "/_dash-component-suites/"
#: What Dash's renderer fetches before it draws anything.
STARTUP_PATHS = ("/_dash-layout", "/_dash-dependencies")
#: The key of an asset's query that holds its `asset_stamp`.
STAMP_KEY = "m"

# Dash's polyfill replaces the browser's own string methods, which slows each redraw by about a
# quarter. Its three libraries of components are not used: live.js renders HTML itself.
_UNUSED_SCRIPT = re.compile(
    r"<script [^>]*/dash/(deps/polyfill@|dcc/|html/|dash_table/)[^>]*></script>\s*"
)


def use_react_19() -> None:
    """Switch from Dash's default, React 18, on which dash-mantine-components 3 draws nothing."""
    dash._dash_renderer._set_react_version("19.2.4")


def without_unused_scripts(scripts: str) -> str:
    """The index page's script tags, less those that the page does without."""
    return _UNUSED_SCRIPT.sub("", scripts)


def whole_plotly_path() -> str:
    """Where Dash serves the Python package's copy of Plotly. It changes with the version."""
    name = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    return f"{LIBRARY_FOLDER}plotly/{name}"


def asset_stamp(file: Path) -> str:
    """What Dash adds to an asset's address, so that the address changes whenever the file does."""
    return str(file.stat().st_mtime)


def is_file_endpoint(endpoint: str) -> bool:
    """Whether Flask's endpoint of this name serves an asset or a library's script."""
    return endpoint.startswith(("_dash_assets", LIBRARY_FOLDER))


# Components.

_NOT_PROPS = frozenset({"available_properties", "available_wildcard_properties"})


class ScriptComponent(Component):
    """A component that takes any props, and is drawn by `epidial.<the class's name>`."""

    _namespace = "epidial"

    def __init__(self, **props: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = self.available_properties = [*props]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(**props)


def component_json(component: Component) -> dict[str, Any]:
    """As `to_plotly_json`, which is slower: it asks for each prop that there might have been."""
    props = {
        name: each
        for name, each in vars(component).items()
        if name[0] != "_" and name not in _NOT_PROPS
    }
    return {"namespace": component._namespace, "type": component._type, "props": props}


# The callbacks' wire format.


@dataclass(frozen=True)
class Call:
    """A call of a callback that has one input and one output, each the `data` of an id."""

    input: str
    output: str
    value: Any


class _Property(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: str
    property: Literal["data"]


class _Input(_Property):
    value: Any


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid")

    output: str
    outputs: _Property
    inputs: tuple[_Input]
    state: tuple[()] = ()
    changedPropIds: tuple[()] | tuple[str] = ()
    parsedChangedPropsIds: tuple[()] | tuple[str] = ()


def read_call(posted: object) -> Call | None:
    """The call in a request's JSON; `None` for any other shape, which Dash answers with a 500."""
    if not isinstance(posted, dict) or len(posted) > len(_Body.model_fields):
        return None
    try:
        body = _Body.model_validate(posted)
    except ValidationError:
        return None
    (given,), output = body.inputs, body.outputs.id
    return Call(given.id, output, given.value) if body.output == f"{output}.data" else None


def call_response(call: Call, data: object) -> Response:
    """What Dash's dispatcher would send, had the callback returned `data`."""
    body = orjson.dumps({"multi": True, "response": {call.output: {"data": data}}})
    return Response(body, mimetype="application/json")


def is_polling() -> bool:
    """Whether this request asks after a background callback, rather than starting one."""
    return bool(request.args.get("cacheKey"))


Dispatcher = Callable[[], ResponseReturnValue]


def take_callback_route(server: Flask, view: Callable[[Dispatcher], ResponseReturnValue]) -> None:
    """Make `view` answer at `CALLBACK_PATH`. It gets Dash's own view, to pass a call on to."""
    dispatch: Any = server.view_functions[CALLBACK_PATH]
    server.view_functions[CALLBACK_PATH] = lambda: view(dispatch)


# Background callbacks.


class JobRunner(Protocol):
    """What runs background callbacks. `Jobs` in server/jobs/manager.py says what each part does."""

    functions: dict[str, Callable[..., Any]]
    submit: Callable[[str, str, Any], None]
    is_running: Callable[[str], bool]
    cancel: Callable[[str], None]
    share_done: Callable[[str], float | None]
    place_in_line: Callable[[str], dict[str, Any] | None]
    take_result: Callable[[str], Any]


class BackgroundManager(BaseBackgroundCallbackManager):
    """Puts a `JobRunner` behind the methods that Dash calls. A job's id is its result's key."""

    def __init__(self, runner: JobRunner) -> None:
        self._runner = runner
        super().__init__(cache_by=None)

    def get_or_create_signing_secret(self, generate: Any) -> bytes:
        """A fixed one, so that the page need not wait for the store to fetch a secret.

        An id is itself 128 random bits, and nothing else is looked up, so signing adds nothing.
        """
        return b"epidial"

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        """Give the runner a callback. Its name there comes back as `call_job_fn`'s `job_fn`."""
        self._runner.functions[key] = fn
        return key

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        """Submit a job without Dash's context, which holds the request's address and headers."""
        try:
            self._runner.submit(key, job_fn, args)
        except HTTPException as error:
            # Dash would print it, and answer with a 200 that gives no reason.
            refusal = current_app.make_response(current_app.handle_http_exception(error))
            after_this_request(lambda _response: refusal)
        return key

    def job_running(self, job: str) -> bool:
        """Whether the page should go on asking after the job."""
        return self._runner.is_running(job)

    def terminate_job(self, job: str | None) -> None:
        """Cancel the job, if the request names one."""
        if job:
            self._runner.cancel(job)

    def get_progress(self, key: str) -> list[float] | None:
        """The value of the callback's one progress output, once a worker has the job."""
        share = self._runner.share_done(key)
        return None if share is None else [share]

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        """A waiting job's place in line, which the page gets as `sideUpdate`."""
        place = self._runner.place_in_line(key or "")
        return {"line": place} if place else {}

    def get_result(self, key: str, job: str | None) -> Any:
        """The job's result, or Dash's mark for none yet."""
        result = self._runner.take_result(key)
        return self.UNDEFINED if result is None else result
