"""Textbook models, written in the ways that people write them, get the textbook's answer."""

import math

import numpy as np
import pytest

import models
from models import Campaign, InputError, Scenario
from tests.textbook import sample, written

BIRTHS = "->S: mu*1000; S->: mu*S; I->: mu*I; R->: mu*R"


def codes(found):
    return {note.code for note in found.notes} - {"teaching_model"}


def message(found, code):
    return next(note.message for note in found.notes if note.code == code)


def endemic(model):
    return models.equilibria(Scenario(model)).lasting.state


def test_the_dead_hide_no_endemic_state():
    model = sample("deaths-hide-endemic")
    assert endemic(model) == pytest.approx({"S": 0.11 / 0.0003, "I": 10 / 0.11 - 0.01 / 0.0003})
    assert codes(models.analyse(model)) == set()


@pytest.mark.parametrize("name", ["deaths-hide-backward", "level-twice"])
def test_saturating_treatment_needs_the_fold_once(name):
    assert models.analyse(sample(name)).to_dict()["elimination"] == {"u": [pytest.approx(0.884685)]}
    halfway = models.equilibria(Scenario(sample(name), {"u": 0.5})).lasting
    assert halfway.state["I"] == pytest.approx(131.42, abs=0.005)


def test_natural_deaths_may_be_counted():
    result = models.simulate(sample("deaths-no-r0"))
    assert result.r0 == pytest.approx(0.0003 * 1000 / 0.11)
    assert codes(result) == set()
    assert result.series["D"][-1] == pytest.approx(10 * 500)


def test_a_counter_of_cases_is_not_people():
    result = models.simulate(sample("case-counter"))
    assert (result.scenario.initial_people, codes(result)) == (200, set())
    assert models.disease_free_state(result.scenario) == pytest.approx({"S": 200, "I": 0, "R": 0})


@pytest.mark.parametrize(
    ("compartments", "flows", "counters"),
    [
        ("R=0", "I->R: g*I", []),
        ("R=0; V=0", "I->R: g*I; S->V: mu*S", []),
        ("R=0; D=0", "I->R: g*I; I->D: mu*I; ->S: mu*1000; R->: mu*R", ["D"]),
        ("R=0; D=0", "I->R: g*I; S->D: mu*S; I->D: mu*I; R->D: mu*R", ["D"]),
        ("R=0; D=0", "I->R: g*I; I->D: mu*I; S=>I: b*S*I/(S+I+R)", ["D"]),
        # Those who are vaccinated at birth are people, though no rate reads them.
        ("R=0; V=0", "I->R: g*I; ->V: mu*500; V->: mu*V", []),
        ("C=0; K=0", "I->S: g*I; ->C: g*I; ->K: mu*C", ["C", "K"]),
        # Behaviour that follows the deaths to date makes them part of the dynamics.
        ("D=0", "I->D: g*I*(1 + D/100); ->S: mu*1000; S->: mu*S", []),
    ],
)
def test_what_only_counts(compartments, flows, counters):
    model = written(
        f"S=990; I!=10; {compartments}", "b=.3; g=.1; mu=.01", f"S=>I: b*S*I/1000; {flows}"
    )
    assert model.structure.counters == counters


def test_a_state_may_leave_its_counters_out_or_hold_them():
    scenario = Scenario(sample("deaths-no-r0"))
    for state in ({"S": 500, "I": 1}, {"S": 500, "I": 1, "D": 9}):
        assert models.effective_number(scenario, state) == pytest.approx(0.0003 * 500 / 0.11)
    branches = models.bifurcation(scenario, "beta").branches
    assert all(np.isnan(each.states[:, 2]).all() for each in branches)


def test_imported_cases_do_spread():
    result = models.simulate(sample("imported-nothing-spreads"))
    assert result.summary.infections > 900
    assert "can spread all the same" in message(result, "no_initial_cases")
    closed = models.simulate(result.scenario.model, {"eta": 0})
    assert closed.summary.infections == 0
    assert "nothing spreads" in message(closed, "no_initial_cases")


@pytest.mark.parametrize("product", ["p*beta*I*E", "p*beta*E*I", "I*(E*p)*beta"])
def test_reinfection_has_an_effective_r(product):
    result = models.simulate(sample("reinfection-no-effective-r", "p*beta*I*E", product))
    assert result.r_effective == pytest.approx(0.003 * result.series["S"])


