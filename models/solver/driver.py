"""Solving one scenario's equations with the kernel's driver, and keeping every step."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags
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
    steps, status = attempt(scenario, MAX_EXPLICIT_STEPS, MAX_STIFF_STEPS)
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
    schedule, (inputs, drives, counts) = scenario.schedule, scenario.schedule.spans
    runs = Runs(
        scenario.model.tapes.field,
        schedule.longest_step,
        schedule.edges,
        inputs[None],
        drives[None],
        counts[None],
        schedule.pulses.times[None],
        *start_from(scenario.initial_state[None], scaled_compartments(scenario), TOLERANCE),
    )
    return drive(runs, Effort(_BATCH, explicit_steps, stiff_steps, explicit_steps, _PATIENCE))


def drive(runs: Runs, effort: Effort) -> Attempt:
    """Advance the first of the runs until it stops, checking the time limit between batches."""
    cursors = np.zeros(1, CURSOR)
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
