"""The table of scenarios against the baseline."""

from typing import Any

from dash import html

import models
from models import _, format_number

from ..forms import choice, form_row
from ..link import Link
from ..scenario_link import CAMPAIGN_KEY, link_of, without_prefix
from ..sections import say
from ..tables import signed, table
from ..view import Drawing, State
from ..widgets import action, icon_button, sets
from .library import NAME
from .reading import BASELINE, Plan, Row, campaign_text, level_text


def draw(drawing: Drawing, state: State, plan: Plan) -> None:
    others = plan.rows[1:]
    best = max(others, key=lambda row: row.outcome.infections_averted, default=None)
    if best is None or len(others) < 2:
        say(
            drawing,
            "comparison",
            _("Keep a plan under a name, then change it, to compare up to six."),
        )
    elif best.outcome.infections_averted > 0:
        say(
            drawing,
            "comparison",
            _(
                "“{name}” averts the most: {count} infections.",
                name=best.name,
                count=format_number(best.outcome.infections_averted),
            ),
        )
    else:
        say(drawing, "comparison", _("None of these averts any infections against the baseline."))
    headings, cells = comparison_cells(plan)
    rows = [[*each, _buttons(state.link, row)] for each, row in zip(cells, plan.rows, strict=True)]
    warnings = [
        html.P([html.Strong(f"{row.name}: "), note.message], className="caution")
        for row in others
        for note in row.outcome.notes
    ]
    baseline = (
        form_row(choice(drawing, BASELINE, plan.baselines, plan.baseline.key, _("Baseline")))
        if len(plan.baselines) > 1
        else None
    )
    drawing.set(
        "comparison-table",
        children=[table([*headings, ""], rows, "outcomes stacked"), html.Div(warnings), baseline],
    )


def comparison_cells(plan: Plan) -> tuple[list[str], list[list[str]]]:
    """Headings and rows to read. A column that says nothing for this model is left out."""
    model = plan.present.scenario.model
    unit = models.time_unit_name(model.time_unit)
    columns: dict[str, Any] = {
        _("Scenario"): lambda row: row.name,
        _("What differs"): lambda row: difference_text(plan, row),
        _("Infections"): lambda row: format_number(row.outcome.infections),
        _("Averted"): lambda row: signed(row.outcome.infections_averted, 3),
    }
    if any(flow.disease_death for flow in model.definition.flows):
        columns[_("Deaths averted")] = lambda row: signed(row.outcome.deaths_averted, 3)
    columns[_("Peak")] = lambda row: format_number(row.outcome.peak)
    columns[_("Peak delay ({unit})", unit=unit)] = lambda row: signed(row.outcome.peak_delay, 2)
    if model.counts_people:
        columns[_("Fewer than one infected")] = lambda row: (
            _("not in this span")
            if row.outcome.below_one_time is None
            else plan.calendar.moment(row.outcome.below_one_time)
        )
    return [*columns], [[cell(row) for cell in columns.values()] for row in plan.rows]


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


def _buttons(link: Link, row: Row) -> html.Div | None:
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
        action(_("Edit"), {key: own.get(key) for key in keys} | {NAME: row.name}),
        icon_button(
            "remove", _("Remove {name} from the comparison", name=row.name), **sets(remove)
        ),
    ]
    return html.Div(buttons, className="row-buttons")
