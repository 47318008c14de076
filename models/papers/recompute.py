"""Recomputing each value that a paper printed, and saying whether the two agree."""

from dataclasses import dataclass

from ..base.language import _
from ..base.number_text import exact_number, format_number
from ..dynamics.equilibria import equilibria
from ..expressions.parser import parse_expression
from ..expressions.tree import evaluate_expression
from ..model.model import Model
from ..scenario.scenario import Scenario
from .named_measures import Measured, measure
from .paper import Check, CheckTable, Paper, Values, get_paper


@dataclass(frozen=True)
class Finding:
    """One value or claim that a paper `printed`, beside the one `computed` from its equations.

    The two `_text` fields are for reading. Unless it `agrees`, `reason` says why not.
    """

    table: str
    label: str
    printed: float | str
    computed: Measured
    printed_text: str
    computed_text: str
    agrees: bool
    reason: str

    @property
    def verdict(self) -> str:
        """The word "agrees" or "differs", in the reader's language."""
        return _("agrees") if self.agrees else _("differs")


def reproduce(paper: Paper | str) -> list[Finding]:
    """Recompute everything that a paper printed. `paper` is a `Paper`, or its model's id."""
    paper = get_paper(paper) if isinstance(paper, str) else paper
    return [
        _finding(paper.model, table, check) for table in paper.comparisons for check in table.checks
    ]


def claim_text(word: str) -> str:
    """A claim that is a word, such as `stable`, in the reader's language."""
    return {
        "stable": _("stable"),
        "unstable": _("unstable"),
        "marginal": _("marginal"),
        "dies out": _("dies out"),
        "can persist": _("can persist"),
        "raises": _("raises R0"),
        "lowers": _("lowers R0"),
    }[word]


def _finding(model: Model, table: CheckTable, check: Check) -> Finding:
    scenario = Scenario.from_values(model, table.values | check.values)
    printed = _printed(check, scenario)
    computed = measure(check.measure, scenario)
    agrees = _agree(printed, computed, check.tolerance)
    reasons = [] if agrees else [_(check.reason or table.reason)]
    if not agrees and (other := check.explained_by or table.explained_by):
        again = measure(check.measure, scenario.with_values(other))
        values = {"values": _values_text(model, other), "value": _text(again)}
        reasons.append(
            _("With {values}: {value}, which agrees.", **values)
            if _agree(printed, again, check.tolerance)
            else _("With {values}: {value}, which still differs.", **values)
        )
    name, *arguments = check.measure.split()
    usual_label = (
        model.quantities[arguments[0]].name
        if name == "sensitivity"
        else _values_text(model, check.values)
    )
    is_verbatim = check.formula is None and not isinstance(printed, str)
    return Finding(
        table=_(table.title),
        label=_(check.label) or usual_label,
        printed=printed,
        computed=computed,
        printed_text=exact_number(float(printed)).replace("-", "−")
        if is_verbatim
        else _text(printed),
        computed_text=_text(computed),
        agrees=agrees,
        reason=""
        if agrees
        else " ".join(filter(None, reasons)) or _("Not reproduced; the reason is not known."),
    )


def _printed(check: Check, scenario: Scenario) -> float | str:
    if check.printed is not None:
        return check.printed
    endemic = equilibria(scenario).lasting
    formula = parse_expression(check.formula or "", check.label)
    return evaluate_expression(formula, scenario.parameters | (endemic.state if endemic else {}))


def _agree(printed: float | str, computed: Measured, tolerance: float) -> bool:
    if isinstance(printed, str) or isinstance(computed, str) or computed is None:
        return printed == computed
    return abs(printed - computed) <= tolerance


def _text(value: Measured) -> str:
    if value is None:
        return _("there is none")
    if isinstance(value, str):
        return claim_text(value)
    if isinstance(value, complex):
        return f"{_text(value.real)} {'+' if value.imag > 0 else '−'} {_text(abs(value.imag))}i"
    return format_number(value, 7).replace("-", "−")


def _values_text(model: Model, values: Values) -> str:
    return ", ".join(
        f"{model.quantities[key].symbol} = {format_number(value, 6)}"
        for key, value in values.items()
    )
