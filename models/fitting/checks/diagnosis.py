"""Whether another reading of the counts undoes a fit, and which."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..findings import Finding
from ..intervals.identifiability import Certainty
from ..likelihood.campaign_keys import campaign_keys
from ..likelihood.problem import Problem
from ..likelihood.unknowns import MAX_ESTIMATES
from .change_point import as_campaign, changed_transmission, transmission_factor
from .mend import Mend
from .residuals import adequacy_of
from .rivals import (
    Reading,
    Rival,
    late_first_count,
    odd_counts,
    running_totals,
    with_suitable_noise,
)
from .spare_time import in_spare_time

# A rival stands if its chance is under the first figure and it moves R0 by more than the second,
# as a share of the way to the interval's end. The more is at stake, the less evidence it takes.
_STANDS_IF = {
    "running_total": ((0.05, -1.0),),
    # Times that are even but for the first are evidence in themselves.
    "late_first_count": ((0.3, -1.0), (10.0, 0.3)),
    "unfinished_last_period": ((0.002, -1.0), (0.04, 0.5), (0.15, 2.0)),
    "rests_on_one_count": ((0.003, -1.0), (0.02, 0.8), (0.06, 2.0)),
    "transmission_changed": ((0.0007, -1.0), (0.005, 0.4), (0.02, 1.0), (0.12, 2.5)),
}
# Among those that stand, these explain more with less, and so are preferred by so many times.
_PREFERRED = {"running_total": 1e4, "late_first_count": 1e3, "unfinished_last_period": 5.0}
_LEAST_CHANGE = math.log(1.05)
_HARMLESS_SHIFT = 0.3
# Where R0 has no interval: not harmless, but no reason to ask for less evidence.
_UNKNOWN_SHIFT = 0.4


@dataclass(frozen=True)
class Doubt:
    finding: Finding
    #: The counts as they would be read once mended.
    reading: Reading
    mend: Mend | None

    @property
    def is_grave(self) -> bool:
        return self.finding.code != "odd_count"


def doubt_about(problem: Problem, certainty: Certainty, effort: float) -> Doubt | None:
    """The best of the rival readings, if any is good enough to stand against the plain one."""
    standing, is_finished = [], False
    with in_spare_time():
        plain = with_suitable_noise(problem, certainty.best, effort)
        for rival in _rivals(plain, effort):
            if rival and _stands(rival, plain, certainty):
                standing.append(rival)
        is_finished = True
    if not standing:
        unchecked = Doubt(Finding("unchecked"), Reading(problem, certainty.best), None)
        return None if is_finished else unchecked
    best = min(standing, key=lambda each: each.chance / _PREFERRED.get(each.code, 1))
    if best.code == "transmission_changed":
        return _about_transmission(problem, best.reading, effort)
    if best.reading.problem.excused:
        asked = Reading(problem, certainty.best)
        shift = max(_shift(best.reading, each, certainty) for each in (plain, asked))
        return _about_odd_counts(problem, best, shift)
    counts = best.reading.problem.counts
    period = float(counts.time[1] - counts.time[0])
    finding = Finding(best.code, span=period, time=float(problem.counts.time[0]))
    return Doubt(finding, best.reading, Mend.of(problem, best.code, counts))


def _rivals(plain: Reading, effort: float) -> Iterator[Rival | None]:
    yield running_totals(plain, effort)
    yield late_first_count(plain, effort)
    yield from odd_counts(plain, effort)
    yield changed_transmission(plain, effort)


def _stands(rival: Rival, plain: Reading, certainty: Certainty) -> bool:
    reading, shift = rival.reading, _shift(rival.reading, plain, certainty)
    if not any(rival.chance < most and shift > least for most, least in _STANDS_IF[rival.code]):
        return False
    if rival.code in ("running_total", "late_first_count"):
        return True
    is_slight = (
        rival.code == "transmission_changed"
        and abs(np.log(transmission_factor(reading))) < _LEAST_CHANGE
    )
    # Any freedom helps a model that misses altogether. That names no cause.
    return not is_slight and not adequacy_of(reading.problem, reading.best).is_poor


def _shift(rival: Reading, plain: Reading, certainty: Certainty) -> float:
    """How far R0 moves, in half-widths of its interval."""
    low, high = certainty.r0_interval.low, certainty.r0_interval.high
    if not (low and high and low < high):
        return _UNKNOWN_SHIFT
    return float(abs(np.log(np.divide(rival.r0, plain.r0))) / (math.log(high / low) / 2))


def _about_odd_counts(problem: Problem, rival: Rival, shift: float) -> Doubt:
    counts, excused = problem.counts, rival.reading.problem.excused
    places = [counts.places[each] for each in excused]
    counted, expected = float(counts.values[places[-1]]), float(rival.reading.curve[excused[-1]])
    # The last count also decides where the outbreak is heading.
    is_idle = shift < _HARMLESS_SHIFT and places[0] != counts.places[-1]
    is_slight = shift < 1 and 0.75 * expected < counted < expected / 0.75
    code = rival.code
    if len(places) > 1:
        code += ".batch"
    elif is_idle or is_slight:
        code = "odd_count"
    finding = Finding(code, number=counted, time=float(counts.time[places[-1]]), expected=expected)
    mend = Mend.of(problem, code.partition(".")[0], counts.without(places), left_out=places)
    return Doubt(finding, rival.reading, mend)


def _about_transmission(problem: Problem, reading: Reading, effort: float) -> Doubt:
    room = MAX_ESTIMATES - len(problem.keys)
    campaign, needs_ramp = as_campaign(reading, effort)
    keys = campaign_keys(len(problem.scenario.campaigns))[: 3 if needs_ramp and room > 2 else 2]
    code = "transmission_changed"
    mend = Mend.of(problem, code, problem.counts, campaign=campaign, added=keys)
    wording = code if transmission_factor(reading) < 1 else f"{code}.rise"
    middle = campaign.start + campaign.ramp / 2
    finding = Finding(wording, time=round(middle) if middle > 10 else middle)
    return Doubt(finding, reading, mend if room >= 2 else None)
