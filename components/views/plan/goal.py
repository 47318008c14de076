"""Asking for a goal: the least level, or the latest start, of a campaign that meets it.

Most are answered in the page's reply. One that runs long becomes a job.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, cast

from dash import html

import models
from models import N_, Answer, Goal, InputError, Scenario, _, format_number, internal

from ...answer.campaigns import level_text
from ...answer.headline import too_early
from ...inputs.plan import Plan, read_plan
from ...link.query import Link
from ...ui.drawing import Drawing
from ...ui.forms import amount, box, choice, form_row
from ...ui.live import JobPlace
from ...ui.long_work import Job, Shown
from ...ui.problems import blaming
from ...ui.sections import say
from ...ui.state import State
from ...ui.widgets import action
from .goal_campaign import (
    CAMPAIGN,
    KIND,
    adjustable_campaigns,
    campaigns_by_key,
    changes_to_use,
    chosen_campaign,
)
from .schedule import usual_level
from .searching import identity_alone, prepare_use, reporting, use_button, wording_inputs

CAPACITY, SHARE, FIND = "goal.capacity", "goal.share", "goal.find"
OPTIONS = (KIND, CAPACITY, SHARE, FIND, CAMPAIGN)
_SECONDS_WHILE_MOVING = 0.02
#: Of the time that a request has left. A search that needs more is left to a job.
_SHARE_OF_REQUEST = 0.25
_USUAL_TRIALS = 30
#: The fingerprints of the last searches that needed more, so that no later reply waits for them.
_too_long: deque[str] = deque(maxlen=256)


@dataclass(frozen=True)
class Question:
    """A goal, and the campaign whose level or start is sought; `None` if that has been removed."""

    goal: Goal
    find: str
    chosen: str | None
    scenario: Scenario
    index: int


@dataclass(frozen=True)
class Worded:
    """A question's answer in sentences, and the scenario to offer for the plan, if there is one."""

    sentences: list[str]
    scenario: Scenario | None = None


def draw(drawing: Drawing, state: State, plan: Plan) -> Goal | None:
    """Fill the section, and give the goal if one is set."""
    question = read_question(state, plan)
    fields: list[Any] = [
        choice(drawing, KIND, _kinds(), question.goal.kind if question else "none", _("Goal"), 250)
    ]
    drawing.set("goal-job", children=None)
    if question is None:
        say(drawing, "goal", _invitation())
    else:
        goal, choices = question.goal, adjustable_campaigns(state, plan)
        if goal.kind != "r0":
            key, label = (
                (CAPACITY, _("Capacity")) if goal.kind == "peak" else (SHARE, _("Share to avert"))
            )
            fields.append(box(drawing, key, models.exact_number(goal.target), label, 100))
            fields.append(choice(drawing, FIND, _finds(), question.find, _("Find"), 150))
        shown = question.chosen or state.link[CAMPAIGN]
        choices.setdefault(shown, _("A campaign that was removed"))
        fields.append(choice(drawing, CAMPAIGN, choices, shown, _("Of"), 270))
        reply = answer_or_job(state, plan, question)
        if isinstance(reply, JobPlace):
            prepare_use(drawing, state, plan)
            drawing.set("goal-says", children=None)
            drawing.set("goal-job", children=reply)
        else:
            say(drawing, "goal", *reply.sentences)
            if reply.scenario:
                fields.append(
                    action(_("Use it in the plan"), changes_to_use(state, plan, reply.scenario))
                )
    drawing.set("goal-form", children=form_row(*fields))
    return question.goal if question else None


def _on_whole_days(question: Question, answer: Answer, plan: Plan) -> Scenario:
    """A latest start moved back to the beginning of its day, so that its box shows a date."""
    calendar, found = plan.calendar, answer.scenario
    if question.find != "start" or not calendar.start:
        return found
    start = max(calendar.whole_days(answer.value), plan.past.until)
    moved = found.campaigns[question.index].starting_at(start)
    try:
        dated = plan.past.with_changed(
            found, question.index, replace(moved, end=moved.end and calendar.whole_days(moved.end))
        )
        # A short campaign can also come too early.
        return dated if question.goal.is_met(dated) or not answer.met else found
    except InputError:
        return found


