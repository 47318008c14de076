"""The five models written out from their papers, sharing nothing with the code under test."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq


def hbv_seir(p, S, E, I, R):
    new = (1 - p.Delta) * p.psi * S * I
    return [
        p.Omega * p.N - new - p.mu * S,
        new - (p.nu + p.mu) * E,
        p.nu * E - (p.phi + p.beta + p.mu) * I,
        p.phi * I - p.mu * R,
    ]


def rotavirus_seir(p, S, E, I, R):
    new = (1 - p.epsilon) * p.delta * S * I
    return [
        p.pi * p.N - new - p.mu * S,
        new - (p.beta + p.mu) * E,
        p.beta * E - (p.mu + p.alpha) * I,
        p.alpha * I - p.mu * R,
    ]


def hbv_svir(p, S, V, I, R):
    return [
        p.b * (1 - p.k) + p.omega * V - (p.mu + p.theta) * S - p.beta1 * S * I,
        p.b * p.k + p.theta * S - (p.omega + p.mu + p.alpha) * V - p.beta2 * V * I,
        p.beta1 * S * I + p.beta2 * V * I - (p.mu + p.sigma + p.gamma) * I,
        p.gamma * I + p.alpha * V - p.mu * R,
    ]


def hbv_education(p, Su, Se, Au, Ae, Cu, Ce):
    living = Su + Se + Au + Ae + Cu + Ce
    force = p.beta * (Au + p.delta_u * Cu + (1 - p.epsilon) * (Ae + p.delta_e * Ce)) / living
    return [
        p.Lambda * (1 - p.rho) - (p.mu + p.alpha1) * Su - force * Su,
        p.Lambda * p.rho + p.alpha1 * Su - p.mu * Se - (1 - p.phi) * force * Se,
        force * Su - (p.mu + p.alpha2 + p.gamma_u) * Au,
        (1 - p.phi) * force * Se + p.alpha2 * Au - (p.mu + p.gamma_e) * Ae,
        p.gamma_u * Au - (p.mu + p.alpha3 + p.sigma_u) * Cu,
        p.gamma_e * Ae + p.alpha3 * Cu - (p.mu + p.sigma_e) * Ce,
    ]


def sir(p, S, I, R):
    new = (1 - p.c) * p.beta * S * I / p.N
    return [-new, new - p.gamma * I, p.gamma * I]


EQUATIONS = {
    "hbv-seir": hbv_seir,
    "rotavirus-seir": rotavirus_seir,
    "hbv-svir": hbv_svir,
    "hbv-education": hbv_education,
    "sir": sir,
}
INFECTED = {
    "hbv-seir": [1, 2],
    "rotavirus-seir": [1, 2],
    "hbv-svir": [2],
    "hbv-education": [2, 3, 4, 5],
    "sir": [1],
}


def changes(model_id, parameters, state):
    return np.array(EQUATIONS[model_id](SimpleNamespace(**parameters), *state))


def r0(model_id, parameters, initial):
    """The papers' closed forms. They need a death rate above 0, where the model has one."""
    p = SimpleNamespace(**parameters)
    if model_id == "hbv-seir":
        susceptible = p.Omega * p.N / p.mu
        infectious_time = p.nu / ((p.nu + p.mu) * (p.phi + p.beta + p.mu))
        return (1 - p.Delta) * p.psi * susceptible * infectious_time
    if model_id == "rotavirus-seir":
        infectious_time = p.beta / ((p.beta + p.mu) * (p.mu + p.alpha))
        return (1 - p.epsilon) * p.delta * p.pi * p.N / p.mu * infectious_time
    if model_id == "hbv-svir":
        leaving = p.omega + p.mu + p.alpha
        divisor = (p.mu + p.theta) * (p.mu + p.alpha) + p.mu * p.omega
        S = p.b * ((1 - p.k) * leaving + p.k * p.omega) / divisor
        V = p.b * (p.k * p.mu + p.theta) / divisor
        return (p.beta1 * S + p.beta2 * V) / (p.mu + p.sigma + p.gamma)
    if model_id == "hbv-education":
        uneducated = p.mu * (1 - p.rho) / (p.mu + p.alpha1)
        from_Ce = (1 - p.epsilon) * p.delta_e / (p.mu + p.sigma_e)
        from_Cu = (p.delta_u + p.alpha3 * from_Ce) / (p.mu + p.alpha3 + p.sigma_u)
        from_Ae = (1 - p.epsilon + p.gamma_e * from_Ce) / (p.mu + p.gamma_e)
        from_Au = (1 + p.alpha2 * from_Ae + p.gamma_u * from_Cu) / (p.mu + p.alpha2 + p.gamma_u)
        return p.beta * (uneducated * from_Au + (1 - uneducated) * (1 - p.phi) * from_Ae)
    return (1 - p.c) * p.beta * (initial["S"] + initial["I"]) / (p.gamma * p.N)


