"""How sure a fit is: its intervals, what they leave open, and its joint uncertainty."""

import math
from dataclasses import dataclass

import numpy as np

from .findings import Finding
from .joint import Joint
from .problem import Problem, Trial
from .profile import Profile, Profiler, coordinate, log_r0
from .result import Interval
from .ridge import joint_of
from .search import polish

# R0 is not settled if the high end of its interval is more than this many times the low end.
_WIDEST_R0 = 5
_MOST_RESTARTS = 2


@dataclass(frozen=True)
class Certainty:
    best: Trial
    intervals: list[Interval]
    r0_interval: Interval = Interval()  # noqa: RUF009
    settles_r0: bool = False
    joint: Joint | None = None
    findings: tuple[Finding, ...] = ()


def assess(problem: Problem, minima: list[Trial]) -> Certainty:
    profiler, profiles, r0 = _profiled(problem, minima)
    findings = _loose_estimates(problem, profiles)
    settles_r0 = r0 is not None and r0.is_closed and r0.width <= math.log(_WIDEST_R0)
    if r0 is None and 0 <= problem.r0(profiler.best.point[None])[0] < math.inf:
        code = "r0_not_determined" if _r0_moves(problem, profiles) else "r0_not_estimated"
        findings.insert(0, Finding(code))
    elif r0 and not settles_r0:
        findings.insert(0, Finding("r0_not_determined"))
    joint = None
    if problem.own and not any(each.code == "r0_not_determined" for each in findings):
        problem.meter.reach(0.9)
        joint = joint_of(profiler, profiles, r0)
        if joint is None:
            findings.append(Finding("no_joint"))
        elif any(profiles[i].is_loose and not profiles[i].is_closed for i in problem.own):
            findings.append(Finding("joint_limited"))
    intervals = [_interval(problem, index, each) for index, each in enumerate(profiles)]
    ends = (r0.below.end, r0.above.end) if r0 else ()
    r0_interval = Interval(*(None if end is None else math.exp(end) for end in ends))
    return Certainty(profiler.best, intervals, r0_interval, settles_r0, joint, tuple(findings))


def _profiled(
    problem: Problem, minima: list[Trial]
) -> tuple[Profiler, list[Profile], Profile | None]:
    """Each estimate's profile, and R0's if the estimates move it."""
    size, restarts = len(problem.keys), 0
    profiler, profiles = Profiler(problem, minima), list[Profile]()
    while len(profiles) < size:
        problem.meter.reach(0.4 + 0.4 * len(profiles) / size)
        profiles.append(profiler.profile(coordinate(problem, len(profiles))))
        # A profile may stumble on a better fit than the search found.
        if (
            profiler.lowest.cost < profiler.best.cost - 0.02 * profiler.cutoff
            and restarts < _MOST_RESTARTS
        ):
            minima = [polish(problem, profiler.lowest), *minima]
            profiler, profiles, restarts = Profiler(problem, minima), [], restarts + 1
    problem.meter.reach(0.8)
    measure = log_r0(problem)
    has_r0 = math.isfinite(measure.at(profiler.best.point)) and _r0_moves(problem, profiles)
    r0 = profiler.profile(measure) if has_r0 else None
    return profiler, [profiler.widened(each) for each in profiles], r0


def _r0_moves(problem: Problem, profiles: list[Profile]) -> bool:
    point = profiles[0].points[0]
    steps = np.eye(point.size)
    numbers = problem.r0(np.vstack([point, point + steps, point - steps]))
    return not np.allclose(numbers, numbers[0], rtol=1e-9, atol=0)


def _interval(problem: Problem, index: int, profile: Profile) -> Interval:
    size = len(problem.keys)
    return Interval(
        *(
            None if end is None else float(problem.values(np.full(size, end))[index])
            for end in (profile.below.end, profile.above.end)
        )
    )


def _loose_estimates(problem: Problem, profiles: list[Profile]) -> list[Finding]:
    """A loose estimate is paired with the one that moves most to make up for it, if any does."""
    loose = [index for index, each in enumerate(profiles) if each.is_loose]
    pairs = set()
    for index in loose:
        moves = np.ptp(profiles[index].points, axis=0)
        shares = {
            other: moves[other] / max(profiles[other].width, 1e-9)
            for other in range(len(profiles))
            if other != index and (other in loose or moves[other] > math.log(3))
        }
        if shares and shares[partner := max(shares, key=shares.__getitem__)] > 0.5:
            pairs.add((min(index, partner), max(index, partner)))
    keys = problem.keys
    return [Finding("not_identifiable", (keys[a], keys[b])) for a, b in sorted(pairs)] + [
        Finding("weakly_determined", (keys[index],))
        for index in loose
        if not any(index in pair for pair in pairs)
        and not (profiles[index].is_closed and profiles[index].width < math.log(100))
    ]
