"""Limits on the runs, the seed and the threads of uncertainty and stochastic analyses."""

from numbers import Integral

from ..base.errors import InputError, quote
from ..base.language import _
from ..base.number_text import format_number
from ..base.whole_numbers import checked_whole

MAX_RUNS = 20_000
#: The largest whole number that a browser holds exactly, so that a seed survives its link.
MAX_SEED = 2**53 - 1
MAX_THREADS = 256


def check_work(runs: int, seed: int, threads: int | None = None) -> None:
    """Raise an `InputError` unless each is a whole number within its limits."""
    if isinstance(runs, Integral) and runs > MAX_RUNS:
        message = _(
            "You asked for {count} runs; the limit is {limit}. Ask for fewer.",
            count=quote(runs),
            limit=format_number(MAX_RUNS),
        )
        raise InputError("too_many_runs", "runs", message)
    checked_whole(runs, "runs", 1, MAX_RUNS)
    checked_whole(seed, "seed", 0, MAX_SEED)
    if threads is not None:
        checked_whole(threads, "threads", 1, MAX_THREADS)