def solve(model_id, parameters, initial, times, method="LSODA"):
    """States at the times, by SciPy on the logarithm of each infected compartment.

    An empty infected compartment starts at 1e-20 people, since 0 has no logarithm.
    """
    infected = INFECTED[model_id]

    def slope(_time, point):
        state = point.copy()
        logarithms = point[infected]
        # Lifting a deep trough to e^-200 keeps the ratios and spares the floats.
        state[infected] = np.exp(np.minimum(logarithms - min(logarithms.max() + 200, 0), 200))
        rates = changes(model_id, parameters, state)
        rates[infected] /= state[infected]
        return rates

    start = np.array([*initial.values()], float)
    absolute = np.full(start.size, 1e-16 * start.sum())
    absolute[infected] = 1e-12
    start[infected] = np.log(np.maximum(start[infected], 1e-20))
    with np.errstate(all="ignore"):
        solution = solve_ivp(
            slope, (0, times[-1]), start, method, t_eval=times, rtol=1e-12, atol=absolute
        )
    assert solution.success, solution.message
    solution.y[infected] = np.exp(solution.y[infected])
    return solution.y.T


def solve_scheduled(model_id, parameters_at, initial, times, corners=()):
    """States at the times, with parameters that are a function of time between its corners."""
    state, rows = np.array([*initial.values()], float), {}
    for start, end in pairwise(sorted({0, *corners, *times})):

        def slope(time, point, start=start, end=end):
            inside = min(max(time, start), np.nextafter(end, start))
            return changes(model_id, parameters_at(inside), point)

        rows[start] = state
        rows[end] = state = solve_ivp(slope, (start, end), state, "Radau", rtol=1e-9, atol=1e-11).y[
            :, -1
        ]
    return np.array([rows[time] for time in times])


def education_endemic_states(parameters):
    """Every endemic state of `hbv-education`, as roots in its one force of infection."""
    p = SimpleNamespace(**parameters)

    def state(force):
        Su = p.Lambda * (1 - p.rho) / (p.mu + p.alpha1 + force)
        Se = (p.Lambda * p.rho + p.alpha1 * Su) / (p.mu + (1 - p.phi) * force)
        Au = force * Su / (p.mu + p.alpha2 + p.gamma_u)
        Ae = ((1 - p.phi) * force * Se + p.alpha2 * Au) / (p.mu + p.gamma_e)
        Cu = p.gamma_u * Au / (p.mu + p.alpha3 + p.sigma_u)
        return Su, Se, Au, Ae, Cu, (p.gamma_e * Ae + p.alpha3 * Cu) / (p.mu + p.sigma_e)

    def excess(force):
        _Su, _Se, Au, Ae, Cu, Ce = sizes = state(force)
        return (
            p.beta
            * (Au + p.delta_u * Cu + (1 - p.epsilon) * (Ae + p.delta_e * Ce))
            / sum(sizes)
            / force
            - 1
        )

    forces = np.logspace(-10, 3, 20_000)
    crossings = np.flatnonzero(np.diff(excess(forces) > 0))
    return [state(brentq(excess, *forces[index : index + 2], xtol=1e-30)) for index in crossings]
