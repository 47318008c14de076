"""Models that people might bring, against closed forms and another solver."""

import csv
import math
from datetime import date

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

import models
from models import Campaign, Scenario
from tests.catalog import TEACHING_MODELS
from tests.harness import ROOT
from tests.own_models import SIS, dengue_text, sis, template

RECOVERY, FORCE = '"gamma * I"', "(1 - c) * beta * I / N"
SEASONAL = f"{FORCE} * (1 + 0.5 * cos(t / 10))"


def flow(rate, source=None, target=None, more=""):
    ends = "".join(
        f'{key} = "{end}"\n' for key, end in {"from": source, "to": target}.items() if end
    )
    return f'[[flows]]\n{ends}rate = "{rate}"\n{more}\n'


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize("model", TEACHING_MODELS + models.list_templates(), ids=repr)
def test_what_ships_has_no_problem(model):
    assert models.check_model(model.text) == models.Checked(model, [])


def test_the_endemic_state_of_sis():
    free, endemic = models.equilibria(Scenario(template("sis"), {"beta": 0.4}))
    assert endemic.state == pytest.approx({"S": 1000 / 4, "I": 750})
    assert endemic.eigenvalues == pytest.approx([0, 0.1 - 0.4])
    assert (free.stable, endemic.stable) == (False, True)
    assert all(each.holds for each in endemic.conditions)


def test_the_final_size_of_sir():
    result = models.simulate(template("sirs"), {"omega": 0}, horizon=2000)
    left = -1000 / 3 * lambertw(-3 * 0.999 * math.exp(-3)).real
    assert result.series["S"][-1] == pytest.approx(left, rel=1e-6)


def test_ross_macdonald():
    m, a, b, k, gamma, g = 2, 0.3, 0.1, 0.5, 0.02, 0.1
    host_to_host = m * a * a * b * k / (gamma * g)
    analysis = models.analyse(template("host-vector"))
    assert analysis.r0 == pytest.approx(math.sqrt(host_to_host))
    assert analysis.thresholds == {"c": [pytest.approx(1 - 1 / math.sqrt(host_to_host))]}
    assert "square root of the number from host to host, 4.5" in analysis.notes[0].message
    infected = 1000 * (host_to_host - 1) / (host_to_host + a * k / g)
    assert analysis.equilibria.lasting.state["I"] == pytest.approx(infected)
    assert analysis.equilibria.lasting.stable
    formula = models.formulas(analysis.scenario.model).derivation.r0
    values = analysis.scenario.parameters | {"_S": 1000, "_U": 2000}
    assert models.evaluate_expression(formula, values) == pytest.approx(analysis.r0)


def test_totals_leave_the_vectors_out():
    result = models.simulate(models.parse_model(dengue_text()))
    assert result.r0 == pytest.approx(math.sqrt(2 * 0.2**2 * 7 / 0.1))
    assert result.summary.infections == pytest.approx(9990 - result.series["S"][-1])
    assert result.summary.peak == pytest.approx(result.series["I"].max())
    assert codes(result) == ["host_to_host", "teaching_model"]
    assert models.stochastic(result.scenario, 20).infections.max() <= 9990


def test_dengue_with_incubation_has_its_formula_in_any_order():
    text = dengue_text().replace('to = "I"', 'to = "E"').replace('to = "Z"', 'to = "Y"')
    stages = 'E = { initial = 0, role = "infected" }\nY = { initial = 0, role = "infected" }\n'
    text = text.replace("[parameters]", stages + "[parameters]\nnu = { default = 0.15 }")
    text += flow("0.2 * E", "E", "I") + flow("nu * Y", "Y", "Z") + flow("g * Y", "Y")
    scenario = Scenario(models.parse_model(text))
    derivation = models.formulas(scenario.model).derivation
    values = scenario.parameters | {"_S": 1e4, "_U": 2e4}
    values |= {
        key: models.evaluate_expression(each, values) for key, each in derivation.letters.items()
    }
    expected = pytest.approx(math.sqrt(5.6 * 0.15 / 0.25))
    assert models.evaluate_expression(derivation.r0, values) == expected
    assert models.reproduction_number(scenario) == expected


