"""The errors for bad input, as data that the page and the API both show, and their hints."""

import difflib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from .language import _

MOST_PROBLEMS = 20
_LONGEST_QUOTE = 40


class InputError(ValueError):
    """Input that cannot be used: a `ValueError` whose `message` says why, and what to do.

    `code` is for programs, such as `negative`. `field` is the input's path in the scenario, such as
    `initial.I`, or `None`.
    """

    def __init__(self, code: str, field: str | None, message: str) -> None:
        super().__init__(code, field, message)
        self.code = code
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class ModelProblem:
    """An error in a model file, or a warning if not `is_error`.

    `field` is its path in the file, such as `flows.0.rate`, and `line` counts from 1.
    """

    field: str | None
    message: str
    is_error: bool = True
    line: int | None = None

    def __str__(self) -> str:
        if self.line is None:
            return self.message
        return _("Line {line}: {message}", line=self.line, message=self.message)


class ModelError(InputError):
    """A model file that cannot be used. Its message is that of the first of its `problems`."""

    def __init__(self, field: str | None, message: str) -> None:
        super().__init__("invalid_model", field, message)
        self.args = (field, message)
        self.problems = [ModelProblem(field, message)]

    @classmethod
    def of(cls, problems: Sequence[ModelProblem]) -> "ModelError":
        """An error that holds these problems, up to `MOST_PROBLEMS` of them."""
        error = cls(problems[0].field, str(problems[0]))
        error.problems = [*problems[:MOST_PROBLEMS]]
        return error


class SolverError(InputError):
    """Valid values for which the equations could not be solved, or not within a limit."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put `place` before the `field` of any `InputError` raised inside the block."""
    try:
        yield
    except InputError as error:
        error.field = f"{place}.{error.field}" if error.field else place
        raise


def quote(value: object, longest: int = _LONGEST_QUOTE) -> str:
    """Someone's input, short and printable enough to repeat in a message."""
    written = "null" if value is None else str(value)
    text = "".join(letter if letter.isprintable() else "�" for letter in written[:200])
    return f"“{text}”" if len(text) <= longest else f"“{text[:longest]}…”"


def choices(unknown: object, valid: Collection[str]) -> str:
    """The hint for an unknown id: the likely one, and all that are valid."""
    listed = _("Choose from: {names}.", names=", ".join(valid))
    return f"{did_you_mean(str(unknown)[:100], valid)} {listed}".lstrip()


def did_you_mean(unknown: str, valid: Collection[str], likeness: float = 0.6) -> str:
    """A sentence that names the closest valid id; empty if none is as alike as `likeness`."""
    by_lower_case = {name.lower(): name for name in valid}
    likely = difflib.get_close_matches(unknown.lower(), by_lower_case, n=1, cutoff=likeness)
    return _("Did you mean {name}?", name=by_lower_case[likely[0]]) if likely else ""
