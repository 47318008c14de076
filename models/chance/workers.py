"""Sharing runs among threads.

The threads last for one call, since a server forks after it has warmed up. Work is cut into
pieces that do not depend on the number of threads, and so neither does any result.
"""

import os
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Flags
from ..base.progress import Meter

_MOST_BY_DEFAULT = 4
_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True)
class Workers:
    """Threads, and the stretch of the whole task's progress that their work stands for."""

    threads: int | None
    meter: Meter
    first: float = 0.0
    last: float = 1.0

    def part(self, first: float, last: float) -> "Workers":
        """The same workers, for a stage between two shares of their work."""
        return replace(self, first=self._overall(first), last=self._overall(last))

    def report(self, share: float) -> None:
        """Report that this share of their work is done. Only the calling thread may."""
        self.meter.reach(self._overall(share))

    def share_out(self, work: Callable[[slice, Flags], None], count: int, piece: int) -> None:
        """Call `work` on each piece of `count` items. It should give up once its flag is set."""
        stop = np.zeros(1, bool)
        pool = ThreadPoolExecutor(self.threads or _default_threads(), "chance")
        try:
            self.report(0)
            pieces = [slice(first, min(first + piece, count)) for first in range(0, count, piece)]
            waiting = {pool.submit(work, each, stop) for each in pieces}
            while waiting:
                done, waiting = wait(waiting, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                for each in done:
                    each.result()
                self.report(1 - len(waiting) / len(pieces))
        finally:
            stop[0] = True
            pool.shutdown(cancel_futures=True)

    def _overall(self, share: float) -> float:
        return self.last if share >= 1 else self.first + share * (self.last - self.first)


def _default_threads() -> int:
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(cores, _MOST_BY_DEFAULT)
