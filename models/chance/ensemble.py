"""Solving every draw: the kernel takes them in bulk, and the full solver those that it leaves."""

from functools import lru_cache

import numpy as np

from ..equations import Flows
from ..errors import InputError
from ..kernel.ensemble import PEAK, Courses, Starts, solve_many
from ..kernel.jit import Flags, Floats, Integers
from ..kernel.tape import Tape
from ..model import Model
from ..schedule import Schedule
from ..simulation import Result
from ..solver import MAX_EXPLICIT_STEPS, entry_tolerances, solve
from .draws import Draws, LeftOut
from .workers import Workers

# Far finer than any quantile of 20,000 draws is known.
TOLERANCE = 1e-6
_PIECE = 32
_NO_TIMES = np.empty(0)


class Ensemble:
    """After `solve`, `figures[draw]` has the peak, infections and deaths; NaN if it failed."""

    def __init__(self, draws: Draws, tolerance: float = TOLERANCE, *, deaths: bool = False) -> None:
        self._draws, self._tolerance, self._counts_deaths = draws, tolerance, deaths
        self._scenario, self._model = draws.scenario, draws.scenario.model
        self._tape = _field_with_deaths(self._model) if deaths else self._model.tapes.field
        self._edges = np.array([0.0, *self._scenario.schedule.corners, self._scenario.horizon])
        self._shared = self._spans(self._scenario.schedule)
        self.figures = np.full((draws.count, 3), np.nan)
        self.left_out: LeftOut | None = None

    @property
    def solved(self) -> Flags:
        return ~np.isnan(self.figures[:, PEAK])

    def solve(
        self, workers: Workers, times: Floats = _NO_TIMES, curves: Floats | None = None
    ) -> None:
        """Also fill `curves[time, series, draw]`, if given. Too many failures are refused."""
        draws, width = self._draws, len(self._model.compartments) + 2
        usable = draws.valid.copy()
        self.left_out = draws.left_out(usable)
        valid = np.flatnonzero(usable)
        held = np.empty((0, width, draws.count)) if curves is None else curves

        def work(piece: slice, stop: Flags) -> None:
            rows = valid[piece]
            own, figures = np.empty((rows.size, times.size, width)), np.empty((rows.size, 3))
            solve_many(
                self._tape,
                self._courses(rows),
                self._starts(rows),
                self._model.is_infectious,
                times,
                MAX_EXPLICIT_STEPS,
                stop,
                own,
                figures,
            )
            self.figures[rows] = figures
            held[:, :, rows] = own.transpose(1, 2, 0)

        split = 0.9
        workers.part(0, split).share_out(work, valid.size, _PIECE)
        remaining = np.flatnonzero(usable & ~self.solved)
        for done, row in enumerate(remaining):
            workers.part(split, 1).report(done / remaining.size)
            try:
                self._solve_one(int(row), times, held)
            except InputError as error:
                usable[row] = False
                self.left_out = draws.left_out(usable, error)
        held[:, :, ~usable] = np.nan
        if curves is not None and times[0] == 0:
            # Exactly as given, not by way of a logarithm.
            curves[0, :-2, usable] = draws.states[usable]
            curves[0, -1, usable] = draws.states[usable][:, self._model.is_infectious].sum(axis=1)

    def _solve_one(self, row: int, times: Floats, curves: Floats) -> None:
        scenario = self._draws.scenario_at(row)
        result = Result(scenario, solve(scenario), times if times.size else np.zeros(1))
        deaths = result.disease_deaths if self._counts_deaths else 0.0
        self.figures[row] = result.summary.peak, result.summary.infections, deaths
        if times.size:
            curves[:, :, row] = np.column_stack(
                [result.states, result.infections, result.infectious]
            )

    def _starts(self, rows: Integers) -> Starts:
        """As `kernel.field.to_vector` gives them for one state."""
        states = self._draws.states[rows]
        with np.errstate(all="ignore"):
            cases = states[:, self._model.is_infected].sum(axis=1, keepdims=True)
            scaled = self._model.is_infected & (cases > 0)
            divisor = np.where(cases > 0, cases, 1)
            shares = np.where(scaled, states / divisor, states)
            population = states.sum(axis=1, keepdims=True)
        vectors = np.hstack([shares, np.zeros_like(cases), np.log(divisor)])
        population[population == 0] = 1
        return Starts(vectors, scaled, *entry_tolerances(self._tolerance, scaled, population))

    def _courses(self, rows: Integers) -> Courses:
        scenario, model, draws = self._scenario, self._model, self._draws
        # A campaign starts from its parameter's base value, and returns to it.
        moved = {campaign.parameter for campaign in scenario.campaigns}
        if moved & (draws.columns.keys() | model.structure.linked):
            each = [
                self._spans(Schedule(model, inputs, scenario.campaigns, scenario.horizon))
                for inputs in draws.inputs[rows]
            ]
            return Courses(self._edges, *map(np.array, zip(*each, strict=True)))
        inputs, drives, counts = (np.repeat(part[None], rows.size, 0) for part in self._shared)
        for key, column in draws.columns.items():
            inputs[:, :, model.input_index[key]] = column[rows, None]
        return Courses(self._edges, inputs, drives, counts)

    def _spans(self, schedule: Schedule) -> tuple[Floats, Floats, Integers]:
        spans = [schedule.during_span(start) for start in self._edges[:-1].tolist()]
        # A campaign may move both its parameter and the weight of that parameter's default.
        most = 2 * len({campaign.parameter for campaign in self._scenario.campaigns})
        drives = np.zeros((len(spans), most, 5))
        for index, (_inputs, moving) in enumerate(spans):
            drives[index, : len(moving)] = moving
        counts = np.array([len(moving) for _inputs, moving in spans], np.int64)
        return np.array([inputs for inputs, _moving in spans]), drives, counts


@lru_cache(maxsize=16)
def _field_with_deaths(model: Model) -> Tape:
    flows, infected = Flows(model.structure), model.structure.infected
    pairs = zip(model.definition.flows, flows.rates, strict=True)
    deaths = flows.graph.sum(rate for flow, rate in pairs if flow.disease_death)
    totals = [flows.incidence(infected), flows.net_flow(infected), deaths]
    return flows.graph.tape([*flows.changes(), *totals])
