"""Solving one scenario at many sets of values, in bulk.

The kernel takes the runs side by side, and drives those that prove stiff one after another.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from ..kernel.ensemble import Readings, solve_in_turn
from ..kernel.lanes import make_lanes, solve_abreast
from ..kernel.layout import Curves
from ..kernel.stepping import CURSOR, Effort, Runs, start_from
from ..scenario.pulses import pulses_in
from ..scenario.scenario import Scenario
from ..scenario.schedule import Schedule
from .driver import MAX_EXPLICIT_STEPS, Attempt, drive
from .metrics import INFECTIONS, Metric

_BATCH = 250
# For each compartment, since an implicit step costs more with each.
_STEPS_WORTH_SAVING = 200


class BulkSolver:
    """A scenario with a row of `inputs` and of initial `states` for each run.

    Only the `varied` keys differ from the scenario's own. `scaled` says which compartments are
    held as shares. Threads may share one solver.
    """

    def __init__(
        self,
        scenario: Scenario,
        varied: Sequence[str],
        inputs: Floats,
        states: Floats,
        scaled: Flags,
        metrics: Sequence[Metric],
        tolerance: float,
    ) -> None:
        self._scenario, self._model = scenario, scenario.model
        self._inputs, self._states, self._scaled = inputs, states, scaled
        self._metrics, self._tolerance = metrics, tolerance
        model = scenario.model
        self._slots = [model.input_index[key] for key in varied]
        self._peaks = [each for each in metrics if each.kind == "prevalence"]
        # The solver's vector holds the infections. Each further total is an output of the tape.
        self._totals = [INFECTIONS]
        self._totals += [each for each in metrics if each not in (INFECTIONS, *self._peaks)]
        further = tuple(each.movements(model) for each in self._totals[1:])
        self._tape = model.tapes.field_with_totals(further) if further else model.tapes.field
        worth_saving = _STEPS_WORTH_SAVING * scaled.size
        self._effort = Effort(_BATCH, MAX_EXPLICIT_STEPS, MAX_EXPLICIT_STEPS, worth_saving, 1)
        # A campaign starts from its parameter's base value, and returns to it.
        moved = {campaign.parameter for campaign in scenario.campaigns}
        self._has_own_schedules = bool(moved & {*varied, *model.structure.linked})
        #: As `Pulses.unsearched`, for the worst of the runs so far.
        self.unsearched = 0.0

    def solve(self, rows: Integers, times: Floats, curves: Curves, stop: Flags) -> Floats:
        """Fill `curves[run, time]`, and give a column for each metric; NaN for an unsolved run.

        Each metric must be of the whole run. No run is checked for negative compartments.
        """
        runs, readings = self._runs(rows), self._readings(times, curves)
        solve_abreast(runs, self._effort, stop, make_lanes(runs, readings), readings)
        values = self._values(readings)
        if (left := np.flatnonzero(~readings.is_solved)).size:
            readings = self._readings(times, curves[left])
            solve_in_turn(
                runs.only(left), self._effort, np.zeros(left.size, CURSOR), stop, readings
            )
            curves.array[left], values[left] = readings.curves, self._values(readings)
        return values

    def attempt(self, row: int) -> Attempt:
        """One run with all of its steps."""
        return drive(self._runs(np.array([row])), self._effort)

    def load(self) -> None:
        """Load or compile both of the kernel's ways, by a call that gives up at once."""
        curves = Curves.empty(1, 0, compartments=self._scaled.size)
        self.solve(np.zeros(1, np.int64), np.empty(0), curves, stop=np.ones(1, bool))

    def inputs_at_end(self, rows: Integers) -> Floats:
        """A tape's inputs for some runs, just before the horizon."""
        end = np.nextafter([self._scenario.horizon], 0)
        if self._has_own_schedules:
            return np.vstack([each.inputs_at(end) for each in self._schedules(rows)])
        inputs = np.repeat(self._scenario.schedule.inputs_at(end), rows.size, 0)
        inputs[:, self._slots] = self._inputs[rows][:, self._slots]
        return inputs

    def _readings(self, times: Floats, curves: Curves) -> Readings:
        model, count = self._model, len(curves.array)
        groups = np.array([each.members(model) for each in self._peaks], bool)
        return Readings(
            model.is_infectious,
            times,
            groups.reshape(-1, self._scaled.size),
            curves.array,
            np.zeros((count, len(self._peaks))),
            np.zeros((count, len(self._totals))),
            np.zeros(count, bool),
        )

    def _values(self, readings: Readings) -> Floats:
        columns = [*map([*self._peaks, *self._totals].index, self._metrics)]
        values = np.maximum(np.hstack([readings.peaks, readings.totals])[:, columns], 0)
        return np.where(readings.is_solved[:, None], values, np.nan)

    def _schedules(self, rows: Integers) -> list[Schedule]:
        campaigns, horizon = self._scenario.campaigns, self._scenario.horizon
        return [Schedule(self._model, each, campaigns, horizon) for each in self._inputs[rows]]

    def _runs(self, rows: Integers) -> Runs:
        schedule = self._scenario.schedule
        if self._has_own_schedules:
            each = [own.spans_between(schedule.edges) for own in self._schedules(rows)]
            inputs, drives, counts = map(np.array, zip(*each, strict=True))
        else:
            shared: tuple[Any, ...] = schedule.spans
            inputs, drives, counts = (np.repeat(part[None], rows.size, 0) for part in shared)
            inputs[:, :, self._slots] = self._inputs[rows][:, None, self._slots]
        return Runs(
            self._tape,
            schedule.longest_step,
            schedule.edges,
            inputs,
            drives,
            counts,
            self._stops(inputs, drives, counts),
            *start_from(self._states[rows], self._scaled, self._tolerance),
        )

    def _stops(self, inputs: Floats, drives: Floats, counts: Integers) -> Floats:
        """The times of each run's own pulses, since its values can move one."""
        model, schedule = self._model, self._scenario.schedule
        if not model.depends_on_time:
            return np.empty((len(inputs), 0))
        found = [
            pulses_in(model, schedule.edges, *spans, schedule.longest_step)
            for spans in zip(inputs, drives, counts, strict=True)
        ]
        self.unsearched = max(self.unsearched, *(each.unsearched for each in found))
        stops = np.full((len(found), max(each.times.size for each in found)), np.inf)
        for row, each in zip(stops, found, strict=True):
            row[: each.times.size] = each.times
        return stops
