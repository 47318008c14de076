"""What the jobs that search for a goal's answer and for a mix have in common.

A job's result is drawn once, and stays on view while the link changes in ways that leave it true.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from itertools import count
from typing import Any

from dash import html

from models import Goal, Scenario, exact_number

from ...inputs.plan import Plan
from ...link.scenarios import CAMPAIGN_KEY, link_of
from ...ui.drawing import Drawing
from ...ui.state import State
from ...ui.widgets import sets
from .goal_campaign import CAMPAIGN, campaigns_by_key, chosen_campaign

#: Never in a link. A button clears it to bring in the changes that `prepare_use` ties to it.
_USE = "plan.use"


@dataclass(frozen=True)
class _ReportingGoal(Goal):
    on_trial: Callable[[], None] = field(kw_only=True, compare=False)

    def burden(self, scenario: Scenario, *, briefly: bool = False) -> float:
        self.on_trial()
        return super().burden(scenario, briefly=briefly)


def reporting(goal: Goal, progress: Callable[[float], None], usual_trials: int) -> Goal:
    """The same goal, but each scenario tried against it calls `progress`, which may cancel.

    The total is not known beforehand, so the share done is a half after `usual_trials`.
    """
    trials = count(1)

    def on_trial() -> None:
        tried = next(trials)
        progress(tried / (tried + usual_trials))

    terms = {each.name: getattr(goal, each.name) for each in fields(goal)}
    return _ReportingGoal(**terms, on_trial=on_trial)


def wording_inputs(state: State, plan: Plan) -> tuple[object, ...]:
    """What a result's sentences and buttons depend on, besides the search itself."""
    campaigns = plan.past.planned(state.scenario)
    counts = Counter(each.parameter for each in campaigns)
    # `prepare_use` tells these apart by their places.
    repeated = [
        (place, each.parameter, each.start)
        for place, each in enumerate(state.scenario.campaigns)
        if each in campaigns and counts[each.parameter] > 1
    ]
    return plan.calendar, plan.past, state.scenario.horizon, repeated


def identity_alone(arguments: dict[str, Any]) -> dict[str, Any]:
    """Of a search's arguments, the one that stands for all that decides its result."""
    return {"identity": arguments["identity"]}


def use_button(label: str, state: State, found: Scenario) -> html.Button:
    """The button in a job's result that puts the campaigns of `found` into the plan."""
    changes: dict[str, str | None] = {_USE: None}
    changes |= {key: text for key, text in link_of(found).items() if CAMPAIGN_KEY.fullmatch(key)}
    if found.horizon != state.scenario.horizon:
        changes["horizon"] = exact_number(found.horizon)
    props: dict[str, Any] = sets(changes) | {"data-differences": "only"}
    return html.Button(label, className="button action", **props)


def prepare_use(drawing: Drawing, state: State, plan: Plan) -> None:
    """Give each `use_button` the half of its changes that depends on the present link.

    The present campaigns go, and the goal stays with its own, however they are numbered next.
    """
    key, campaigns = chosen_campaign(state, plan), campaigns_by_key(state)
    if key in campaigns:
        own = campaigns[key]
        planned = plan.past.planned(state.scenario)
        is_alone = sum(each.parameter == own.parameter for each in planned) == 1
        key = own.parameter if is_alone else f"c{[*campaigns].index(key) + 1}"
    cleared = dict.fromkeys(filter(CAMPAIGN_KEY.fullmatch, state.link))
    drawing.on_edit(_USE, cleared | {CAMPAIGN: key})
