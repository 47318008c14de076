"""The prices, discount rate, currency and budget that a link gives."""

import re
from dataclasses import dataclass

import models
from models import Note, Price, _, format_number

from ..ui.forms import amount
from ..ui.problems import blaming
from ..ui.state import State
from .plan import Plan, Row

CURRENCY, DISCOUNT = "cost.currency", "cost.discount"
BUDGET = "cost.budget"
PRICE_KEY = re.compile(r"price\.\w+\.(fixed|running|shape)")


@dataclass(frozen=True)
class Costing:
    """The prices by parameter, with the discount rate, the currency's name and any budget."""

    prices: dict[str, Price]
    discount: float
    currency: str
    budget: float | None

    def money(self, value: float | None) -> str:
        """An amount with its currency, or a dash for `None`."""
        return "–" if value is None else f"{format_number(value, 4)} {self.currency}".strip()

    def cost(self, row: Row, plan: Plan) -> float:
        """The discounted cost of a row's campaigns, from the end of the plan's past."""
        return models.campaign_cost(row.scenario, self.prices, self.discount, plan.past.until)

    def per_infection(self, row: Row, plan: Plan) -> float | None:
        """A row's cost per infection averted against the baseline, if it has one."""
        return models.cost_per_infection_averted(
            row.scenario, self.prices, self.discount, plan.baseline.scenario, plan.past.until
        )

    def notes(self, row: Row, plan: Plan) -> list[Note]:
        """What the row's cost does not count."""
        return models.cost_notes(row.scenario, self.prices, plan.baseline.scenario, plan.past.until)


def read_costing(state: State) -> Costing:
    """Read the link's `price.` and `cost.` keys. A parameter with neither cost has no price."""
    link, prices = state.link, {}
    for key in filter(PRICE_KEY.fullmatch, link):
        with blaming(key):
            state.scenario.model.quantity(key.split(".")[1])
    for key in state.scenario.model.parameters:
        fixed = amount(link, f"price.{key}.fixed", _("A fixed cost"))
        running = amount(link, f"price.{key}.running", _("A running cost"))
        if fixed is not None or running is not None:
            prices[key] = Price(
                fixed or 0,
                running or 0,
                link.choice(f"price.{key}.shape", cost_shapes()) == "rising",
            )
    discount = amount(link, DISCOUNT, _("The discount"), count=False) or 0
    if discount >= 1:
        message = _("The discount is a share. Type 3% or 0.03 for three per cent.")
        raise models.InputError("share_above_one", DISCOUNT, message)
    budget = amount(link, BUDGET, _("The budget"))
    return Costing(prices, discount, link.get(CURRENCY, "").strip()[:12], budget)


def cost_shapes() -> dict[str, str]:
    """The ways in which a running cost can grow with the level: the link's text, and words."""
    return {"linear": _("In step with the level"), "rising": _("With the level squared")}
