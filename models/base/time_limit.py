"""A limit on the time that one piece of work may take, however many solves it needs."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import SolverError
from .language import _
from .number_text import format_number

# The moment at which time is up, and the seconds that were allowed.
_limit: ContextVar[tuple[float, float]] = ContextVar("limit", default=(math.inf, math.inf))


class _TimeIsUpError(Exception):
    """Raised by `check_time`, and turned into a `SolverError` by `time_limit`.

    No `InputError`: searches pass over those, and would cache an answer with a piece missing.
    """


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Stop EpiDial's work inside a `with` block after so many seconds, with a `SolverError`.

    The error's code is `time_limit`. Of nested limits, the one that ends first applies.
    """
    own = (time.monotonic() + seconds, seconds)
    is_tightest = own <= _limit.get()
    token = _limit.set(min(own, _limit.get()))
    try:
        yield
    except _TimeIsUpError:
        if not is_tightest:
            raise
        message = _(
            "This needs more than the limit of {seconds} seconds. Shorten the time span, lower "
            "the fastest rates, or compare fewer scenarios.",
            seconds=format_number(seconds),
        )
        raise SolverError("time_limit", None, message) from None
    finally:
        _limit.reset(token)


def check_time() -> None:
    """Stop the work if its `time_limit` has passed. Call it in each loop that may run long."""
    if time.monotonic() > _limit.get()[0]:
        raise _TimeIsUpError


def seconds_left() -> float:
    """The seconds until the `time_limit` in force; infinite if there is none."""
    return _limit.get()[0] - time.monotonic()
