"""Putting a lesson's questions to the model service."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

import numpy as np

import models
from models import N_, InputError, Quantity, Scenario, _

from ...link.query import Link
from ...link.scenarios import CAMPAIGN_KEY, read_scenario
from .lesson import LEVEL, Lesson, LessonError, holds

_REHEARSED_LEVELS = 61
_CAMPAIGN_TIMES = {
    "start": N_("Start of the campaign"),
    "end": N_("End of the campaign"),
}


def slider_of(lesson: Lesson) -> Quantity:
    """The quantity that the student moves: a model's value or a campaign's time, with its ends."""
    slider, model = lesson.attempt.slider, lesson.model
    look = {"key": slider.key, "group": "campaign", "slider": slider.ends, "log": False}
    if campaign := CAMPAIGN_KEY.fullmatch(slider.key):
        label = _CAMPAIGN_TIMES[campaign[2]]
        look |= {"kind": "moment", "default": 0.0, "english_label": label}
        return replace(model.quantities["horizon"], **look)  # type: ignore[arg-type]
    return replace(model.quantities[slider.key], **look)  # type: ignore[arg-type]


def trial_link(lesson: Lesson, level: str | None) -> Link:
    """The lesson's scenario with the slider at this level; with `None`, at its default."""
    return lesson.link.changed({**lesson.attempt.sets, lesson.attempt.slider.key: level})


def first_level(lesson: Lesson) -> str | None:
    """The slider's text as the task begins; `None` for its default."""
    return lesson.link.changed(lesson.attempt.sets).get(lesson.attempt.slider.key)


def fixed_values(lesson: Lesson) -> dict[str, float]:
    """The measures that the student's slider does not move."""
    return {
        name: _measured(measure.of, str(lesson.link.changed(measure.at)))
        for name, measure in lesson.measures.items()
        if measure.at is not None
    }


def values_at(lesson: Lesson, level: str | None) -> dict[str, float]:
    """Every measure, with the slider at this level."""
    slider, link = slider_of(lesson), str(trial_link(lesson, level))
    number = slider.default if level is None else slider.parse(level)
    moved = {
        name: _measured(measure.of, link)
        for name, measure in lesson.measures.items()
        if measure.at is None
    }
    resolved = _scenario(link).values[slider.key] if isinstance(number, str) else number
    return fixed_values(lesson) | moved | {LEVEL: resolved}


def right_options(lesson: Lesson) -> list[int]:
    """The numbers, from 1, of the predictions that the model bears out."""
    values, options = fixed_values(lesson), lesson.predict.options
    return [number for number, each in enumerate(options, 1) if holds(each.right_if, values)]


def objection(lesson: Lesson, values: dict[str, float]) -> str | None:
    """Why these values do not do the task, or `None` if they do."""
    failed = (check for check in lesson.attempt.checks if not holds(check.holds, values))
    return next((filled(check.otherwise, values) for check in failed), None)


def filled(text: str, values: dict[str, float]) -> str:
    """A lesson's text, translated, with each `{measure}` replaced by its value."""
    return _(text, **{name: measure_text(value) for name, value in values.items()})


def measure_text(value: float) -> str:
    """A measure's value, with the digits that tell it from 1, where answers often lie."""
    return models.format_r0(value, 3) if 0.9 < value < 1.1 else models.format_number(value)


def rehearse(lesson: Lesson) -> list[str]:
    """The levels of the slider that do the task. Raises `LessonError` if the lesson is unsound."""
    with _at(lesson, "start"):
        _scenario(str(lesson.link))
    with _at(lesson, "try.slider"):
        levels = [
            f"{each:.4g}" for each in np.linspace(*slider_of(lesson).slider, _REHEARSED_LEVELS)
        ]
    with _at(lesson, "try.sets"):
        _scenario(str(trial_link(lesson, first_level(lesson))))
    for name, measure in lesson.measures.items():
        with _at(lesson, f"measures.{name}"):
            _measured(measure.of, str(lesson.link.changed(measure.at or {})))
    if len(right := right_options(lesson)) != 1:
        raise LessonError(lesson.id, "predict.options", f"{len(right)} are right, not one.")
    if objection(lesson, values_at(lesson, first_level(lesson))) is None:
        raise LessonError(lesson.id, "try.checks", "They hold before the slider is moved.")
    good = [each for each in levels if objection(lesson, values_at(lesson, each)) is None]
    if not good:
        raise LessonError(lesson.id, "try.checks", "They hold nowhere, or too narrowly to hit.")
    return good


@contextmanager
def _at(lesson: Lesson, field: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise LessonError(lesson.id, field, f"{error} is not known.") from None
    except (InputError, TypeError, ValueError) as error:
        raise LessonError(lesson.id, field, error) from None


@lru_cache(maxsize=256)
def _measured(measure: str, link: str) -> float:
    """A measure of a link's scenario. Where there is none it is NaN, and no condition holds."""
    value = models.measure(measure, _scenario(link))
    return math.nan if value is None else float(value)  # type: ignore[arg-type]


def _scenario(text: str) -> Scenario:
    link = Link.parse(text)
    values, refusals = link.read_numbers(lambda key: "." in key and not key.startswith("initial."))
    if refusals:
        raise refusals[0]
    return read_scenario(link, values)
