"""The outcomes by which a run is judged: what is counted, in whom, and over what time."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..base.arrays import Flags, Floats
from ..kernel.dense import Steps, crests
from ..kernel.layout import Vectors
from ..kernel.tape import evaluate
from ..model.model import Model
from ..scenario.scenario import Scenario
from .driver import solve
from .quadrature import gauss_points


@dataclass(frozen=True)
class Metric:
    """One number from a run: peak prevalence, cumulative incidence, or deaths from the disease.

    `compartments` are those that are summed, those that new infections enter, or those that the
    dead leave. By default they are the infectious, the infected who are not vectors, and all.
    It counts from `since` to `until`, within the run. In a total, each event is weighted by
    exp(-discount × its time).
    """

    kind: Literal["prevalence", "incidence", "deaths"]
    compartments: tuple[str, ...] | None = None
    since: float = 0.0
    until: float = math.inf
    discount: float = 0.0

    def between(self, since: float, until: float = math.inf) -> "Metric":
        """The same outcome over another time."""
        return replace(self, since=since, until=until)

    @property
    def is_of_whole_run(self) -> bool:
        """Whether every moment of a run counts, and counts alike."""
        return self.since == 0 and self.until == math.inf and not self.discount

    def members(self, model: Model) -> Flags:
        """For a prevalence: which compartments are summed."""
        if self.compartments is None:
            return model.is_infectious
        return np.array([name in self.compartments for name in model.compartments])

    def movements(self, model: Model) -> tuple[int, ...]:
        """For a total: the places in `Structure.movements` of the flows that are counted."""
        flows, names = enumerate(each.flow for each in model.structure.movements), self.compartments
        if self.kind == "incidence":
            entered = model.structure.cases if names is None else names
            return tuple(at for at, flow in flows if flow.infection and flow.target in entered)
        return tuple(
            at for at, f in flows if f.disease_death and (names is None or f.source in names)
        )

    def of(self, scenario: Scenario, steps: Steps) -> float:
        """Its value in a solved scenario."""
        window = np.clip([self.since, self.until], 0, steps.knots[-1])
        if self.kind != "prevalence":
            return float(np.diff(self.series(scenario, steps, window))[0])
        members, (times, rows) = self.members(scenario.model), steps.survey()
        at, heights = crests(steps, times, rows.array, members).T
        at_ends = steps.sample(window).states @ members
        return float(heights[(at >= window[0]) & (at <= window[1])].max(initial=at_ends.max()))

    def series(
        self, scenario: Scenario, steps: Steps, times: Floats, samples: Vectors | None = None
    ) -> Floats:
        """The prevalence at some rising times, or the total from time 0 up to each.

        `samples` are those of the steps at these times, if the caller has them already.
        """
        is_prevalence = self.kind == "prevalence"
        is_all_incidence = self.kind == "incidence" and self.compartments is None
        if is_prevalence or (is_all_incidence and not self.discount):
            rows = samples or steps.sample(times)
            return rows.states @ self.members(scenario.model) if is_prevalence else rows.infections
        if not (counted := self.movements(scenario.model)):
            return np.zeros(times.size)
        knots = np.union1d(steps.knots, times)
        nodes, weights = gauss_points(knots)
        states = np.ascontiguousarray(steps.sample(nodes).states)
        inputs = scenario.schedule.inputs_at(nodes)
        rates = evaluate(scenario.model.tapes.movement_rates, inputs, states)[:, counted]
        events = weights * np.exp(-self.discount * nodes) * rates.sum(axis=1)
        totals: Floats = np.append(0, events.cumsum())[np.searchsorted(nodes, times)]
        return totals


PEAK = Metric("prevalence")
INFECTIONS = Metric("incidence")
DEATHS = Metric("deaths")


def measure(scenario: Scenario, metric: Metric) -> float:
    """Solve for one metric: up to its `until`, even past the horizon, or else to the horizon."""
    if metric.until < math.inf:
        scenario = scenario.with_values({"horizon": metric.until})
    return metric.of(scenario, solve(scenario))
