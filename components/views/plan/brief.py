"""The brief: one page to print, with the question, the answer and all that they rest on."""

from typing import Any

from dash import html

from models import _, as_sentence, format_number

from ...answer import confidence
from ...answer.advice import advice
from ...answer.campaigns import campaign_text
from ...answer.fit import fit_cautions
from ...answer.grounds import fit_sentences, range_sentences, result_warnings
from ...answer.headline import headline
from ...answer.verdict import spread_sentence, start_sentence, totals_sentence
from ...figures.common import graph
from ...figures.r0_chart import chosen_lever
from ...figures.timeline import plan_figure
from ...inputs.costing import read_costing
from ...inputs.fit import is_falling
from ...inputs.plan import Plan, read_plan
from ...inputs.uncertainty import is_uncertain
from ...link.packed_model import DRAFT, draft_warning
from ...link.scenarios import clean_name
from ...ui.drawing import Drawing
from ...ui.forms import box, form_row
from ...ui.palette import PALETTES
from ...ui.state import State
from ...ui.tables import table
from ...ui.widgets import action, does
from ..contract import View
from . import mix
from .comparison import cautions, comparison_cells
from .cost import cost_sentences, price_sentences
from .goal import Worded, answer_or_job, read_question
from .library import NAME

QUESTION = "brief.question"


def _layout() -> html.Div:
    sheet = [html.Div(id="brief-top"), graph("chart-brief"), html.Div(id="brief-rest")]
    return html.Div(
        [html.Div(id="brief-tools", className="unprinted"), html.Article(sheet, id="sheet")],
        className="brief",
        key="brief",
    )


def _draw(state: State) -> Drawing:
    drawing, plan = Drawing(), read_plan(state)
    link, scenario, model = state.link, state.scenario, state.scenario.model
    usual = (
        _("How many infections does this plan avert?")
        if plan.is_scheduled
        else _("How strong must a campaign be to stop this disease?")
    )
    question = link.get(QUESTION, "").strip()[:200]
    tools = form_row(
        box(drawing, QUESTION, question, _("Your question"), 420, placeholder=usual),
        html.Button(_("Print or save as PDF"), className="button action", **does("print")),
        action(_("Back to the plan"), {"view": "plan"}),
    )
    paragraphs: list[Any] = [*map(_paragraph, _answers(state, plan))]
    asked, costing = read_question(state, plan), read_costing(state)
    if asked:
        reply = answer_or_job(state, plan, asked)
        paragraphs.append(_paragraph(reply.sentences) if isinstance(reply, Worded) else reply)
    searching = mix.place(state, plan, asked.goal if asked else None, costing)
    if searching is not None:
        paragraphs.append(searching)
    if warned := [draft_warning()] * (DRAFT in link) + fit_cautions(state):
        paragraphs.append(html.P(" ".join(warned), className="caution"))
    # The present plan's warnings are in the first paragraph.
    others = [row for row in plan.rows if row is not plan.present] if len(plan.rows) > 1 else []
    notes = plan.present.outcome.result.notes
    warnings = result_warnings(plan.present.outcome.result)
    # Smaller type where there is more to fit on the page.
    amount = sum(1 + len(row.scenario.campaigns) for row in plan.rows) + len(paragraphs)
    amount += 0 if searching is None else mix.paragraph_count(state, costing) - 1
    drawing.set("sheet", className="sheet" + " full" * (amount > 7) + " crowded" * (amount > 16))
    title = " · ".join(filter(None, ["EpiDial", model.title, clean_name(link.get(NAME, ""))]))
    drawing.set("brief-tools", children=tools)
    drawing.set(
        "brief-top",
        children=[html.P(title, className="kicker"), html.H2(question or usual), *paragraphs],
    )
    # Paper is white, whatever the screen is.
    drawing.figures["chart-brief"] = plan_figure(plan, PALETTES["light"])
    values = "; ".join(
        f"{each.name} {format_number(scenario.values[key], 6)}"
        + ("" if each.kind in ("share", "ratio") else f" {each.unit}")
        for key, each in model.quantities.items()
    )
    address = f"{state.address}?{link.changed({'view': 'plan'})}"
    drawing.set(
        "brief-rest",
        children=[
            table(*comparison_cells(plan), "stacked") if len(plan.rows) > 1 else None,
            cautions(plan, others),
            html.H3(_("Assumptions")),
            html.P(f"{model.description} {as_sentence(values)}"),
            html.P(
                " ".join(
                    campaign_text(scenario, each, plan.calendar) for each in scenario.campaigns
                )
            ),
            html.P(" ".join(price_sentences(scenario, costing))),
            html.H3(_("Caveats")),
            html.Ul(
                [html.Li(note.message, className="caution" * (note in warnings)) for note in notes]
            ),
            html.H3(_("Source and link")),
            html.P(model.citation),
            html.A(address, href=address, className="address"),
        ],
    )
    return drawing


def _paragraph(sentences: list[str]) -> html.P:
    first, *rest = sentences
    return html.P([html.Strong(first), " ", " ".join(rest)])


def _answers(state: State, plan: Plan) -> list[list[str]]:
    """The sentences of a paragraph each for the plan, any fit, any ranges and the cost."""
    scenario, result = state.scenario, plan.present.outcome.result
    if plan.is_scheduled:
        paragraphs = [headline(plan)]
    elif scenario.campaigns or is_falling(state):
        # R0 and its advice speak of the start, before the campaigns or the fall in the counts.
        paragraphs = [[_("With no new action: {totals}.", totals=totals_sentence(result))]]
    else:
        paragraphs = [
            [
                spread_sentence(result),
                start_sentence(result),
                advice(result, chosen_lever(state)).text,
                as_sentence(totals_sentence(result)),
            ]
        ]
    if fitted := fit_sentences(state):
        paragraphs.append(fitted)
    if is_uncertain(state.link):
        paragraphs.append(
            [*confidence.sentences(state, chosen_lever(state))[0], *range_sentences(state)]
        )
    if scenario.campaigns and (costing := read_costing(state)).prices:
        paragraphs.append(cost_sentences(plan, costing, is_alone=False))
    return paragraphs


BRIEF = View(
    id="brief",
    title=lambda: _("Brief"),
    options=(QUESTION,),
    layout=_layout,
    draw=_draw,
    uses_sidebar=False,
    is_listed=False,
)
