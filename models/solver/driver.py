"""Solving a scenario's equations: Dormand–Prince first, and LSODA where that proves stiff."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.time_limit import check_time
from ..kernel.dense import Steps
from ..kernel.dormand_prince import advance
from ..kernel.field import LOG_LARGEST, Field, load_field, to_vector
from ..kernel.tape import evaluate
from ..model.probes import generic_values
from ..scenario.scenario import Scenario
from .faults import check_signs, failure, out_of_steps
from .stiff import advance_stiff

TOLERANCE = 1e-8
# LSODA's error estimate is of the value that it keeps; Dormand–Prince's is of a worse one.
_STIFF_TOLERANCE = 1e-10

_BATCH = 500
# An explicit step costs about a twentieth of one of LSODA's, which needs a few thousand.
MAX_EXPLICIT_STEPS = 40_000
MAX_STIFF_STEPS = 80_000

Piece = tuple[Floats, Floats]  # the times at which some steps end, and their quartics


class _StuckError(Exception):
    """Carries the time, and whether it was the steps that ran out."""


@dataclass
class _Budget:
    """The steps that are left, over all of a solve's spans."""

    explicit: int
    stiff: int


def solve(scenario: Scenario) -> Steps:
    """The solution from time 0 to the horizon."""
    state = scenario.initial_state
    with np.errstate(all="ignore"):
        vector, scaled = to_vector(state, scaled_compartments(scenario))
        pieces: list[Piece] = []
        budget = _Budget(MAX_EXPLICIT_STEPS, MAX_STIFF_STEPS)
        try:
            for field, span in fields(scenario, scaled):
                _solve_span(scenario, field, vector, span, budget, pieces)
        except _StuckError as stuck:
            time, is_out_of_steps = stuck.args
            steps = _joined(pieces, scaled)
            check_signs(scenario, steps)
            if is_out_of_steps:
                allowed = MAX_EXPLICIT_STEPS + MAX_STIFF_STEPS
                raise out_of_steps(scenario, steps, time, allowed) from None
            raise failure(scenario, steps, time) from None
        steps = _joined(pieces, scaled)
        check_signs(scenario, steps)
        is_sound = np.isfinite(steps.quartics[-1]).all()
        if not is_sound or steps.quartics[:, 0, -1].max() > LOG_LARGEST - 5:
            step = np.append(steps.quartics[:-1, 0, -1] > LOG_LARGEST - 5, True).argmax()
            raise failure(scenario, steps, steps.knots[step])
    return steps


def fields(scenario: Scenario, scaled: Flags) -> Iterator[tuple[Field, tuple[float, float]]]:
    """The equations from each corner of the schedule to the next."""
    schedule, tape = scenario.schedule, scenario.model.tapes.field
    for start, end in pairwise([0.0, *schedule.corners, scenario.horizon]):
        inputs, drives = schedule.during_span(start)
        limits = schedule.longest_step, schedule.pulses.times
        yield load_field(tape, inputs, scaled, drives, start, *limits), (start, end)


def scaled_compartments(scenario: Scenario) -> Flags:
    """The infected, if their flows shrink in step with them. Imported cases, for one, do not."""
    model = scenario.model
    if model.tapes.is_regular:
        return model.is_infected
    inputs = scenario.schedule.inputs_at(scenario.schedule.telling_times)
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


def _joined(pieces: list[Piece], scaled: Flags) -> Steps:
    ends, quartics = zip(*pieces, strict=True)
    return Steps(np.concatenate([[0.0], *ends]), np.concatenate(quartics), scaled)


def _solve_span(
    scenario: Scenario,
    field: Field,
    vector: Floats,
    span: tuple[float, float],
    budget: _Budget,
    pieces: list[Piece],
) -> None:
    """Move `vector` in place to the end of a smooth span, adding its steps to `pieces`."""
    population = scenario.initial_state.sum() or 1.0
    tolerances = entry_tolerances(TOLERANCE, field.scaled, population)
    time, end = span
    step = (end - time) / 1000
    for batch in count(1):
        check_time()
        ends, quartics, step = advance(field, vector, time, end, step, *tolerances, _BATCH)
        pieces.append((ends, quartics))
        budget.explicit -= ends.size
        before, time = time, ends[-1] if ends.size else time
        if time == end:
            return
        # The first batches hold the outbreak, whose short steps say little about the rest.
        patience = 100 if batch < 4 else 1
        if (time - before) / _BATCH * budget.explicit * patience < end - time:
            break
    tolerances = entry_tolerances(_STIFF_TOLERANCE, field.scaled, population)
    stops, longest = scenario.schedule.pulses.restarts(scenario.horizon, field.longest_step)
    field = field._replace(longest_step=longest)
    while budget.stiff > 0:
        check_time()
        # LSODA knows of one stop only, so it starts afresh at each.
        ahead = stops[(stops > time * (1 + 1e-13)) & (stops < end * (1 - 1e-13))]
        stop = ahead[0] if ahead.size else end
        ends, quartics = advance_stiff(field, vector, time, stop, *tolerances, caution=1e-6)
        if not ends.size:
            # A fast rate that has gone quiet gives no sign of how short a first step it needs.
            ends, quartics = advance_stiff(field, vector, time, stop, *tolerances, caution=1e-15)
        if not ends.size:
            raise _StuckError(time, False)
        pieces.append((ends, quartics))
        budget.stiff -= ends.size if ahead.size and ends[-1] == stop else max(ends.size, 100)
        if (time := ends[-1]) == end:
            return
    raise _StuckError(time, True)


def entry_tolerances(
    tolerance: float, scaled: Flags, population: float | Floats
) -> tuple[Floats, Floats]:
    """Relative and absolute tolerances for each entry of a solver's vector, or of rows of them."""
    relative = np.full((*scaled.shape[:-1], scaled.shape[-1] + 2), tolerance)
    absolute = np.empty_like(relative)
    # A handful of susceptibles among millions can decide whether infection grows.
    absolute[..., :-2] = np.where(scaled, 0.1 * tolerance, 1e-9 * tolerance * population)
    absolute[..., -2:-1] = 1e-3 * tolerance * population
    # An absolute error in a logarithm is a relative error in the number.
    relative[..., -1], absolute[..., -1] = 1e-13, tolerance
    return relative, absolute
