"""A model's differential equations, typeset."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dash import html
from markupsafe import Markup

from models import Expression, Formulas, Model, _, internal

from ...ui.live import tag
from ...ui.mathml import Typesetter, equation, row, signed_sum, symbol


def in_people(model: Model) -> list[Any]:
    """The equation of each compartment in the model's own units, then each named term."""
    parts = internal.parts_of(model)
    return _equations(model, Typesetter(model), parts.rates, parts.terms)


def in_shares(model: Model, formulas: Formulas | None) -> list[Any]:
    """The equations in shares of the population, or the reason that they are not shown.

    `formulas` is `None` while the algebra is still being done.
    """
    if formulas is None or formulas.shares is None:
        text = (
            _("These equations are too long to read in shares.")
            if formulas
            else _("Working out the formulas…")
        )
        return [html.P(text, className="explanation")]
    shares, typeset = formulas.shares, Typesetter(model, in_shares=True)
    if not shares.is_of_the_living:
        population = model.symbols[internal.parts_of(model).population or ""]
        text = _("A bar marks a compartment's share of {population}.", population=population)
        return [
            *_equations(model, typeset, shares.rates, shares.terms),
            html.P(text, className="explanation"),
        ]
    text = _("A bar marks a compartment's share of the living total N, which grows at the rate g.")
    growth = _net(model, typeset, shares.rates, internal.parts_of(model).living)
    return [
        *_equations(model, typeset, shares.rates, shares.terms, diluted=True),
        equation(
            symbol("g"),
            row(tag("mfrac", tag("mn", "1"), symbol("N")), _derivative(symbol("N"))),
            signed_sum(growth),
        ),
        html.P(text, className="explanation"),
    ]


def _equations(
    model: Model,
    typeset: Typesetter,
    rates: Sequence[Expression],
    terms: Mapping[str, Expression],
    *,
    diluted: bool = False,
) -> list[Any]:
    lines = []
    for name in model.compartments:
        flows = _net(model, typeset, rates, [name])
        flows += [(-1, row(symbol("g"), typeset.name(name)))] if diluted else []
        lines.append(equation(_derivative(typeset.name(name)), signed_sum(flows)))
    return lines + [
        equation(typeset.name(name), typeset.formula(term)) for name, term in terms.items()
    ]


def _net(
    model: Model, typeset: Typesetter, rates: Sequence[Expression], names: Collection[str]
) -> list[tuple[int, Markup]]:
    """The flows into and out of a set of compartments, gains first."""
    flows = [
        (1 if flow.target in names else -1, typeset.formula(rate, as_summand=True))
        for flow, rate in zip(internal.parts_of(model).flows, rates, strict=True)
        if (flow.source in names) != (flow.target in names)
    ]
    return sorted(flows, key=lambda flow: -flow[0])


def _derivative(of: Markup) -> Markup:
    return tag("mfrac", row(symbol("d"), of), row(symbol("d"), symbol("t")))
