import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import models
from models import Scenario
from tests import by_hand
from tests.own_models import groups, sis
from tests.strategies import scenarios

BACKWARD = Scenario.from_preset("hbv-education", "backward-bifurcation")


def sizes(equilibrium):
    return [*equilibrium.state.values()]


def test_hbv_seir():
    free, endemic = models.equilibria(Scenario("hbv-seir"))
    assert (free.stability, endemic.stability) == ("unstable", "stable")
    assert sizes(endemic) == pytest.approx([54.8934805, 0.0338962, 0.0451471, 945.02747], rel=1e-6)
    pair = -8.25953e-5 + 0.00535297j
    assert endemic.eigenvalues == pytest.approx(
        [-1.18e-5, pair, pair.conjugate(), -0.5760734], rel=1e-6
    )
    assert endemic.period == pytest.approx(2 * np.pi / 0.00535297, rel=1e-6)
    assert free.period is None


def test_hbv_seir_with_births_as_printed():
    free, endemic = models.equilibria(Scenario("hbv-seir", {"Omega": 5.26e-5}))
    assert free.state["S"] == pytest.approx(4457.6, abs=0.05)
    assert (endemic.state["S"], endemic.state["I"]) == pytest.approx(
        (54.8934805, 0.2103154), rel=1e-6
    )
    assert endemic.eigenvalues[[1, 3]] == pytest.approx(
        [-3.631051e-4 + 0.0115474j, -0.5762556], rel=1e-5
    )


def test_hbv_svir():
    (endemic,) = models.equilibria(Scenario("hbv-svir")).endemic
    assert sizes(endemic) == pytest.approx(
        [2.328035273, 1.64726726, 4.064970537, 9.262334792], rel=1e-9
    )
    assert endemic.eigenvalues[[0, 1, 3]] == pytest.approx(
        [-0.13281, -0.278045871 + 0.127579667j, -0.741065961]
    )
    cubic = [1, 1.297157703, 0.50568674, 0.069353457]
    assert endemic.factors == ([-0.13281], pytest.approx(cubic, rel=1e-8))
    assert endemic.polynomial == pytest.approx(np.convolve(cubic, [1, 0.13281]), rel=1e-8)
    _one, a, b, c, d = endemic.polynomial
    expected = [a, b, c, d, a * b - c, a * b * c - c**2 - a**2 * d]
    assert [each.value for each in endemic.conditions] == pytest.approx(expected)


def test_two_endemic_states_with_r0_below_one():
    free, high, low = models.equilibria(BACKWARD)
    assert [each.stable for each in (free, high, low)] == [True, True, False]
    assert sizes(high) == pytest.approx(
        [26.06679, 101.60873, 20.75194, 157.16032, 114.34741, 130.96693], abs=1e-5
    )
    assert sizes(low) == pytest.approx(
        [115.75873, 2388.22541, 3.60495, 144.49793, 19.86401, 120.41494], abs=1e-5
    )
    assert "persists_below_one" in {note.code for note in models.simulate(BACKWARD).notes}


def assert_all_endemic_states_are_found(scenario):
    found = models.equilibria(scenario)
    expected = by_hand.education_endemic_states(scenario.parameters)
    assert found.is_complete
    assert np.array(sorted(map(sizes, found.endemic))) == pytest.approx(
        np.array(sorted(expected)), rel=1e-7
    )
    return len(expected)


@given(scenarios(["hbv-education"]))
def test_every_endemic_state_is_found(scenario):
    assert_all_endemic_states_are_found(scenario)


def test_every_endemic_state_is_found_around_the_backward_bifurcation():
    random = np.random.default_rng(1)
    keys = ("beta", "alpha1", "sigma_u", "gamma_u", "mu")
    nearby = [
        {key: BACKWARD.values[key] * random.uniform(0.85, 1.15) for key in keys}
        for _each in range(40)
    ]
    assert {assert_all_endemic_states_are_found(BACKWARD.with_values(each)) for each in nearby} == {
        0,
        1,
        2,
    }


@given(scenarios(["hbv-seir", "rotavirus-seir", "hbv-svir"]))
def test_one_stable_state_which_is_endemic_exactly_if_r0_is_above_one(scenario):
    found = models.equilibria(scenario)
    spreads = by_hand.r0(scenario.model.id, scenario.parameters, {}) > 1
    assert found.is_complete
    assert [each.stable for each in found] == ([False, True] if spreads else [True])
    for each in found:
        changes = by_hand.changes(scenario.model.id, scenario.parameters, sizes(each))
        assert np.abs(changes).max() < 1e-12 * sum(sizes(each))
        assert all(condition.holds for condition in each.conditions) == each.stable


