"""Prices, and the cost of each scenario."""

from typing import Any

from dash import html

import models
from models import Goal, Scenario, _, format_number

from ...answer.headline import too_early
from ...inputs.costing import CURRENCY, DISCOUNT, Costing, cost_shapes, read_costing
from ...inputs.plan import Plan, Row
from ...ui.drawing import Drawing
from ...ui.forms import box, choice, form_row
from ...ui.sections import say
from ...ui.state import State
from ...ui.tables import table
from . import mix

OPTIONS = (CURRENCY, DISCOUNT, *mix.OPTIONS)


def draw(drawing: Drawing, state: State, plan: Plan, goal: Goal | None) -> None:
    """Fill the Cost section: the plan's cost, the prices' form, and the search for a mix."""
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
                cost_shapes(),
                link.choice(f"price.{key}.shape", cost_shapes()),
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
    explanation = html.P(hint, className="explanation")
    drawing.set(
        "cost-form", children=[html.Div(rows), general, explanation, _compared(plan, costing)]
    )
    mix.draw(drawing, state, plan, goal, costing)


def _compared(plan: Plan, costing: Costing) -> html.Div | None:
    """Each named scenario's cost, and a baseline's that has campaigns."""
    if not (costing.prices and plan.named):
        return None
    rows = [row for row in plan.rows if row is not plan.baseline or row.scenario.campaigns]
    cells, cautions = [], []
    for row in rows:
        said = [*_caveats(plan, costing, row), _over_budget(plan, costing, row)]
        # The present plan's are in the sentences above.
        if any(said) and row is not plan.present:
            words: list[Any] = [html.Strong(f"{row.name}: "), " ".join(filter(None, said))]
            cautions.append(html.P(words, className="caution"))
        cells.append([row.name, *_cells(plan, costing, row)])
    headings = [_("Scenario"), _("Cost"), _("Per infection averted")]
    return html.Div([table(headings, cells), *cautions])


def _cells(plan: Plan, costing: Costing, row: Row) -> tuple[str, str]:
    cost, each = costing.cost(row, plan), costing.per_infection(row, plan)
    if _is_unpriced(plan, costing, row):
        return _("at least {cost}", cost=costing.money(cost)) if cost else _("no price"), "–"
    if each is not None and each < 0:
        return costing.money(cost), _("costs less, and averts more")
    if each is not None and row.later.is_flattered:
        return costing.money(cost), _("{cost}, within the time span only", cost=costing.money(each))
    return costing.money(cost), costing.money(each)


def cost_sentences(plan: Plan, costing: Costing, *, is_alone: bool = True) -> list[str]:
    """What the present plan costs, in all and for each infection averted.

    `is_alone` adds the warnings on what is averted, for a place that lacks the headline.
    """
    if not costing.prices:
        return [_("Give each lever a cost in your own currency."), _("EpiDial invents no prices.")]
    row, base = plan.present, plan.baseline
    if not row.scenario.campaigns:
        return [_("Nothing is scheduled, so nothing is spent.")]
    if not plan.is_scheduled:
        cost = costing.money(costing.cost(row, plan))
        first = _(
            "Nothing new is scheduled. What already runs costs {cost} from the last count on.",
            cost=cost,
        )
        return [first, *_left_out(plan, costing, row)]
    if _is_unpriced(plan, costing, base):
        against = _(
            "That is counted against the baseline, “{name}”, whose cost is not known in full.",
            name=base.name,
        )
    else:
        against = _(
            "That is counted against the baseline, “{name}”, which costs {cost}.",
            name=base.name,
            cost=costing.money(costing.cost(base, plan)),
        )
    sentences = [
        _price_of_the_gain(plan, costing),
        against if base.key != "none" or costing.cost(base, plan) else "",
        _over_budget(plan, costing, row),
        *(_caveats(plan, costing, row) if is_alone else _left_out(plan, costing, row)),
    ]
    return [*filter(None, sentences)]


def _price_of_the_gain(plan: Plan, costing: Costing) -> str:
    row = plan.present
    cost, each = costing.cost(row, plan), costing.per_infection(row, plan)
    values = {"cost": costing.money(cost), "each": costing.money(each)}
    if _is_unpriced(plan, costing, row):
        if not cost:
            return _("The cost of this plan is not known.")
        return _("This plan costs at least {cost}.", **values)
    if each is None:
        return _("This plan costs {cost}, and averts no infections within the time span.", **values)
    if each < 0:
        return _("This plan costs {cost}, which is less than the baseline.", **values)
    if row.later.is_flattered:
        return _(
            "This plan costs {cost}: {each} for each infection that it holds back until the time "
            "span ends.",
            **values,
        )
    return _("This plan costs {cost}: {each} for each infection averted.", **values)


def _caveats(plan: Plan, costing: Costing, row: Row) -> list[str]:
    """What the cost leaves out, and what makes the infections averted less than they seem."""
    later = row.later
    fading = later.gain_sentence(plan.calendar.moment) if later.is_flattered else ""
    doubt = later.doubt(plan.calendar.moment)
    return [
        *_left_out(plan, costing, row),
        later.delay_sentence(),
        fading,
        doubt.message if doubt else "",
        too_early(plan, row.scenario),
    ]


def _is_unpriced(plan: Plan, costing: Costing, row: Row) -> bool:
    return any(note.code in ("unpriced", "slider_unpriced") for note in costing.notes(row, plan))


def _left_out(plan: Plan, costing: Costing, row: Row) -> list[str]:
    return [note.message for note in costing.notes(row, plan)]


def _over_budget(plan: Plan, costing: Costing, row: Row) -> str:
    if costing.budget is None or costing.cost(row, plan) <= costing.budget * (1 + 1e-9):
        return ""
    return _("It is over the budget of {budget}.", budget=costing.money(costing.budget))


def price_sentences(scenario: Scenario, costing: Costing) -> list[str]:
    """A sentence for each price and for the discount, to list among the assumptions."""
    sentences = [
        _(
            "{name} costs {fixed} at each start, and {running} per level {per_time} ({shape}).",
            name=scenario.model.quantities[key].name,
            fixed=costing.money(price.fixed),
            running=costing.money(price.running),
            per_time=models.per_time(scenario.model.time_unit),
            shape=cost_shapes()["rising" if price.rising else "linear"],
        )
        for key, price in costing.prices.items()
    ]
    discount = _("The discount is {percent}%.", percent=format_number(100 * costing.discount))
    return [*sentences, discount] if sentences else []
