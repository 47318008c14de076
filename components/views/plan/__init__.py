"""The Plan view: schedule campaigns, compare them, ask for a goal, and count the cost."""

from dash import html

from models import _

from .. import sure
from ..charts import graph
from ..dates import START_DATE
from ..explore import answer, notes, r0_chart
from ..sections import titled_section
from ..view import Drawing, State, View
from . import chart, comparison, cost, goal, intervals, library, schedule
from .reading import BASELINE, read_plan


def _layout() -> html.Div:
    return html.Div(
        [
            titled_section(
                "schedule",
                _("Schedule"),
                html.Div(id="schedule-form"),
                html.Div(id="plan-chart-tools", className="tools"),
                graph("chart-plan"),
                is_announced=True,
            ),
            titled_section(
                "comparison",
                _("Compare"),
                html.Div(id="comparison-table"),
                html.Div(id="comparison-intervals"),
                html.Div(id="library"),
            ),
            titled_section("goal", _("Ask for a goal"), html.Div(id="goal-form")),
            titled_section(
                "cost",
                _("Cost"),
                html.Div(id="cost-form"),
                html.Div(id="cost-search"),
                graph("chart-cost"),
            ),
            html.Div([answer.card(), notes.card()], className="answer-row"),
            sure.place(),
            html.Div(id="resize-offer"),
        ],
        className="plan",
        key="plan",
    )


def _draw(state: State) -> Drawing:
    drawing, plan = Drawing(), read_plan(state)
    schedule.draw(drawing, state, plan)
    chart.draw(drawing, state, plan)
    comparison.draw(drawing, state, plan)
    intervals.draw(drawing, state, plan)
    library.draw(drawing, state, plan)
    cost.draw(drawing, state, plan, goal.draw(drawing, state, plan))
    answer.draw(drawing, plan.present.outcome.result, r0_chart.chosen_lever(state), state)
    sure.draw(drawing, state, r0_chart.chosen_lever(state))
    notes.draw(drawing, state, plan.present.outcome.result)
    return drawing


PLAN = View(
    id="plan",
    title=lambda: _("Plan"),
    options=(
        START_DATE,
        BASELINE,
        *(key for part in (chart, library, goal, cost) for key in part.OPTIONS),
    ),
    layout=_layout,
    draw=_draw,
)
