"""What has already happened when a plan is made, such as the weeks that a fit's counts cover."""

from dataclasses import dataclass, replace

from .campaigns import Campaign
from .language import _
from .quantity import check_amount
from .scenario import Scenario


@dataclass(frozen=True)
class Past:
    """The time up to `until`, and the campaigns that began in it. No plan can change either."""

    until: float = 0.0
    campaigns: tuple[Campaign, ...] = ()

    def __post_init__(self) -> None:
        check_amount(self.until, _("The end of the past"), "until")
        object.__setattr__(self, "campaigns", tuple(self.campaigns))

    def original(self, campaign: Campaign) -> Campaign | None:
        """The past campaign that this one is. A plan may have given it another end."""
        return next(
            (
                each
                for each in self.campaigns
                if replace(campaign, end=each.end, fade=each.fade) == each
            ),
            None,
        )

    def planned(self, scenario: Scenario) -> list[Campaign]:
        """The scenario's campaigns that are still a choice."""
        return [each for each in scenario.campaigns if not self.original(each)]

    def baseline(self, scenario: Scenario) -> Scenario:
        """The scenario with no new action."""
        return scenario.with_campaigns(self.campaigns)

    def with_new(self, scenario: Scenario, parameter: str, level: float) -> Scenario:
        """The scenario with one more campaign, as early as can be, and last in its list.

        It takes over from a past campaign on that parameter that is still running.
        """
        own = [each for each in scenario.campaigns if each.parameter == parameter]
        start = max([self.until, *(each.start + each.ramp for each in own)])
        ended = [
            replace(each, end=start) if each in own and each.until > start else each
            for each in scenario.campaigns
        ]
        return scenario.with_campaigns([*ended, Campaign(parameter, level, start)])

    def with_changed(self, scenario: Scenario, index: int, campaign: Campaign) -> Scenario:
        """The scenario with one campaign replaced. A past one that handed over to it still does."""
        before = scenario.campaigns[index]

        def following(each: Campaign) -> Campaign:
            original = self.original(each)
            if original and (each.parameter, each.end) == (before.parameter, before.start):
                return replace(each, end=min(original.until, campaign.start))
            return each

        campaigns = [*map(following, scenario.campaigns)]
        campaigns[index] = campaign
        return scenario.with_campaigns(campaigns)
