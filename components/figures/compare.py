"""“Compare levels”: a family of curves for several values of one parameter."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from dash import html
from dash.development.base_component import Component

import models
from models import InputError, Quantity, Result, Scenario, _, cached_by_language

from ..inputs.levels import MOST_LEVELS, PARAMETER, SHOW, VALUES, read_levels
from ..ui.drawing import Drawing
from ..ui.palette import Palette, nth_dash
from ..ui.problems import accepts, message_place
from ..ui.state import State
from ..ui.widgets import aria, field_id, listed, select, sets, text_box, toggle


@dataclass(frozen=True)
class Member:
    """One curve of a family: the result at one level, with its name and its look."""

    name: str
    colour: str
    result: Result
    dash: str = "solid"


def bar(*others: Component) -> html.Div:
    """The empty bar with the switch and its fields, and `others` at its far end."""
    fields = [
        select(field_id(PARAMETER), w=230, **aria(label=_("Parameter to compare"))),
        text_box(VALUES, w=260, **aria(label=_("Levels to compare"))),
        message_place(VALUES),
    ]
    return html.Div(
        [
            html.Span(id="compare-toggle"),
            html.Span(id="compare-hint", className="explanation"),
            html.Div(fields, id="compare-fields", className="tools"),
            html.Div([*others], className="tools at-end"),
        ],
        className="compare",
    )


def draw(drawing: Drawing, state: State) -> list[Member]:
    """Fill the bar, and give the family; it is empty while the comparison is off."""
    link, model = state.link, state.scenario.model
    quantity, levels, is_on = read_levels(link, model)
    drawing.include(_filled_bar(model, quantity.key, tuple(levels), is_on, PARAMETER in link))
    drawing.on_edit(PARAMETER, {VALUES: None})
    return family_of(state.scenario, quantity, levels, state.palette) if is_on else []


@cached_by_language(64)
def _filled_bar(
    model: models.Model, key: str, levels: tuple[float, ...], is_on: bool, was_on: bool
) -> Drawing:
    drawing = Drawing()
    # Turned off, it remembers its levels.
    turn_on = {SHOW: None} if was_on else {PARAMETER: key}
    switch = toggle(_("Compare levels"), is_on, sets({SHOW: "off"} if is_on else turn_on))
    hint = "" if is_on else _("Draw several levels of one parameter side by side.")
    drawing.set("compare-toggle", children=switch)
    drawing.set("compare-hint", children=hint)
    drawing.set("compare-fields", hidden=not is_on)
    names = {name: model.quantities[name].name for name in model.parameters}
    drawing.set(field_id(PARAMETER), **listed(names, key))
    drawing.set(field_id(VALUES), value="; ".join(map(models.exact_number, levels)))
    accepts(drawing, VALUES)
    return drawing


def family_of(
    scenario: Scenario, quantity: Quantity, levels: Sequence[float], palette: Palette
) -> list[Member]:
    """The scenario run at each level of a parameter, coloured from the first to the last."""
    return [
        Member(
            f"{quantity.symbol} = {models.format_number(level, 6)}",
            palette.level(index, len(levels)),
            _member_result(scenario, quantity, level),
            nth_dash(index),
        )
        for index, level in enumerate(levels)
    ]


def _member_result(scenario: Scenario, quantity: Quantity, level: float) -> Result:
    try:
        return simulate_cached(scenario.with_values({quantity.key: level}))
    except InputError as error:
        where = _(
            "At {symbol} = {level}:", symbol=quantity.symbol, level=models.exact_number(level)
        )
        raise type(error)(error.code, VALUES, f"{where} {error.message}") from None


@lru_cache(maxsize=4 * MOST_LEVELS)
def simulate_cached(scenario: Scenario) -> Result:
    """`models.simulate`, cached, since dragging the compared parameter changes no member."""
    return models.simulate(scenario).lightened()
