"""Solving every draw: the kernel takes them in bulk, and the full solver those that it leaves."""

from typing import Any

import numpy as np

from ...base.arrays import Flags, Floats, Integers
from ...base.errors import InputError
from ...kernel.ensemble import PEAK, Courses, Starts, make_room, solve_many
from ...kernel.lanes import make_lanes, solve_abreast
from ...model.probes import draining_flows
from ...scenario.pulses import pulses_in
from ...scenario.schedule import Schedule
from ...simulation.result import Result
from ...solver.driver import MAX_EXPLICIT_STEPS, entry_tolerances, scaled_compartments, solve
from ..workers import Workers
from .draws import Draws, LeftOut

# Far finer than any quantile of 20,000 draws is known.
TOLERANCE = 1e-6
_PIECE = 64
_NO_TIMES, _NEVER = np.empty(0), np.zeros(1, bool)
# The share of the progress that stands for the kernel's work.
_BULK = 0.9


class Ensemble:
    """After `solve`, `figures[draw]` has the peak, infections and deaths; NaN if it failed."""

    def __init__(self, draws: Draws, tolerance: float = TOLERANCE, *, deaths: bool = False) -> None:
        self._draws, self._tolerance, self._counts_deaths = draws, tolerance, deaths
        self._scenario, self._model = draws.scenario, draws.scenario.model
        self._tape = self._model.tapes.field_with_deaths if deaths else self._model.tapes.field
        self._scaled = scaled_compartments(self._scenario)
        if not self._model.tapes.is_regular and draws.valid.any():
            # A range can bring in cases where the scenario's own value brings in none.
            self._scaled = self._scaled & scaled_compartments(
                draws.scenario_at(int(draws.valid.argmax()))
            )
        # A campaign starts from its parameter's base value, and returns to it.
        moved = {campaign.parameter for campaign in self._scenario.campaigns}
        self._moves_drawn_values = bool(moved & {*draws.columns, *self._model.structure.linked})
        #: As `Pulses.unsearched`, for the worst of the draws.
        self.unsearched = 0.0
        self.figures = np.full((draws.count, 3), np.nan)
        self.left_out: LeftOut | None = None

    def solve(
        self, workers: Workers, times: Floats = _NO_TIMES, curves: Floats | None = None
    ) -> None:
        """Also fill `curves[draw, time, series]`, if given. Too many failures are refused."""
        draws, usable = self._draws, self._draws.valid.copy()
        self.left_out = draws.left_out(usable)
        held = self._empty_curves(draws.count, times) if curves is None else curves
        # A valid draw stands in for each invalid one, so that the kernel fills whole pieces.
        rows = np.where(usable, np.arange(draws.count), usable.argmax())

        def work(piece: slice, stop: Flags) -> None:
            own, figures = rows[piece], self.figures[piece]
            starts, infectious = self._starts(own), self._model.is_infectious
            problem = self._tape, self._courses(own), starts, infectious, times
            lanes = make_lanes(self._tape, starts)
            solve_abreast(*problem, MAX_EXPLICIT_STEPS, stop, lanes, held[piece], figures)
            if (stiff := np.flatnonzero(np.isnan(figures[:, PEAK]))).size:
                curves, found = self._empty_curves(stiff.size, times), figures[stiff]
                self._run(own[stiff], times, curves, found, stop=stop)
                held[piece][stiff], figures[stiff] = curves, found

        # Only the full solver notices a compartment that falls below 0.
        if not draining_flows(self._model):
            workers.part(0, _BULK).share_out(work, draws.count, _PIECE)
        remaining = np.flatnonzero(usable & np.isnan(self.figures[:, PEAK]))
        for done, row in enumerate(remaining):
            workers.part(_BULK, 1).report(done / remaining.size)
            try:
                self._solve_in_full(int(row), times, held[row])
            except InputError as error:
                usable[row] = False
                self.left_out = draws.left_out(usable, error)
        if times.size and times[0] == 0:
            # Exactly as given, not by way of a logarithm.
            held[:, 0, :-2] = draws.states
            held[usable, 0, -1] = draws.states[usable][:, self._model.is_infectious].sum(axis=1)
        held[~usable] = self.figures[~usable] = np.nan

    def survey(self, row: int) -> tuple[Floats, Floats] | None:
        """One draw at the ends and the middle of each of its steps; `None` if that fails."""
        rows, figures, trail = np.array([row]), np.empty((1, 3)), np.zeros(2 * MAX_EXPLICIT_STEPS)
        count = self._run(rows, _NO_TIMES, self._empty_curves(1, _NO_TIMES), figures, trail[1:])
        if np.isnan(figures).any():
            return None
        times = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), trail[: count + 1])
        curves = self._empty_curves(1, times)
        self._run(rows, times, curves, figures)
        return times, curves[0]

    def inputs_at_end(self, rows: Integers) -> Floats:
        """A tape's inputs for some draws, just before the horizon."""
        scenario, draws = self._scenario, self._draws
        end = np.nextafter([scenario.horizon], 0)
        if self._moves_drawn_values:
            return np.vstack([each.inputs_at(end) for each in self._schedules(rows)])
        inputs = np.repeat(scenario.schedule.inputs_at(end), rows.size, 0)
        for key, column in draws.columns.items():
            inputs[:, self._model.input_index[key]] = column[rows]
        return inputs

    def _schedules(self, rows: Integers) -> list[Schedule]:
        campaigns, horizon = self._scenario.campaigns, self._scenario.horizon
        return [
            Schedule(self._model, each, campaigns, horizon) for each in self._draws.inputs[rows]
        ]

    def _empty_curves(self, count: int, times: Floats) -> Floats:
        return np.empty((count, times.size, len(self._model.compartments) + 2))

    def _run(
        self,
        rows: Integers,
        times: Floats,
        curves: Floats,
        figures: Floats,
        trail: Floats = _NO_TIMES,
        stop: Flags = _NEVER,
    ) -> int:
        infectious = self._model.is_infectious
        problem = self._tape, self._courses(rows), self._starts(rows), infectious, times
        room = make_room(self._tape, infectious.size)
        return solve_many(*problem, MAX_EXPLICIT_STEPS, stop, room, curves, figures, trail)

    def _solve_in_full(self, row: int, times: Floats, curves: Floats) -> None:
        scenario = self._draws.scenario_at(row)
        result = Result(scenario, solve(scenario), times if times.size else np.zeros(1))
        deaths = result.disease_deaths if self._counts_deaths else 0.0
        self.figures[row] = result.summary.peak, result.summary.infections, deaths
        if times.size:
            curves[:] = np.column_stack([result.states, result.infections, result.infectious])

    def _starts(self, rows: Integers) -> Starts:
        """As `kernel.field.to_vector` gives them for one state."""
        states = self._draws.states[rows]
        with np.errstate(all="ignore"):
            cases = states[:, self._scaled].sum(axis=1, keepdims=True)
            scaled = self._scaled & (cases > 0)
            divisor = np.where(cases > 0, cases, 1)
            shares = np.where(scaled, states / divisor, states)
            population = states.sum(axis=1, keepdims=True)
        vectors = np.hstack([shares, np.zeros_like(cases), np.log(divisor)])
        population[population == 0] = 1
        return Starts(vectors, scaled, *entry_tolerances(self._tolerance, scaled, population))

    def _courses(self, rows: Integers) -> Courses:
        scenario, model, draws = self._scenario, self._model, self._draws
        edges, longest = scenario.schedule.edges, scenario.schedule.longest_step
        if self._moves_drawn_values:
            each = [schedule.spans_between(edges) for schedule in self._schedules(rows)]
            inputs, drives, counts = map(np.array, zip(*each, strict=True))
        else:
            shared: tuple[Any, ...] = scenario.schedule.spans
            inputs, drives, counts = (np.repeat(part[None], rows.size, 0) for part in shared)
            for key, column in draws.columns.items():
                inputs[:, :, model.input_index[key]] = column[rows, None]
        return Courses(edges, inputs, drives, counts, longest, self._stops(inputs, drives, counts))

    def _stops(self, inputs: Floats, drives: Floats, counts: Integers) -> Floats:
        """Each draw's own, since a draw can move a pulse."""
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