def read_question(state: State, plan: Plan) -> Question | None:
    """The goal that the link asks about; `None` if it has none, or no campaign could meet one."""
    link, scenario = state.link, plan.with_room(state.scenario)
    kind = link.choice(KIND, _kinds())
    if kind == "none" or not adjustable_campaigns(state, plan):
        return None
    if kind == "r0" and scenario.depends_on_time:
        message = _("This model depends on time, so it has no R0. Choose another goal.")
        raise InputError("no_r0", KIND, message)
    with blaming(CAPACITY if kind == "peak" else SHARE):
        target = _target(link, kind, scenario)
        goal = Goal(cast(Literal["r0", "peak", "avert"], kind), target, plan.past)
    key, keys = chosen_campaign(state, plan), [*campaigns_by_key(state)]
    if key and key not in keys:
        scenario = plan.past.with_new(scenario, key, usual_level(scenario, key, plan.past))
    find = "level" if kind == "r0" else link.choice(FIND, _finds())
    return Question(goal, find, key, scenario, keys.index(key) if key in keys else len(keys))


def answer_or_job(state: State, plan: Plan, question: Question) -> Worded | JobPlace:
    """The answer if it comes quickly, or else the place of the job that will give it."""
    if question.chosen is None:
        gone = _("The campaign that this goal was about has been removed.")
        return Worded([gone, _("Choose another for it.")])
    arguments = _arguments(state, plan, question)
    if (fingerprint := GOAL.fingerprint(arguments)) not in _too_long:
        # A search runs past the time span dozens of times, which a moving slider cannot wait for.
        at_rest = _SHARE_OF_REQUEST * internal.seconds_left()
        try:
            with models.time_limit(_SECONDS_WHILE_MOVING if state.is_moving else at_rest):
                return _worded(question, _search(question, question.goal), plan)
        except models.SolverError as error:
            if state.is_moving:
                return Worded([_("The answer follows once the slider rests.")])
            if error.code != "time_limit":
                raise
        _too_long.append(fingerprint)
    return GOAL.place(state, arguments)


def _search(question: Question, goal: Goal) -> Answer:
    search = models.least_level if question.find == "level" else models.latest_start
    return search(question.scenario, goal, question.index)


def _worded(question: Question, answer: Answer, plan: Plan) -> Worded:
    if question.find == "start" and answer.met and (needless := _if_needless(question, plan)):
        return Worded(needless)
    first = _level_found if question.find == "level" else _start_found
    sentences = [
        first(question, answer, plan),
        _already_met(question, plan),
        *outcome_sentences(question.goal, answer.achieved, answer.scenario, plan),
    ]
    return Worded(sentences, _on_whole_days(question, answer, plan))


def _read(state: State) -> dict[str, Any]:
    plan = read_plan(state)
    question = read_question(state, plan)
    if question is None or question.chosen is None:
        raise InputError("no_goal", KIND, _invitation())
    return _arguments(state, plan, question)


def _arguments(state: State, plan: Plan, question: Question) -> dict[str, Any]:
    scenario, campaigns = question.scenario, [*question.scenario.campaigns]
    falls = False
    if question.find == "level":
        # Of the present level only its direction counts, so using the answer starts no new job.
        own = campaigns[question.index]
        base = scenario.values[own.parameter]
        campaigns[question.index], falls = replace(own, value=base), own.value < base
    asked = question.goal, question.find, question.index, falls
    identity = scenario.model, scenario.changed, campaigns, asked, wording_inputs(state, plan)
    return {"question": question, "identity": identity}


def _work(
    question: Question, progress: Callable[[float], None], **_rest: Any
) -> tuple[Question, Answer]:
    return question, _search(question, reporting(question.goal, progress, _USUAL_TRIALS))


def _show(state: State, found: tuple[Question, Answer]) -> Shown:
    worded = _worded(*found, read_plan(state))
    first, *rest = filter(None, worded.sentences)
    use = use_button(_("Use it in the plan"), state, worded.scenario) if worded.scenario else None
    return Shown([html.P([html.Strong(first), " ", " ".join(rest), " ", use], className="mix")])


def _if_needless(question: Question, plan: Plan) -> list[str]:
    """The answer, if the goal is met without the campaign."""
    goal, scenario = question.goal, plan.past.without(question.scenario, question.index)
    if not goal.is_met(scenario):
        return []
    name = scenario.model.quantities[question.scenario.campaigns[question.index].parameter].name
    achieved = goal.achieved(scenario, goal.burden(scenario))
    return [
        _("The goal is met even if {name} never starts.", name=name),
        *outcome_sentences(goal, achieved, scenario, plan),
    ]


