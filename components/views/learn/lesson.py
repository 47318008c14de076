"""The shape of a lesson's file. docs/guide/teaching.md is the guide; no answer is stored in one."""

import tomllib
from functools import cache
from itertools import pairwise
from pathlib import Path
from string import Formatter
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

import models
from models import InputError, Model

from ...figures.gallery import CHARTS
from ...link.query import Link

FOLDER = Path(__file__).parent / "lessons"
#: In a condition or a text, the slider's value.
LEVEL = "level"

#: Keys of a link, with their text.
Keys = dict[str, Annotated[str, BeforeValidator(str)]]
Words = Annotated[str, Field(min_length=1)]


class LessonError(ValueError):
    """A fault in a lesson's file. It is for the author, so it is not translated."""

    def __init__(self, lesson: str, field: str, reason: object) -> None:
        super().__init__(f"Lesson {lesson}, {field}: {reason}")


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Measure(_Table):
    """One of `models.measure`: of the student's scenario, or of the start changed by `at`."""

    of: str
    at: Keys | None = None
    #: With a label, it is shown beside the slider.
    label: str = ""


class Option(_Table):
    """A prediction to choose, and the condition on the fixed measures that makes it right."""

    label: Words
    right_if: str


class Check(_Table):
    """A condition that the student's level must meet, and what to say if it does not."""

    holds: str
    otherwise: Words


class Slider(_Table):
    """The link's key that the student moves, and the slider's two ends."""

    key: str
    ends: tuple[float, float]


class _Step(_Table):
    charts: Annotated[list[str], Field(min_length=1, max_length=2)]


class Predict(_Step):
    """The first step: a question, with options of which exactly one is right."""

    question: Words
    options: Annotated[list[Option], Field(min_length=2)]


class Try(_Step):
    """The second step: a task for the slider. `sets` changes the start for this step on."""

    task: Words
    slider: Slider
    sets: Keys = {}
    checks: Annotated[list[Check], Field(min_length=1)]


class Explain(_Step):
    """The last step: paragraphs that say why, which may quote any measure."""

    text: Annotated[list[Words], Field(min_length=1)]


class Lesson(_Table):
    """A lesson's file: a scenario to start from, what to measure in it, and three steps."""

    id: str
    title: Words
    goal: Words
    teacher: Words
    start: Keys
    measures: dict[str, Measure]
    predict: Predict
    attempt: Try = Field(alias="try")
    explain: Explain

    @property
    def link(self) -> Link:
        """The link to the scenario that the lesson starts from."""
        return Link(self.start)

    @property
    def model(self) -> Model:
        """The model that its start names."""
        return self.link.model()


def holds(condition: str, values: dict[str, float]) -> bool:
    """Whether each expression in a condition is less than the next, as in `0.9 < r0 < 1`."""
    sides = [
        models.evaluate_expression(models.parse_expression(side, condition), values)
        for side in condition.split("<")
    ]
    return all(less < more for less, more in pairwise(sides))


@cache
def lessons() -> dict[str, Lesson]:
    """Every lesson by its id, in the order of the numbers that begin the files' names."""
    paths = sorted(FOLDER.glob("*.toml"), key=lambda path: path.stem.partition("-")[0].zfill(4))
    return {lesson.id: lesson for lesson in map(read_lesson, paths)}


def read_lesson(path: Path) -> Lesson:
    """Read a file, and check its shape and names. `judge.rehearse` checks that it can be done."""
    try:
        written = tomllib.loads(path.read_text("utf-8-sig"))
        lesson = Lesson.model_validate(written | {"id": path.stem.partition("-")[2] or path.stem})
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise LessonError(path.name, "TOML", error) from None
    except ValidationError as error:
        first = error.errors()[0]
        raise LessonError(path.name, ".".join(map(str, first["loc"])), first["msg"]) from None
    for field, (used, known) in _names(lesson, path.name).items():
        if unknown := sorted(used - known):
            reason = f"{unknown[0]} is not known. Choose from: {', '.join(sorted(known))}."
            raise LessonError(path.name, field, reason)
    return lesson


def _names(lesson: Lesson, file: str) -> dict[str, tuple[set[str], set[str]]]:
    """By field: the names that it uses, and those that it may."""

    def in_condition(field: str, condition: str) -> set[str]:
        try:
            sides = [models.parse_expression(side, field) for side in condition.split("<")]
        except InputError as error:
            raise LessonError(file, field, error) from None
        if len(sides) < 2:
            raise LessonError(file, field, "A condition needs a <, as in r0 < 1.")
        return {name for side in sides for name in side.names}

    def in_text(field: str, text: str) -> set[str]:
        try:
            return {name for _words, name, *_rest in Formatter().parse(text) if name is not None}
        except ValueError as error:
            raise LessonError(file, field, error) from None

    every = {*lesson.measures, LEVEL}
    # What the student has yet to move cannot decide a prediction.
    fixed = {name for name, measure in lesson.measures.items() if measure.at is not None}
    predict, attempt, explain = lesson.predict, lesson.attempt, lesson.explain
    fields = [
        ("teacher", in_text, lesson.teacher, fixed),
        ("predict.question", in_text, predict.question, fixed),
        *(
            (f"predict.options.{index}.right_if", in_condition, option.right_if, fixed)
            for index, option in enumerate(predict.options)
        ),
        ("try.task", in_text, attempt.task, fixed),
        *(
            entry
            for index, check in enumerate(attempt.checks)
            for entry in (
                (f"try.checks.{index}.holds", in_condition, check.holds, every),
                (f"try.checks.{index}.otherwise", in_text, check.otherwise, every),
            )
        ),
        *(
            (f"explain.text.{index}", in_text, each, every)
            for index, each in enumerate(explain.text)
        ),
    ]
    steps = {"predict": predict, "try": attempt, "explain": explain}
    return {field: (names(field, text), known) for field, names, text, known in fields} | {
        f"{name}.charts": ({*step.charts}, {*CHARTS}) for name, step in steps.items()
    }