def test_ross_macdonald_in_two_equations():
    model = sample("ross-macdonald-refused")
    result = models.simulate(model)
    assert (result.r0, models.host_to_host(result.scenario)) == pytest.approx((15, 225))
    assert endemic(model) == pytest.approx({"x": 224 / 226.5, "z": 224 / 375})
    assert codes(result) == {"host_to_host"}
    assert str(models.formulas(model).derivation.r0.text).count("sqrt") == 1


@pytest.mark.parametrize(
    ("compartments", "flows", "people"),
    [
        ("I!=1", "=>I: (1-c)*b*I*(N-I)/N; I->: g*I", 1000),
        ("I!=1", "=>I: (1-c)*b*I*(N-I)/N - g*I", 1000),
        ("I!=.01", "=>I: ((1-c)*b*(1-I) - g)*I", 1),
        ("S=999; I!=1", "S=>I: (1-c)*b*S*I/N - g*I", 1000),
        ("S=999; I!=1", "S=>I: b*S*I/N - c*b*S*I/N; I->S: g*I", 1000),
        ("S=999; I!=1", "S=>I: I*((1-c)*b*S/N - g)", 1000),
    ],
)
def test_sis_however_it_is_written(compartments, flows, people):
    model = written(compartments, "c%=0; b=.3; g=.1; N=1000", flows)
    result = models.simulate(model)
    assert (result.r0, models.thresholds(model)["c"]) == (pytest.approx(3), [pytest.approx(2 / 3)])
    assert endemic(model)["I"] == pytest.approx(people * 2 / 3)
    assert result.scenario.counts_people == (people > 1)
    # Once it is steady, infections make up for recoveries.
    late = result.at([299, 300]).infections
    assert late[1] - late[0] == pytest.approx(0.1 * people * 2 / 3, rel=1e-5)


def test_seasons_of_size_0_are_no_seasons():
    model = sample("seasons-off-no-r0")
    assert models.reproduction_number(model) == pytest.approx(3)
    assert endemic(model)["I"] == pytest.approx(2000 / 3)
    assert models.sensitivity(model) == pytest.approx({"beta": 1, "a": 0, "g": -1})
    seasonal = models.analyse(Scenario(model, {"a": 0.2}))
    assert (seasonal.r0, [*seasonal.equilibria]) == (None, [])
    assert not any(
        each.kind == "endemic" for each in models.bifurcation(Scenario(model), "a").branches
    )


def test_a_strain_that_drops_out_makes_no_fold():
    scenario = Scenario(sample("two-strain-false-folds"))
    assert models.bifurcation(scenario, "b1", (0.01, 1)).folds == ()
    effective = models.simulate(scenario).r_effective
    # At first the second strain leads, and loses cases to the first as well as to recovery.
    assert effective[[0, -1]] == pytest.approx([0.5 * 0.98 / (0.12 + 0.6 * 0.01), 1], rel=1e-5)


def test_water_as_one_net_rate():
    model = sample("net-flow-false-warning")
    result = models.simulate(model)
    assert (models.check_model(model.text).problems, codes(result)) == ([], set())
    assert result.r0 == pytest.approx(3)
    assert result.below_one_time > result.summary.peak_time


def test_slow_vaccination_keeps_its_r0_and_names_the_other():
    result = models.simulate(sample("slow-vaccination-r0-zero"))
    assert (result.r0, result.immunity.r0_with_none) == (0, pytest.approx(3))
    assert result.to_dict()["r0_with_nobody_immune"] == pytest.approx(3)
    assert result.fading.has_outbreak


def test_fixed_doses_are_no_births():
    result = models.simulate(sample("fixed-doses-false-births"))
    assert sum(models.disease_free_state(result.scenario).values()) == pytest.approx(10_000)
    assert result.immunity.r0_with_none == pytest.approx(1.5)
    assert codes(result) == {"starts_above_one"}


@pytest.mark.parametrize(
    ("flows", "code"),
    [
        ("->S: mu*S; ->S: mu*S; S->: mu*S", "no_disease_free_state"),
        ("->S: mu*S*S/(1+S)", "no_disease_free_state"),
        ("S->R: mu*S*sqrt(R - 5)", "r0_not_found"),
    ],
)
def test_births_are_blamed_only_if_they_outrun_deaths(flows, code):
    model = written("S=990; I!=10; R=0", "b=.3; mu=.01", f"S=>I: b*S*I/1000; I->R: I; {flows}")
    assert models.r0_missing(Scenario(model)).code == code


