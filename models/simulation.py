"""Running a scenario, and what comes of it."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .kernel import dense
from .kernel.jit import Floats
from .measures import effective_number, reproduction_number
from .model import Model
from .notes import Note, notes_on
from .reproduction import effective_numbers
from .scenario import Scenario
from .serialise import finite_list, finite_or_none
from .solver import solve

if TYPE_CHECKING:
    import pandas as pd

MAX_PICKED_TIMES = 2000
_EVEN_TIMES = 150
_MAX_CRESTS = 400


@dataclass(frozen=True)
class Summary:
    """`peak` is the true maximum of the infectious compartments' sum."""

    peak: float
    peak_time: float
    infections: float


@dataclass(frozen=True)
class Trough:
    """The fewest infected before a wave. A logarithm, since it can be too small for a float."""

    time: float
    log10_infected: float


class Result:
    """A solved scenario. Anything beyond the curves is worked out when it is first asked for."""

    def __init__(self, scenario: Scenario, steps: dense.Steps) -> None:
        self.scenario = scenario
        self._steps = steps
        self.time: Floats = self._pick_times() if scenario.times is None else scenario.times.copy()
        rows = dense.sample(steps, self.time)
        #: One row for each time, one column for each compartment.
        self.states: Floats = rows[:, :-2]
        #: Infections since the start, integrated from the infection flows.
        self.infections: Floats = np.maximum.accumulate(rows[:, -2])
        if self.time[0] == 0:
            # Exactly as given, not by way of a logarithm.
            self.states[0] = scenario.initial_state

    def __repr__(self) -> str:
        return f"<Result of {self.scenario!r}: R0 = {self.r0}, {self.summary}>"

    def states_at(self, times: Floats) -> Floats:
        """The compartments at any rising times within the horizon, without solving again."""
        return dense.sample(self._steps, times)[:, :-2]

    def lightened(self) -> "Result":
        """The same result without the solver's steps, which for a long run take megabytes.

        It has all but `states_at`.
        """
        light = copy.copy(self)
        light.summary, light.trough = self.summary, self.trough
        for name in ("_steps", "_survey", "_crests"):
            vars(light).pop(name, None)
        return light

    @property
    def series(self) -> dict[str, Floats]:
        """Each compartment over time."""
        return dict(zip(self.scenario.model.compartments, self.states.T, strict=True))

    @property
    def infectious(self) -> Floats:
        """The sum of the infectious compartments over time."""
        total: Floats = self.states[:, self.scenario.model.is_infectious].sum(axis=1)
        return total

    @property
    def table(self) -> "pd.DataFrame":
        """The compartments, cumulative `infections` and `r_effective`, indexed by time."""
        derived = {"infections": self.infections, "r_effective": self.r_effective}
        return time_table(self.time, self.series | derived)

    @cached_property
    def r0(self) -> float | None:
        """Infinite if cases never end; `None` if there is no disease-free state."""
        return reproduction_number(self.scenario)

    @cached_property
    def r_effective(self) -> Floats:
        states = np.ascontiguousarray(self.states)
        return effective_numbers(self.scenario.model, self.scenario.inputs[None], states)

    @cached_property
    def r_effective_at_start(self) -> float | None:
        return effective_number(self.scenario)

    @cached_property
    def summary(self) -> Summary:
        times, heights = self._crests.T
        # On a plateau the highest point is the solver's noise; an end that is as high says more.
        ends = [end for end in (0, -1) if heights[end] >= heights.max() * (1 - 1e-7)]
        best = ends[0] if ends else heights.argmax()
        infections = self._survey[1][-1, -2]
        return Summary(float(heights[best]), float(times[best]), float(infections))

    @cached_property
    def trough(self) -> Trough | None:
        """The lowest point below one person from which the infected grow past one again."""
        if not self.scenario.model.counts_people or not self._steps.scaled.any():
            return None
        times, rows = self._survey
        logarithms = rows[:, -1]
        above_one = np.flatnonzero(logarithms > 0)
        lowest = logarithms[: above_one[-1] + 1].argmin() if above_one.size else None
        # One starting case dips a little while the next ones incubate; that is no extinction.
        if lowest is None or logarithms[lowest] > np.log(0.999):
            return None
        return Trough(float(times[lowest]), float(logarithms[lowest] / np.log(10)))

    @property
    def notes(self) -> list[Note]:
        return notes_on(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as `POST /api/v1/simulate` gives it."""
        scenario = self.scenario
        return {
            "scenario": scenario.to_dict(),
            "resolved": {"parameters": scenario.parameters, "initial": scenario.initial},
            "time": self.time.tolist(),
            "series": {name: finite_list(values) for name, values in self.series.items()},
            "infections": finite_list(self.infections),
            "r0": finite_or_none(self.r0),
            "r_effective": finite_list(self.r_effective),
            "summary": asdict(self.summary),
            "notes": [asdict(note) for note in self.notes],
        }

    @cached_property
    def _survey(self) -> tuple[Floats, Floats]:
        return dense.survey(self._steps)

    @cached_property
    def _crests(self) -> Floats:
        return dense.crests(self._steps, *self._survey, self.scenario.model.is_infectious)

    def _pick_times(self) -> Floats:
        times, heights = self._crests.T
        peaks = times[np.argsort(-heights)[:_MAX_CRESTS]]
        picked = dense.pick_times(*self._survey, _EVEN_TIMES, MAX_PICKED_TIMES - peaks.size)
        return np.union1d(picked, peaks)


def time_table(time: Floats, columns: Mapping[str, Floats]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and the page does without it

    return pd.DataFrame(columns, index=pd.Index(time, name="time"))


def simulate(
    scenario: Scenario | Model | str,
    parameters: Mapping[str, float] | None = None,
    initial: Mapping[str, float] | None = None,
    horizon: float | None = None,
    times: Iterable[float] | None = None,
) -> Result:
    """Solve a scenario, or a model with the values given.

    >>> simulate("hbv-seir", {"Delta": 0.9}, horizon=200).table  # doctest: +SKIP
    """
    if not isinstance(scenario, Scenario):
        scenario = Scenario(scenario, parameters, initial, horizon, times)
    elif any(each is not None for each in (parameters, initial, horizon, times)):
        raise TypeError("A Scenario has its values already. Change them with `with_values`.")
    return Result(scenario, solve(scenario))
