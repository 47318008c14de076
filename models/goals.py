"""Asking backwards: the least level, or the latest start, that meets a goal."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import lru_cache
from typing import Literal

import numpy as np

from .campaigns import Campaign
from .errors import InputError, choices
from .kernel.jit import Floats
from .language import _
from .measures import reproduction_number
from .quantity import check_amount
from .scenario import Scenario
from .simulation import Result
from .solver import solve

_KINDS = ("r0", "peak", "avert")
_SCANNED = 41


@dataclass(frozen=True)
class Goal:
    """R0 below `target`, a peak of at most `target`, or the share `target` of infections averted.

    R0 is taken with every campaign at its full level. Infections are averted against the same
    scenario with no campaigns.
    """

    kind: Literal["r0", "peak", "avert"]
    target: float = 1.0

    def __post_init__(self) -> None:
        if self.kind not in _KINDS:
            raise InputError("unknown_goal", "kind", choices(self.kind, _KINDS))
        if check_amount(self.target, _("The goal"), "target") > 1 and self.kind == "avert":
            message = _("The share to avert lies between 0 and 1. Type 0.5 or 50% for half.")
            raise InputError("share_above_one", "target", message)

    def burden(self, scenario: Scenario) -> float:
        """What the goal wants less of: R0, the peak, or infections. Infinite if there is no R0."""
        if self.kind == "r0":
            r0 = reproduction_number(at_full_level(scenario))
            return math.inf if r0 is None else r0
        result = Result(scenario, solve(scenario), np.array([scenario.horizon]))
        return result.summary.peak if self.kind == "peak" else float(result.infections[0])

    def limit(self, scenario: Scenario) -> float:
        """The most burden that meets the goal."""
        if self.kind == "avert":
            return (1 - self.target) * self.burden(scenario.with_campaigns(()))
        # R0 must be below its target, and a peak that equals the starting cases must count as met.
        return self.target * (1 - 2e-9 if self.kind == "r0" else 1 + 1e-12)

    def achieved(self, scenario: Scenario, burden: float) -> float:
        """A burden in the goal's own terms: R0, the peak, or the share averted."""
        if self.kind != "avert":
            return burden
        unchecked = self.burden(scenario.with_campaigns(()))
        return 1 - burden / unchecked if unchecked else 0.0


@dataclass(frozen=True)
class Answer:
    """If the goal is not `met`, this is the value that comes nearest."""

    met: bool
    value: float
    achieved: float
    scenario: Scenario


def at_full_level(scenario: Scenario) -> Scenario:
    """The scenario with each parameter at its strongest campaign that starts within the horizon."""
    begun = [each for each in scenario.campaigns if each.start < scenario.horizon]
    in_order = sorted(begun, key=lambda each: abs(each.value - scenario.values[each.parameter]))
    levels = {each.parameter: each.value for each in in_order}
    return Scenario.from_values(scenario.model, {**scenario.given, **levels})


def least_level(scenario: Scenario, goal: Goal, index: int = 0) -> Answer:
    """The level of one campaign, nearest to the parameter's base value, that meets the goal.

    A lever is raised; any other parameter is moved the way that the campaign moves it.
    """
    campaign = _campaign(scenario, index)
    quantity, base = (
        scenario.model.quantities[campaign.parameter],
        scenario.values[campaign.parameter],
    )
    falls = campaign.value < base and campaign.parameter not in scenario.model.levers
    # The answer does not depend on the present level, so a drag of it finds it in the cache.
    return _least_level(
        _with(scenario, index, replace(campaign, value=base)),
        goal,
        index,
        falls,
        quantity.kind == "share",
    )


@lru_cache(maxsize=32)
def _least_level(scenario: Scenario, goal: Goal, index: int, falls: bool, is_share: bool) -> Answer:
    campaign = scenario.campaigns[index]
    base, top = campaign.value, scenario.model.quantities[campaign.parameter].slider[1]
    if falls or is_share:
        levels = np.linspace(base, 0 if falls else 1, _SCANNED)
    else:
        levels = base + np.append(0, np.geomspace(1e-3, 100, _SCANNED - 1)) * max(top, base)
    return _first_that_meets(
        goal, levels, lambda level: _with(scenario, index, replace(campaign, value=level))
    )


