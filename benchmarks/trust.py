"""Whether a fit earns its trust: how often it is trusted and wrong, for each kind of spoiling."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from models import Fit, fit

from .report import Report
from .spoiled_counts import CAUSES, Outbreak, outbreak

# The rules were tuned on seeds below this.
FIRST_SEED = 1000
OUTBREAKS, CLEAN_OUTBREAKS = 100, 200
_DOUBTS = {*filter(None, CAUSES.values()), "poor_fit", "unchecked"}


def run(report: Report) -> None:
    for kind in CAUSES:
        size = CLEAN_OUTBREAKS if kind == "clean" else OUTBREAKS
        shares = _shares(kind, "negative-binomial", size)
        print(f"  {kind}, {size} outbreaks")
        report.at_most(f"  trusted and wrong: {kind}", shares["wrong"], 10, "%")
        if kind == "clean":
            report.figure("  trusted", shares["trusted"], "%")
            kept = 100 * shares["trusted"] / (shares["trusted"] + shares["doubted"])
            report.at_least("  trusted, of those whose counts settle R0", kept, 90, "%")
        else:
            report.figure("  trusted and right", shares["trusted"] - shares["wrong"], "%")
            report.figure("  cause named", shares["named"], "%")
        report.figure("  trend given", shares["trend"], "%")
        report.at_most(f"  trend the wrong way: {kind}", shares["wrong way"], 5, "%")
        report.figure("  interval misses the last effective R", shares["r missed"], "%")


def _shares(kind: str, loss: str, size: int) -> dict[str, float]:
    cases = [(kind, FIRST_SEED + n, loss) for n in range(size)]
    with ProcessPoolExecutor() as pool:
        tally = Counter(word for words in pool.map(_judged, cases) for word in words)
    return {word: 100 * tally[word] / size for word in _WORDS}


_WORDS = ("trusted", "wrong", "doubted", "named", "trend", "wrong way", "r missed")


def _judged(case: tuple[str, int, str]) -> list[str]:
    truth = outbreak(*case)
    return judged(case[0], truth, fit(**truth.request))


def judged(kind: str, truth: Outbreak, found: Fit) -> list[str]:
    """The words that hold for one fit."""
    codes = {note.code for note in found.notes}
    holds = (
        found.is_trustworthy,
        found.is_trustworthy and not _holds(found.r0_interval, truth.r0),
        bool(codes & _DOUBTS),
        CAUSES[kind] in codes,
        found.trend != "unclear",
        found.trend == ("falling" if truth.r_last > 1 else "rising"),
        found.r_effective is not None and not _holds(found.r_effective, truth.r_last),
    )
    return [word for word, is_so in zip(_WORDS, holds, strict=True) if is_so]


def _holds(interval: Any, truth: float) -> bool:
    return bool((interval.low or 0) <= truth <= (interval.high or float("inf")))
