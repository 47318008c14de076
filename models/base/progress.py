"""Telling a caller how far some long work has come."""

import time
from collections.abc import Callable

from .time_limit import check_time

#: Takes the share of the work that is done, from 0 to 1. It may raise an error to cancel the work.
Progress = Callable[[float], None]


def no_progress(_share: float) -> None:
    """The `Progress` of a caller who does not watch."""


class Meter:
    """Reports a share that never falls, and checks the time limit.

    Reports are at least `seconds_apart`. Use it in the calling thread, which is the one in which
    the time limit and cancelling take effect.
    """

    def __init__(self, progress: Progress, seconds_apart: float = 0.0) -> None:
        self._progress, self._seconds_apart, self._due = progress, seconds_apart, 0.0
        self.share = 0.0

    def reach(self, share: float = 0.0) -> None:
        """Note that this share is done. With none, it only shows that the work goes on."""
        check_time()
        self.share = max(self.share, share)
        if (now := time.monotonic()) >= self._due:
            self._due = now + self._seconds_apart
            self._progress(self.share)
