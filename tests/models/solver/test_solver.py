import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.integrate import solve_ivp
from scipy.special import lambertw

import models
from models.solver.driver import solve, solve_further
from tests import by_hand
from tests.harness import ROOT
from tests.own_models import sis
from tests.strategies import scenarios

REFERENCE = json.loads((ROOT / "tests/data/trajectories.json").read_text())


def assert_matches_another_solver(scenario, method="LSODA"):
    result = models.simulate(scenario)
    expected = by_hand.solve(
        scenario.model.id, scenario.parameters, scenario.initial, result.time, method
    )
    assert np.abs(result.states - expected).max() <= 1e-5 * sum(scenario.initial.values())
    assert result.states.min() >= 0


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["case"])
def test_reference_trajectories(case):
    result = models.simulate(models.read_scenario(case["scenario"]))
    # A hundredth of the promised 1e-5.
    allowed = 1e-7 * sum(values[0] for values in case["series"].values())
    for name, expected in case["series"].items():
        assert result.series[name] == pytest.approx(expected, abs=allowed)
    assert result.infections == pytest.approx(case["infections"], abs=allowed)
    assert result.r0 == pytest.approx(case["r0"], rel=1e-8)
    assert result.states.min() >= 0


def test_a_deep_trough_is_right_relative_to_its_own_size():
    (case,) = (each for each in REFERENCE if "1e-189" in each["case"])
    result = models.simulate(models.read_scenario(case["scenario"]))
    assert result.series["I"] == pytest.approx(case["series"]["I"], rel=1e-4, abs=0)


@settings(max_examples=40)
@given(scenarios())
def test_any_values_match_another_solver(scenario):
    assert_matches_another_solver(scenario)


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("hbv-seir", {"nu": 1e6}),
        ("hbv-seir", {"nu": 1e6, "horizon": 36500}),
        ("hbv-seir", {"N": 4e5}),
        ("hbv-seir", {"N": 7e7}),
        ("hbv-seir", {"Delta": 0.7, "Omega": 3e-5, "horizon": 36500}),
        ("rotavirus-seir", {"beta": 1e6, "horizon": 3650}),
        ("hbv-svir", {"theta": 1e6}),
        ("hbv-education", {"gamma_u": 1e6, "alpha1": 1e5}),
    ],
)
def test_stiff_and_long_runs_match_another_solver(model, values):
    assert_matches_another_solver(models.Scenario.from_values(model, values))


@given(scenarios(zeros=True, horizon=True))
def test_no_series_is_ever_negative(scenario):
    result = models.simulate(scenario)
    assert np.isfinite(result.states).all()
    assert result.states.min() >= 0
    assert result.time.size <= 2000
    assert (np.diff(result.time) > 0).all()
    assert result.time[[0, -1]].tolist() == [0, scenario.horizon]
    assert result.summary.peak >= result.infectious.max() * (1 - 1e-6)


@given(scenarios(["sir", "rotavirus-seir", "hbv-seir"], zeros=True, horizon=True))
def test_people_are_conserved(scenario):
    """With no deaths from the disease, the total follows N' = births - μN."""
    if scenario.model.id == "hbv-seir":
        scenario = scenario.with_values({"beta": 0})
    result, values = models.simulate(scenario), scenario.parameters
    births, mu = values.get("Omega", values.get("pi", 0)) * values["N"], values.get("mu", 0)
    lived = -np.expm1(-mu * result.time) / mu if mu else result.time
    expected = values["N"] * np.exp(-mu * result.time) + births * lived
    assert result.states.sum(axis=1) == pytest.approx(expected, rel=1e-6, abs=1e-6 * values["N"])


def test_sir_reaches_its_final_size_and_its_peak():
    summary = models.simulate("sir", horizon=2000).summary
    left = -lambertw(-3 * 0.999 * np.exp(-3)).real / 3
    assert summary.infections == pytest.approx(999 - 1000 * left, rel=1e-7)
    assert summary.peak == pytest.approx(1000 * (1 - (1 + np.log(3 * 0.999)) / 3), rel=1e-7)


