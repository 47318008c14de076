"""Results as tables, for CSV and XLSX."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache

import numpy as np

import models
from models import Floats, Model, Scenario, _, internal

from ..answer.campaigns import campaign_text
from ..answer.fit import fit_cautions
from ..answer.grounds import fit_sentences, range_sentences, result_warnings
from ..answer.headline import warnings
from ..inputs.costing import read_costing
from ..inputs.fit import FIT_KEYS
from ..inputs.plan import Plan, Row, read_plan
from ..link.dates import START_DATE, Calendar
from ..link.query import MODEL_KEYS
from ..ui.state import State
from ..views.plan.comparison import difference_text
from .xlsx import Cell, Curves, Table, workbook_bytes

_MOST_ROWS = 40_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def series_table(scenario: Scenario, calendar: Calendar) -> Table:
    """The scenario over time, with each scheduled parameter. Headings are ids, for programs."""
    curves = _curves(scenario, calendar)
    return [curves.headings, *curves.rows()]


def _curves(scenario: Scenario, calendar: Calendar) -> Curves:
    result = models.simulate(scenario)
    result = result if scenario.times is not None else result.at(_regular_times(scenario.horizon))
    scheduled = {
        each.parameter: scenario.schedule.values_at(each.parameter, result.time)
        for each in scenario.campaigns
    }
    numbers = (
        result.series
        | {"infections": result.infections, "r_effective": result.r_effective}
        | scheduled
    )
    dates = _dates(calendar, tuple(result.time.tolist())) if calendar.start else None
    headings = ["time", *(["date"] if dates else []), *numbers]
    return Curves(headings, np.column_stack([result.time, *numbers.values()]), dates)


@lru_cache(maxsize=1)
def _dates(calendar: Calendar, times: tuple[float, ...]) -> tuple[date | None, ...]:
    """Cached, since the sheets of a workbook share them."""
    return tuple(map(calendar.date_at, times))


def comparison_table(state: State, plan: Plan) -> Table:
    """A row for each compared scenario, with its outcomes, cost and warnings. Headings are ids."""
    costing = read_costing(state)
    headings = [
        "scenario",
        "differs",
        *plan.baseline.outcome.figures(),
        *(["cost", "cost_per_infection_averted"] if costing.prices else []),
        "notes",
        *plan.baseline.outcome.long_figures(),
    ]
    rows = [
        [
            row.name,
            difference_text(plan, row),
            *row.outcome.figures().values(),
            *(
                [costing.cost(row, plan), costing.per_infection(row, plan)]
                if costing.prices
                else []
            ),
            " ".join(all_warnings(state, plan, row)),
            *row.outcome.long_figures().values(),
        ]
        for row in plan.rows
    ]
    return [headings, *rows]


def all_warnings(state: State, plan: Plan, row: Row) -> list[str]:
    """A row's warnings on the comparison, cost, curves and fit: a file travels without the page."""
    costing, told = read_costing(state), {note.code for note in row.outcome.notes}
    notes = [note for note in result_warnings(row.outcome.result) if note.code not in told]
    notes += costing.notes(row, plan) if costing.prices else []
    return [*warnings(plan, row), *(note.message for note in notes), *fit_cautions(state)]


def curve_warnings(state: State) -> list[str]:
    """The warnings on the present scenario alone, whatever it is compared with."""
    alone = replace(state, link=state.link.only({*MODEL_KEYS, START_DATE, *FIT_KEYS}))
    plan = read_plan(alone)
    return all_warnings(alone, plan, plan.present)


