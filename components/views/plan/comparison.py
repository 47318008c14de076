"""The table of scenarios against the baseline."""

from typing import Any

from dash import html

import models
from models import _, format_number, internal

from ...answer.campaigns import campaign_text, level_text
from ...answer.headline import warnings
from ...inputs.plan import BASELINE, Plan, Row
from ...link.scenarios import CAMPAIGN_KEY, link_of, without_prefix
from ...ui.drawing import Drawing
from ...ui.forms import choice, form_row
from ...ui.sections import say
from ...ui.state import State
from ...ui.tables import signed, table
from ...ui.widgets import action, icon_button, sets
from .goal_campaign import changes_to_keep_goal
from .library import NAME


def draw(drawing: Drawing, state: State, plan: Plan) -> None:
    """Fill the Compare section: which scenario is best, the table, and the choice of baseline."""
    say(drawing, "comparison", _best_sentence(plan))
    headings, cells = comparison_cells(plan)
    is_named = link_of(state.scenario) in (link_of(each.scenario) for each in plan.named)
    rows = [
        [*each, _buttons(state, plan, row, is_named)]
        for each, row in zip(cells, plan.rows, strict=True)
    ]
    baseline = (
        form_row(choice(drawing, BASELINE, plan.baselines, plan.baseline.key, _("Baseline")))
        if len(plan.baselines) > 1
        else None
    )
    drawing.set(
        "comparison-table",
        children=[
            table([*headings, ""], rows, "outcomes stacked"),
            cautions(plan, plan.rows),
            baseline,
        ],
    )


def cautions(plan: Plan, rows: list[Row]) -> html.Div:
    """The warnings that must stand beneath the table, less the peaks that it gives already."""
    lines, fractions = [], []
    for row in rows:
        said = " ".join(warnings(plan, row))
        shorter = said.replace(row.later.peak_sentence(plan.calendar.moment), "").strip() or said
        lines += [(row.name, shorter)] if said else []
        fractions += [row.name] if shorter != said and row.later.own.peaks_from_a_fraction else []
    if fractions:
        text = _(
            "That wave grows from less than one person, so it needs a case that lingers or is "
            "brought in."
        )
        lines.append((", ".join(fractions), text))
    return html.Div(
        [html.P([html.Strong(f"{name}: "), text], className="caution") for name, text in lines]
    )


def _later_time(plan: Plan) -> float | None:
    """One time by which to count every row, if the time span's own counts would mislead."""
    if not any(row.later.gain_sentence() or row.later.is_flattered for row in plan.rows):
        return None
    time = max(row.later.lasts_until for row in plan.rows)
    return time if time > plan.present.scenario.horizon else None


def _best_sentence(plan: Plan) -> str:
    others, time = plan.rows[1:], _later_time(plan)
    if len(others) < 2:
        return _("Keep a plan under a name, then change it, to compare up to six.")
    counted = time or plan.present.scenario.horizon
    best = max(others, key=lambda row: row.later.averted_by(counted) or 0)
    most = best.later.averted_by(counted) or 0
    values = {"name": best.name, "count": format_number(most)}
    is_tied = sum((row.later.averted_by(counted) or 0) > 0.999 * most for row in others) > 1
    if is_tied and (best.later.share_by(counted) or 0) >= 0.005:
        return _("The best of these avert about as many: {count} infections.", **values)
    if time is None and best.outcome.infections_averted > 0:
        return _("“{name}” averts the most: {count} infections.", **values)
    if time is None or all(row.outcome.infections_averted <= 0 for row in others):
        return _("None of these averts any infections against the baseline.")
    if (best.later.share_by(time) or 0) < 0.005:
        return _("These only postpone infections: past the time span, hardly any stay averted.")
    span = models.format_span(time, plan.present.scenario.model.time_unit)
    return _("“{name}” averts the most: {count} infections in {span}.", span=span, **values)


