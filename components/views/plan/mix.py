"""The search for the cheapest mix, carried on over several requests so that it shows progress."""

from typing import Any

from dash import html

import models
from models import Floats, Goal, Mix, _

from ...answer.campaigns import level_text
from ...figures.common import axis, empty_figure, figure, level_line, line, marks
from ...inputs.costing import BUDGET, Costing
from ...inputs.plan import Plan
from ...ui.drawing import Drawing, Figure
from ...ui.forms import box, form_row
from ...ui.palette import Palette
from ...ui.state import Progress, State
from ...ui.widgets import action
from .goal import outcome_sentences
from .goal_campaign import using

SEARCH = "cost.search"
OPTIONS = (SEARCH, BUDGET)
# Of solving, in one request.
_SECONDS = 0.3


def draw(drawing: Drawing, state: State, plan: Plan, goal: Goal | None, costing: Costing) -> None:
    link = state.link
    is_ready, is_on = _is_ready(state, goal, costing), _is_on(state, goal, costing)
    button = (
        action(_("Stop searching"), {SEARCH: None})
        if is_on
        else action(_("Find the cheapest mix"), {SEARCH: "on"})
    )
    needs = html.Span(
        _("To find the cheapest mix, choose a goal and price a lever."), className="explanation"
    )
    form = form_row(
        box(drawing, BUDGET, link.get(BUDGET, ""), _("Budget (optional)"), 150),
        button if is_ready else needs,
    )
    drawing.set("chart-cost", hidden=not is_on)
    found = _search(drawing, state, plan, goal, costing) if is_on and goal else []
    drawing.set("cost-search", children=[form, html.Div(found)])


def findings(
    drawing: Drawing, state: State, plan: Plan, goal: Goal | None, costing: Costing
) -> list[Any]:
    """The search's answers in words, for a view that has no place for its chart."""
    if goal is None or not _is_on(state, goal, costing):
        return []
    found = _search(drawing, state, plan, goal, costing)
    del drawing.figures["chart-cost"]
    return found


def _is_ready(state: State, goal: Goal | None, costing: Costing) -> bool:
    return goal is not None and any(
        lever in costing.prices for lever in state.scenario.model.levers
    )


def _is_on(state: State, goal: Goal | None, costing: Costing) -> bool:
    return _is_ready(state, goal, costing) and state.link.choice(SEARCH, ("off", "on")) == "on"


def _search(drawing: Drawing, state: State, plan: Plan, goal: Goal, costing: Costing) -> list[Any]:
    budget = costing.budget
    problem = plan.with_room(state.scenario), goal, costing.prices, costing.discount
    # A new search first only shows itself, so that a drag which keeps changing it stays quick.
    search = models.MixSearch(*problem, allowance=0)
    name = f"{search.name} {budget}"
    if state.progress and state.progress.name == name:
        search = models.MixSearch(*problem, memory=state.progress.memory, seconds=_SECONDS)
    try:
        cheapest = search.cheapest()
        best = None if budget is None else search.best(budget)
        curve = search.curve(
            min(1.5 * max(cheapest.cost, budget or 0) or search.dearest, search.dearest)
        )
    except models.SearchPaused:
        drawing.is_partial, drawing.progress = True, Progress(name=name, memory=search.memory)
        drawing.figures["chart-cost"] = empty_figure(state.palette, _("Searching…"))
        # The total is not known beforehand; this is about what a search of so many levers takes.
        done = len(search.memory) / (len(search.memory) + 150 * len(search.levers))
        tried = _("Searching: {count} mixes tried.", count=models.format_number(len(search.memory)))
        return [html.P([html.Progress(value=str(done), max=1), " ", tried], role="status")]
    drawing.progress = Progress(name=name, memory=search.memory)
    affordable = best if best and best.within_budget else None
    drawing.figures["chart-cost"] = _curve_figure(
        goal, costing, curve, cheapest, affordable, state.palette
    )
    found = [_described(state, plan, goal, costing, _cheapest_heading(cheapest, costing), cheapest)]
    others = costing.money(search.others_cost)
    if affordable:
        heading = _(
            "The best mix within the budget costs {cost}.", cost=costing.money(affordable.cost)
        )
        found.append(_described(state, plan, goal, costing, heading, affordable))
    elif best:
        heading = _("No mix fits the budget of {budget}.", budget=costing.money(budget))
        reason = _("The campaigns that the search does not vary cost {cost} already.", cost=others)
        return [*found, html.P([html.Strong(heading), " ", reason], className="mix")]
    if search.others_cost:
        text = _(
            "Each cost includes {cost} for campaigns that the search does not vary.", cost=others
        )
        found.append(html.P(text, className="explanation"))
    return found


def _cheapest_heading(mix: Mix, costing: Costing) -> str:
    cost = costing.money(mix.cost)
    if not mix.met:
        return _("No mix of the priced levers meets the goal. The nearest costs {cost}.", cost=cost)
    if costing.budget is not None and mix.cost > costing.budget:
        return _(
            "The cheapest mix that meets the goal costs {cost}, which is over the budget.",
            cost=cost,
        )
    return _("The cheapest mix that meets the goal costs {cost}.", cost=cost)


def _described(
    state: State, plan: Plan, goal: Goal, costing: Costing, heading: str, mix: Mix
) -> html.P:
    scenario, past = mix.scenario, plan.past
    levels = "; ".join(
        f"{scenario.model.quantities[key].name} {level_text(scenario, key, level)}"
        for key, level in mix.levels.items()
    )
    takes_over = _("It takes the place of the campaign that was running at the last count.")
    sentences = [
        models.as_sentence(levels) if levels else _("It raises no lever."),
        "" if {*past.campaigns} <= {*scenario.campaigns} else takes_over,
        *outcome_sentences(goal, mix.achieved, scenario, plan),
        *(note.message for note in models.cost_notes(scenario, costing.prices, since=past.until)),
    ]
    use = action(_("Use this mix"), using(state, plan, scenario))
    words = " ".join(filter(None, sentences))
    return html.P([html.Strong(heading), " ", words, " ", use], className="mix")


def _curve_figure(
    goal: Goal,
    costing: Costing,
    curve: tuple[Floats, Floats],
    cheapest: Mix,
    best: Mix | None,
    palette: Palette,
) -> Figure:
    effect = {"r0": "R0", "peak": _("Peak"), "avert": _("Share of infections averted")}[goal.kind]
    data = [line(*curve, _("The best found for each cost"), palette.accent)]
    for mix, name, shape in (
        (cheapest, _("Cheapest") if cheapest.met else _("Nearest"), "diamond"),
        (best, _("Best within the budget"), "circle"),
    ):
        data += (
            [
                marks(
                    [mix.cost],
                    [mix.achieved],
                    name,
                    {"symbol": shape, "size": 12, "color": palette.text},
                )
            ]
            if mix
            else []
        )
    cost = _("Cost ({currency})", currency=costing.currency) if costing.currency else _("Cost")
    return figure(
        palette,
        data,
        goal.kind,
        xaxis=axis(palette, cost, rangemode="tozero"),
        yaxis=axis(palette, effect, rangemode="tozero"),
        shapes=[level_line(palette, goal.target)],
        showlegend=True,
    )
