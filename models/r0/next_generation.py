"""Where R0 is computed: the spectral radius of the next-generation matrix FV⁻¹.

Each function takes many rows of a tape's inputs at once, so that a sweep is one call.
"""

import numpy as np

from ..base.arrays import Floats
from ..base.time_limit import check_time
from ..kernel.residence import occupancy
from ..kernel.tape import NO_STATE, evaluate
from ..model.model import Model
from ..model.seasons import varies_with_time
from .method_conditions import has_negative_rates, is_smooth, seeding_rates

# Everyone also leaves at this rate, far below any real one. That makes every system solvable:
# a closed population keeps its people, and one that grows without end comes out near 1 / _LEAK.
_LEAK = 1e-100
_ENDLESS = 1e60
_SETTLING_ROUNDS = 200
_ROUNDING = 1e-13


def reproduction_numbers(model: Model, inputs: Floats) -> Floats:
    """R0 for each row of inputs: infinite if some cases never end, NaN where there is no R0."""
    return r0_at_disease_free(model, inputs, disease_free_states(model, inputs))


def r0_at_disease_free(model: Model, inputs: Floats, disease_free: Floats) -> Floats:
    """R0 for each row of inputs, given its disease-free state."""
    numbers = effective_numbers(model, inputs, disease_free)
    if not model.tapes.is_regular:
        numbers[
            ~is_smooth(model, inputs, disease_free) | (not model.structure.has_transmission)
        ] = np.nan
    return numbers


def effective_numbers(model: Model, inputs: Floats, states: Floats) -> Floats:
    """The effective R at each state: the spectral radius of the next-generation matrix."""
    with np.errstate(all="ignore"):
        radii = _spectral_radii(next_generation_matrices(model, inputs, states))
    radii[radii > _ENDLESS] = np.inf
    return np.where(np.isnan(states[:, 0]), np.nan, radii)


def initial_effective_numbers(model: Model, inputs: Floats) -> Floats:
    """The effective R at time 0, from the starting values that follow from each row of inputs."""
    starts = evaluate(model.tapes.values, inputs, NO_STATE)[:, len(model.parameters) :].copy()
    starts[(starts < 0).any(axis=1)] = np.nan
    return effective_numbers(model, inputs, starts)


def next_generation_matrices(model: Model, inputs: Floats, states: Floats) -> Floats:
    """FV⁻¹ among the compartments of entry. Its other rows are zero, and add no eigenvalue."""
    infected, entries = model.structure.infected, model.structure.entries
    infections, transfers, exits = linearised_rates(model, inputs, states)
    one_case = np.zeros((len(exits), len(infected), len(entries)), exits.dtype)
    for case, name in enumerate(entries):
        one_case[:, infected.index(name), case] = 1
    time_spent = occupancy(transfers.copy(), exits + _LEAK, one_case)
    matrices = infections @ time_spent
    matrices[has_negative_rates(infections, transfers)] = np.nan
    return matrices


def linearised_rates(model: Model, inputs: Floats, states: Floats) -> tuple[Floats, Floats, Floats]:
    """The parts of F and V at each state, as rates per case.

    They are new infections by compartment of entry, transfers among the infected, and exits.
    """
    infected, entries = len(model.structure.infected), len(model.structure.entries)
    rows = evaluate(model.tapes.next_generation, inputs, states)
    rows = rows.reshape(-1, entries + infected + 1, infected)
    return rows[:, :entries], rows[:, entries:-1], rows[:, -1]


def disease_free_states(model: Model, inputs: Floats) -> Floats:
    """The disease-free equilibrium for each row of inputs; NaN where there is none."""
    check_time()
    states = evaluate(model.tapes.start_without_infection, inputs, NO_STATE)
    has_no_equilibrium = varies_with_time(model, inputs)
    if not model.tapes.is_regular:
        has_no_equilibrium = has_no_equilibrium | seeding_rates(model, inputs).any(axis=1)
    if has_no_equilibrium.all() or not model.structure.uninfected:
        states[has_no_equilibrium] = np.nan
        return states
    with np.errstate(all="ignore"):
        settle = _settle_linear if model.tapes.demography.is_linear else _settle_nonlinear
        settled = settle(model, inputs, states)
    settled[np.abs(settled) < 1 / _ENDLESS] = 0
    states[:, model.is_uninfected] = settled
    states[~(settled < _ENDLESS).all(axis=1) | has_no_equilibrium] = np.nan
    return states