def test_two_groups():
    text = """
    id = "two"
    horizon = 100
    parameters = { g1 = { default = 0.1 }, g2 = { default = 0.25 } }
    flows = [
      { from = "S1", to = "I1", rate = "S1 * (0.3 * I1 + 0.1 * I2) / 400", infection = true },
      { from = "S2", to = "I2", rate = "S2 * (0.2 * I1 + 0.5 * I2) / 600", infection = true },
      { from = "I1", to = "S1", rate = "g1 * I1" },
      { from = "I2", to = "S2", rate = "g2 * I2" },
    ]
    [compartments]
    S1 = { initial = 399 }
    I1 = { initial = 1, role = "infectious" }
    S2 = { initial = 600 }
    I2 = { initial = 0, role = "infectious" }
    """
    a, b, c, d = 0.3 / 0.1, 0.1 / 0.25, 0.2 / 0.1, 0.5 / 0.25
    analysis = models.analyse(models.parse_model(text))
    assert analysis.r0 == pytest.approx((a + d + math.sqrt((a - d) ** 2 + 4 * b * c)) / 2)
    assert "host_to_host" not in codes(analysis)
    # Each group keeps its own size, and the state is where the curves end.
    end = models.simulate(analysis.scenario.with_values({"horizon": 2000})).states[-1]
    assert [*analysis.equilibria.lasting.state.values()] == pytest.approx(end)
    assert analysis.equilibria.lasting.stable


@pytest.mark.parametrize(
    ("force", "by_hand", "r0"),
    [
        ("beta * (1 - exp(-I / N))", lambda i: 0.3 * -math.expm1(-i / 1000), 3),
        ("beta * (1 - 1 / (1 + I / N))", lambda i: 0.3 * i / (1000 + i), 3),
        ("beta * log(1 + I / N)", lambda i: 0.3 * math.log1p(i / 1000), 3),
        ("beta * sin(I / N) * cos(I / N)", lambda i: 0.15 * math.sin(i / 500), 3),
        ("beta * min(I, 50) / N", lambda i: 0.3 * min(i, 50) / 1000, 3),
        ("beta * max(0, I, I / 2) / N", lambda i: 0.3 * i / 1000, 3),
        ("beta * I / sqrt(N * N + I)", lambda i: 0.3 * i / math.sqrt(1e6 + i), 3),
        ("beta * I ** 2 / N", lambda i: 0.3 * i * i / 1000, 0),
        ("beta * I ** 0.9 / N", lambda i: 0.3 * i**0.9 / 1000, None),
    ],
)
def test_functions(force, by_hand, r0):
    result = models.simulate(sis(FORCE, force), times=np.linspace(0, 400, 21))

    def slope(_time, i):
        return by_hand(i[0]) * (1000 - i[0]) - 0.1 * i[0]

    other = solve_ivp(slope, (0, 400), [1], "DOP853", result.time, rtol=1e-11, atol=1e-11)
    assert result.series["I"] == pytest.approx(other.y[0], rel=1e-5)
    assert result.r0 == (r0 and pytest.approx(r0))
    assert models.sensitivity(result.scenario)["beta"] == (pytest.approx(1) if r0 else None)
    between = (by_hand(70.001) - by_hand(69.999)) / 0.002
    jacobian = models.jacobian(result.scenario, {"S": 930, "I": 70})
    assert jacobian[1, 1] == pytest.approx(between * 930 - 0.1, rel=1e-6)


@pytest.mark.parametrize("force", ["beta * (1 - exp(-I / N))", "beta * min(I, 50) / N", FORCE])
def test_the_effective_r_is_one_where_cases_level_off(force):
    assert models.simulate(sis(FORCE, force), horizon=2000).r_effective[-1] == pytest.approx(1)


def test_a_parameter_with_which_r0_jumps_has_no_sensitivity():
    text = SIS.replace("* I / N", "* I ** p / N").replace("c = {", "p = { default = 1 }\nc = {")
    found = models.sensitivity(models.parse_model(text))
    assert (found["p"], found["gamma"]) == (None, pytest.approx(-1))


def test_a_model_that_depends_on_time():
    scenario = Scenario(sis(FORCE, SEASONAL), campaigns=[Campaign("c", 0.5, start=100)])
    result = models.simulate(scenario)

    def beta(time):
        return 0.3 * (1 + 0.5 * np.cos(time / 10)) * np.where(time >= 100, 0.5, 1)

    def slope(time, i):
        return (beta(time) * (1 - i / 1000) - 0.1) * i

    other = solve_ivp(slope, (0, 400), [1], "DOP853", result.time, rtol=1e-11, atol=1e-11).y[0]
    assert result.series["I"] == pytest.approx(other, rel=1e-6)
    assert result.r_effective == pytest.approx(
        beta(result.time) * (1 - other / 1000) / 0.1, rel=1e-6
    )
    analysis = models.analyse(scenario).to_dict()
    assert (analysis["r0"], analysis["equilibria"], analysis["thresholds"]) == (None, [], {"c": []})
    assert analysis["notes"][0]["code"] == codes(result)[0] == "depends_on_time"
    bands = models.uncertainty(scenario, {"gamma": (0.1, 0.1 + 1e-9)}, 8)
    assert bands.probability_below_one is None
    assert bands.infections.median == pytest.approx(result.summary.infections, rel=1e-4)
    runs = models.stochastic(scenario.with_values({"initial.I": 50}), 100)
    expected = models.simulate(runs.scenario).summary.infections
    assert runs.infections.mean() == pytest.approx(expected, rel=0.03)
    assert models.finite_differences(scenario, 0.01).error < 10


