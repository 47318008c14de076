"""R0 and the verdict, at the top of the view."""

from dash import html

import models
from models import Model, Result, _, cached_by_language

from ..verdict import advice, outlook, spread_sentence, starts_on_the_other_side, totals_sentence
from ..view import Drawing
from ..widgets import ANNOUNCED, action


def card() -> html.Section:
    number = html.Div(
        [
            html.Span(id="r0-name", className="r0-name", **ANNOUNCED),
            html.Span(id="r0-value", **ANNOUNCED),
            html.Span(id="r0-outlook", className="r0-outlook"),
        ],
        className="r0",
        title=_("R0 is how many people one case infects where nobody else has the disease."),
    )
    verdict = html.Div(
        [
            html.P(
                [
                    html.Span(id="verdict-spread", **ANNOUNCED),
                    " ",
                    html.Span(id="verdict-start", **ANNOUNCED),
                ]
            ),
            html.P([html.Span(id="verdict-advice", **ANNOUNCED), html.Span(id="verdict-action")]),
            html.P(id="verdict-totals", className="totals"),
        ],
        id="verdict",
    )
    return html.Section([number, verdict], id="answer")


def draw(drawing: Drawing, result: Result, lever: str | None) -> None:
    r0 = result.r0
    kind, word = outlook(result)
    drawing.set("answer", className=f"card answer {kind}")
    drawing.set("r0-value", children="–" if r0 is None else models.format_r0(r0))
    drawing.set(
        "r0-name", children=_("R0 without the schedule") if result.scenario.campaigns else "R0"
    )
    drawing.set("r0-outlook", children=word)
    drawing.set("verdict-spread", children=spread_sentence(result))
    drawing.set("verdict-start", children=starts_on_the_other_side(result))
    totals = totals_sentence(result)
    drawing.set(
        "verdict-totals",
        children=_("With the schedule: {totals}", totals=totals)
        if result.scenario.campaigns
        else totals,
    )
    told = advice(result, lever)
    button = told.change and _set_button(result.scenario.model, *told.change)
    drawing.set("verdict-advice", children=told.text)
    drawing.set("verdict-action", children=button)


@cached_by_language(128)
def _set_button(model: Model, key: str, level: str) -> html.Button:
    symbol = model.quantities[key].symbol
    return action(_("Set {symbol} to {level}", symbol=symbol, level=level), {key: level})