def _demography(model: Model, inputs: Floats, states: Floats) -> tuple[Floats, Floats, Floats]:
    """Net flows, transfers per head and exits per head among the uninfected."""
    rows = evaluate(model.tapes.demography.tape, inputs, states)
    size = len(model.structure.uninfected)
    rows = rows.reshape(-1, size + 3, size)
    transfers, exits, births = rows[:, 1:-2].copy(), rows[:, -2], rows[:, -1]
    # μ (1 - p) + μ p - μ may round to 1e-18, which would empty the population or fill it for ever.
    is_balanced = np.abs(exits.real) < _ROUNDING * np.abs(births.real)
    exits.real[is_balanced] = 0
    if np.iscomplexobj(exits):
        scale = np.abs(births.imag) + np.abs(transfers.imag).max(axis=1)
        exits.imag[is_balanced & (np.abs(exits.imag) <= _ROUNDING * scale)] = 0
    return rows[:, 0], transfers, exits


def _settle_linear(model: Model, inputs: Floats, start: Floats) -> Floats:
    """One implicit Euler step of length 1 / _LEAK, which for linear flows lands on the limit."""
    births, transfers, exits = _demography(model, inputs, np.zeros((1, start.shape[1])))
    inflows = births + _LEAK * start[:, model.is_uninfected]
    return occupancy(transfers, exits + _LEAK, inflows[:, :, None].copy())[:, :, 0]


def _settle_nonlinear(model: Model, inputs: Floats, start: Floats) -> Floats:
    """Implicit Euler steps that lengthen until they are Newton's, and shorten if they overshoot."""
    states, uninfected = start.copy(), model.is_uninfected
    settled = np.zeros(len(start), bool)
    leak = None
    for _round in range(_SETTLING_ROUNDS):
        flows, transfers, exits = _demography(model, inputs, states)
        # A slope can be infinite, as that of S / (S + I) is at 0. It only guides, so it is dropped.
        transfers[np.isinf(transfers)], exits[np.isinf(exits)] = 0, 0
        present = states[:, uninfected]
        size = present.sum(axis=1, keepdims=True)
        if leak is None:
            # A fixed number of doses a day has no rate per head, and yet moves people.
            turnover = np.abs(flows).max(axis=1) / np.where(size[:, 0], np.abs(size[:, 0]), np.inf)
            leak = 10 * np.maximum(np.abs(transfers).max(axis=(1, 2)), turnover) + _LEAK
            slowest = leak * 1e-9
        change = occupancy(transfers, exits + leak[:, None], flows[:, :, None].copy())[:, :, 0]
        accepted = ((present + change >= -1e-12 * size) & (change <= size + flows)).all(axis=1)
        moved = (accepted & ~settled)[:, None]
        # A fixed outflow empties its source. The steps only approach 0, so it is set there.
        is_emptied = ~(accepted | settled)[:, None] & (present < 1e-7 * size) & (flows < 0)
        present = np.where(is_emptied, 0, present)
        states[:, uninfected] = np.where(moved, np.maximum(present + change, 0), present)
        settled |= accepted & (leak <= slowest) & (np.abs(change) <= 1e-6 * size).all(axis=1)
        if settled.all():
            break
        leak = np.where(accepted, np.maximum(leak / 2, slowest), leak * 4)
    return np.where(settled[:, None], states[:, uninfected], np.nan)


def _spectral_radii(matrices: Floats) -> Floats:
    """The spectral radius of each matrix.

    Closed forms for one and two rows, where LAPACK would take most of a drag's time.
    """
    if matrices.shape[1] == 1:
        return np.abs(matrices[:, 0, 0])
    if matrices.shape[1] == 2:
        a, b, c, d = matrices.reshape(-1, 4).T
        radii: Floats = (a + d) / 2 + np.sqrt(((a - d) / 2) ** 2 + b * c)
        return radii
    finite = np.isfinite(matrices).all(axis=(1, 2))
    radii = np.full(len(matrices), np.nan)
    radii[finite] = np.abs(np.linalg.eigvals(matrices[finite])).max(axis=1, initial=0)
    return radii
