"""Optional work that gives way before a time limit, so that the fit itself is still returned."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...base.errors import SolverError
from ...base.time_limit import seconds_left, time_limit

# For wording the result and sending it.
_SECONDS_KEPT = 0.25


@contextmanager
def unless_out_of_time() -> Iterator[None]:
    """Leave the block early if the limit is near. With no limit, it always runs to its end."""
    try:
        with time_limit(seconds_left() - _SECONDS_KEPT):
            yield
    except SolverError as error:
        if error.code != "time_limit":
            raise
