"""What campaigns cost, at prices that the user gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .language import _
from .quadrature import gauss_points
from .quantity import check_amount
from .scenario import Scenario
from .simulation import simulate
from .units import DAYS


@dataclass(frozen=True)
class Price:
    """`fixed` is paid at each campaign's start, and `running` per unit of time until its end.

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


def campaign_cost(scenario: Scenario, prices: Mapping[str, Price], discount: float = 0.0) -> float:
    """The cost of the campaigns within the horizon. One with no price, or no effect, is free."""
    rate, total = discount_rate(scenario, discount), 0.0
    for campaign in scenario.campaigns:
        price, base = prices.get(campaign.parameter), scenario.values[campaign.parameter]
        if price is None or campaign.start >= scenario.horizon:
            continue
        power, end = 2 if price.rising else 1, min(campaign.until, scenario.horizon)
        over = min(campaign.start + campaign.ramp, end)
        held = math.exp(-rate * over) * (
            -math.expm1(-rate * (end - over)) / rate if rate else end - over
        )
        effort = float(np.abs(campaign.value - base) ** power * held)
        if over > campaign.start:
            times, weights = gauss_points(np.linspace(campaign.start, over, 9))
            levels = np.abs(scenario.schedule.values_at(campaign.parameter, times) - base)
            effort += float((weights * np.exp(-rate * times)) @ levels**power)
        total += price.running * effort + (
            price.fixed * math.exp(-rate * campaign.start) if campaign.value != base else 0
        )
    return total


def cost_per_infection_averted(
    scenario: Scenario,
    prices: Mapping[str, Price],
    discount: float = 0.0,
    baseline: Scenario | None = None,
) -> float | None:
    """The cost beyond the baseline's, for each infection averted; `None` if none is.

    Infections are discounted like costs. The baseline is by default the scenario with no campaigns.
    """
    baseline = baseline or scenario.with_campaigns(())
    rate = discount_rate(scenario, discount)
    usual, own = (_discounted_infections(each, rate) for each in (baseline, scenario))
    if usual - own <= 1e-6 * usual:
        return None
    return (
        campaign_cost(scenario, prices, discount) - campaign_cost(baseline, prices, discount)
    ) / (usual - own)


@lru_cache(maxsize=32)
def _discounted_infections(scenario: Scenario, rate: float) -> float:
    return simulate(scenario).discounted_infections(rate)