@pytest.mark.parametrize(
    ("scenario", "stability"),
    [
        (
            Scenario("rotavirus-seir", {"epsilon": 1 - 0.262 * 0.152 / (1.59e-4 * 0.25 * 1500)}),
            "marginal",
        ),
        (Scenario("sir", {"c": 0.9}), "marginal"),
        (Scenario("sir", {"c": 2 / 3}), "marginal"),
        (Scenario("hbv-svir", {"mu": 0, "b": 0}), "marginal"),
        (Scenario("sir"), "unstable"),
        (Scenario("hbv-seir", {"Delta": 0.99, "nu": 1e6}), "stable"),
    ],
    ids=repr,
)
def test_rounding_does_not_decide_stability(scenario, stability):
    (free,) = models.equilibria(scenario)
    assert (free.stability, free.stable) == (stability, stability == "stable")


def test_a_closed_population_has_its_endemic_state_at_its_own_size():
    found = models.equilibria(Scenario(sis(), {"N": 600}))
    assert found.is_complete
    assert (found.lasting.state, found.lasting.stability) == (
        pytest.approx({"S": 200, "I": 400}),
        "stable",
    )


def test_an_endemic_state_is_found_with_no_disease_free_one():
    scenario = Scenario("hbv-education", {"mu": 0, "epsilon": 0.2})
    found = models.equilibria(scenario)
    assert found.disease_free is None
    assert [sizes(each) for each in found] == [
        pytest.approx(each) for each in by_hand.education_endemic_states(scenario.parameters)
    ]
    assert found.endemic


def test_a_search_that_cannot_be_sure_says_so():
    analysis = models.analyse(sis('"gamma * I"', '"gamma * I + 5 * I / (1 + I)"'))
    # 0.3 (1 - I/1000) = 0.1 + 5 / (1 + I), as a quadratic in I.
    expected = sorted(np.roots([-0.0003, 0.2 - 0.0003, 0.2 - 5]), reverse=True)
    assert [each.state["I"] for each in analysis.equilibria.endemic] == pytest.approx(expected)
    assert "search_incomplete" in {note.code for note in analysis.notes}
    assert not models.equilibria(Scenario(groups(2))).is_complete


def test_a_forward_branch_is_the_closed_form():
    diagram = models.bifurcation(Scenario("rotavirus-seir"), "epsilon")
    free, endemic = diagram.branches
    r0 = 1.49721274 * (1 - endemic.levels)
    assert endemic.states[:, 0] == pytest.approx(1500 / r0, rel=1e-8)
    assert sorted(endemic.levels[[0, -1]]) == pytest.approx([0, 0.33209224], abs=1e-7)
    assert endemic.stable.all()
    assert (free.stable == (free.levels > 0.33209224)).all()
    assert (diagram.is_backward, diagram.is_complete, diagram.folds) == (False, True, ())


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({}, "beta"),
        ({}, "phi"),
        ({}, "alpha1"),
        ({}, "rho"),
        ({"phi": 0.99, "alpha1": 1.5, "beta": 1}, "beta"),
    ],
)
def test_the_fold_is_where_two_endemic_states_vanish(values, key):
    scenario = BACKWARD.with_values(values)
    diagram = models.bifurcation(scenario, key, (0, 40) if key == "beta" else None)
    (fold,) = diagram.folds
    beside = [scenario.parameters | {key: fold.level * factor} for factor in (1 - 1e-5, 1 + 1e-5)]
    assert {len(by_hand.education_endemic_states(each)) for each in beside} == {0, 2}
    assert (diagram.is_backward, diagram.is_complete) == (True, True)
    assert fold.r0 < 1
    assert np.count_nonzero(np.diff(diagram.branches[1].stable)) == 1
    if key in scenario.model.levers:
        assert [each.level for each in models.elimination_levels(scenario, key)] == pytest.approx(
            [fold.level]
        )


@given(scenarios(), st.integers(0, 14))
def test_every_point_of_a_diagram_is_an_equilibrium(scenario, pick):
    key = scenario.model.parameters[pick % len(scenario.model.parameters)]
    diagram = models.bifurcation(scenario, key)
    assert diagram.is_complete
    for branch in diagram.branches:
        for level, state in zip(branch.levels[::20], branch.states[::20], strict=True):
            parameters = scenario.with_values({key: level}).parameters
            assert (
                np.abs(by_hand.changes(scenario.model.id, parameters, state)).max()
                < 1e-9 * state.sum()
            )


def test_the_level_that_is_enough_is_the_threshold_where_the_branch_goes_forward():
    (level,) = models.elimination_levels(Scenario("hbv-education"), "epsilon")
    assert level.level == pytest.approx(0.83445225)
    assert models.elimination_levels(BACKWARD, "epsilon") == ()
