"""One request from the browser, and the reply that brings the page up to date."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from dash import html
from dash.development.base_component import Component
from pydantic import BaseModel, FailFast, Field, ValidationError
from werkzeug.exceptions import BadRequest

import models
from models import InputError, _, cached_by_language

from .link import Link
from .palette import PALETTES
from .problems import draw_problems, key_of
from .scenario_link import CAMPAIGN_KEY, campaign_numbers, link_of, read_scenario
from .sidebar import draw_sidebar, sidebar
from .view import Drawing, Kept, Progress, State, Text, View
from .views import VIEWS, is_option
from .widgets import aria, sets


class Request(BaseModel):
    link: Text = ""
    last_good: Text | None = None
    theme: Literal["light", "dark"] = "light"
    #: For each place in the shell, the name of the layout that the browser already has there.
    mounted: Annotated[dict[str, str], Field(max_length=20), FailFast()] = {}
    address: Annotated[str, Field(max_length=2000, pattern=r"^(https?://\S*)?$")] = ""
    library: Annotated[list[Kept], Field(max_length=100), FailFast()] = []
    progress: Progress | None = None
    skipped: Annotated[list[str], Field(max_length=200), FailFast()] = []


@dataclass(frozen=True)
class Frame:
    view: View
    state: State
    drawing: Drawing


def answer_request(data: object, seconds: float = math.inf) -> dict[str, Any]:
    """`seconds` is the limit for the link; a fallback may take a third as long again."""
    try:
        request = Request.model_validate(data)
    except ValidationError:
        raise BadRequest(_("This is not a request from the page.")) from None
    problems: list[InputError] = []
    link, frame = Link({}), None
    try:
        link = Link.parse(request.link)
        with models.time_limit(seconds):
            frame = _attempt(link, request, problems)
    except InputError as problem:
        problems.append(problem)
    frame = frame or _fall_back(link, request, problems, seconds / 3)
    drawing, model = frame.drawing, frame.state.scenario.model
    draw_sidebar(drawing, link, frame.state)
    draw_problems(drawing, link, frame.state.link, problems)
    drawing.set("page", className="page" if frame.view.uses_sidebar else "page wide")
    drawing.set("views", children=_navigation(frame.view))
    layouts: dict[str, tuple[str, Callable[[], Component]]] = {
        "sidebar": (model.id, lambda: sidebar(model)),
        "view": (frame.view.id, frame.view.layout),
    }
    return {
        "link": None if problems else str(tidy(frame.state)),
        "layouts": {
            place: {"name": name, "children": build()}
            for place, (name, build) in layouts.items()
            if request.mounted.get(place) != name
        },
        "parts": drawing.parts,
        "figures": {
            name: each for name, each in drawing.figures.items() if name not in request.skipped
        },
        "partial": drawing.is_partial,
        "progress": drawing.progress and drawing.progress.model_dump(),
        "along": drawing.along,
    }


def read_state(link: Link, request: Request) -> State:
    values, refusals = link.read_numbers(is_option)
    if refusals:
        raise refusals[0]
    return _state(link, values, request)


def _state(link: Link, values: dict[str, float], request: Request) -> State:
    return State(
        link,
        read_scenario(link, values),
        PALETTES[request.theme],
        request.address,
        request.library,
        request.progress,
        request.skipped,
    )


def _attempt(link: Link, request: Request, problems: list[InputError]) -> Frame | None:
    """Draw a link, or add what is wrong with it to `problems`."""
    try:
        values, refusals = link.read_numbers(is_option)
        problems += refusals
        view = VIEWS[link.choice("view", VIEWS)]
        if not refusals:
            state = _state(link, values, request)
            return Frame(view, state, view.draw(state))
    except InputError as problem:
        problems.append(problem)
    return None


def _fall_back(link: Link, request: Request, problems: list[InputError], seconds: float) -> Frame:
    """What to show beside an error: the last good scenario, or what can be read of this one."""
    readable = link.changed(dict.fromkeys(filter(None, map(key_of, problems))))
    unplanned = readable.only([key for key in readable if not is_option(key)])
    candidates = [readable, unplanned, readable.only({"model", "view"})]
    # A solve that ran out of steps or time is slow, and would do the same again.
    if any(isinstance(problem, models.SolverError) for problem in problems):
        candidates = [each for each in candidates if each != readable]
    if request.last_good is not None:
        with suppress(InputError):
            last_good = Link.parse(request.last_good)
            if "model" not in readable or readable.model() is last_good.model():
                candidates.insert(0, last_good.changed({"view": readable.get("view")}))
    with suppress(InputError), models.time_limit(seconds):
        for candidate in candidates:
            if frame := _attempt(candidate, request, []):
                return frame
    defaults = (_attempt(each, request, []) for each in (readable.only({"model"}), Link({})))
    return next(filter(None, defaults))


def tidy(state: State) -> Link:
    """The link as the address bar shows it: exact numbers, no defaults, a steady order."""
    link = state.link
    options = sorted(key for key in link if is_option(key) and not CAMPAIGN_KEY.fullmatch(key))
    kept = {key: link.get(key, "").strip() or None for key in ("view", *options, "lang")}
    return link_of(state.scenario, campaign_numbers(link)).changed(kept)


@cached_by_language(32)
def _navigation(present: View) -> list[html.Button]:
    return [
        html.Button(
            view.title(),
            **sets({"view": view.id if index else None}),
            **aria(current="page" if view is present else "false"),
        )
        for index, view in enumerate(VIEWS.values())
        if view.is_listed
    ]
