"""A plan: the present scenario and the named ones, each against the baseline."""

from dataclasses import dataclass

import models
from models import Campaign, Outcome, Scenario, _, format_number

from ..dates import Calendar
from ..scenario_link import Named, read_named
from ..view import State

BASELINE = "plan.baseline"
UNSCHEDULED = "none"


@dataclass(frozen=True)
class Row:
    """`key` is `none` for the scenario with no schedule, `now`, or a named one's `s1`."""

    key: str
    name: str
    outcome: Outcome

    @property
    def scenario(self) -> Scenario:
        return self.outcome.result.scenario


@dataclass(frozen=True)
class Plan:
    calendar: Calendar
    baseline: Row
    present: Row
    #: The baseline first. The present scenario is left out while it has no campaigns.
    rows: list[Row]
    baselines: dict[str, str]
    named: list[Named]


def read_plan(state: State) -> Plan:
    scenario = state.scenario
    named = read_named(state.link, scenario.horizon)
    entries = {
        UNSCHEDULED: (_("No schedule"), scenario.with_campaigns(())),
        "now": (_("This plan"), scenario),
    } | {f"s{each.number}": (each.name, each.scenario) for each in named}
    baselines = {key: name for key, (name, _scenario) in entries.items() if key != "now"}
    base = state.link.choice(BASELINE, baselines)
    outcomes = models.compare(entries[base][1], [each for _name, each in entries.values()]).results
    rows = {
        key: Row(key, name, outcome)
        for (key, (name, _each)), outcome in zip(entries.items(), outcomes, strict=True)
    }
    shown = [
        rows[base],
        *(row for key, row in rows.items() if key != base and (key != "now" or scenario.campaigns)),
    ]
    return Plan(Calendar.of(state.link), rows[base], rows["now"], shown, baselines, named)


def level_text(scenario: Scenario, key: str, value: float) -> str:
    quantity = scenario.model.quantities[key]
    if quantity.kind == "share":
        return f"{format_number(100 * value, 7)}%"
    return _("{number} {unit}", number=format_number(value, 7), unit=quantity.unit)


def campaign_text(scenario: Scenario, campaign: Campaign, calendar: Calendar) -> str:
    unit = scenario.model.time_unit
    values = {
        "name": scenario.model.quantities[campaign.parameter].name,
        "level": level_text(scenario, campaign.parameter, campaign.value),
        "start": calendar.moment(campaign.start),
    }
    if campaign.end is None:
        parts = [_("{name} at {level}, starting {start}, with no end.", **values)]
    else:
        parts = [
            _(
                "{name} at {level}, starting {start} and ending {end}.",
                end=calendar.moment(campaign.end),
                **values,
            )
        ]
    if campaign.ramp:
        parts.append(_("It builds up over {span}.", span=models.format_span(campaign.ramp, unit)))
    if campaign.fade and campaign.end is not None:
        parts.append(
            _("Its effect then halves every {span}.", span=models.format_span(campaign.fade, unit))
        )
    return " ".join(parts)


def headline(plan: Plan) -> list[str]:
    """What the present schedule does, with its caveats."""
    outcome, base, scenario = plan.present.outcome, plan.baseline, plan.present.scenario
    if not scenario.campaigns:
        return [
            _("Nothing is scheduled yet."),
            _("Add a campaign to see how many infections it averts."),
        ]
    values = {
        "averted": format_number(abs(outcome.infections_averted)),
        "usual": format_number(base.outcome.infections),
        "percent": format_number(
            100 * abs(outcome.share_averted or 0),
            2 if abs(outcome.share_averted or 0) < 0.99 else 4,
        ),
        "span": models.format_span(scenario.horizon, scenario.model.time_unit),
    }
    if outcome.share_averted and abs(outcome.share_averted) < 1e-3:
        first = _(
            "This plan makes almost no difference to the {usual} infections in {span}.", **values
        )
    elif outcome.infections_averted > 0:
        first = _(
            "This plan averts {averted} of {usual} infections ({percent}%) in {span}.", **values
        )
    elif outcome.infections_averted < 0:
        first = _("This plan adds {averted} to the {usual} infections in {span}.", **values)
    else:
        first = _("This plan averts none of the {usual} infections in {span}.", **values)
    peak = _(
        "The peak is {own} {moment}, against {usual} in the baseline, “{name}”.",
        own=format_number(outcome.peak),
        moment=plan.calendar.moment(outcome.peak_time),
        usual=format_number(base.outcome.peak),
        name=base.name,
    )
    caveats = [note.message for note in outcome.notes]
    if 0 < base.outcome.peak_time < min(each.start for each in scenario.campaigns):
        caveats.append(_("It starts after the outbreak has peaked."))
    if any(each.start < scenario.horizon < (each.end or 0) for each in scenario.campaigns):
        caveats.append(_("Part of it lies beyond the time span, and is not counted."))
    if outcome.result.trough and not outcome.result.trough.is_the_start:
        caveats.append(_("A later wave grows from less than one person, so it is not a forecast."))
    return [first, peak, *caveats]
