"""Scenarios against a baseline, each at the same draws, so that what they share cancels."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..comparison import check_comparable
from ..errors import within
from ..kernel.ensemble import DEATHS, INFECTIONS, PEAK
from ..kernel.jit import Floats
from ..language import _
from ..note import Note
from ..scenario import Scenario
from ..solver import TOLERANCE
from .bands import Interval, interval
from .draws import Draws, LeftOut, upper_limit
from .ensemble import Ensemble
from .limits import check_work
from .spread import Spread, Spreadable, as_spread
from .workers import Progress, Workers, no_progress

# Smaller differences, against the baseline's figure, are the solver's own.
_NOISE = 10 * TOLERANCE
_FIGURES = ("infections", "infections_averted", "share_averted", "peak", "deaths", "deaths_averted")


@dataclass(frozen=True)
class PairedOutcome:
    """Each difference is taken draw by draw, and good news is positive.

    `moved` names the uncertain keys to which this scenario gives another value than the baseline.
    """

    scenario: Scenario
    infections: Interval
    infections_averted: Interval
    share_averted: Interval
    peak: Interval
    deaths: Interval
    deaths_averted: Interval
    probability_averts: float
    moved: tuple[str, ...]

    @property
    def notes(self) -> list[Note]:
        if not self.moved:
            return []
        quantities = self.scenario.model.quantities
        message = _(
            "This scenario changes {names} from the baseline, so the uncertain values move with "
            "that change.",
            names=", ".join(quantities[key].name for key in self.moved),
        )
        return [Note("draws_moved", _("A range moves with this scenario"), message)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario.to_dict(),
            **{name: getattr(self, name).to_dict() for name in _FIGURES},
            "probability_averts": self.probability_averts,
            "notes": [asdict(note) for note in self.notes],
        }


@dataclass(frozen=True)
class PairedComparison:
    baseline: PairedOutcome
    results: list[PairedOutcome]
    spread: Spread
    runs: int
    seed: int
    left_out: LeftOut | None

    @property
    def notes(self) -> list[Note]:
        return [self.left_out.note] if self.left_out else []

    def to_dict(self) -> dict[str, Any]:
        return {
            "baseline": self.baseline.to_dict(),
            "results": [each.to_dict() for each in self.results],
            **self.spread.to_dict(),
            "runs": int(self.runs),
            "seed": int(self.seed),
            "notes": [asdict(note) for note in self.notes],
        }


def paired_comparison(
    baseline: Scenario,
    scenarios: Sequence[Scenario],
    spread: Spreadable,
    runs: int = 1000,
    seed: int = 0,
    *,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> PairedComparison:
    """Intervals for what each scenario averts. The spread is about the baseline's values.

    Where a scenario gives an uncertain key another value, its draws are scaled by the ratio of
    the two, or shifted if the baseline's is 0. A share stops at 1.
    """
    check_work(runs, seed, threads)
    check_comparable(baseline, scenarios)
    spread = as_spread(spread, baseline.model)
    draws = Draws.of(baseline, spread, runs, seed)
    everyone, workers = [baseline, *scenarios], Workers(threads, progress)
    moved = [_moved(baseline, each, spread) for each in everyone]
    figures = []
    for index, scenario in enumerate(everyone):
        columns = _columns(draws, scenario, moved[index])
        ensemble = Ensemble(Draws(scenario, columns, runs), TOLERANCE, deaths=True)
        with within(f"scenarios.{index - 1}") if index else nullcontext():
            ensemble.solve(workers.part(index / len(everyone), (index + 1) / len(everyone)))
        figures.append(ensemble.figures)
    # A draw that fails in one scenario is left out of all, so that the rest stay paired.
    usable = ~np.isnan(np.sum(figures, axis=0)[:, PEAK])
    left_out = draws.left_out(usable)
    base, *results = (
        _outcome(scenario, own[usable], figures[0][usable], keys)
        for scenario, own, keys in zip(everyone, figures, moved, strict=True)
    )
    workers.report(1)
    return PairedComparison(base, results, spread, runs, seed, left_out)


def _moved(baseline: Scenario, scenario: Scenario, spread: Spread) -> tuple[str, ...]:
    return tuple(key for key in spread.keys if scenario.values[key] != baseline.values[key])


def _columns(draws: Draws, scenario: Scenario, moved: tuple[str, ...]) -> Mapping[str, Floats]:
    columns = dict(draws.columns)
    for key in moved:
        base, own = draws.scenario.values[key], scenario.values[key]
        with np.errstate(all="ignore"):
            values = columns[key] / base * own if base else columns[key] + own
        columns[key] = np.minimum(values, upper_limit(scenario, key))
    return columns


def _outcome(
    scenario: Scenario, own: Floats, base: Floats, moved: tuple[str, ...]
) -> PairedOutcome:
    saved = np.where(np.abs(base - own) > _NOISE * base, base - own, 0.0)
    averted, usual = saved[:, INFECTIONS], base[:, INFECTIONS]
    with np.errstate(all="ignore"):
        shares = np.where(usual > 0, averted / usual, np.nan)
    return PairedOutcome(
        scenario,
        infections=interval(own[:, INFECTIONS]),
        infections_averted=interval(averted),
        share_averted=interval(shares),
        peak=interval(own[:, PEAK]),
        deaths=interval(own[:, DEATHS]),
        deaths_averted=interval(saved[:, DEATHS]),
        probability_averts=float(np.mean(averted > 0)),
        moved=moved,
    )
