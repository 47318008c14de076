"""Where a student is in a lesson. The link holds that, as it does everything else."""

from dataclasses import dataclass
from typing import Literal

import models

from ...link.query import Changes, Link
from ...ui.problems import blaming
from . import judge
from .lesson import LEVEL, Lesson, lessons

LESSON, GUESS, ANSWER, SHEET = OPTIONS = (
    "learn.lesson",
    "learn.guess",
    "learn.answer",
    "learn.sheet",
)
#: As an answer, wherever the slider is. The browser's last reply may be older than that.
NOW = "now"

Step = Literal["predict", "try", "explain"]


@dataclass(frozen=True)
class Position:
    """A student's place in a lesson: what was predicted, and what was last checked."""

    lesson: Lesson
    #: The number of the option that was predicted.
    guess: int | None
    #: The measures at the level that was last put up for checking.
    answer: dict[str, float] | None

    @classmethod
    def of(cls, link: Link, lesson: Lesson) -> "Position":
        """Read the link's guess and answer, and take the measures at that answer."""
        if GUESS not in link:
            return cls(lesson, None, None)
        guess = link.choice(GUESS, [str(index + 1) for index in range(len(lesson.predict.options))])
        with blaming(ANSWER):
            answer = judge.values_at(lesson, link[ANSWER]) if ANSWER in link else None
        return cls(lesson, int(guess), answer)

    @property
    def objection(self) -> str | None:
        """Why the answer does not do the task; `None` if it does, or none was given."""
        return judge.objection(self.lesson, self.answer) if self.answer else None

    @property
    def step(self) -> Step:
        """`predict` until there is a guess, then `try` until an answer passes."""
        if self.guess is None:
            return "predict"
        return "explain" if self.answer and not self.objection else "try"


def lesson_in(link: Link) -> Lesson | None:
    """The lesson that a link has open; `None` for the list of lessons."""
    return lessons()[link.choice(LESSON, lessons())] if LESSON in link else None


def is_put_up_for_checking(link: Link) -> bool:
    """Whether “Check my answer” was just pressed. Opening a finished link finishes nothing."""
    return link.get(ANSWER) == NOW


def opening(lesson: Lesson | None) -> Changes:
    """The changes that begin a lesson, or return to the list."""
    return dict.fromkeys(OPTIONS) | {LESSON: lesson.id if lesson else None}


def guessing(lesson: Lesson, number: int) -> Changes:
    """The changes that record a prediction, and put the slider where the task begins."""
    return {GUESS: str(number), lesson.attempt.slider.key: judge.first_level(lesson)}


def prepare(link: Link) -> Link:
    """The link with its lesson's own scenario in place of all values but the one slider's."""
    lesson = lesson_in(link)
    if lesson is None:
        return link
    kept = link.only({"v", "view", "lang", *OPTIONS})
    if GUESS not in link:
        return lesson.link.changed(kept)
    is_begun = link.get("model") == lesson.model.id
    slider = judge.slider_of(lesson)
    level = link.get(slider.key, None if is_begun else judge.first_level(lesson))
    if level is not None:
        with blaming(slider.key):
            slider.parse(level)
    if link.get(ANSWER) == NOW:
        kept = kept.changed({ANSWER: models.exact_number(judge.values_at(lesson, level)[LEVEL])})
    return judge.trial_link(lesson, level).changed(kept)