def latest_start(scenario: Scenario, goal: Goal, index: int = 0) -> Answer:
    """The latest start of one campaign that meets the goal. It keeps its length."""
    campaign = _campaign(scenario, index)
    if goal.kind == "r0":
        message = _(
            "R0 does not depend on when a campaign starts. Ask for its least level, or choose "
            "another goal."
        )
        raise InputError("goal_has_no_time", "kind", message)
    # Closer together near 0, where an outbreak may be over in a small part of the time span.
    starts = scenario.horizon * np.union1d(np.linspace(0, 1, _SCANNED), np.geomspace(1e-4, 0.2, 16))
    starts = np.union1d(starts, [min(campaign.start, scenario.horizon)])[::-1]
    return _first_that_meets(
        goal, starts, lambda start: _with(scenario, index, campaign.starting_at(start))
    )


def _campaign(scenario: Scenario, index: int) -> Campaign:
    if not 0 <= index < len(scenario.campaigns):
        raise InputError(
            "no_campaign", "campaigns", _("There is no such campaign to adjust. Add one first.")
        )
    return scenario.campaigns[index]


def _with(scenario: Scenario, index: int, campaign: Campaign) -> Scenario:
    return scenario.with_campaigns(
        [*scenario.campaigns[:index], campaign, *scenario.campaigns[index + 1 :]]
    )


def _first_that_meets(
    goal: Goal, values: Floats, scenario_at: Callable[[float], Scenario]
) -> Answer:
    """Scan in order, and look into each dip on the way, since no curve need be monotonic."""
    tried: dict[float, float] = {}
    valid: list[Scenario] = []

    def burden(value: float) -> float:
        if value not in tried:
            try:
                valid[:] = [scenario_at(float(value))]
                tried[value] = goal.burden(valid[0])
            except InputError:
                # It would overlap another campaign there, or cannot be solved.
                tried[value] = math.inf
        return tried[value]

    def answer(met: bool, value: float) -> Answer:
        scenario = scenario_at(float(value))
        return Answer(met, float(value), goal.achieved(scenario, burden(value)), scenario)

    limit = None
    for place, value in enumerate(values):
        burden(value)
        if not valid:
            continue
        limit = goal.limit(valid[0]) if limit is None else limit
        if place >= 2 and burden(values[place - 1]) < min(
            burden(values[place - 2]), burden(value)
        ) * (1 - 1e-6):
            bottom = _bottom(burden, values[place - 2], value)
            if burden(bottom) <= limit:
                return answer(True, _edge(burden, limit, values[place - 2], bottom))
        if burden(value) <= limit:
            return answer(True, _edge(burden, limit, values[place - 1], value) if place else value)
    usable = [value for value in tried if tried[value] < math.inf] or [*values[-1:]]
    least = min(map(burden, usable))
    # Of those that come as near, the one that asks least.
    return answer(
        False,
        min(
            (each for each in usable if burden(each) <= least * (1 + 1e-7)),
            key=lambda each: abs(each - values[0]),
        ),
    )


def _bottom(burden: Callable[[float], float], one: float, other: float) -> float:
    from scipy.optimize import minimize_scalar  # slow to import

    low, high = sorted((one, other))
    found = minimize_scalar(
        lambda value: min(burden(value), 1e300),
        bounds=(low, high),
        options={"xatol": 1e-4 * (high - low)},
    )
    return float(found.x)


def _edge(burden: Callable[[float], float], limit: float, fails: float, meets: float) -> float:
    """The value that just meets the limit, rounded to the side that does."""
    tolerance = 1e-5 * abs(meets - fails)
    while abs(meets - fails) > tolerance:
        middle = (meets + fails) / 2
        if middle in (meets, fails):
            break
        meets, fails = (middle, fails) if burden(middle) <= limit else (meets, middle)
    rounding = ROUND_CEILING if meets > fails else ROUND_FLOOR
    # Four digits, or more where those would hide most of a share's distance from 1.
    digits = 4 + (max(0, -math.floor(math.log10(1 - meets)) - 2) if meets < 1 else 0)
    rounded = float(Context(prec=digits, rounding=rounding).create_decimal(repr(float(meets))))
    return rounded if burden(rounded) <= limit else meets