@pytest.mark.parametrize("settings", [{}, {"horizon": 36500}, {"times": [0, 50, 100]}])
def test_the_peak_is_the_true_maximum_whatever_is_sampled(settings):
    summary = models.simulate("hbv-seir", **settings).summary
    assert summary.peak == pytest.approx(385.364, abs=5e-4)
    assert summary.peak_time == pytest.approx(7.7355, abs=1e-4)


def test_picked_times_lose_no_wave_of_a_century():
    scenario = models.Scenario("hbv-seir", {"Omega": 5.26e-5}, horizon=36500)
    result = models.simulate(scenario)
    fine = np.arange(0, 36500, 0.25)
    expected = by_hand.solve("hbv-seir", scenario.parameters, scenario.initial, fine)
    for column, values in enumerate(result.states.T):
        drawn = np.interp(fine, result.time, values)
        assert np.abs(drawn - expected[:, column]).max() < 0.005 * np.ptp(values)


def test_a_peak_at_either_end_is_placed_there():
    assert models.simulate("sir", {"c": 0.9}).summary.peak_time == 0
    assert models.simulate("sir", horizon=10).summary.peak_time == 10
    assert models.simulate("sir", {"gamma": 0}, horizon=3000).summary.peak_time == 3000


def test_no_cases_stay_exactly_none():
    result = models.simulate("hbv-seir", initial={"I": 0}, horizon=36500)
    assert not result.states[:, 1:].any()
    assert result.summary == models.Summary(0, 0, 0)


def test_a_full_campaign_leaves_plain_decay():
    result = models.simulate("sir", {"c": 1})
    assert result.series["I"] == pytest.approx(np.exp(-0.1 * result.time), rel=1e-8)
    assert result.summary.infections == 0


def test_infection_returns_from_below_the_smallest_float():
    result = models.simulate("hbv-seir", {"Omega": 5.26e-5, "Delta": 0.99}, horizon=500 * 365)
    assert result.trough.log10_infected < -1000
    assert result.summary.peak_time / 365 == pytest.approx(403, abs=1)


def test_the_step_budget_is_reported(monkeypatch):
    monkeypatch.setattr("models.solver.driver.MAX_STIFF_STEPS", 50)
    with pytest.raises(models.SolverError, match=r"ran out of .* steps") as refusal:
        models.simulate("hbv-seir", {"nu": 1e6}, horizon=36500)
    assert refusal.value.code == "step_budget"


@pytest.mark.parametrize(
    ("model", "values", "words"),
    [
        ("hbv-seir", {"psi": 1e308}, "overflows"),
        ("hbv-svir", {"b": 1e300, "horizon": 1e300}, "overflows"),
        ("hbv-education", {"initial.Ae": 1.7e308, "initial.Ce": 1.7e308}, "overflows"),
    ],
)
def test_what_cannot_be_solved_is_refused_in_words(model, values, words):
    with pytest.raises(models.SolverError, match=words):
        models.simulate(models.Scenario.from_values(model, values))


def test_threads_do_not_disturb_each_other():
    cases = [{"Delta": level / 10, "nu": nu} for level in range(4) for nu in (0.3, 1e6)]

    def solve(parameters):
        return models.simulate("hbv-seir", parameters).states.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(solve, cases)] == [*map(solve, cases)]


@pytest.mark.parametrize("amplitude", [0, 0.3])
def test_a_solution_that_is_carried_on_meets_another_solver(amplitude):
    model = sis('"gamma * I"', f'"gamma * I * (1 + {amplitude} * sin(t))"')
    campaign = models.Campaign("beta", 0.15, start=5, end=40)
    scenario = models.Scenario(model, horizon=10, campaigns=[campaign])
    beta, gamma, size = (scenario.values[key] for key in ("beta", "gamma", "N"))

    def slope(time, ill):
        contact = 0.15 if 5 <= time < 40 else beta
        return contact * ill * (size - ill) / size - gamma * ill * (1 + amplitude * np.sin(time))

    times = np.array([3, 10, 25, 60, 100.0])
    first = [scenario.initial["I"]]
    expected = solve_ivp(slope, (0, 100), first, t_eval=times, rtol=1e-11, atol=1e-11).y[0]
    steps = solve_further(scenario, solve(scenario), 100)
    assert steps.sample(times).states[:, 1] == pytest.approx(expected, rel=1e-6)
