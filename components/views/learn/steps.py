"""A lesson's card: predict, try, explain."""

from typing import Any

from dash import html

from models import _

from ...ui.control import docked_controls
from ...ui.drawing import Drawing
from ...ui.state import State
from ...ui.widgets import ANNOUNCED, action, aria, sets
from . import judge
from .lesson import LEVEL, Lesson, lessons
from .position import ANSWER, NOW, SHEET, Position, Step, guessing, opening


def step_names() -> dict[Step, str]:
    """The three steps' names, in their order."""
    return {"predict": _("Predict"), "try": _("Try"), "explain": _("Explain")}


def head(position: Position) -> list[Any]:
    """The top of the card: the way back, the present step, the title and the goal."""
    lesson = position.lesson
    steps = [
        html.Li(name, **aria(current="step" if step == position.step else "false"))
        for step, name in step_names().items()
    ]
    return [
        html.Div(
            [action(_("All lessons"), opening(None)), html.Ol(steps, className="rhythm")],
            className="lesson-top",
        ),
        html.H2(_(lesson.title)),
        html.P(_(lesson.goal), className="explanation"),
    ]


def body(drawing: Drawing, state: State, position: Position) -> list[Any]:
    """The present step's words and buttons and, once there is a guess, the slider and readings."""
    lesson = position.lesson
    if position.step == "predict":
        return _predict(lesson)
    values = judge.values_at(lesson, state.link.get(lesson.attempt.slider.key))
    words = _try(position, values) if position.step == "try" else _explain(position)
    readings = [
        html.Div([html.Dt(_(measure.label)), html.Dd(judge.measure_text(values[name]))])
        for name, measure in lesson.measures.items()
        if measure.label
    ]
    # An objection is to the level that was checked, and says nothing of any other.
    is_as_checked = position.answer is not None and position.answer[LEVEL] == values[LEVEL]
    # Each keeps its place from step to step, and so the slider keeps the focus.
    return [
        html.Div(words, className="lesson-words", key=position.step),
        docked_controls(drawing, state, [judge.slider_of(lesson)]),
        html.Dl(readings, className="readings") if readings else None,
        html.P(position.objection if is_as_checked else None, className="caution", **ANNOUNCED),
        html.Div(_ways_on(position), className="tools", key=f"after-{position.step}"),
    ]


def teachers_note(lesson: Lesson) -> list[Any]:
    """The note for teachers, with the right answer and the way to the worksheet."""
    return [
        html.P(judge.filled(lesson.teacher, judge.fixed_values(lesson))),
        html.P(_the_outcome(lesson)),
        action(_("Worksheet"), {SHEET: "on"}),
    ]


def _predict(lesson: Lesson) -> list[Any]:
    options = [
        html.Button(_(option.label), className="button option", **sets(guessing(lesson, number)))
        for number, option in enumerate(lesson.predict.options, 1)
    ]
    question = judge.filled(lesson.predict.question, judge.fixed_values(lesson))
    return [html.Div([_lead(question), *options], className="lesson-words", key="predict")]


def _try(position: Position, values: dict[str, float]) -> list[Any]:
    return [
        _lead(judge.filled(position.lesson.attempt.task, values)),
        html.P(_your_guess(position), className="explanation"),
    ]


def _explain(position: Position) -> list[Any]:
    lesson, values = position.lesson, position.answer or {}
    is_right = position.guess in judge.right_options(lesson)
    verdict = (
        _("Done, and your prediction was right.")
        if is_right
        else _("Done. The model does not do what you predicted.")
    )
    return [
        _lead(verdict),
        html.P([None if is_right else _your_guess(position), " ", _the_outcome(lesson)]),
        *(html.P(judge.filled(text, values)) for text in lesson.explain.text),
    ]


def _lead(text: str) -> html.P:
    """It takes the focus when the button that led here is gone."""
    landing: dict[str, Any] = {"data-landing": ""}
    return html.P(text, className="lead", tabIndex=-1, **landing)


def _your_guess(position: Position) -> str:
    option = position.lesson.predict.options[(position.guess or 1) - 1]
    return _("You predicted: “{option}”.", option=_(option.label))


def _the_outcome(lesson: Lesson) -> str:
    option = lesson.predict.options[judge.right_options(lesson)[0] - 1]
    return _("The model's answer: “{option}”.", option=_(option.label))


def _ways_on(position: Position) -> list[Any]:
    def primary(label: str, changes: Any) -> html.Button:
        return html.Button(label, className="button primary", **sets(changes))

    if position.step == "try":
        return [primary(_("Check my answer"), {ANSWER: NOW})]
    ordered = [*lessons().values()]
    later = ordered[ordered.index(position.lesson) + 1 :]
    return [
        primary(_("Next lesson"), opening(later[0])) if later else None,
        action(_("Start again"), opening(position.lesson)),
        action(_("Open in Explore"), {**opening(None), "view": None}, "stays aside"),
    ]
