"""The corrected fit that is offered in place of one whose counts were misread."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...base.replies import as_reply, finite_or_none
from ...scenario.campaigns import Campaign
from ...scenario.scenario import Scenario
from ..likelihood.counts import Counts
from ..likelihood.problem import Problem
from ..replies import MendReply


@dataclass(frozen=True)
class Mend:
    """A suggested correction: the `scenario`, `time`, `values` and `estimate` to fit again with."""

    #: The code of the note that explains it.
    code: str
    scenario: Scenario
    time: tuple[float, ...]
    values: tuple[float | None, ...]
    estimate: tuple[str, ...]
    #: The places, among the counts that were given, of those that it leaves out.
    left_out: tuple[int, ...] = ()

    @classmethod
    def of(
        cls,
        problem: Problem,
        code: str,
        counts: Counts,
        *,
        left_out: Sequence[int] = (),
        campaign: Campaign | None = None,
        added: Sequence[str] = (),
    ) -> "Mend":
        """The problem's fit for these counts, with any campaign and `added` keys to estimate."""
        scenario = problem.scenario
        return cls(
            code,
            scenario.with_campaigns([*scenario.campaigns, campaign]) if campaign else scenario,
            tuple(counts.time.tolist()),
            tuple(map(finite_or_none, counts.values)),
            (*problem.keys, *added),
            tuple(left_out),
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, whose `changes` replace those fields of the request."""
        changes = {
            "scenario": self.scenario.to_dict(),
            "time": [*self.time],
            "values": [*self.values],
            "estimate": [*self.estimate],
        }
        return as_reply(MendReply, self, changes=changes)