def test_a_disease_that_lasts_while_the_recovered_pile_up_is_not_called_over():
    flows = "S=>I: b*S*I/1000; I->R: g*I; ->S: mu*1000; S->: mu*S; R->: old*R"
    model = written("S=990; I!=10; R=0", "b=.3; g=.1; mu=.01; old=0", flows, horizon=3000)
    analysis = models.analyse(model)
    assert models.simulate(model).infectious[-1] == pytest.approx(200 / 3, rel=1e-4)
    assert not analysis.must_end
    assert "may last" in message(analysis, "no_endemic_state")


def test_the_partly_immune_count_as_immune():
    flows = f"S=>I: b*S*I/1000; R=>I: .2*b*R*I/1000; I->R: g*I; S->R: nu*S; {BIRTHS}"
    result = models.simulate(written("S=990; I!=10; R=0", "b=.3; g=.09; mu=.01; nu=.01", flows))
    assert result.r0 == pytest.approx(3 * (0.5 + 0.2 * 0.5))
    assert (result.immunity.r0_with_none, result.immunity.share_settled) == pytest.approx((3, 0.5))


def test_awareness_is_not_taken_for_immune_people():
    flows = "S=>I: b*S*I/1000/(1 + M); I->S: g*I; ->M: g; M->: g*M"
    assert models.simulate(written("S=990; I!=10; M=1", "b=.3; g=.1", flows)).immunity is None


def test_shares_are_noticed_unless_the_file_says_people():
    parts = ("S=.99; I!=.01; R=0", "b=.5; g=.1; mu=.01", f"S=>I: b*S*I; I->R: g*I; {BIRTHS}")
    assert "read_as_shares" in codes(models.simulate(written(*parts)))
    assert not written(*parts).counts_people
    assert written(*parts, counts_people=True).counts_people
    assert "read_as_shares" not in codes(models.simulate(written(*parts, counts_people=False)))
    assert not Scenario("sir", {"N": 1}, {"I": 0.01}).counts_people
    assert Scenario("sir", initial={"I": 0.01}).counts_people


def test_resizing_scales_fixed_births():
    model = sample("resize-fixed-births")
    resized = models.resize(Scenario(model), 50_000)
    assert (models.reproduction_number(resized), resized.values["B"]) == (pytest.approx(3), 500)
    assert codes(models.simulate(resized)) == set()
    unsized = models.simulate(model, {"N": 50_000})
    assert codes(unsized) == {"sized_for_another", "births_deaths_unbalanced"}


@pytest.mark.parametrize(
    ("compartments", "parameters", "flows", "r0"),
    [
        ("S=N-I-R; I!=1; R=400", "b=.0005", "S=>I: b*S*I; I->R: g*I", 3),
        ("S=590; I!=10; R=400", "b=.5", "S=>I: b*S*I/N; I->R: g*I", 3),
        ("S=N-I; I!=1", "b=.3/N; B=g*N", "S=>I: b*S*I; I->: g*I; ->S: B; S->: g*S", 3),
        ("S=N-I; I!=1", "b=3/10000; B=100", "S=>I: b*S*I; I->: g*I; ->S: B; S->: g*S", 3),
        ("S=N-I; I!=1", "b=.0006; K=20; h=2", "S=>I: b*S*I; I->S: g*I + h*I/(K+I)", 3),
        (
            "S=N-I; I!=1; U~=M; Z!~=0",
            "a=.3; M=2000",
            "S=>I: a*S*Z/N; I->: g*I; ->U: g*M; U=>Z: a*U*I/N; U->: g*U; Z->: g*Z",
            math.sqrt(18),
        ),
    ],
)
@pytest.mark.parametrize("people", [200, 70_000])
def test_resizing_keeps_r0_without_units(compartments, parameters, flows, r0, people):
    model = written(compartments, f"{parameters}; g=.1; N=1000", flows, population="N")
    directly = models.resize(Scenario(model), people)
    assert (models.reproduction_number(directly), directly.initial_people) == pytest.approx(
        (r0, people)
    )
    if people > 1000:
        afterwards = models.resize(Scenario(model, {"N": people}), people, sized_for=1000)
        assert models.reproduction_number(afterwards) == pytest.approx(r0)


def test_resizing_scales_a_campaign_or_says_that_it_cannot():
    planned = Scenario(sample("resize-fixed-births"), campaigns=[Campaign("beta", 0.0001, 10)])
    assert models.resize(planned, 10_000).campaigns[0].value == pytest.approx(0.00001)
    model = written("S=N-I; I!=1", "g=.1; N=1000", "S=>I: .0003*S*I; I->S: g*I", population="N")
    with pytest.raises(InputError, match="cannot be resized with R0 kept"):
        models.resize(Scenario(model), 5000)


