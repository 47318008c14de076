"""The whole numbers that say how much work to do."""

from numbers import Integral

from ..base.errors import InputError, quote
from ..base.language import _
from ..base.number_text import format_number

MAX_RUNS = 20_000
#: The largest whole number that a browser holds exactly, so that a seed survives its link.
MAX_SEED = 2**53 - 1
MAX_THREADS = 256


def check_work(runs: int, seed: int, threads: int | None = None) -> None:
    if isinstance(runs, Integral) and runs > MAX_RUNS:
        message = _(
            "You asked for {count} runs; the limit is {limit}. Ask for fewer.",
            count=quote(runs),
            limit=format_number(MAX_RUNS),
        )
        raise InputError("too_many_runs", "runs", message)
    _check_whole(runs, "runs", 1, MAX_RUNS)
    _check_whole(seed, "seed", 0, MAX_SEED)
    if threads is not None:
        _check_whole(threads, "threads", 1, MAX_THREADS)


def _check_whole(value: object, field: str, least: int, most: int) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        message = _(
            "`{field}` must be a whole number from {least} to {most}, not {value}.",
            field=field,
            least=least,
            most=f"{most:,}",
            value=quote(value),
        )
        raise InputError("out_of_range", field, message)
