"""Estimates that belong to a campaign, such as `campaigns.0.start`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...scenario.campaigns import Campaign
from ...scenario.scenario import Scenario

_FIELDS = ("value", "start", "ramp")
_KEY = re.compile(rf"campaigns\.([0-9]{{1,2}})\.({'|'.join(_FIELDS)})")


def campaign_keys(index: int) -> list[str]:
    """The keys of one campaign's level, start and ramp, in that order."""
    return [f"campaigns.{index}.{field}" for field in _FIELDS]


def campaign_field(key: str) -> tuple[int, str] | None:
    """The campaign's place and the field's name; `None` for any other key."""
    found = _KEY.fullmatch(key)
    return (int(found[1]), found[2]) if found else None


def with_estimates(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """As `Scenario.with_values`, but the keys may also be a campaign's."""
    given = dict(scenario.given)
    campaigns: list[Campaign] = [*scenario.campaigns]
    for key, value in values.items():
        if place := campaign_field(key):
            change: dict[str, Any] = {place[1]: value}
            campaigns[place[0]] = replace(campaigns[place[0]], **change)
        else:
            given[key] = value
    times = None if "horizon" in values else scenario.times
    return Scenario.from_values(scenario.model, given, times, campaigns)
