"""Solving a scenario's equations: Dormand–Prince first, and LSODA where that proves stiff."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .errors import SolverError, quote
from .kernel.dense import Steps
from .kernel.dormand_prince import advance
from .kernel.field import LOG_LARGEST, Field, load_field, to_vector
from .kernel.jit import Flags, Floats
from .kernel.tape import evaluate
from .language import _
from .number_text import format_number
from .scenario import Scenario
from .stiff import advance_stiff
from .time_limit import check_time
from .units import format_moment

TOLERANCE = 1e-8
# LSODA's error estimate is of the value that it keeps; Dormand–Prince's is of a worse one.
_STIFF_TOLERANCE = 1e-10

_BATCH = 500
# An explicit step costs about a twentieth of one of LSODA's, which needs a few thousand.
MAX_EXPLICIT_STEPS = 40_000
MAX_STIFF_STEPS = 80_000

Piece = tuple[Floats, Floats]  # the times at which some steps end, and their quartics


@dataclass
class _Budget:
    """The steps that are left, over all of a solve's spans."""

    explicit: int
    stiff: int


def solve(scenario: Scenario) -> Steps:
    """The solution from time 0 to the horizon."""
    state = scenario.initial_state
    with np.errstate(all="ignore"):
        vector, scaled = to_vector(state, scenario.model.is_infected)
        pieces, schedule = [], scenario.schedule
        budget = _Budget(MAX_EXPLICIT_STEPS, MAX_STIFF_STEPS)
        for start, end in pairwise([0.0, *schedule.corners, scenario.horizon]):
            inputs, drives = schedule.during_span(start)
            field = load_field(scenario.model.tapes.field, inputs, scaled, drives, start)
            pieces += _solve_span(scenario, field, vector, (start, end), budget)
    ends, quartics = zip(*pieces, strict=True)
    steps = Steps(np.concatenate([[0.0], *ends]), np.concatenate(quartics), scaled)
    if (
        not np.isfinite(steps.quartics[-1]).all()
        or steps.quartics[:, 0, -1].max() > LOG_LARGEST - 5
    ):
        raise _failure(scenario, scenario.horizon)
    return steps


def _solve_span(
    scenario: Scenario, field: Field, vector: Floats, span: tuple[float, float], budget: _Budget
) -> list[Piece]:
    """Move `vector` in place over a span in which the equations are smooth, stopping at its end."""
    population = scenario.initial_state.sum() or 1.0
    tolerances = entry_tolerances(TOLERANCE, field.scaled, population)
    pieces: list[Piece] = []
    time, end = span
    step = (end - time) / 1000
    while True:
        check_time()
        ends, quartics, step = advance(field, vector, time, end, step, *tolerances, _BATCH)
        pieces.append((ends, quartics))
        budget.explicit -= ends.size
        before, time = time, ends[-1] if ends.size else time
        if time == end:
            return pieces
        # The first batches hold the outbreak, whose short steps say little about the rest.
        patience = 100 if len(pieces) < 4 else 1
        if (time - before) / _BATCH * budget.explicit * patience < end - time:
            break
    tolerances = entry_tolerances(_STIFF_TOLERANCE, field.scaled, population)
    while budget.stiff > 0:
        check_time()
        ends, quartics = advance_stiff(field, vector, time, end, *tolerances, caution=1e-6)
        if not ends.size:
            # A fast rate that has gone quiet gives no sign of how short a first step it needs.
            ends, quartics = advance_stiff(field, vector, time, end, *tolerances, caution=1e-15)
        if not ends.size:
            raise _failure(scenario, time)
        pieces.append((ends, quartics))
        budget.stiff -= max(ends.size, 100)
        if (time := ends[-1]) == end:
            return pieces
    raise _out_of_steps(scenario, time)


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


def _out_of_steps(scenario: Scenario, time: float) -> SolverError:
    message = _(
        "The solver ran out of its {steps} steps {moment}. "
        "Shorten the time span, or lower the fastest rates.",
        steps=format_number(MAX_EXPLICIT_STEPS + MAX_STIFF_STEPS),
        moment=format_moment(time, scenario.model.time_unit),
    )
    return SolverError("step_budget", "horizon", message)


def _failure(scenario: Scenario, time: float) -> SolverError:
    model = scenario.model
    rates = evaluate(model.tapes.rates, scenario.inputs[None], scenario.initial_state[None])[0]
    if not np.isfinite(rates).all():
        message = _(
            "The rate {rate} divides by zero or overflows at the start. Check its values: "
            "a population that divides must be more than 0.",
            rate=quote(model.definition.flows[np.isfinite(rates).argmin()].rate),
        )
        return SolverError("rate_not_finite", None, message)
    message = _(
        "The equations could not be solved {moment}: some numbers are too large or too small "
        "for a computer. Bring the most extreme values nearer to their defaults.",
        moment=format_moment(time, scenario.model.time_unit),
    )
    return SolverError("unsolvable", None, message)
