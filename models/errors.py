"""Refusals, as data that the page and the API both show."""

import difflib
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from .language import _

_LONGEST_QUOTE = 40


class InputError(ValueError):
    """Input that cannot be used. `field` is its path in the scenario, such as `initial.I`."""

    def __init__(self, code: str, field: str | None, message: str) -> None:
        super().__init__(code, field, message)
        self.code = code
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


class ModelError(InputError):
    """A model file that cannot be used."""

    def __init__(self, field: str | None, message: str) -> None:
        super().__init__("invalid_model", field, message)
        self.args = (field, message)


class SolverError(InputError):
    """Valid values for which the equations could not be solved."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put this before the field of any refusal from inside the block."""
    try:
        yield
    except InputError as error:
        error.field = f"{place}.{error.field}" if error.field else place
        raise


def quote(value: object) -> str:
    """Someone's input, short and printable enough to repeat in a message."""
    written = "null" if value is None else str(value)
    text = "".join(letter if letter.isprintable() else "�" for letter in written[:200])
    return f"“{text}”" if len(text) <= _LONGEST_QUOTE else f"“{text[:_LONGEST_QUOTE]}…”"


def choices(unknown: object, valid: Collection[str]) -> str:
    """The way out for an unknown id: the likely one, and all that are valid."""
    by_lower_case = {name.lower(): name for name in valid}
    listed = _("Choose from: {names}.", names=", ".join(valid))
    likely = difflib.get_close_matches(str(unknown)[:100].lower(), by_lower_case, n=1)
    if not likely:
        return listed
    return _("Did you mean {name}?", name=by_lower_case[likely[0]]) + " " + listed