def assumptions_table(state: State, plan: Plan, address: str) -> Table:
    """All that the results rest on: the model, values, campaigns, prices, fit and link."""
    scenario, model, costing = state.scenario, state.scenario.model, read_costing(state)
    result = plan.present.outcome.result
    rows: Table = [
        [_("Assumption"), _("Value"), _("Unit"), _("Default"), _("Meaning")],
        [_("Model"), model.title],
        [_("Source"), model.citation],
    ]
    rows.append([_("R0, without the schedule"), result.r0])
    rows += [
        [each.name, scenario.values[key], each.unit, each.default, each.meaning]
        for key, each in model.quantities.items()
    ]
    rows += [[_("Start date"), plan.calendar.start]] if plan.calendar.start else []
    rows += [
        [row.name, campaign_text(row.scenario, each, plan.calendar)]
        for row in plan.rows
        for each in row.scenario.campaigns
    ]
    for key, price in costing.prices.items():
        name = model.quantities[key].name
        shape = _("Times the level squared.") if price.rising else _("Times the level.")
        rows.append([_("Fixed cost of {name}", name=name), price.fixed, costing.currency])
        rows.append(
            [
                _("Running cost of {name}", name=name),
                price.running,
                f"{costing.currency} {models.per_time(model.time_unit)}".strip(),
                None,
                shape,
            ]
        )
    rows += [[_("The discount"), costing.discount]] if costing.prices else []
    rows += [[_("The fit"), text] for text in (*fit_sentences(state), *fit_cautions(state))]
    rows += [[_("Uncertainty"), text] for text in range_sentences(state)]
    return [*rows, *([note.title, note.message] for note in result.notes), [_("Link"), address]]


def as_csv(table: Table) -> str:
    """A table as CSV. Text that starts like a formula gets an apostrophe, so that it is not run."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in table:
        internal.check_time()
        writer.writerow(map(_csv_cell, row))
    return text.getvalue()


def csv_bytes(table: Table) -> bytes:
    """A table as a CSV file that Excel can open."""
    # Excel reads UTF-8, and so Thai, only after a byte-order mark.
    return as_csv(table).encode("utf-8-sig", "replace")


def workbook(state: State, address: str) -> bytes:
    """An Excel file of the curves, comparison and assumptions. `address` is the page's link."""
    plan, model = read_plan(state), state.scenario.model

    def curves(scenario: Scenario) -> Curves:
        found = _curves(scenario, plan.calendar)
        return replace(found, headings=_headings(model, found.headings))

    ids, *compared = comparison_table(state, plan)
    sheets: dict[str, Table | Curves] = {
        _("Over time"): curves(state.scenario),
        _("Comparison"): [_headings(model, ids), *compared],
        _("Assumptions"): assumptions_table(state, plan, address),
    }
    # A sheet's name cannot hold every character, so the comparison's row number stands for it.
    sheets |= {
        _("Scenario in row {number}", number=number): curves(row.scenario)
        for number, row in enumerate(plan.rows, 2)
        if row.scenario != state.scenario
    }
    return workbook_bytes(sheets)


def _headings(model: Model, ids: Sequence[Cell]) -> Sequence[Cell]:
    """Headings for people. The ids are English words, so any other language puts its own first."""
    if models.current_language() == "en":
        return ids
    words: dict[Cell, str] = {
        "time": _("Time"),
        "date": _("Date"),
        "r_effective": _("Effective R"),
        "scenario": _("Scenario"),
        "differs": _("What differs"),
        "infections": _("Infections"),
        "infections_averted": _("Averted"),
        "share_averted": _("Share of infections averted"),
        "deaths": _("Deaths"),
        "deaths_averted": _("Deaths averted"),
        "peak": _("Peak"),
        "peak_time": _("Time of the peak"),
        "peak_delay": _("Peak delay"),
        "below_one_time": _("Fewer than one infected"),
        "cost": _("Cost"),
        "cost_per_infection_averted": _("Per infection averted"),
        "notes": _("Keep in mind"),
    }
    words |= {
        f"long_run_{name}": _("{figure}, past the time span", figure=words[name])
        for name in (
            "infections",
            "infections_averted",
            "share_averted",
            "peak",
            "peak_time",
            "peak_delay",
        )
    }
    words["long_run_until"] = _("Counted until")
    words |= {key.removeprefix("initial."): each.label for key, each in model.quantities.items()}
    return [f"{words[each]} ({each})" if each in words else each for each in ids]


def _regular_times(horizon: float) -> Floats:
    """A row for each unit of time, or a power of ten of it if that is too few or too many."""
    step = (
        1.0
        if 50 <= horizon <= _MOST_ROWS
        else 10.0 ** max(math.floor(math.log10(horizon)) - 2, -300)
    )
    times = step * np.arange(math.ceil(horizon / step))
    if step != 1:
        times = np.array([float(f"{each:.12g}") for each in times])
    return np.append(times[times < horizon], horizon)


def _finite(cell: Cell) -> Cell:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
    return f"{cell:.10g}" if isinstance(cell, float) and math.isfinite(cell) else _finite(cell)
