"""What a model expects of the counts, thousands of times over."""

import math
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError, SolverError
from ...base.time_limit import check_time
from ...kernel import dense
from ...kernel.dormand_prince import advance
from ...kernel.field import to_vector
from ...r0.reproduction import effective_numbers
from ...scenario.scenario import Scenario
from ...solver.driver import TOLERANCE, entry_tolerances, fields, scaled_compartments, solve
from ...solver.faults import check_signs
from .campaign_keys import with_estimates
from .counts import Counts

_BATCH = 500
_MOST_STEPS = 30_000
# Work is counted in solver steps, not seconds, so that a busy machine gives the same fit.
_WORK_OF_A_CALL = 350
_LARGEST = 1e30


class Meter:
    """Tells the caller how far the work has come, ten times a second at most."""

    def __init__(self, progress: Callable[[float], None]) -> None:
        self._progress, self._due, self._share = progress, 0.0, 0.0

    def reach(self, share: float) -> None:
        self._share = max(self._share, share)
        self.tick()

    def tick(self) -> None:
        check_time()
        if (now := time.monotonic()) >= self._due:
            self._due = now + 0.1
            self._progress(self._share)


class _Solved(NamedTuple):
    values: Mapping[str, float]
    scenario: Scenario
    states: Floats
    expected: Floats


class Predictor:
    """Expected counts before any go unreported; `None` for values that cannot be solved.

    A search strays into absurdly fast rates, on which LSODA would spend most of its time. Such
    values are passed over, unless `allows_stiff` is set because there are no others.
    """

    def __init__(self, scenario: Scenario, counts: Counts, meter: Meter) -> None:
        self._scenario, self._counts, self._meter = scenario, counts, meter
        self._last: _Solved | None = None
        self.allows_stiff = False
        self.work = 0
        #: Why the last values were refused, if they were.
        self.refusal: InputError | None = None

    def scenario_with(self, values: Mapping[str, float]) -> Scenario:
        return with_estimates(self._scenario, {**values, "horizon": self._counts.span})

    def r_at_last_count(self, values: Mapping[str, float]) -> float:
        """The effective R there; NaN if the values cannot be solved."""
        if self(values) is None or self._last is None:
            return math.nan
        scenario, place = self._last.scenario, self._counts.places[-1]
        # Just before it, since a campaign that starts at that moment has had no part in the counts.
        inputs = scenario.schedule.inputs_at(self._counts.time[[place]] * (1 - 1e-9))
        return float(effective_numbers(scenario.model, inputs, self._last.states[[place]])[0])

    def __call__(self, values: Mapping[str, float]) -> Floats | None:
        self._meter.tick()
        counts = self._counts
        if self._last and self._last.values == values:
            return self._last.expected
        self.work += _WORK_OF_A_CALL + counts.time.size // 4
        try:
            scenario = self.scenario_with(values)
            steps = self._solve(scenario)
        except InputError as error:
            self.refusal = error
            return None
        if steps is None:
            return None
        rows = dense.sample(steps, counts.time)
        if not (rows[:, :-1] < _LARGEST).all():
            return None
        if counts.summed is None:
            expected = np.maximum(np.diff(rows[:, -2], prepend=0), 0)
        else:
            expected = rows[:, :-2] @ counts.summed
        self._last = _Solved(values, scenario, rows[:, :-2], expected)
        return self._last.expected

    def _solve(self, scenario: Scenario) -> dense.Steps | None:
        if not self.allows_stiff:
            return self._solve_explicitly(scenario)
        # Its steps count as explicit ones, though far slower: better a long fit than a wrong one.
        try:
            steps = solve(scenario)
        except SolverError:
            self.work += _MOST_STEPS
            raise
        self.work += steps.knots.size
        return steps

    def _solve_explicitly(self, scenario: Scenario) -> dense.Steps | None:
        """The steps that `solve` takes, given up where it would turn to LSODA."""
        state = scenario.initial_state
        vector, scaled = to_vector(state, scaled_compartments(scenario))
        tolerances = entry_tolerances(TOLERANCE, scaled, state.sum() or 1.0)
        knots, quartics, left = [np.zeros(1)], [], _MOST_STEPS
        for field, (start, end) in fields(scenario, scaled):
            now, step = start, (end - start) / 1000
            while now < end:
                ends, piece, step = advance(field, vector, now, end, step, *tolerances, _BATCH)
                self.work += ends.size
                left -= ends.size
                if not ends.size:
                    return None
                pace, now = (ends[-1] - now) / ends.size, ends[-1]
                if left < _MOST_STEPS - 4 * _BATCH and now < end and pace * left < end - now:
                    return None
                knots.append(ends)
                quartics.append(piece)
        steps = dense.Steps(np.concatenate(knots), np.concatenate(quartics), scaled)
        check_signs(scenario, steps)
        return steps
