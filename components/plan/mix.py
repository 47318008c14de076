"""The search for the cheapest mix, carried on over several requests so that it shows progress."""

import hashlib
from typing import TYPE_CHECKING, Any

from dash import html

import models
from models import Floats, Goal, Mix, _

from ..charts import axis, empty_figure, figure, level_line, line, marks
from ..forms import amount, box, form_row
from ..palette import Palette
from ..scenario_link import replacing_campaigns
from ..view import Drawing, Figure, Progress, State
from ..widgets import action
from .goal import outcome_sentences
from .reading import level_text

if TYPE_CHECKING:
    from .cost import Costing

SEARCH, BUDGET = OPTIONS = ("cost.search", "cost.budget")
# Solves in one request, for a model at its usual time span: about a third of a second.
_ALLOWANCE = 500


def draw(drawing: Drawing, state: State, goal: Goal | None, costing: "Costing") -> None:
    link = state.link
    budget = amount(link, BUDGET, _("The budget"))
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
    found = _search(drawing, state, goal, costing, budget) if is_on and goal else []
    drawing.set("cost-search", children=[form, html.Div(found)])


def findings(drawing: Drawing, state: State, goal: Goal | None, costing: "Costing") -> list[Any]:
    """The search's answers in words, for a view that has no place for its chart."""
    if goal is None or not _is_on(state, goal, costing):
        return []
    found = _search(drawing, state, goal, costing, amount(state.link, BUDGET, _("The budget")))
    del drawing.figures["chart-cost"]
    return found


def _is_ready(state: State, goal: Goal | None, costing: "Costing") -> bool:
    return goal is not None and any(
        lever in costing.prices for lever in state.scenario.model.levers
    )


def _is_on(state: State, goal: Goal | None, costing: "Costing") -> bool:
    return _is_ready(state, goal, costing) and state.link.choice(SEARCH, ("off", "on")) == "on"


def _search(
    drawing: Drawing, state: State, goal: Goal, costing: "Costing", budget: float | None
) -> list[Any]:
    scenario = state.scenario
    # The search sets the priced levers' levels itself, so using its answer must not restart it.
    timings = {
        (
            each.parameter,
            each.start,
            each.ramp,
            each.end,
            each.fade,
            None if each.parameter in costing.prices else each.value,
        )
        for each in scenario.campaigns
    }
    timings -= {(key, 0, 0, None, 0, None) for key in costing.prices}
    problem = repr(
        (
            scenario.model.id,
            scenario.changed,
            sorted(timings, key=repr),
            goal,
            costing.prices,
            costing.discount,
            budget,
        )
    )
    name = hashlib.sha256(problem.encode()).hexdigest()[:16]
    resumed = state.progress if state.progress and state.progress.name == name else None
    usual_span = min(1, 3 * scenario.model.definition.horizon / scenario.horizon) ** 0.6
    # A new search first only shows itself, so that a drag which keeps changing it stays quick.
    allowance = max(_ALLOWANCE * usual_span, 5) if resumed else 0
    search = models.MixSearch(
        scenario,
        goal,
        costing.prices,
        costing.discount,
        memory=resumed.memory if resumed else (),
        allowance=allowance,
    )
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
    drawing.figures["chart-cost"] = _curve_figure(
        goal, costing, curve, cheapest, best, state.palette
    )
    heading = (
        _("The cheapest mix that meets the goal costs {cost}.", cost=costing.money(cheapest.cost))
        if cheapest.met
        else _(
            "No mix of the priced levers meets the goal. The nearest costs {cost}.",
            cost=costing.money(cheapest.cost),
        )
    )
    found = [_described(state, goal, heading, cheapest)]
    if best is not None:
        found.append(
            _described(
                state,
                goal,
                _("The best mix within the budget costs {cost}.", cost=costing.money(best.cost)),
                best,
            )
        )
    return found


def _described(state: State, goal: Goal, heading: str, mix: Mix) -> html.P:
    scenario = state.scenario
    levels = "; ".join(
        f"{scenario.model.quantities[key].name} {level_text(scenario, key, level)}"
        for key, level in mix.levels.items()
    )
    sentences = [
        models.as_sentence(levels) if levels else _("It raises no lever."),
        *outcome_sentences(goal, mix.achieved, mix.scenario),
    ]
    use = action(_("Use this mix"), replacing_campaigns(state.link, mix.scenario))
    return html.P([html.Strong(heading), " ", " ".join(sentences), " ", use], className="mix")


def _curve_figure(
    goal: Goal,
    costing: "Costing",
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
