"""Solving one scenario's equations with the kernel's driver, and keeping every step."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.time_limit import check_time
from ..kernel.dense import Steps
from ..kernel.field import LOG_OVERFLOW
from ..kernel.layout import Vectors
from ..kernel.stepping import (
    CURSOR,
    FINISHED,
    OUT_OF_STEPS,
    RUNNING,
    Effort,
    Runs,
    advance,
    start_from,
)
from ..kernel.tape import evaluate
from ..model.probes import generic_values
from ..scenario.scenario import Scenario
from ..scenario.schedule import Schedule, Spans
from .faults import check_signs, failure, out_of_steps

TOLERANCE = 1e-8
MAX_EXPLICIT_STEPS = 40_000
MAX_STIFF_STEPS = 80_000

_BATCH = 500
_PATIENCE = 100


class Attempt(NamedTuple):
    """The steps of a run as far as it came, and the kernel's status that says why it stopped."""

    steps: Steps
    status: int

    @property
    def is_finished(self) -> bool:
        """Whether it reached the horizon."""
        return self.status == FINISHED


def solve(scenario: Scenario) -> Steps:
    """The solution from time 0 to the horizon, or a `SolverError` that names the cause."""
    return _checked(scenario, *attempt(scenario, MAX_EXPLICIT_STEPS, MAX_STIFF_STEPS))


def solve_further(scenario: Scenario, steps: Steps, until: float) -> Steps:
    """A scenario's solution carried on to a later time, which may be past its horizon."""
    if not scenario.model.tapes.is_regular:
        # Which compartments can be held as shares then depends on the whole stretch of time.
        return solve(scenario.with_values({"horizon": until}))
    schedule, reached = scenario.schedule.until(until), steps.knots[-1]
    edges = np.array([reached, *(each for each in schedule.corners if each > reached), until])
    runs = _runs(scenario, schedule, edges, schedule.spans_between(edges))
    runs.vectors[0] = steps.quartics[-1].sum(axis=0)
    more, status = drive(runs, _effort(MAX_EXPLICIT_STEPS, MAX_STIFF_STEPS))
    knots = np.concatenate([steps.knots, more.knots[1:]])
    whole = Steps(knots, np.concatenate([steps.quartics, more.quartics]), steps.scaled)
    return _checked(scenario, whole, status)


def _checked(scenario: Scenario, steps: Steps, status: int) -> Steps:
    with np.errstate(all="ignore"):
        check_signs(scenario, steps)
        if status == OUT_OF_STEPS:
            allowed = MAX_EXPLICIT_STEPS + MAX_STIFF_STEPS
            raise out_of_steps(scenario, steps, steps.knots[-1], allowed)
        if status != FINISHED:
            raise failure(scenario, steps, steps.knots[-1])
        overflows = Vectors(steps.quartics[:, 0]).log_infected > LOG_OVERFLOW
        if overflows.any() or not np.isfinite(steps.quartics[-1]).all():
            step = np.append(overflows[:-1], True).argmax()
            raise failure(scenario, steps, steps.knots[step])
    return steps


def attempt(scenario: Scenario, explicit_steps: int, stiff_steps: int) -> Attempt:
    """Solve as far as so many steps of each method allow. The result is not checked."""
    schedule = scenario.schedule
    runs = _runs(scenario, schedule, schedule.edges, schedule.spans)
    return drive(runs, _effort(explicit_steps, stiff_steps))


def _runs(scenario: Scenario, schedule: Schedule, edges: Floats, spans: Spans) -> Runs:
    return Runs(
        scenario.model.tapes.field,
        schedule.longest_step,
        edges,
        spans.inputs[None],
        spans.drives[None],
        spans.drive_counts[None],
        schedule.pulses.times[None],
        *start_from(scenario.initial_state[None], scaled_compartments(scenario), TOLERANCE),
    )


def _effort(explicit_steps: int, stiff_steps: int) -> Effort:
    return Effort(_BATCH, explicit_steps, stiff_steps, explicit_steps, _PATIENCE)


def drive(runs: Runs, effort: Effort) -> Attempt:
    """Advance the first of the runs until it stops, checking the time limit between batches."""
    cursors = np.zeros(1, CURSOR)
    cursors["time"] = runs.edges[0]
    status, knots, quartics = cursors["status"], [runs.edges[:1]], []
    while status[0] == RUNNING:
        check_time()
        own_knots, own_quartics = advance(runs, 0, effort, cursors)
        knots.append(own_knots[1:])
        quartics.append(own_quartics)
    steps = Steps(np.concatenate(knots), np.concatenate(quartics), runs.scaled[0])
    return Attempt(steps, int(status[0]))


def scaled_compartments(scenario: Scenario) -> Flags:
    """Which compartments the solver holds as shares of their total.

    Those are the infected, if their flows shrink in step with them. Imported cases do not.
    """
    model = scenario.model
    if model.tapes.is_regular:
        return model.is_infected
    inputs = scenario.schedule.inputs_at(scenario.schedule.probe_times)
    state = generic_values(1, len(model.compartments)) * (scenario.initial_state.sum() or 1)
    with np.errstate(all="ignore"):
        few, fewer = (
            evaluate(model.tapes.rates, inputs, np.where(model.is_infected, share * state, state))[
                :, model.structure.infected_flows
            ]
            / share
            for share in (1e-9, 1e-100)
        )
        is_in_step = (np.abs(few - fewer) <= 0.01 * np.abs(few).max()).all()
    return model.is_infected if is_in_step else np.zeros_like(model.is_infected)
