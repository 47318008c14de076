import math

import numpy as np
import pytest
from hypothesis import given

import models
from models import Scenario
from tests import by_hand
from tests.strategies import scenarios


@pytest.mark.parametrize(
    ("model", "values", "expected"),
    [
        ("hbv-seir", {"Delta": 0}, 36.434199),
        ("hbv-seir", {"N": 400_000}, 400 * 18.2170996),
        ("rotavirus-seir", {"epsilon": 0}, 1.49721274),
        ("hbv-svir", {}, 3.63262708),
        ("hbv-svir", {"theta": 0, "k": 0}, 7.43188469),
        ("hbv-svir", {"k": 1}, 0.872497),
        ("hbv-education", {}, 0.13147044),
        ("hbv-education", {"rho": 0, "alpha1": 0, "alpha2": 0, "alpha3": 0}, 1.70318127),
        ("sir", {}, 3),
        ("sir", {"initial.R": 400, "initial.I": 100}, 1.8),
        # Closed populations: the infected go back to S, and nobody else moves.
        ("hbv-seir", {"mu": 0, "initial.R": 500}, 0.5 * 0.009 * 500 / (0.247 + 2.74e-9)),
        ("hbv-svir", {"mu": 0, "b": 0}, 0),
        ("hbv-svir", {"mu": 0, "b": 0, "alpha": 0}, 17.3 * (0.8 * 0.1 + 0.2 * 1e-5) / 0.10001),
        # The infected go back to S and V in proportion to their sizes.
        (
            "hbv-svir",
            {"mu": 0, "b": 0, "alpha": 0, "omega": 0, "theta": 0},
            17.3 / 17 * (15 * 0.1 + 2 * 1e-5) / 0.10001,
        ),
        ("hbv-seir", {"Delta": 1}, 0),
        ("hbv-seir", {"Omega": 0}, 0),
        ("hbv-seir", {"nu": 0, "mu": 0}, 0),
        ("sir", {"beta": 0, "gamma": 0}, 0),
    ],
)
def test_r0(model, values, expected):
    r0 = models.reproduction_number(Scenario.from_values(model, values))
    assert r0 == pytest.approx(expected, rel=1e-6)


@given(scenarios())
def test_r0_is_the_papers_formula(scenario):
    expected = by_hand.r0(scenario.model.id, scenario.parameters, scenario.initial)
    assert models.reproduction_number(scenario) == pytest.approx(expected, rel=1e-10)


def test_r0_keeps_its_digits_when_rates_are_far_apart():
    scenario = Scenario("hbv-svir", {"mu": 1e-12, "alpha": 0, "theta": 1e6, "omega": 1e6})
    expected = by_hand.r0("hbv-svir", scenario.parameters, {})
    assert models.reproduction_number(scenario) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("model", "parameters", "r0", "code"),
    [
        ("hbv-seir", {"mu": 0, "Omega": 1e-5}, None, "no_disease_free_state"),
        ("hbv-svir", {"mu": 0}, None, "no_disease_free_state"),
        ("hbv-education", {"Lambda": 0}, None, "empty_population"),
        ("sir", {"gamma": 0}, math.inf, "infinite_r0"),
    ],
)
def test_a_missing_r0_is_explained(model, parameters, r0, code):
    result = models.simulate(model, parameters)
    assert result.r0 == r0
    assert result.notes[0].code == code
    assert result.to_dict()["r0"] is None


def test_disease_free_state():
    state = models.disease_free_state(Scenario("hbv-svir"))
    assert (state["S"], state["V"], state["I"]) == pytest.approx((8.45729672, 1.85645995, 0))
    assert sum(state.values()) == pytest.approx(2.298 / 0.13281)


@given(scenarios())
def test_jacobian_is_the_derivative_of_the_papers_equations(scenario):
    state = scenario.initial_state + 1
    # A complex step gives a derivative to the last digit.
    steps = state + 1e-30j * np.eye(state.size)
    columns = [by_hand.changes(scenario.model.id, scenario.parameters, each).imag for each in steps]
    found = models.jacobian(scenario, dict(zip(scenario.model.compartments, state, strict=True)))
    assert found == pytest.approx(1e30 * np.array(columns).T, rel=1e-9, abs=1e-13)


def test_effective_r():
    assert models.simulate("hbv-education").r_effective[0] == pytest.approx(0.804373, abs=1e-6)
    assert models.simulate("hbv-svir", {"k": 1}).r_effective[0] == pytest.approx(6.44283, abs=1e-5)
    sir = models.simulate("sir")
    assert sir.r_effective == pytest.approx(3 * sir.series["S"] / 1000)


def test_effective_r_is_one_at_an_endemic_state():
    scenario = Scenario.from_preset("hbv-education", "backward-bifurcation")
    endemic = (26.06679, 101.60873, 20.75194, 157.16032, 114.34741, 130.96693)
    state = dict(zip(scenario.model.compartments, endemic, strict=True))
    assert models.effective_number(scenario, state) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("model", "values", "lever", "expected"),
    [
        ("hbv-seir", {}, "Delta", [0.97255326]),
        ("hbv-seir", {"Omega": 5.26e-5}, "Delta", [0.99384275]),
        ("hbv-seir", {"N": 1e9}, "Delta", [1 - 1 / 36.434199e6]),
        ("rotavirus-seir", {}, "epsilon", [0.33209224]),
        ("hbv-svir", {}, "theta", [0.49578015]),
        ("hbv-svir", {}, "k", [0.97690270]),
        ("hbv-education", {}, "epsilon", [0.83445225]),
        ("hbv-education", {}, "phi", []),
        ("sir", {}, "c", [2 / 3]),
        ("sir", {"beta": 0.2}, "c", [0.5]),
        ("sir", {"beta": 0.1}, "c", [0]),
        ("sir", {"beta": 0.05}, "c", []),
        ("hbv-svir", {"mu": 0, "b": 0}, "theta", []),
    ],
)
def test_thresholds(model, values, lever, expected):
    found = models.thresholds(Scenario.from_values(model, values))[lever]
    assert found == pytest.approx(expected, abs=1e-8)


@given(scenarios())
def test_r0_is_one_at_each_threshold_and_none_is_missed(scenario):
    def r0(lever, level):
        return by_hand.r0(scenario.model.id, scenario.parameters | {lever: level}, scenario.initial)

    for lever, levels in models.thresholds(scenario).items():
        assert [r0(lever, level) for level in levels] == pytest.approx([1] * len(levels), rel=1e-6)
        is_share = scenario.model.quantities[lever].kind == "share"
        grid = np.linspace(0, 1, 500) if is_share else np.append(0, np.logspace(-9, 12, 500))
        above = r0(lever, grid) > 1
        assert len(levels) >= np.count_nonzero(above[1:] != above[:-1])


def test_a_rate_may_need_to_pass_its_slider():
    (level,) = models.thresholds(Scenario("hbv-svir", {"beta1": 50}))["theta"]
    assert level > 100
    assert by_hand.r0(
        "hbv-svir", Scenario("hbv-svir", {"beta1": 50, "theta": level}).parameters, {}
    ) == pytest.approx(1)


def test_a_linked_value_follows_a_sweep_until_it_is_set():
    linked = models.r0_curve(Scenario("rotavirus-seir"), "mu", [0.024])
    fixed = models.r0_curve(Scenario("rotavirus-seir", {"pi": 0.012}), "mu", [0.024])
    assert linked == pytest.approx(0.9 * 1.59e-4 * 0.25 * 1500 / (0.274 * 0.164))
    assert fixed == pytest.approx(linked / 2)
