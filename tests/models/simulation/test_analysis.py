import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import models
from models import Scenario
from tests import by_hand
from tests.catalog import TEACHING_MODELS
from tests.own_models import groups, sis
from tests.strategies import scenarios

INDICES = {
    "epsilon": -44.481259,
    "phi": -1.337367,
    "rho": -0.141737,
    "alpha1": -0.090857,
    "alpha2": -0.011620,
    "alpha3": -0.032129,
    "Lambda": 0,
    "beta": 1,
    "delta_u": 0.074105,
    "delta_e": 0.477184,
    "gamma_u": -0.005823,
    "gamma_e": -0.174289,
    "sigma_u": -0.040263,
    "sigma_e": -0.318123,
    "mu": -0.326897,
}


def test_sensitivity_of_hbv_education():
    assert models.sensitivity("hbv-education") == pytest.approx(INDICES, abs=5e-7)


def test_sensitivity_follows_a_linked_value():
    through_rates = -0.012 / 0.262 - 0.012 / 0.152
    assert models.sensitivity("rotavirus-seir")["mu"] == pytest.approx(through_rates, rel=1e-12)
    pinned = models.sensitivity(Scenario("rotavirus-seir", {"pi": 0.012}))
    assert (pinned["mu"], pinned["pi"]) == pytest.approx((through_rates - 1, 1), rel=1e-12)
    assert models.sensitivity(Scenario("sir", initial={"R": 200}))["N"] == pytest.approx(
        0.25, rel=1e-12
    )


@given(scenarios(["hbv-svir", "hbv-education"]))
def test_sensitivity_is_the_slope_of_the_papers_formula(scenario):
    def log_r0(key, change):
        return np.log(
            by_hand.r0(
                scenario.model.id,
                scenario.parameters | {key: scenario.values[key] * np.exp(change)},
                {},
            )
        )

    expected = {key: (log_r0(key, 1e-7) - log_r0(key, -1e-7)) / 2e-7 for key in scenario.parameters}
    assert models.sensitivity(scenario) == pytest.approx(expected, rel=1e-5, abs=1e-7)


def test_sensitivity_passes_through_births_that_are_not_linear():
    # S settles at 4000 (1 - 0.1 γ / 0.02) = 2000, so its own index for γ is -1.
    flows = '[[flows]]\nto = "S"\nrate = "0.02 * S * (1 - S / 4000)"\n'
    flows += '[[flows]]\nfrom = "S"\nrate = "0.1 * gamma * S"'
    assert models.sensitivity(sis(more=flows))["gamma"] == pytest.approx(-2, rel=1e-6)


@pytest.mark.parametrize(
    ("scenario", "code"),
    [
        (Scenario("hbv-seir", {"Delta": 1}), "no_sensitivity"),
        (Scenario("sir", {"gamma": 0}), "no_sensitivity"),
        (Scenario("hbv-svir", {"mu": 0}), "no_disease_free_state"),
        (Scenario("hbv-education"), "no_endemic_state"),
        (Scenario("hbv-education"), "no_threshold"),
        (Scenario("sir"), "no_endemic_state"),
        (Scenario("sir", {"beta": 0.1}), "marginal"),
        (Scenario(sis("(1 - c) * beta", "gamma * (0.9 + (c - 0.5) ** 2)")), "repeated_threshold"),
    ],
    ids=str,
)
def test_what_is_missing_gets_its_own_sentence(scenario, code):
    assert code in {note.code for note in models.analyse(scenario).notes}


def test_surface():
    scenario = Scenario("hbv-education")
    xs, ys = np.linspace(0, 1, 4), np.linspace(0, 2, 3)
    expected = by_hand.r0(
        "hbv-education", scenario.parameters | {"phi": xs, "alpha1": ys[:, None]}, {}
    )
    assert models.r0_surface(scenario, "phi", xs, "alpha1", ys) == pytest.approx(expected)
    assert models.r0_surface(scenario, "phi", [0], "epsilon", [0]) == pytest.approx(
        14.77, abs=0.005
    )


@given(scenarios())
def test_the_formulas_give_the_numbers(scenario):
    derivation, numbers = (
        models.formulas(scenario.model).derivation,
        models.next_generation(scenario),
    )
    values = scenario.parameters | {f"_{name}": size for name, size in numbers.disease_free.items()}

    def worked(formula):
        return models.evaluate_expression(formula, values)

    values |= {letter: worked(rate) for letter, rate in derivation.letters.items()}
    assert worked(derivation.r0) == pytest.approx(
        by_hand.r0(scenario.model.id, scenario.parameters, scenario.initial)
    )
    for name, formula in derivation.disease_free.items():
        assert worked(formula) == pytest.approx(values[name])
    for part in ("infections", "transitions", "generation"):
        symbolic = np.array([[*map(worked, row)] for row in getattr(derivation, part)])
        assert symbolic == pytest.approx(getattr(numbers, part))


