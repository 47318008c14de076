"""A model file as forms. It need not be valid: each problem is shown under its row."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from dash import html

import models
from models import ModelError, ModelProblem, _

from ...ui.drawing import Drawing
from ...ui.forms import box, choice, form_row
from ...ui.widgets import action, aria, field_id, icon_button, sets, toggle
from .edits import ADD, NONE, PREFIX, REMOVE, SHARE, TABLES

_MOST_ROWS = 120


def model_forms(drawing: Drawing, text: str, problems: list[ModelProblem]) -> list[Any] | None:
    """A model file's text as forms; `None` if it is too long or its tables cannot be read."""
    try:
        file = models.read_tables(text)
    except ModelError:
        return None
    rows = {table: _rows(file, table) for table in TABLES}
    if None in rows.values() or sum(len(each or ()) for each in rows.values()) > _MOST_ROWS:
        return None
    top = _Row(drawing, file, "top.0", "", file, problems)
    parts: list[Any] = [form_row(*_about(top))]
    for table, (title, explanation, adding, fields) in _sections().items():
        listed = [
            _Row(drawing, file, f"{table}.{index}", f"{table}.{name}.", entry, problems).drawn(
                fields
            )
            for index, (name, entry) in enumerate(rows[table] or ())
        ]
        parts += [
            html.H3(title),
            html.P(explanation, className="explanation"),
            html.Div(listed, className="rows"),
            html.Div(_messages([each for each in problems if each.field == table])),
            action(adding, {ADD: table}),
        ]
    return parts


def _rows(file: dict[str, Any], table: str) -> list[tuple[str, dict[str, Any]]] | None:
    written = file.get(table, [] if table == "flows" else {})
    if not isinstance(written, list if table == "flows" else dict):
        return None
    pairs = written.items() if isinstance(written, dict) else enumerate(written)
    rows = [(str(name), {"formula": each} if table == "terms" else each) for name, each in pairs]
    if not all(isinstance(entry, dict) for _name, entry in rows):
        return None
    return [(name, entry | {"id": name}) for name, entry in rows]


def _messages(problems: list[ModelProblem]) -> list[html.P]:
    return [
        html.P(each.message, className="field-message" if each.is_error else "caution")
        for each in problems
    ]


class _Row:
    """One row of a model file's table, which makes its own fields.

    `path` names the row in the link's `edit.` keys. `place` names it in a `ModelProblem`.
    """

    def __init__(
        self,
        drawing: Drawing,
        file: dict[str, Any],
        path: str,
        place: str,
        entry: dict[str, Any],
        problems: list[ModelProblem],
    ) -> None:
        self.file, self.entry = file, entry
        self._drawing, self._path, self._place = drawing, path, place
        self._problems = [each for each in problems if f"{each.field}.".startswith(place)]

    def drawn(self, fields: Callable[["_Row"], list[Any]]) -> html.Div:
        name = self.text("id")
        if self._path.startswith("flows"):
            name = _("Flow {number}", number=int(name) + 1)
        remove = icon_button("remove", _("Remove {name}", name=name), **sets({REMOVE: self._path}))
        content = [form_row(*fields(self), remove), *_messages(self._problems)]
        return html.Div(content, role="group", key=self._path, **aria(label=name))

    def text(self, key: str, default: str = "") -> str:
        value = self.entry.get(key, default)
        if isinstance(value, float) and math.isfinite(value):
            return models.exact_number(value)
        return value if isinstance(value, str) else str(value)[:500]

    def box(self, key: str, label: str, width: int, **props: Any) -> Any:
        field = box(self._drawing, self._key(key), self.text(key), label, width, **props)
        return self._marked(key, field)

    def formula(self, key: str, label: str, width: int, example: str) -> Any:
        return self.box(key, label, width, className="formula", placeholder=example)

    def choice(
        self, key: str, label: str, width: int, labels: Mapping[str, str], now: str = ""
    ) -> Any:
        now = now or self.text(key) or NONE
        offered = {**labels, now: labels.get(now, now)}
        return self._marked(key, choice(self._drawing, self._key(key), offered, now, label, width))

    def switch(self, key: str, label: str) -> html.Button:
        is_on = self.entry.get(key) is True
        return toggle(label, is_on, sets({self._key(key): NONE if is_on else "on"}))

    def names(self, table: str, nothing: str) -> dict[str, str]:
        return {NONE: nothing} | {name: name for name in self.file.get(table, ()) if name}

    def _key(self, key: str) -> str:
        return f"{PREFIX}{self._path}.{key}"

    def _marked(self, key: str, field: Any) -> Any:
        place = self._place.rstrip(".") if key == "formula" else self._place + key
        if any(each.is_error and each.field == place for each in self._problems):
            self._drawing.set(field_id(self._key(key)), error=True)
        return field


