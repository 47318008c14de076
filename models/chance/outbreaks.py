"""What chance does to an outbreak: whether it dies out, and how large it grows."""

import math
from dataclasses import asdict, dataclass
from itertools import compress
from typing import Any, Literal

import numpy as np

from ..errors import InputError
from ..kernel.jit import Floats, Integers
from ..language import _
from ..model import Model
from ..note import Note
from ..notes import beyond_horizon_note
from ..number_text import format_number
from ..scenario import Scenario
from ..simulation import simulate
from .bands import Bands, Interval, gather_bands, interval, thinned
from .events import SMALL_COMPARTMENT, RandomRuns, whole_people
from .limits import check_work
from .workers import Progress, Workers, no_progress

PATHS = 20
_TIMES_OF_EACH_KIND = 70
_NOTABLY_UNDECIDED = 0.01


@dataclass(frozen=True)
class Stochastic:
    """A run is `extinct` if it ends with nobody infected, and fewer than `major_outbreak` new ones.

    It is `undecided` if it has had as few, but some are still infected. `paths` is the infectious
    sum of the first runs, at the bands' times.
    """

    scenario: Scenario
    runs: int
    seed: int
    method: Literal["exact", "leaping"]
    infections: Integers
    bands: Bands
    paths: Floats
    major_outbreak: int
    probability_extinct: float
    extinct_interval: tuple[float, float]
    probability_undecided: float
    probability_none_infected: float

    @property
    def sizes(self) -> Interval:
        return interval(self.infections.astype(float))

    @property
    def major_sizes(self) -> Interval:
        """Of the runs that had a major outbreak."""
        return interval(self.infections[self.infections >= self.major_outbreak].astype(float))

    @property
    def notes(self) -> list[Note]:
        notes = [
            *_start_notes(self.scenario),
            self._undecided_note() if self.probability_undecided > _NOTABLY_UNDECIDED else None,
            _leaping_note() if self.method == "leaping" else None,
            beyond_horizon_note(self.scenario),
        ]
        return [note for note in notes if note]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as `POST /api/v1/stochastic` gives it."""
        return {
            "scenario": self.scenario.to_dict(),
            "runs": int(self.runs),
            "seed": int(self.seed),
            "method": self.method,
            "infections": self.infections.tolist(),
            "sizes": self.sizes.to_dict(),
            "major_sizes": self.major_sizes.to_dict(),
            "major_outbreak": self.major_outbreak,
            "probability_extinct": self.probability_extinct,
            "extinct_interval": dict(zip(("low", "high"), self.extinct_interval, strict=True)),
            "probability_undecided": self.probability_undecided,
            "probability_none_infected": self.probability_none_infected,
            "bands": self.bands.to_dict(),
            "paths": self.paths.tolist(),
            "notes": [asdict(note) for note in self.notes],
        }

    def _undecided_note(self) -> Note:
        message = _(
            "At the end of the time span, {percent}% of the runs have neither died out nor "
            "reached {count} infections. Lengthen the time span to see how they end.",
            percent=format_number(100 * self.probability_undecided, 2),
            count=format_number(self.major_outbreak),
        )
        return Note("runs_undecided", _("Some runs are not decided yet"), message)


def why_not_stochastic(model: Model) -> str | None:
    """Why a model cannot be run in whole people; `None` if it can."""
    if model.counts_people:
        return None
    return _(
        "Random runs follow whole people, but this model does not say how many people one of its "
        "units stands for. Choose a model that counts people, or give the values ranges instead."
    )


def stochastic(
    scenario: Scenario,
    runs: int = 1000,
    seed: int = 0,
    *,
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Stochastic:
    """Run the scenario's flows as random events, `runs` times."""
    from scipy.stats import binomtest  # slow to import

    check_work(runs, seed, threads)
    model = scenario.model
    if reason := why_not_stochastic(model):
        raise InputError("no_unit_of_persons", "model", reason)
    major = _major_outbreak(model, whole_people(scenario))
    times = _band_times(scenario) if scenario.times is None else scenario.times
    random = RandomRuns(scenario, times, runs, seed)
    paths = np.empty((min(runs, PATHS), times.size))

    def fill(block: slice, curves: Floats, stage: Workers) -> None:
        random.run(block, curves, stage)
        paths[:, block] = curves[:PATHS, :, -1]

    bands = gather_bands(model, times, runs, fill, Workers(threads, progress))
    infections = random.finals[:, -2].astype(np.int64)
    is_over = ~random.finals[:, :-2][:, model.is_infected].any(axis=1)
    extinct = int(np.count_nonzero(is_over & (infections < major)))
    low, high = binomtest(extinct, int(runs)).proportion_ci(method="wilson")
    return Stochastic(
        scenario,
        runs,
        seed,
        "leaping" if random.has_leapt else "exact",
        infections,
        bands,
        paths,
        major_outbreak=major,
        probability_extinct=extinct / int(runs),
        extinct_interval=(float(low), float(high)),
        probability_undecided=float(np.mean(~is_over & (infections < major))),
        probability_none_infected=float(np.mean(is_over)),
    )


def _major_outbreak(model: Model, start: Floats) -> int:
    """Among n susceptibles, outbreaks at R0 = 1 reach about n to the power 2/3.

    Those that die out early stay below that whatever R0 is, and those that take off pass it.
    """
    flows = compress(model.definition.flows, model.counted_infections)
    sources = [flow.source or "" for flow in flows]
    susceptible = start[np.isin(model.compartments, sources) & ~model.is_infected].sum()
    return max(math.ceil(susceptible ** (2 / 3) - 1e-9), 2)


def _band_times(scenario: Scenario) -> Floats:
    """Where the equations bend; evenly; and at every scale, since chance can delay an outbreak."""
    bends = thinned(simulate(scenario).time, _TIMES_OF_EACH_KIND)
    even = np.linspace(0, scenario.horizon, _TIMES_OF_EACH_KIND)
    scales = np.geomspace(bends[1], scenario.horizon, _TIMES_OF_EACH_KIND)
    times = np.unique(np.concatenate([bends, even, scales, scenario.schedule.corners]))
    return times[times <= scenario.horizon]


def _start_notes(scenario: Scenario) -> list[Note]:
    start, notes = whole_people(scenario), []
    if not np.allclose(start, scenario.initial_state, rtol=0, atol=1e-6):
        pairs = zip(scenario.model.compartments, start, strict=True)
        message = _(
            "Random runs follow whole people, so the starting values were rounded to {values}.",
            values=", ".join(f"{name} = {format_number(count)}" for name, count in pairs),
        )
        notes.append(Note("start_rounded", _("The starting values were rounded"), message))
    if not start[scenario.model.is_infected].any():
        message = _("With no cases at the start, nothing spreads. R0 tells what one case would do.")
        notes.append(Note("no_initial_cases", _("Nobody is infected at the start"), message))
    return notes


def _leaping_note() -> Note:
    message = _(
        "Between compartments of {count} people or more, events are drawn many at a time, which "
        "is a close approximation. Smaller numbers are followed one person at a time.",
        count=format_number(SMALL_COMPARTMENT),
    )
    return Note("leaping", _("Large numbers move in leaps"), message)
