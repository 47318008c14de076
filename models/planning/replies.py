"""The reply of `POST /api/v1/compare`."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from ..base.language import N_
from ..base.replies import Notes, Number, about
from ..scenario.json_form import FullScenario


class LongRunReply(TypedDict):
    """A `LongOutcome`."""

    until: float
    infections: float
    infections_averted: float
    share_averted: Number
    peak: float
    peak_time: Number
    peak_delay: Number


class OutcomeReply(TypedDict):
    """An `Outcome`."""

    scenario: FullScenario
    infections: float
    infections_averted: float
    share_averted: Number
    deaths: float
    deaths_averted: float
    peak: float
    peak_time: float
    peak_delay: float
    below_one_time: Annotated[Number, about(N_("When the infected first number fewer than one."))]
    long_run: Annotated[LongRunReply, about(N_("The same, past the time span."))]
    notes: Notes
    differences: NotRequired[list[str]]


class OutcomesReply(TypedDict):
    """A `Comparison`."""

    baseline: OutcomeReply
    results: list[OutcomeReply]
