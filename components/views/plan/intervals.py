"""The comparison again, with intervals from the same draws in every scenario."""

from dataclasses import replace
from typing import Any

from dash import html

import models
from models import N_, PairedComparison, _, internal

from ...answer.confidence import interval_text, percent
from ...inputs.plan import Plan, read_plan
from ...inputs.uncertainty import is_uncertain, read_sampling
from ...ui.drawing import Drawing
from ...ui.long_work import Job, Shown
from ...ui.state import State
from ...ui.tables import table


def draw(drawing: Drawing, state: State, plan: Plan) -> None:
    """Give the job its place, if there is something to compare and some value is uncertain."""
    is_wanted = len(plan.rows) > 1 and is_uncertain(state.link)
    content = [html.H3(_("With the uncertainty")), INTERVALS.place(state)] if is_wanted else None
    drawing.set("comparison-intervals", children=content)


def _read(state: State) -> dict[str, Any]:
    baseline, *others = read_plan(state).rows
    # The draws are about the baseline's values, and move from there for each other scenario.
    sampling = read_sampling(replace(state, scenario=baseline.scenario))
    return {
        "baseline": baseline.scenario,
        "scenarios": [row.scenario for row in others],
        "spread": sampling.spread,
        "runs": sampling.runs,
        "seed": sampling.seed,
        "names": [row.name for row in (baseline, *others) if row.key.startswith("s")],
    }


def _work(names: list[str], **arguments: Any) -> PairedComparison:
    """The names are among the arguments only so that a new one makes the result out of date."""
    return models.paired_comparison(**arguments)


def _show(state: State, found: PairedComparison) -> Shown:
    model, later = state.scenario.model, found.baseline.long_run
    outcomes = [found.baseline, *found.results]
    columns: dict[str, Any] = {
        _("Infections"): lambda each: interval_text(each.infections),
        _("Averted"): lambda each: interval_text(each.infections_averted),
    }
    if later and any(each.probability_postpones for each in outcomes):
        span = models.format_span(later.scenario.horizon, model.time_unit)
        columns[_("Still averted after {span}", span=span)] = lambda each: interval_text(
            each.long_run.infections_averted
        )
    columns[_("Chance that it averts any")] = lambda each: percent(
        min(each.probability_averts, (each.long_run or each).probability_averts)
    )
    against_baseline = len(columns) - 1
    columns[_("Peak")] = lambda each: interval_text((each.long_run or each).peak)
    if internal.parts_of(model).has_disease_deaths:
        columns[_("Deaths averted")] = lambda each: interval_text(each.deaths_averted)
    plan = read_plan(state)
    rows = [
        [row.name, *(cell(outcome) for cell in columns.values())]
        for row, outcome in zip(plan.rows, outcomes, strict=True)
    ]
    rows[0][2 : 2 + against_baseline] = ["–"] * against_baseline
    about = _(
        "Each range holds 95% of {runs} draws. Every scenario gets the same draws, so what they "
        "have in common cancels out of what is averted.",
        runs=models.format_number(found.runs),
    )
    notes = [note.message for note in found.notes] + [
        f"{row.name}: {note.message}"
        for row, outcome in zip(plan.rows, outcomes, strict=True)
        for note in outcome.notes
    ]
    return Shown(
        [
            table([_("Scenario"), *columns], rows, "numbers stacked"),
            html.P(about, className="explanation"),
            *(html.P(text, className="caution") for text in notes),
        ]
    )


INTERVALS = Job("intervals", N_("Work out the intervals"), _read, _work, _show, is_automatic=True)