def _already_met(question: Question, plan: Plan) -> str:
    """The least level may be below that of a campaign which a fit found to be running."""
    is_running = any(each.until > plan.past.until for each in plan.past.campaigns)
    if is_running and question.goal.is_met(plan.past.baseline(question.scenario)):
        return _("What is running already meets it, with no new action.")
    return ""


def _level_found(question: Question, answer: Answer, plan: Plan) -> str:
    scenario = answer.scenario
    key = scenario.campaigns[question.index].parameter
    values = {
        "name": scenario.model.quantities[key].name,
        "level": level_text(scenario, key, answer.value),
    }
    if not answer.met:
        return _("No level of {name} meets the goal. It comes nearest at {level}.", **values)
    lasts = answer.holds_until
    values["span"] = "" if lasts is None else _span(scenario, lasts)
    if answer.value == scenario.values[key]:
        if lasts is None:
            return _("The goal is met without raising {name} at all.", **values)
        return _("For the first {span}, the goal is met without raising {name} at all.", **values)
    if answer.value < scenario.values[key]:
        if lasts is None:
            return _("{name} must fall to {level} to meet the goal.", **values)
        return _("{name} must fall to {level} to meet the goal for the first {span}.", **values)
    if lasts is None:
        return _("The least level of {name} that meets the goal is {level}.", **values)
    if question.goal.kind == "r0":
        return _(
            "The least level of {name} that meets the goal is {level}, but that ends {moment}.",
            moment=plan.calendar.moment(lasts),
            **values,
        )
    return _(
        "The least level of {name} that meets the goal is {level}, for the first {span}.", **values
    )


def _start_found(question: Question, answer: Answer, plan: Plan) -> str:
    scenario = answer.scenario
    campaign = scenario.campaigns[question.index]
    values = {
        "name": scenario.model.quantities[campaign.parameter].name,
        "moment": plan.calendar.moment(answer.value),
    }
    if not answer.met:
        return _(
            "No start of {name} meets the goal at this level. It comes nearest {moment}.", **values
        )
    return _("The latest start of {name} that meets the goal is {moment}.", **values)


def outcome_sentences(goal: Goal, achieved: float, scenario: Scenario, plan: Plan) -> list[str]:
    """What a scenario does for the goal, and anything that makes that less than it seems."""
    full = models.at_full_level(scenario, plan.past.until)
    if goal.kind == "r0" and (missing := models.r0_missing(full)):
        return [models.as_sentence(missing.title), missing.message]
    if goal.kind == "r0":
        first = _(
            "R0 is then {r0}, against a goal of 1, while the campaigns are at their full level.",
            r0=models.format_r0(achieved),
        )
    elif goal.kind == "peak":
        first = _(
            "The peak is then {peak}, against a capacity of {capacity}.",
            peak=format_number(achieved, 4),
            capacity=format_number(goal.target, 6),
        )
    else:
        first = _(
            "That averts {percent}% of the infections with no new action; the goal is {goal}%.",
            percent=format_number(100 * achieved),
            goal=format_number(100 * goal.target, 6),
        )
    longer = _(
        "This takes a time span of {span}, since the present one ends with the counts.",
        span=_span(scenario, scenario.horizon),
    )
    return [
        first,
        _within_span(achieved, scenario, plan) if goal.kind == "avert" else "",
        *(note.message for note in goal.notes(scenario, plan.calendar.moment)),
        too_early(plan, scenario),
        longer if scenario.horizon != plan.present.scenario.horizon else "",
    ]


def _within_span(lasting_share: float, scenario: Scenario, plan: Plan) -> str:
    """Why a goal's share is less than the one that the chart shows; empty if it is not."""
    later = models.LongOutcome(*map(models.long_run, (scenario, plan.past.baseline(scenario))))
    share = later.share_by(scenario.horizon)
    if share is None or share < lasting_share + 0.01:
        return ""
    return _(
        "That counts the infections after the time span too. Within the span, it is {percent}%.",
        percent=format_number(100 * share, 4),
    )


def _invitation() -> str:
    return _("Choose a goal to find the least level, or the latest start, that meets it.")


def _span(scenario: Scenario, length: float) -> str:
    return models.format_span(length, scenario.model.time_unit)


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
    return float(f"{scenario.initial_people / 10:.2g}") if capacity is None else capacity


GOAL = Job(
    "goal",
    N_("Ask for a goal"),
    _read,
    _work,
    _show,
    is_automatic=True,
    is_awaited=True,
    deciding=identity_alone,
)