def test_a_peak_past_the_time_span_is_named():
    result = models.simulate("sir", horizon=10)
    peak = 1000 - (1000 / 3) * (1 + math.log(3 * 0.999))
    assert result.later_peak.peak == pytest.approx(peak)
    assert f"but {peak:.0f} on day" in message(result, "peak_beyond_horizon")
    assert models.simulate("sir").later_peak is None


def test_a_missing_effective_r_is_explained():
    flows = "S=>E: b*S*I/1000; E->I: g*E + g*I*I/1e5; I->S: g*I"
    result = models.simulate(written("S=980; E?=10; I!=10", "b=.3; g=.1", flows))
    assert np.isnan(result.r_effective).all()
    assert "no_effective_r" in codes(result)


def test_doses_shared_among_everyone_reach_all_the_susceptible():
    flows = "S=>I: b*S*I/1000; I->R: g*I; S->V: doses*S/(S+I+R)"
    result = models.simulate(written("S=990; I!=10; R=0; V=0", "doses=5; b=.3; g=.1", flows))
    assert (result.r0, result.immunity.r0_with_none) == (0, pytest.approx(3))


def test_percentages_are_not_people():
    assert not written("S=99.9; I!=.1", "b=.003", "S=>I: b*S*I; I->S: .1*I").counts_people
    assert written("S=99; I!=1", "b=.003", "S=>I: b*S*I; I->S: .1*I").counts_people


STRAINS = "S=>I1: b1*S*I1/1000; S=>I2: b2*S*I2/1000; I1->S: g*I1; I2->S: g*I2"


def test_two_strains_exclude_each_other():
    model = written("S=980; I1!=10; I2!=10", "b1=.2; b2=.4; g=.1", STRAINS)
    analysis = models.analyse(model)
    assert analysis.r0 == pytest.approx(4)
    assert [(each.stable, each.state) for each in analysis.equilibria.endemic] == [
        (True, pytest.approx({"S": 250, "I1": 0, "I2": 750})),
        (False, pytest.approx({"S": 500, "I1": 500, "I2": 0})),
    ]
    (tie,) = models.equilibria(Scenario(model, {"b1": 0.4})).endemic
    assert (tie.stability, tie.state["I1"]) == ("marginal", pytest.approx(375))


def test_a_strain_with_no_cases_is_named():
    model = written("S=990; I1!=10; I2!=0", "b1=.05; b2=.4; g=.1", STRAINS)
    assert "no case ever arises in I2" in message(models.simulate(model), "never_seeded")
    assert codes(models.simulate(model, initial={"I2": 1})) == set()


@pytest.mark.parametrize("vertical", [0, 0.5])
def test_births_that_equal_deaths_do_so_at_every_level(vertical):
    flows = (
        "->S: mu*(1-p)*(S+R+(1-q)*I); ->R: mu*p*(S+R+(1-q)*I); =>I: mu*q*I; S=>I: b*S*I/(S+I+R); "
        "I->R: g*I; S->: mu*S; I->: mu*I; R->: mu*R"
    )
    model = written("S=9900; I!=100; R=0", f"p%=0; mu=.02; b=.21; g=.05; q={vertical}", flows)
    levels = np.linspace(0, 1, 1001)
    expected = (0.21 * (1 - levels) + 0.02 * vertical) / 0.07
    assert models.r0_curve(Scenario(model), "p", levels) == pytest.approx(expected)
    threshold = 1 - (0.07 - 0.02 * vertical) / 0.21
    assert models.analyse(model).to_dict()["elimination"] == {"p": [pytest.approx(threshold)]}
    for level in (0.04, 0.07, 0.1, 0.29):
        index = -0.21 * level / (0.21 * (1 - level) + 0.02 * vertical)
        assert models.sensitivity(Scenario(model, {"p": level}))["p"] == pytest.approx(index)


PREVACCINATED = (
    "S=(1-p)*N-I; V=p*N; I!=5",
    "p%=.3; b=.75; g=.25; N=10000",
    "S=>I: b*S*I/N; I->: g*I",
)


def test_those_vaccinated_beforehand():
    model = written(*PREVACCINATED, population="N")
    assert models.check_model(model.text).problems == []
    assert models.level_for_chance(Scenario(model), {"b": (0.6, 0.9)}, "p", 0.9).notes == ()
    with pytest.raises(InputError, match="comes to -5"):
        Scenario(model, {"p": 1})
