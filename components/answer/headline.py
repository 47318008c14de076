"""What a plan does, in words, and the warnings that go wherever its numbers go."""

import models
from models import Scenario, _, format_number

from ..inputs.plan import Plan, Row

# The headline has these notes' sentences already, in another order.
_TOLD = ("postponed", "delays_peak", "peak_beyond_horizon", "share_falls")


def headline(plan: Plan) -> list[str]:
    """What the present schedule does, with its caveats."""
    if not plan.is_scheduled:
        return [
            _("Nothing new is scheduled yet.")
            if plan.past.campaigns
            else _("Nothing is scheduled yet."),
            _("Add a campaign to see how many infections it averts."),
        ]
    outcome, later, moment = plan.present.outcome, plan.present.later, plan.calendar.moment
    others = [note.message for note in outcome.notes if note.code not in _TOLD]
    past_the_span = later.gain_sentence(moment), later.peak_sentence(moment) * bool(later.own.peak)
    sentences = [
        later.delay_sentence(),
        _in_span(plan),
        *(each for each in past_the_span if each not in " ".join(others)),
        _("The baseline is “{name}”.", name=plan.baseline.name) * (plan.baseline.key != "none"),
        *others,
        *_timing(plan),
        too_early(plan, plan.present.scenario),
    ]
    return [*filter(None, sentences)]


def warnings(plan: Plan, row: Row) -> list[str]:
    """The warnings on one row of a plan, to go wherever its figures are shown."""
    said = [*(note.message for note in row.outcome.notes), too_early(plan, row.scenario)]
    if any(each.is_moved and row.key == f"s{each.number}" for each in plan.named):
        said.append(
            _(
                "One of its campaigns began before the present start date, so all of them have "
                "moved with that date."
            )
        )
    return [*filter(None, said)]


def too_early(plan: Plan, scenario: Scenario) -> str:
    """A warning if a new campaign starts before the last count, and otherwise empty."""
    starts = [each.start for each in plan.past.planned(scenario)]
    if min(starts, default=plan.past.until) >= plan.past.until * (1 - 1e-5):
        return ""
    return _(
        "A campaign starts before the counts end, so it is credited with infections that have "
        "already happened. Start it {moment} or later.",
        moment=plan.calendar.moment(plan.past.until),
    )


def _in_span(plan: Plan) -> str:
    """The infections that the plan averts within the time span."""
    outcome, scenario = plan.present.outcome, plan.present.scenario
    share = abs(outcome.share_averted or 0)
    values = {
        "averted": format_number(abs(outcome.infections_averted)),
        "usual": format_number(plan.baseline.outcome.infections),
        "percent": format_number(100 * share, 2 if share < 0.99 else 4),
        "span": models.format_span(scenario.horizon, scenario.model.time_unit),
    }
    if 0 < share < 1e-3:
        return _(
            "This plan makes almost no difference to the {usual} infections in {span}.", **values
        )
    if outcome.infections_averted > 0 and plan.present.later.is_flattered:
        return _(
            "This plan holds back {averted} of {usual} infections ({percent}%) in {span}, but "
            "more come later.",
            **values,
        )
    if outcome.infections_averted > 0:
        return _(
            "This plan averts {averted} of {usual} infections ({percent}%) in {span}.", **values
        )
    if outcome.infections_averted < 0:
        return _("This plan adds {averted} to the {usual} infections in {span}.", **values)
    return _("This plan averts none of the {usual} infections in {span}.", **values)


def _timing(plan: Plan) -> list[str]:
    scenario, usual = plan.present.scenario, plan.present.later.base
    planned, said = plan.past.planned(scenario), []
    if usual.has_crest and 0 < usual.peak_time < min((each.start for each in planned), default=0):
        said.append(_("It starts after the outbreak has peaked."))
    if any(each.start < scenario.horizon < (each.end or 0) for each in planned):
        said.append(_("Part of it lies beyond the time span."))
    trough = plan.present.outcome.result.trough
    if trough and not trough.is_the_start and not plan.present.later.own.peaks_from_a_fraction:
        said.append(_("A later wave grows from less than one person, so it is not a forecast."))
    return said
