"""What campaigns cost, at prices that the user gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..base.language import _
from ..base.note import Note
from ..base.units import DAYS, format_span
from ..model.quantity import check_amount
from ..scenario.scenario import Scenario
from ..solver.metrics import INFECTIONS, measure
from ..solver.quadrature import gauss_points

# While one scenario is dragged, its baseline stays as it was.
_measured = lru_cache(maxsize=32)(measure)


@dataclass(frozen=True)
class Price:
    """The price of one lever.

    `fixed` is paid at each campaign's start, and `running` per unit of time until its end.

    `running` is multiplied by the level's distance from the base value; by its square, if `rising`.
    A fading effect costs nothing.
    """

    fixed: float = 0.0
    running: float = 0.0
    rising: bool = False

    def __post_init__(self) -> None:
        check_amount(self.fixed, _("A fixed cost"), "fixed")
        check_amount(self.running, _("A running cost"), "running")


def discount_rate(scenario: Scenario, discount: float) -> float:
    """A yearly discount as a continuous rate. If time has no unit, the discount is per unit."""
    unit = scenario.model.time_unit
    years = DAYS[unit] / DAYS["year"] if unit in DAYS else 1
    return math.log1p(check_amount(discount, _("The discount"), "discount")) * years


def campaign_cost(
    scenario: Scenario, prices: Mapping[str, Price], discount: float = 0.0, since: float = 0.0
) -> float:
    """The cost of the campaigns from `since` to the horizon.

    One with no price, or no effect, is free: `cost_notes` tells of what is left out.
    """
    rate, total = discount_rate(scenario, discount), 0.0
    for campaign in scenario.campaigns:
        price, base = prices.get(campaign.parameter), scenario.values[campaign.parameter]
        start, end = max(campaign.start, since), min(campaign.until, scenario.horizon)
        if price is None or campaign.start >= scenario.horizon or start > end:
            continue
        power, over = 2 if price.rising else 1, min(max(campaign.start + campaign.ramp, start), end)
        held = math.exp(-rate * over) * (
            -math.expm1(-rate * (end - over)) / rate if rate else end - over
        )
        effort = float(np.abs(campaign.value - base) ** power * held)
        if over > start:
            times, weights = gauss_points(np.linspace(start, over, 9))
            levels = np.abs(scenario.schedule.values_at(campaign.parameter, times) - base)
            effort += float((weights * np.exp(-rate * times)) @ levels**power)
        is_started = campaign.value != base and campaign.start >= since
        total += price.running * effort + price.fixed * math.exp(-rate * start) * is_started
    return total


def cost_notes(
    scenario: Scenario,
    prices: Mapping[str, Price],
    baseline: Scenario | None = None,
    since: float = 0.0,
) -> list[Note]:
    """What `campaign_cost` leaves out, so that a cost of 0 is not taken for free."""
    model, notes = scenario.model, []
    acting = [
        each
        for each in scenario.campaigns
        if each.value != scenario.values[each.parameter] and each.until > since
    ]

    def names(keys: list[str]) -> str:
        return ", ".join(model.quantities[key].name for key in dict.fromkeys(keys))

    if unpriced := [each.parameter for each in acting if each.parameter not in prices]:
        message = _("{names} has no price, and is counted as free.", names=names(unpriced))
        notes.append(Note("unpriced", _("A campaign has no price"), message))
    if baseline and (
        moved := [key for key in model.levers if scenario.values[key] != baseline.values[key]]
    ):
        message = _(
            "The slider of {names} differs from the baseline's, and that is counted as free: "
            "only campaigns have a cost.",
            names=names(moved),
        )
        notes.append(Note("slider_unpriced", _("A slider has no cost"), message))
    if any(
        (price.running and each.until > scenario.horizon)
        or (price.fixed and each.start >= scenario.horizon)
        for each in acting
        if (price := prices.get(each.parameter))
    ):
        message = _(
            "The cost covers only the {span} of the time span, but a campaign runs after that.",
            span=format_span(scenario.horizon, model.time_unit),
        )
        notes.append(Note("cost_beyond_horizon", _("Costs go on past the time span"), message))
    return notes


def cost_per_infection_averted(
    scenario: Scenario,
    prices: Mapping[str, Price],
    discount: float = 0.0,
    baseline: Scenario | None = None,
    since: float = 0.0,
) -> float | None:
    """The cost beyond the baseline's, for each infection averted; `None` if none is.

    Infections are discounted like costs. The baseline is by default the scenario with no campaigns.
    Both stop at the horizon: the notes of `compare` tell if those infections are only postponed.
    """
    baseline = baseline or scenario.with_campaigns(())
    infections = replace(INFECTIONS, discount=discount_rate(scenario, discount))
    usual, own = (_measured(each, infections) for each in (baseline, scenario))
    if usual - own <= 1e-6 * usual:
        return None
    spent, usual_cost = (
        campaign_cost(each, prices, discount, since) for each in (scenario, baseline)
    )
    return (spent - usual_cost) / (usual - own)
