"""R0 and the verdict, at the top of the view."""

from dash import html

import models
from models import Model, Result, _, cached_by_language

from ..inputs.fit import fit_in_use, is_falling
from ..ui.drawing import Drawing
from ..ui.state import State
from ..ui.widgets import ANNOUNCED, action
from .advice import Advice, advice
from .fit import trend_sentence
from .verdict import outlook, r0_name, spread_sentence, start_sentence, totals_sentence


def card() -> html.Section:
    """The empty card for R0 and the verdict, which `draw` fills."""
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


def draw(drawing: Drawing, result: Result, lever: str | None, state: State | None = None) -> None:
    """Fill the card with R0, the verdict, the totals and the advice for `lever`.

    Given `state`, it also tells the trend of a fit that is in use.
    """
    r0, fitted = result.r0, state and fit_in_use(state)
    kind, word = outlook_now(result, state)
    name, spread, start = r0_name(result), spread_sentence(result), start_sentence(result)
    if state and fitted and fitted.is_intact and kind != "stops":
        if is_falling(state):
            name, spread, start = _("R0 at the start"), trend_sentence(state), _of_the_past(result)
        else:
            start = f"{trend_sentence(state)} {start}".strip()
    told = Advice("") if state and is_falling(state) else advice(result, lever)
    drawing.set("answer", className=f"card answer {kind}")
    drawing.set("r0-value", children="–" if r0 is None else models.format_r0(r0))
    drawing.set("r0-name", children=name)
    drawing.set("r0-outlook", children=word)
    drawing.set("verdict-spread", children=spread)
    drawing.set("verdict-start", children=start)
    totals = totals_sentence(result)
    drawing.set(
        "verdict-totals",
        children=_("With the schedule: {totals}", totals=totals)
        if result.scenario.campaigns
        else totals,
    )
    button = told.change and _set_button(result.scenario.model, *told.change)
    drawing.set("verdict-advice", children=told.text)
    drawing.set("verdict-action", children=button)


def outlook_now(result: Result, state: State | None) -> tuple[str, str]:
    """`verdict.outlook`, unless a fit's counts have since shown a fall."""
    kind, word = outlook(result)
    return (
        ("past", _("Falling now"))
        if state and kind != "stops" and is_falling(state)
        else (kind, word)
    )


def _of_the_past(result: Result) -> str:
    if result.r0 is None:
        return ""
    return _("R0 describes the start of the outbreak, before immunity or any campaign slowed it.")


@cached_by_language(128)
def _set_button(model: Model, key: str, level: str) -> html.Button:
    symbol = model.quantities[key].symbol
    return action(_("Set {symbol} to {level}", symbol=symbol, level=level), {key: level})
