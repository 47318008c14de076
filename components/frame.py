"""One request from the browser, and the reply that brings the page up to date."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import BadRequest

import models
from models import InputError, Scenario, _

from .link import Link
from .palette import PALETTES, Palette
from .problems import draw_problems, key_of
from .sidebar import draw_sidebar, sidebar
from .view import Drawing, State, View
from .views import OPTIONS, VIEWS
from .widgets import aria, sets


class Request(BaseModel):
    link: str = ""
    last_good: str | None = None
    theme: Literal["light", "dark"] = "light"
    #: For each place in the shell, the name of the layout that the browser already has there.
    mounted: dict[str, str] = {}


@dataclass(frozen=True)
class Frame:
    view: View
    state: State
    drawing: Drawing


def answer_request(data: object) -> dict[str, Any]:
    try:
        request = Request.model_validate(data)
    except ValidationError:
        raise BadRequest(_("This is not a request from the page.")) from None
    link, palette = Link.parse(request.link), PALETTES[request.theme]
    problems: list[InputError] = []
    frame = _attempt(link, palette, problems) or _fall_back(link, request, problems)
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
        "link": None if problems else str(_tidy(frame.state)),
        "layouts": {
            place: {"name": name, "children": build()}
            for place, (name, build) in layouts.items()
            if request.mounted.get(place) != name
        },
        "parts": drawing.parts,
        "figures": drawing.figures,
        "partial": drawing.is_partial,
        "along": drawing.along,
    }


def _attempt(link: Link, palette: Palette, problems: list[InputError]) -> Frame | None:
    """Draw a link, or add what is wrong with it to `problems`."""
    try:
        values, refusals = link.read_numbers(OPTIONS)
        problems += refusals
        view = VIEWS[link.choice("view", VIEWS)]
        if not refusals:
            state = State(link, Scenario.from_values(link.model(), values), palette)
            return Frame(view, state, view.draw(state))
    except InputError as problem:
        problems.append(problem)
    return None


def _fall_back(link: Link, request: Request, problems: list[InputError]) -> Frame:
    """What to show beside an error: the last good scenario, or what can be read of this one."""
    readable = link.changed(dict.fromkeys(filter(None, map(key_of, problems))))
    candidates = [readable, readable.only({"model", "view"}), readable.only({"model"}), Link({})]
    if request.last_good is not None:
        last_good = Link.parse(request.last_good)
        with suppress(InputError):
            if "model" not in readable or readable.model() is last_good.model():
                candidates.insert(0, last_good.changed({"view": readable.get("view")}))
    # A solve that ran out of steps is slow, and would do the same again.
    if any(isinstance(problem, models.SolverError) for problem in problems):
        candidates.remove(readable)
    frames = (_attempt(each, PALETTES[request.theme], []) for each in candidates)
    return next(frame for frame in frames if frame)


def _tidy(state: State) -> Link:
    """The link as the address bar shows it: exact numbers, no defaults, a steady order."""
    kept = {key: state.link.get(key) for key in ("view", *sorted(OPTIONS), "lang")}
    return Link.of(state.scenario).changed(kept)


def _navigation(present: View) -> list[html.Button]:
    return [
        html.Button(
            view.title(),
            **sets({"view": view.id if index else None}),
            **aria(current="page" if view is present else "false"),
        )
        for index, view in enumerate(VIEWS.values())
    ]