@pytest.mark.parametrize("model", TEACHING_MODELS, ids=lambda model: model.id)
def test_the_equations_in_shares_are_those_in_people_per_head(model):
    scenario, shares = Scenario(model), models.formulas(model).shares
    state = scenario.initial_state + 3
    everyone = state.sum() if shares.is_of_the_living else scenario.values["N"]
    values = (
        scenario.parameters
        | {"_": everyone}
        | dict(zip(model.compartments, state / everyone, strict=True))
    )
    values |= {
        name: models.evaluate_expression(term, values) for name, term in shares.terms.items()
    }
    rates = [models.evaluate_expression(rate, values) for rate in shares.rates]
    flows = [*zip(model.definition.flows, rates, strict=True)]
    net = [
        sum(rate * ((flow.target == name) - (flow.source == name)) for flow, rate in flows)
        for name in model.compartments
    ]
    assert net == pytest.approx(by_hand.changes(model.id, scenario.parameters, state) / everyone)


def test_two_groups_get_a_root_and_many_get_numbers_alone():
    formula = models.formulas(groups(2)).derivation.r0
    assert models.evaluate_expression(
        formula, {"gamma": 0.1, "_1": 0.1, "_2": 0.1, "_S0": 100, "_S1": 100}
    ) == pytest.approx(5)
    assert models.formulas(groups(10)).derivation is None
    assert models.next_generation(Scenario(groups(10))).generation.sum(axis=0) == pytest.approx(5)


def test_nothing_waits_on_the_algebra(monkeypatch):
    may_finish = threading.Event()
    # The package's `formulas` is the function, which hides the module.
    module = sys.modules["models.r0.formulas"]
    monkeypatch.setattr(module, "_find", lambda _model: may_finish.wait(30))
    model = sis(more="# unlike any other")
    assert models.formulas(model, wait=False) is None
    may_finish.set()
    assert models.formulas(model) is True


def test_the_scheme_is_the_papers_four_lines():
    scenario = Scenario("hbv-seir", {"Omega": 5.26e-5})
    p, h = type("Values", (), scenario.parameters), 2.5
    s, e, i, r = scenario.initial_state
    for row in models.finite_differences(scenario, h).states[1:]:
        s = (s + h * p.Omega * p.N) / (1 + h * (1 - p.Delta) * p.psi * i + h * p.mu)
        e = (e + h * (1 - p.Delta) * p.psi * s * i) / (1 + h * (p.nu + p.mu))
        i = (i + h * p.nu * e) / (1 + h * (p.phi + p.beta + p.mu))
        r = (r + h * p.phi * i) / (1 + h * p.mu)
        assert row == pytest.approx([s, e, i, r], rel=1e-12)


@pytest.mark.parametrize("model", TEACHING_MODELS, ids=lambda model: model.id)
def test_the_scheme_is_first_order(model):
    scenario = Scenario(model)
    coarse, fine = (
        models.finite_differences(scenario, scenario.horizon / steps) for steps in (8000, 16000)
    )
    exact = by_hand.solve(model.id, scenario.parameters, scenario.initial, fine.time)
    assert fine.error == pytest.approx(np.abs(fine.states - exact).max(), rel=1e-3)
    assert coarse.error / fine.error == pytest.approx(2, rel=0.03)


@given(scenarios(zeros=True), st.floats(-1, 9))
def test_the_scheme_stays_positive_at_any_step(scenario, exponent):
    step = 10**exponent
    states = models.finite_differences(scenario.with_values({"horizon": 20 * step}), step).states
    assert states.shape[0] == 21
    assert states.min() >= 0


def test_the_scheme_seeds_no_empty_compartment():
    assert (
        not models.finite_differences(Scenario("hbv-seir", initial={"I": 0}), 1)
        .table[["E", "I", "R"]]
        .any(axis=None)
    )


@pytest.mark.parametrize(("step", "words"), [(0, "more than 0"), (1e-9, "limit of 200,000")])
def test_a_bad_step_is_refused(step, words):
    with pytest.raises(models.InputError, match=words):
        models.finite_differences(Scenario("sir"), step)