def comparison_cells(plan: Plan) -> tuple[list[str], list[list[str]]]:
    """Headings and rows to read. A column that says nothing for this model is left out."""
    model = plan.present.scenario.model
    unit = models.time_unit_name(model.time_unit)
    columns: dict[str, Any] = {
        _("Scenario"): lambda row: row.name,
        _("What differs"): lambda row: difference_text(plan, row),
        _("Infections"): lambda row: format_number(row.outcome.infections),
    }
    time, usual = _later_time(plan), plan.baseline.outcome
    in_span = _(
        "Averted in {span}", span=models.format_span(plan.present.scenario.horizon, model.time_unit)
    )
    columns[in_span if time else _("Averted")] = lambda row: _saved(
        row.outcome.infections_averted, usual.infections
    )
    if time:
        heading = _("Still averted after {span}", span=models.format_span(time, model.time_unit))
        columns[heading] = lambda row: _saved(row.later.averted_by(time), usual.infections)
    if internal.parts_of(model).has_disease_deaths:
        columns[_("Deaths averted")] = lambda row: _saved(row.outcome.deaths_averted, usual.deaths)
    columns[_("Peak")] = _peak_text
    columns[_("Peak delay ({unit})", unit=unit)] = lambda row: _or_dash(row.later.peak_delay, 2)
    if plan.present.scenario.counts_people:
        columns[_("Fewer than one infected")] = lambda row: _below_one_text(plan, row)
    return [*columns], [[cell(row) for cell in columns.values()] for row in plan.rows]


def _saved(count: float | None, usual: float) -> str:
    """A count averted, as text. A trace, such as 0.00004 of 990, reads as none."""
    is_trace = count is not None and abs(count) < min(1e-5 * usual, 0.01)
    return "0" if is_trace else _or_dash(count, 3)


def _or_dash(value: float | None, digits: int) -> str:
    return "–" if value is None else signed(value, digits)


def _peak_text(row: Row) -> str:
    run = row.later.own
    peak = format_number(run.peak)
    if run.is_rising and not run.has_crest:
        return _("{peak}, and rising", peak=peak)
    return _("{peak}, after the time span", peak=peak) if run.peaks_later else peak


def _below_one_text(plan: Plan, row: Row) -> str:
    time, run = row.outcome.below_one_time, row.later.own
    if time is None:
        return _("not in this span")
    moment = plan.calendar.moment(time)
    return _("{moment}, but it returns", moment=moment) if run.returns_after(time) else moment


def difference_text(plan: Plan, row: Row) -> str:
    """Just the values and campaigns that are not the same in every scenario."""
    scenario, scenarios = row.scenario, [each.scenario for each in plan.rows]
    values = [
        models.as_sentence(
            f"{scenario.model.quantities[key].name} = "
            f"{level_text(scenario, key, scenario.values[key])}"
        )
        for key in models.differences(scenarios)
        if key != "campaigns"
    ]
    own = [
        each
        for each in scenario.campaigns
        if not all(each in other.campaigns for other in scenarios)
    ]
    return (
        " ".join([*values, *(campaign_text(scenario, each, plan.calendar) for each in own)]) or "–"
    )


def _buttons(state: State, plan: Plan, row: Row, is_named: bool) -> html.Div | None:
    """Edit and Remove, for a named scenario's row.

    `is_named` if the present plan is one of the named, and so is not lost when one is edited.
    """
    link = state.link
    if not row.key.startswith("s"):
        return None
    own = link_of(row.scenario)
    keys = [
        key
        for key in (*link, *own)
        if CAMPAIGN_KEY.fullmatch(key) or key in row.scenario.model.quantities
    ]
    remove = without_prefix(link, f"{row.key}.") | (
        {BASELINE: None} if link.get(BASELINE) == row.key else {}
    )
    buttons = [
        action(
            _("Edit"),
            {key: own.get(key) for key in keys}
            | {NAME: row.name}
            | changes_to_keep_goal(state, plan),
            None if is_named else "goes aside",
        ),
        icon_button(
            "remove", _("Remove {name} from the comparison", name=row.name), **sets(remove)
        ),
    ]
    return html.Div(buttons, className="row-buttons")
