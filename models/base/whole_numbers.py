"""Checking a whole number that a caller gives, such as a count of runs or a seed."""

from numbers import Integral

from .errors import InputError, quote
from .language import _


def checked_whole(value: object, field: str, least: int, most: int) -> int:
    """The value as an `int`, or an `InputError` unless it is a whole number within the limits."""
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    message = _(
        "`{field}` must be a whole number from {least} to {most}, not {value}.",
        field=field,
        least=least,
        most=f"{most:,}",
        value=quote(value),
    )
    raise InputError("out_of_range", field, message)
