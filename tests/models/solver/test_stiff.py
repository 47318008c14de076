"""The implicit method, against closed forms and against SciPy on the equations written out."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import models
from models import Campaign, Scenario
from tests.textbook import written

TIMES = np.linspace(0, 200, 201)


def seir(force, removal="0.1 * I"):
    flows = f"S => E: {force}; E -> I: nu * E; I -> R: {removal}"
    return written("S=9990; E!=0; I!=10; R=0", "nu=1e12", flows)


def sir_by_scipy(force, removal=lambda cases: 0.1 * cases):
    """With so short a latency, E holds nobody and the model is SIR."""

    def slopes(time, state):
        return [-force(time, *state), force(time, *state) - removal(state[1])]

    return solve_ivp(slopes, (0, 200), [9990, 10], "LSODA", TIMES, rtol=1e-11, atol=1e-11).y[1]


@pytest.mark.parametrize(
    ("text", "force"),
    [
        ("S * I**0.8 / 1e4", lambda t, s, i: s * i**0.8 / 1e4),
        ("S * (1 - exp(-I / 3e4))", lambda t, s, i: s * -np.expm1(-i / 3e4)),
        ("S * log(1 + I / 3e4)", lambda t, s, i: s * np.log1p(i / 3e4)),
        ("S * I / (3 * (S + I))", lambda t, s, i: s * i / (3 * (s + i))),
        (
            "S * I * (3 + sin(t / 9) + cos(t / 5)) / 1e5",
            lambda t, s, i: s * i * (3 + np.sin(t / 9) + np.cos(t / 5)) / 1e5,
        ),
    ],
)
def test_each_operation_keeps_the_method_accurate(text, force):
    series = models.simulate(seir(text), times=TIMES).series
    assert series["I"] == pytest.approx(sir_by_scipy(force), abs=1e-3)
    # The fast compartment is right relative to its own size, between the steps too.
    incidence = force(TIMES, series["S"], series["I"])
    assert 1e12 * series["E"][1:] == pytest.approx(incidence[1:], abs=1e-4 * incidence.max())


def test_a_fast_flow_that_lets_go_does_not_hold_the_solution_back():
    model = seir("3e-5 * S * min(I, 300)", "0.1 * I + 1e5 * max(0, I - 500)")
    expected = sir_by_scipy(
        lambda t, s, i: 3e-5 * s * min(i, 300), lambda i: 0.1 * i + 1e5 * max(0, i - 500)
    )
    assert models.simulate(model, times=TIMES).series["I"] == pytest.approx(expected, abs=1e-3)


def test_a_change_too_quick_for_the_clock_is_followed():
    model = written("S=990; E!=10; I!=0", "nu=0", "S => E: 0 * S * I; E -> I: nu * E")
    scenario = Scenario(model, times=[9999, 10_001], campaigns=[Campaign("nu", 1e18, 10_000)])
    assert models.simulate(scenario).series["I"] == pytest.approx([0, 10], abs=1e-6)


def test_the_time_limit_stops_a_stiff_solve():
    model = seir("S * I * (3 + sin(60 * t)) / 1e5")
    with pytest.raises(models.SolverError, match="limit of"), models.time_limit(0.02):
        models.simulate(model, horizon=1000)


def test_compartments_of_very_different_sizes_do_not_stall_it():
    model = written("S=990; I!=10; R=0", "b=1e11", "-> S: b; S => I: 1e-3 * S * I; I -> R: 0.1 * I")
    series = models.simulate(model, times=[5000]).series
    assert [series["S"][0], series["I"][0]] == pytest.approx([100, 1e12])