def _about(row: _Row) -> list[Any]:
    units: dict[str, str] = {each: models.time_unit_name(each) for each in reversed(models.DAYS)}
    units["time"] = models.time_unit_name("time")
    sizes = {NONE: _("As they look"), "true": _("People"), "false": _("Shares or other units")}
    stated = row.text("counts_people").lower()
    return [
        row.box("title", _("Title"), 230),
        row.box("id", _("Id"), 130),
        row.choice("time_unit", _("Time is in"), 110, units, row.text("time_unit", "time")),
        row.box("horizon", _("Time span"), 90),
        row.choice(
            "population", _("The population's size"), 150, row.names("parameters", _("None"))
        ),
        row.choice("counts_people", _("Sizes are"), 190, sizes, stated),
        row.box("description", _("Description"), 290),
        row.box("citation", _("Source"), 250),
    ]


def _compartment(row: _Row) -> list[Any]:
    roles = {
        NONE: _("Not infected"),
        "infected": _("Infected, not yet infectious"),
        "infectious": _("Infectious"),
    }
    return [
        row.box("id", _("Id"), 76),
        row.box("label", _("Name"), 170),
        row.formula("initial", _("Starting value"), 170, "0"),
        row.choice("role", _("Role"), 215, roles),
        row.switch("vector", _("Vector")),
    ]


def _parameter(row: _Row) -> list[Any]:
    units = {
        NONE: _("Number"),
        SHARE: _("Share"),
        "rate": _("Rate"),
        "per-pair": _("Rate per pair"),
        "inflow": _("Arrivals"),
        "population": _("Population"),
        "duration": _("Duration"),
        "ratio": _("Ratio"),
    }
    return [
        row.box("id", _("Id"), 76),
        row.box("label", _("Name"), 170),
        row.box("symbol", _("Symbol"), 56),
        row.formula("default", _("Default"), 90, "0.1"),
        row.choice("unit", _("Kind"), 112, units, SHARE if row.entry.get("share") is True else ""),
        row.box("max", _("Slider to"), 96),
        row.switch("campaign", _("Campaign")),
    ]


def _term(row: _Row) -> list[Any]:
    return [row.box("id", _("Id"), 76), row.formula("formula", _("Formula"), 540, "k * I / N")]


def _flow(row: _Row) -> list[Any]:
    return [
        row.choice("from", _("Out of"), 90, row.names("compartments", _("Birth"))),
        row.choice("to", _("Into"), 90, row.names("compartments", _("Death"))),
        row.formula("rate", _("Rate"), 270, "k * I"),
        row.switch("infection", _("Infection")),
        row.switch("disease_death", _("Disease death")),
    ]


def _sections() -> dict[str, tuple[str, str, str, Callable[[_Row], list[Any]]]]:
    """For each table: its title, an explanation, its button's label and a row's fields."""
    rates = _(
        "A rate is how many move in one unit of time. It may use + - * /, ** for a power, "
        "{functions} and the time t.",
        functions=", ".join(models.FUNCTIONS),
    )
    return {
        "compartments": (
            _("Compartments"),
            _("Mark mosquitoes and the like as vectors, so that totals count people alone."),
            _("Add a compartment"),
            _compartment,
        ),
        "parameters": (
            _("Parameters"),
            _("Each gets a slider. For one marked as a campaign, EpiDial finds the level needed."),
            _("Add a parameter"),
            _parameter,
        ),
        "terms": (
            _("Terms"),
            _("A term names a formula, so that several rates can use it."),
            _("Add a term"),
            _term,
        ),
        "flows": (_("Flows"), rates, _("Add a flow"), _flow),
    }
