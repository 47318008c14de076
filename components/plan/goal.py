"""Asking for a goal."""

from dataclasses import dataclass, replace
from typing import Any, Literal, cast

import models
from models import Answer, Campaign, Goal, InputError, Scenario, _, format_number

from ..dates import Calendar
from ..forms import amount, box, choice, form_row
from ..link import Link
from ..problems import blaming
from ..scenario_link import campaign_numbers, replacing_campaigns
from ..sections import say
from ..view import Drawing, State
from ..widgets import action
from .reading import Plan, level_text
from .schedule import usual_level

KIND, CAPACITY, SHARE, FIND, CAMPAIGN = OPTIONS = (
    "goal.kind",
    "goal.capacity",
    "goal.share",
    "goal.find",
    "goal.campaign",
)


@dataclass(frozen=True)
class Question:
    """A goal, and the campaign whose level or start is sought."""

    goal: Goal
    find: str
    chosen: str
    scenario: Scenario
    index: int


def draw(drawing: Drawing, state: State, plan: Plan) -> Goal | None:
    """Fill the section, and give the goal if one is set."""
    question = read_question(state, plan)
    fields: list[Any] = [
        choice(drawing, KIND, _kinds(), question.goal.kind if question else "none", _("Goal"), 250)
    ]
    if question is None:
        say(
            drawing,
            "goal",
            _("Choose a goal to find the least level, or the latest start, that meets it."),
        )
    else:
        goal = question.goal
        if goal.kind != "r0":
            key, label = (
                (CAPACITY, _("Capacity")) if goal.kind == "peak" else (SHARE, _("Share to avert"))
            )
            fields.append(box(drawing, key, models.exact_number(goal.target), label, 100))
            fields.append(choice(drawing, FIND, _finds(), question.find, _("Find"), 150))
        fields.append(
            choice(
                drawing, CAMPAIGN, _adjustable(state, plan.calendar), question.chosen, _("Of"), 270
            )
        )
        answer, sentences = answered(question, plan.calendar)
        say(drawing, "goal", *sentences)
        fields.append(
            action(
                _("Use it in the plan"),
                replacing_campaigns(state.link, _on_whole_days(question, answer, plan.calendar)),
            )
        )
    drawing.set("goal-form", children=form_row(*fields))
    return question.goal if question else None


def _on_whole_days(question: Question, answer: Answer, calendar: Calendar) -> Scenario:
    """A latest start moved back to the beginning of its day, so that its box shows a date."""
    campaigns = [*answer.scenario.campaigns]
    if question.find == "start" and calendar.start:
        moved = campaigns[question.index].starting_at(calendar.whole_days(answer.value))
        campaigns[question.index] = replace(moved, end=moved.end and calendar.whole_days(moved.end))
    try:
        return answer.scenario.with_campaigns(campaigns)
    except InputError:
        return answer.scenario


def read_question(state: State, plan: Plan) -> Question | None:
    link, scenario = state.link, state.scenario
    kind = link.choice(KIND, _kinds())
    adjustable = _adjustable(state, plan.calendar)
    if kind == "none" or not adjustable:
        return None
    if kind == "r0" and scenario.model.depends_on_time:
        message = _("This model depends on time, so it has no R0. Choose another goal.")
        raise InputError("no_r0", KIND, message)
    with blaming(CAPACITY if kind == "peak" else SHARE):
        goal = Goal(cast(Literal["r0", "peak", "avert"], kind), _target(link, kind, scenario))
    # A campaign that has been removed since is no fault of the link's.
    chosen = link[CAMPAIGN] if link.get(CAMPAIGN) in adjustable else next(iter(adjustable))
    index = [*adjustable].index(chosen)
    if index >= len(scenario.campaigns):
        index = len(scenario.campaigns)
        scenario = scenario.with_campaigns(
            [*scenario.campaigns, Campaign(chosen, usual_level(scenario, chosen))]
        )
    return Question(
        goal, "level" if kind == "r0" else link.choice(FIND, _finds()), chosen, scenario, index
    )