def test_a_pulse_in_a_quiet_run_is_not_stepped_over():
    model = sis(more=flow("100 * exp(-(t - 300) ** 2)", target="S"))
    result = models.simulate(model, initial={"I": 0})
    assert result.series["S"][-1] == pytest.approx(1000 + 100 * math.sqrt(math.pi))


def test_cases_that_are_imported_after_a_deep_trough():
    model = sis(more=flow("c * S / N", "S", "I", "infection = true"))
    arrivals = [Campaign("c", 1, start=5000)]
    result = models.simulate(model, {"beta": 0}, horizon=6000, campaigns=arrivals)
    assert result.r0 == 0
    assert result.series["I"][-1] == pytest.approx(1 / (0.1 + 1e-3))


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"old": FORCE, "new": SEASONAL}, "depends_on_time"),
        ({"old": FORCE, "new": f"{FORCE} + 1e-4"}, "cases_without_cases"),
        ({"old": FORCE, "new": "beta * sqrt(I) / N"}, "not_smooth"),
        ({"old": FORCE, "new": "beta * (N - S) / N"}, "no_transmission"),
        ({"old": FORCE, "new": "(0.1 - beta) * I / N"}, "negative_rates"),
        ({"more": flow("0.2 * I", target="I")}, "cases_multiply"),
    ],
)
def test_the_condition_that_fails_is_named(changes, code):
    analysis = models.analyse(sis(**changes))
    assert (analysis.r0, analysis.notes[0].code) == (None, code)
    assert analysis.thresholds == {"c": []}


def test_a_relapse_from_an_empty_compartment_gives_no_wrong_r0():
    text = template("sirs").text + flow("0.01 * R", "R", "I")
    assert models.r0_missing(Scenario(models.parse_model(text))).code == "cases_without_cases"
    latent = text.replace("initial = 0 }", 'initial = 0, role = "infected" }')
    stays = 1 / (1 - 0.01 / (0.01 + 0.005))
    assert models.reproduction_number(models.parse_model(latent)) == pytest.approx(3 * stays)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (flow("1 / (N - 1000)", target="S"), r"→ S \(“1 / \(N - 1000\)”\) divides .* at the start"),
        (flow("1 / (50 - t)", target="S"), r"1 / \(50 - t\).* on day 50"),
        (flow("sqrt(20 - t)", target="S"), r"sqrt\(20 - t\).* no value on day 20"),
        (flow("9 ** 9 ** 9 ** 9", target="S"), "overflows"),
        (flow("S ** 2 / 1e4", target="S"), r"S \*\* 2.* on day 10"),
        (flow("20", source="S"), r"S → \(“20”\) takes S below 0 on day 50"),
    ],
)
def test_a_run_that_fails_names_the_flow_and_the_time(more, words):
    with pytest.raises(models.SolverError, match=words):
        models.simulate(sis(more=more), initial={"I": 0})


def test_uncertain_runs_do_not_hide_a_compartment_below_zero():
    with pytest.raises(models.InputError, match="below 0"):
        models.uncertainty(Scenario(sis(more=flow("20", source="S"))), {"beta": (0.2, 0.4)}, 16)


def test_seasonal_rotavirus_follows_the_seasons_of_brandenburg():
    path = ROOT.parent / "shared/data/rotavirus_brandenburg_monthly_2002_2013.csv"
    if not path.exists():
        pytest.skip("needs the Robert Koch Institute's counts")
    rows = [*csv.reader(path.read_text().splitlines())][1:]
    counts = np.array([sum(map(float, row[1:])) for row in rows])
    ends = [date(2002 + month // 12, month % 12 + 1, 1) for month in range(1, 145)]
    weeks = [(end - date(2002, 1, 1)).days / 7 for end in ends]
    scenario = Scenario(template("seasonal-rotavirus"))
    estimate = models.suggested_estimates(scenario.model, "infections")
    found = models.fit(scenario, weeks, counts, "infections", estimate, "negative-binomial")
    by_month = np.tile(counts.reshape(12, 12).mean(axis=0), 12)
    assert found.sse < 1.05 * ((counts - by_month) ** 2).sum()
    assert (found.r0, codes(found)) == (None, ["poor_fit", "depends_on_time"])
