"""Scenarios against a baseline."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError, SolverError, within
from .language import _
from .note import Note
from .notes import beyond_horizon_note
from .number_text import exact_number, format_number
from .scenario import Scenario
from .simulation import Result, simulate
from .solver import solve
from .units import format_span

if TYPE_CHECKING:
    import pandas as pd

MAX_COMPARED = 20
# Smaller differences, against the baseline's figure, are the solver's own.
_NOISE = 1e-6
# A campaign postpones if less than this share of what it averts is still averted later.
_STILL_AVERTED = 0.8


@dataclass(frozen=True)
class Outcome:
    """One scenario's figures. Each difference is from the baseline, and good news is positive."""

    result: Result
    infections: float
    infections_averted: float
    share_averted: float | None
    deaths: float
    deaths_averted: float
    peak: float
    peak_time: float
    peak_delay: float
    below_one_time: float | None
    notes: list[Note]

    def figures(self) -> dict[str, float | None]:
        return {
            name: value for name, value in vars(self).items() if name not in ("result", "notes")
        }

    def to_dict(self) -> dict[str, Any]:
        notes = [asdict(note) for note in self.notes]
        return {"scenario": self.result.scenario.to_dict(), **self.figures(), "notes": notes}


@dataclass(frozen=True)
class Comparison:
    baseline: Outcome
    results: list[Outcome]

    @property
    def table(self) -> "pd.DataFrame":
        """A row for the baseline, then one for each scenario."""
        import pandas as pd  # slow to import, and the page does without it

        rows = [each.figures() for each in (self.baseline, *self.results)]
        return pd.DataFrame(rows, index=["baseline", *range(len(self.results))])

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as `POST /api/v1/compare` gives it."""
        base = self.baseline.result.scenario
        results = [
            each.to_dict() | {"differences": differences([base, each.result.scenario])}
            for each in self.results
        ]
        return {"baseline": self.baseline.to_dict(), "results": results}


def check_count(count: int) -> None:
    if count > MAX_COMPARED:
        message = _(
            "There are {count} scenarios; the limit is {limit}.", count=count, limit=MAX_COMPARED
        )
        raise InputError("too_many_scenarios", "scenarios", message)


def check_comparable(baseline: Scenario, scenarios: Sequence[Scenario]) -> None:
    check_count(len(scenarios))
    for index, scenario in enumerate(scenarios):
        with within(f"scenarios.{index}"):
            _check_alike(baseline, scenario)


def compare(baseline: Scenario, scenarios: Sequence[Scenario]) -> Comparison:
    """What each scenario averts. All must have the baseline's model and horizon."""
    check_comparable(baseline, scenarios)
    base = _solved(baseline)
    return Comparison(_outcome(base, base), [_outcome(_solved(each), base) for each in scenarios])


def differences(scenarios: Sequence[Scenario]) -> list[str]:
    """The keys that are not the same in all, and `campaigns` if those differ.

    A linked value that only follows another is left out.
    """
    keys = [
        key
        for key in scenarios[0].values
        if len({each.values[key] for each in scenarios}) > 1
        and any(key in each.given for each in scenarios)
    ]
    return keys + (
        ["campaigns"] if len({frozenset(each.campaigns) for each in scenarios}) > 1 else []
    )


def _check_alike(baseline: Scenario, scenario: Scenario) -> None:
    if scenario.model != baseline.model:
        message = _(
            "This scenario's model is {own}, but the baseline's is {base}. Use one model for all.",
            own=scenario.model.id,
            base=baseline.model.id,
        )
        raise InputError("model_differs", "model", message)
    if scenario.horizon != baseline.horizon:
        message = _(
            "This scenario's horizon is {own}, but the baseline's is {base}. Use one horizon for "
            "all.",
            own=exact_number(scenario.horizon),
            base=exact_number(baseline.horizon),
        )
        raise InputError("horizon_differs", "horizon", message)


@lru_cache(maxsize=32)
def _solved(scenario: Scenario) -> Result:
    """While one scenario is dragged, the others stay as they were."""
    result = simulate(scenario)
    # Worked out now, while the solver's steps are at hand.
    _figures = result.disease_deaths, result.below_one_time
    return result.lightened()


def _saved(base: float, own: float) -> float:
    return base - own if abs(base - own) > 0.01 * _NOISE * abs(base) else 0.0


def _outcome(result: Result, base: Result) -> Outcome:
    own, usual = result.summary, base.summary
    averted = _saved(usual.infections, own.infections)
    notes = [
        _worse(result, base),
        _postponed(result, base, averted),
        beyond_horizon_note(result.scenario),
    ]
    return Outcome(
        result,
        infections=own.infections,
        infections_averted=averted,
        share_averted=averted / usual.infections if usual.infections else None,
        deaths=result.disease_deaths,
        deaths_averted=_saved(base.disease_deaths, result.disease_deaths),
        peak=own.peak,
        peak_time=own.peak_time,
        peak_delay=own.peak_time - usual.peak_time
        if abs(own.peak_time - usual.peak_time) > 1e-5 * usual.peak_time
        else 0.0,
        below_one_time=result.below_one_time,
        notes=[note for note in notes if note],
    )


def _worse(result: Result, base: Result) -> Note | None:
    own, usual = result.summary, base.summary
    if own.infections > usual.infections * (1 + _NOISE):
        message = _(
            "It makes things worse: there are {count} more infections than in the baseline.",
            count=format_number(own.infections - usual.infections),
        )
    elif own.peak > usual.peak * (1 + 1e-3):
        message = _(
            "It makes the peak worse: {own} infectious at once, against {usual} in the baseline.",
            own=format_number(own.peak, 4),
            usual=format_number(usual.peak, 4),
        )
    elif result.disease_deaths > base.disease_deaths * (1 + 1e-3):
        message = _(
            "It makes things worse in one way: {count} more die of the disease.",
            count=format_number(result.disease_deaths - base.disease_deaths),
        )
    else:
        return None
    return Note("worse", _("It makes things worse"), message)


def _postponed(result: Result, base: Result, averted: float) -> Note | None:
    """Run both on past the horizon, and see how much of the gain is left."""
    scenario = result.scenario
    if averted <= 1e-3 * base.summary.infections:
        return None
    later = scenario.horizon + 9 * min(scenario.horizon, scenario.model.definition.horizon)
    later = max(later, 10 * scenario.model.definition.horizon)
    try:
        left = _infections_by(base.scenario, later) - _infections_by(scenario, later)
    except SolverError:
        return None
    if left >= _STILL_AVERTED * averted:
        return None
    values = {
        "averted": format_number(averted),
        "left": format_number(max(left, 0), 2),
        "span": format_span(later, scenario.model.time_unit),
    }
    if left < 0.1 * averted:
        message = _(
            "It only postpones infections past the time span: of the {averted} averted, {left} "
            "are still averted after {span}.",
            **values,
        )
    else:
        message = _(
            "It partly postpones infections past the time span: of the {averted} averted, {left} "
            "are still averted after {span}.",
            **values,
        )
    return Note("postponed", _("It postpones infections"), message)


@lru_cache(maxsize=64)
def _infections_by(scenario: Scenario, horizon: float) -> float:
    longer = scenario.with_values({"horizon": horizon})
    return float(Result(longer, solve(longer), np.array([horizon])).infections[0])
