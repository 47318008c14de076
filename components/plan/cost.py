"""Prices, and the cost of each scenario."""

import re
from dataclasses import dataclass

from dash import html

import models
from models import Goal, Price, Scenario, _, format_number

from ..forms import amount, box, choice, form_row
from ..problems import blaming
from ..sections import say
from ..tables import table
from ..view import Drawing, State
from . import mix
from .reading import Plan, Row

CURRENCY, DISCOUNT = "cost.currency", "cost.discount"
OPTIONS = (CURRENCY, DISCOUNT, *mix.OPTIONS)
PRICE_KEY = re.compile(r"price\.\w+\.(fixed|running|shape)")


@dataclass(frozen=True)
class Costing:
    prices: dict[str, Price]
    discount: float
    currency: str

    def money(self, value: float | None) -> str:
        return "–" if value is None else f"{format_number(value, 4)} {self.currency}".strip()

    def cost(self, row: Row) -> float:
        return models.campaign_cost(row.scenario, self.prices, self.discount)

    def per_infection(self, row: Row, plan: Plan) -> float | None:
        return models.cost_per_infection_averted(
            row.scenario, self.prices, self.discount, plan.baseline.scenario
        )


def read_costing(state: State) -> Costing:
    link, prices = state.link, {}
    for key in filter(PRICE_KEY.fullmatch, link):
        with blaming(key):
            state.scenario.model.quantity(key.split(".")[1])
    for key in state.scenario.model.parameters:
        fixed = amount(link, f"price.{key}.fixed", _("A fixed cost"))
        running = amount(link, f"price.{key}.running", _("A running cost"))
        if fixed is not None or running is not None:
            prices[key] = Price(
                fixed or 0, running or 0, link.choice(f"price.{key}.shape", _shapes()) == "rising"
            )
    discount = amount(link, DISCOUNT, _("The discount"), count=False) or 0
    if discount >= 1:
        message = _("The discount is a share. Type 3% or 0.03 for three per cent.")
        raise models.InputError("share_above_one", DISCOUNT, message)
    return Costing(prices, discount, link.get(CURRENCY, "").strip()[:12])


def draw(drawing: Drawing, state: State, plan: Plan, goal: Goal | None) -> None:
    link, model, costing = state.link, state.scenario.model, read_costing(state)
    say(drawing, "cost", *cost_sentences(plan, costing))
    per_time = models.per_time(model.time_unit)
    rows = [
        form_row(
            html.Span(model.quantities[key].name, className="price-name"),
            box(drawing, f"price.{key}.fixed", link.get(f"price.{key}.fixed", ""), _("Fixed cost")),
            box(
                drawing,
                f"price.{key}.running",
                link.get(f"price.{key}.running", ""),
                _("Per level, {per_time}", per_time=per_time),
                150,
            ),
            choice(
                drawing,
                f"price.{key}.shape",
                _shapes(),
                link.choice(f"price.{key}.shape", _shapes()),
                _("Grows"),
                190,
            ),
        )
        for key in dict.fromkeys(
            [
                *model.levers,
                *(each.parameter for row in plan.rows for each in row.scenario.campaigns),
                *costing.prices,
            ]
        )
    ]
    discount = _("Discount per time unit") if model.time_unit == "time" else _("Discount a year")
    general = form_row(
        box(drawing, CURRENCY, costing.currency, _("Your currency")),
        box(drawing, DISCOUNT, link.get(DISCOUNT, ""), discount, 150, placeholder="0%"),
    )
    hint = _(
        "A level counts from its slider's value: raising 0.5 to 0.9 is a level of 0.4. A "
        "discount applies to infections as well as to costs."
    )
    cells = [
        [
            row.name,
            costing.money(costing.cost(row)),
            costing.money(costing.per_infection(row, plan)),
        ]
        for row in plan.rows[1:]
        if costing.prices
    ]
    costs = (
        table([_("Scenario"), _("Cost"), _("Per infection averted")], cells)
        if len(cells) > 1
        else None
    )
    drawing.set(
        "cost-form",
        children=[html.Div(rows), general, html.P(hint, className="explanation"), costs],
    )
    mix.draw(drawing, state, goal, costing)


def cost_sentences(plan: Plan, costing: Costing) -> list[str]:
    scenario = plan.present.scenario
    if not costing.prices:
        return [_("Give each lever a cost in your own currency."), _("EpiDial invents no prices.")]
    if not scenario.campaigns:
        return [_("Nothing is scheduled, so nothing is spent.")]
    total, each = (
        costing.money(costing.cost(plan.present)),
        costing.per_infection(plan.present, plan),
    )
    is_unpriced = any(campaign.parameter not in costing.prices for campaign in scenario.campaigns)
    return [
        _("This plan costs {cost}, and averts no infections.", cost=total)
        if each is None
        else _(
            "This plan costs {cost}: {each} for each infection averted.",
            cost=total,
            each=costing.money(each),
        ),
        _("That is counted against the baseline, “{name}”.", name=plan.baseline.name)
        if plan.baseline.key != "none"
        else "",
        _("A campaign that has no price is counted as free.") if is_unpriced else "",
    ]


def price_sentences(scenario: Scenario, costing: Costing) -> list[str]:
    """The prices, as assumptions."""
    sentences = [
        _(
            "{name} costs {fixed} at each start, and {running} per level {per_time} ({shape}).",
            name=scenario.model.quantities[key].name,
            fixed=costing.money(price.fixed),
            running=costing.money(price.running),
            per_time=models.per_time(scenario.model.time_unit),
            shape=_shapes()["rising" if price.rising else "linear"],
        )
        for key, price in costing.prices.items()
    ]
    discount = _("The discount is {percent}%.", percent=format_number(100 * costing.discount))
    return [*sentences, discount] if sentences else []


def _shapes() -> dict[str, str]:
    return {"linear": _("In step with the level"), "rising": _("With the level squared")}