def answered(question: Question, calendar: Calendar) -> tuple[Answer, list[str]]:
    goal, scenario = question.goal, question.scenario
    key = scenario.campaigns[question.index].parameter
    search = models.least_level if question.find == "level" else models.latest_start
    answer = search(scenario, goal, question.index)
    values = {"name": scenario.model.quantities[key].name}
    if question.find == "level":
        values["level"] = level_text(scenario, key, answer.value)
        if answer.met and answer.value == scenario.values[key]:
            first = _("The goal is met without raising {name} at all.", **values)
        elif answer.met:
            first = _("The least level of {name} that meets the goal is {level}.", **values)
        else:
            first = _("No level of {name} meets the goal. It comes nearest at {level}.", **values)
    else:
        values["moment"] = calendar.moment(answer.value)
        if answer.met and answer.value == scenario.horizon:
            first = _("The goal is met within the time span even if {name} never starts.", **values)
        elif answer.met:
            first = _("The latest start of {name} that meets the goal is {moment}.", **values)
        else:
            first = _(
                "No start of {name} meets the goal at this level. It comes nearest {moment}.",
                **values,
            )
    return answer, [first, *outcome_sentences(goal, answer.achieved, answer.scenario)]


def outcome_sentences(goal: Goal, achieved: float, scenario: Scenario) -> list[str]:
    """What a scenario does for the goal, and anything that makes that less than it seems."""
    notes = models.compare(scenario.with_campaigns(()), [scenario]).results[0].notes
    if goal.kind == "r0" and (missing := models.r0_missing(models.at_full_level(scenario))):
        return [models.as_sentence(missing.title), missing.message]
    if goal.kind == "r0":
        persists = models.persists_below_one(models.at_full_level(scenario))
        is_brief = any(each.end is not None for each in scenario.campaigns)
        return [
            _(
                "R0 is then {r0}, against a goal of 1, while the campaigns are at their full "
                "level.",
                r0=models.format_r0(achieved),
            ),
            _("It goes back when they end.") if is_brief else "",
            _("R0 below 1 is not enough here: an outbreak that takes hold persists.")
            if persists
            else "",
            *(note.message for note in notes),
        ]
    if goal.kind == "peak":
        first = _(
            "The peak is then {peak}, against a capacity of {capacity}.",
            peak=format_number(achieved, 4),
            capacity=format_number(goal.target, 6),
        )
    else:
        first = _(
            "That averts {percent}% of the infections with no schedule; the goal is {goal}%.",
            percent=format_number(100 * achieved),
            goal=format_number(100 * goal.target, 6),
        )
    return [first, *(note.message for note in notes)]


def _kinds() -> dict[str, str]:
    return {
        "none": _("No goal"),
        "r0": _("Get R0 below 1"),
        "peak": _("Hold the peak under a capacity"),
        "avert": _("Avert a share of infections"),
    }


def _finds() -> dict[str, str]:
    return {"level": _("The least level"), "start": _("The latest start")}


def _target(link: Link, kind: str, scenario: Scenario) -> float:
    if kind == "r0":
        return 1
    if kind == "avert":
        share = amount(link, SHARE, _("Share to avert"), count=False)
        return 0.5 if share is None else share
    capacity = amount(link, CAPACITY, _("Capacity"))
    return float(f"{sum(scenario.initial.values()) / 10:.2g}") if capacity is None else capacity


def _adjustable(state: State, calendar: Calendar) -> dict[str, str]:
    """The campaigns, then a new one for each lever that has none."""
    scenario, quantities = state.scenario, state.scenario.model.quantities
    own = {
        f"c{number}": _(
            "{name}, starting {moment}",
            name=quantities[each.parameter].name,
            moment=calendar.moment(each.start),
        )
        for number, each in zip(campaign_numbers(state.link), scenario.campaigns, strict=True)
    }
    used = {each.parameter for each in scenario.campaigns}
    return own | {
        key: _("A new campaign on {name}", name=quantities[key].name)
        for key in scenario.model.levers
        if key not in used
    }
