"""Draws carried through the equations, against closed forms and other solvers."""

import json
import math

import numpy as np
import pytest
from scipy.optimize import brentq

import models
from models import Campaign, InputError, Scenario
from models.chance import Spread, bands, paired_comparison, uncertainty
from models.chance.ranges import ensemble
from models.chance.ranges.spread import unit_points
from models.json_input.chance import read_uncertainty
from tests.harness import ROOT
from tests.own_models import sis

CASES = json.loads((ROOT / "tests/data/trajectories.json").read_text())
RANGES = {"psi": (0.004, 0.012), "phi": (0.15, 0.35)}


class CancelledError(Exception):
    pass


def final_size(r0, susceptible=999, people=1000):
    return brentq(lambda z: z - susceptible * -math.expm1(-r0 * (z + 1) / people), 0, people)


def sir_peak(r0):
    return 1000 - 1000 / r0 * (1 + math.log(r0 * 0.999))


def codes(result):
    return [note["code"] for note in result.to_dict()["notes"]]


@pytest.fixture
def kernel_alone(monkeypatch):
    monkeypatch.setattr(ensemble, "solve", lambda _scenario: pytest.fail("The kernel gave up."))


def test_intervals_follow_the_closed_forms_of_sir():
    result = uncertainty(Scenario("sir", horizon=1000), {"beta": (0.2, 0.4)}, 2048, indices=False)
    for name, r0 in {"q025": 2.05, "median": 3, "q975": 3.95}.items():
        assert getattr(result.r0, name) == pytest.approx(r0, rel=1e-3)
        assert getattr(result.peak, name) == pytest.approx(sir_peak(r0), rel=2e-3)
        assert getattr(result.infections, name) == pytest.approx(final_size(r0), rel=1e-3)
    assert result.bands.infections["q25"][-1] == pytest.approx(final_size(2.5), rel=1e-3)
    assert result.sobol is None


def test_bands_follow_a_closed_form_at_every_time():
    scenario = Scenario("sir", {"beta": 0}, {"I": 100}, horizon=30)
    found = uncertainty(scenario, {"gamma": (0.1, 0.3)}, 2048, indices=False).bands
    for name, share in bands.QUANTILES.items():
        expected = 100 * np.exp(-(0.3 - 0.2 * share) * found.time)
        np.testing.assert_allclose(found.series["I"][name], expected, rtol=5e-3)
        np.testing.assert_allclose(found.infectious[name], expected, rtol=5e-3)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
@pytest.mark.usefixtures("kernel_alone")
def test_a_draw_meets_the_reference(case):
    scenario = models.read_scenario(case["scenario"])
    found = uncertainty(scenario, {}, 1, indices=False).bands.series
    people = scenario.initial_state.sum()
    for name, expected in case["series"].items():
        np.testing.assert_allclose(found[name]["median"], expected, rtol=1e-3, atol=1e-5 * people)


@pytest.mark.parametrize(
    ("values", "campaigns"),
    [
        ({"nu": 1e6}, []),
        ({"N": 1e6}, []),
        ({"nu": 1e5}, [Campaign("Delta", 0.97, 1, 6, 20, 8)]),
        ({}, [Campaign("psi", 0.0005, 2, 5, 20, 10)]),
        ({}, [Campaign("Omega", 0.05, 2, 5, 20, 10), Campaign("mu", 0.01, 10, 30)]),
        ({"initial.I": 0}, []),
    ],
)
@pytest.mark.usefixtures("kernel_alone")
def test_stiff_draws_and_campaigns_agree_with_single_solves(values, campaigns):
    scenario = Scenario.from_values("hbv-seir", values, np.linspace(0, 100, 41), campaigns)
    result = uncertainty(scenario, {"psi": (0.004, 0.012)}, 3, indices=False)
    drawn = 0.004 + 0.008 * unit_points(1, 3, 0)[:, 0]
    singles = [models.simulate(scenario.with_values({"psi": psi})) for psi in drawn]
    for name, band in result.bands.series.items():
        expected = np.sort([each.series[name] for each in singles], axis=0)
        found = [band["q025"], band["median"], band["q975"]]
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-4)
    assert result.peak.q975 == pytest.approx(max(each.summary.peak for each in singles), rel=1e-5)


def test_the_full_solver_takes_the_draws_that_the_kernel_leaves(monkeypatch):
    monkeypatch.setattr("models.solver.many.MAX_EXPLICIT_STEPS", 0)
    result = uncertainty(Scenario("sir", times=[0, 1000]), {"beta": (0.3, 0.3)}, 2, indices=False)
    assert result.peak.median == pytest.approx(sir_peak(3))
    assert result.bands.infections["median"][-1] == pytest.approx(final_size(3))


def test_a_short_outbreak_shows_in_a_century():
    scenario = Scenario("hbv-seir", horizon=36500)
    result = uncertainty(scenario, {"psi": (0.008, 0.01)}, 16, indices=False)
    assert result.bands.infectious["median"].max() == pytest.approx(result.peak.median, rel=0.02)
    assert np.count_nonzero(result.bands.time < 40) > 15


def test_neither_threads_nor_blocks_of_times_change_a_result(monkeypatch):
    def run(seed, threads):
        return uncertainty(Scenario("hbv-seir"), RANGES, 100, seed, threads=threads).to_dict()

    first = run(7, 1)
    monkeypatch.setattr(bands, "MOST_HELD", 30_000)
    assert json.dumps(run(7, 3), allow_nan=False) == json.dumps(first)
    assert run(8, 1)["bands"] != first["bands"]


def test_sobol_indices_of_a_product():
    """R0 = 10 β (1 - c). For a product, each index follows from the means and variances."""
    ranges = {"beta": (0, 1), "c": (0, 0.5), "N": (900, 1100)}
    result = uncertainty(Scenario("sir", horizon=1), ranges, 1024)
    of_beta, of_c, of_both = 1 / 12 * 0.75**2, 1 / 48 * 0.5**2, 1 / 12 / 48
    whole = of_beta + of_c + of_both
    for key, part in {"beta": of_beta, "c": of_c}.items():
        index = result.sobol["r0"][key]
        assert index.first == pytest.approx(part / whole, abs=0.01)
        assert index.total == pytest.approx((part + of_both) / whole, abs=0.01)
        assert abs(index.first - part / whole) < index.first_error < 0.1
    assert result.sobol["r0"]["N"].total == pytest.approx(0, abs=1e-12)
    assert result.prcc["infections"]["c"].high < -0.5
    assert result.prcc["r0"]["N"].low < 0 < result.prcc["r0"]["N"].high


def test_one_range_explains_everything_or_nothing():
    result = uncertainty(Scenario("sir"), {"initial.I": (1, 100)}, 256)
    assert result.sobol["peak"]["initial.I"].total == pytest.approx(1, abs=0.05)
    assert result.prcc["peak"]["initial.I"].value == pytest.approx(1)
    assert result.sobol["r0"]["initial.I"].total == result.prcc["r0"]["initial.I"].value == 0


def test_partial_rank_correlation_of_a_sum():
    """The ranks of x + y correlate with those of either by 0.7, which gives 0.7 / √0.51."""
    model = sis("(1 - c) * beta", "(c + beta)")
    result = uncertainty(Scenario(model, horizon=1), {"beta": (0, 1), "c": (0, 1)}, 1024)
    found = result.prcc["r0"]["beta"]
    assert found.low < 0.7 / math.sqrt(0.51) < found.high < found.low + 0.01


class Together:
    keys = ("beta", "gamma")

    def draw(self, unit):
        gamma = 0.1 + 0.1 * unit[:, 1]
        return np.column_stack([gamma * (2 + unit[:, 0]), gamma])


def test_values_that_vary_together_are_ranked_as_one():
    result = uncertainty(Scenario("sir"), Spread({"N": (900, 1100)}, Together()), 256)
    assert result.r0.q975 == pytest.approx(2.975, abs=0.01)
    assert result.sobol["r0"]["beta+gamma"].first == pytest.approx(1, abs=0.05)
    assert codes(result) == ["ranked_as_group"]


def test_linked_values_follow_the_draws():
    result = uncertainty(Scenario("sir"), {"N": (1000, 2000)}, 512, indices=False)
    assert result.bands.series["S"]["q75"][0] == pytest.approx(1749, abs=2)


def test_a_few_invalid_draws_are_noted_and_many_are_refused():
    result = uncertainty(Scenario("sir"), {"initial.I": (0, 1024)}, 256)
    assert "6 of the 256 draws" in result.notes[0].message
    assert codes(result) == ["draws_left_out", "ranking_incomplete"]
    assert result.bands.series["I"]["q975"][0] == pytest.approx(975, abs=5)
    with pytest.raises(InputError, match="more than the population of 1,000") as refused:
        uncertainty(Scenario("sir"), {"initial.I": (0, 2000)})
    assert (refused.value.code, refused.value.field) == ("draws_unusable", "ranges")


def test_draws_that_cannot_be_solved_are_refused():
    with pytest.raises(InputError, match=r"Narrow the ranges.*overflows"):
        uncertainty(Scenario("hbv-seir"), {"psi": (1e307, 1e308)}, 8)


def test_an_endless_r0_is_null_and_noted():
    result = uncertainty(Scenario("sir", {"gamma": 0}), {"beta": (0.1, 0.2)}, 16)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["r0"]["median"] is None
    assert (result.probability_below_one, codes(result)[0]) == (0, "draws_without_r0")


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    uncertainty(Scenario("hbv-seir"), RANGES, 64, progress=shares.append)
    assert (np.diff(shares) > -1e-12).all()
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(share):
        if share > 0:
            raise CancelledError

    with pytest.raises(CancelledError):
        uncertainty(Scenario("hbv-seir", horizon=36500), RANGES, 2000, progress=cancel)


def test_differences_are_taken_draw_by_draw():
    baseline = Scenario("sir", horizon=2000)
    others = [baseline.with_values({"c": 0.25}), baseline.with_values({"beta": 0.225}), baseline]
    paired = paired_comparison(baseline, others, {"beta": (0.3, 0.5)}, 512)
    by_lever, by_ratio, same = paired.results
    for name, r0 in {"q025": 4.95, "median": 4, "q975": 3.05}.items():
        averted = final_size(r0) - final_size(0.75 * r0)
        for outcome in (by_lever, by_ratio):
            assert getattr(outcome.infections_averted, name) == pytest.approx(averted, rel=0.01)
        share = getattr(by_lever.share_averted, name)
        assert share == pytest.approx(averted / final_size(r0), rel=0.01)
    assert (codes(by_lever), codes(by_ratio)) == ([], ["draws_moved"])
    assert (same.infections_averted.q025, same.infections_averted.q975) == (0, 0)
    json.dumps(paired.to_dict(), allow_nan=False)


def test_draws_about_zero_are_shifted_and_a_share_stops_at_one():
    baseline = Scenario("sir", horizon=2000)
    paired = paired_comparison(baseline, [baseline.with_values({"c": 0.75})], {"c": (0, 0.4)}, 256)
    assert paired.results[0].infections.q025 == 0
    assert paired.results[0].infections.median == pytest.approx(final_size(0.15), rel=0.05)


def test_deaths_are_a_known_share_of_cases():
    baseline = Scenario("hbv-seir", {"mu": 0, "beta": 0.1, "phi": 0.3}, horizon=500)
    stopped = baseline.with_values({"Delta": 1})
    paired = paired_comparison(baseline, [stopped], {"psi": (0.002, 0.004)}, 33)
    cases = paired.baseline.infections.median
    assert paired.baseline.deaths.median == pytest.approx((cases + 10) / 4)
    assert paired.results[0].deaths_averted.median == pytest.approx(cases / 4)
    with pytest.raises(InputError, match="Use one horizon"):
        paired_comparison(baseline, [Scenario("hbv-seir")], {})


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"runs": 20_001}, "runs", "limit is 20,000"),
        ({"runs": 0}, "runs", "from 1 to"),
        ({"runs": 1.5}, "runs", "whole number"),
        ({"seed": -1}, "seed", "from 0 to"),
        ({"seed": True}, "seed", "whole number"),
        ({"indices": "no"}, "indices", "true or false"),
        ({"ranges": []}, "ranges", "an object"),
        ({"ranges": {"bta": [0, 1]}}, "ranges.bta", "Did you mean beta"),
        ({"ranges": {"horizon": [1, 2]}}, "ranges.horizon", "no parameter"),
        ({"ranges": {"beta": [2, 1]}}, "ranges.beta", "lower end first"),
        ({"ranges": {"beta": [-1, 1]}}, "ranges.beta", "negative"),
        ({"ranges": {"beta": [0, None]}}, "ranges.beta", "must be a number"),
        ({"ranges": {"beta": 3}}, "ranges.beta", "two numbers"),
        ({"ranges": {"c": [0, 50]}}, "ranges.c", "did you mean 0.5"),
        ({"scenario": {"model": "x"}}, "scenario.model", "sir"),
        ({"run": 5}, "run", "Did you mean runs"),
    ],
)
def test_bad_requests_are_named(change, field, words):
    body = {"scenario": {"model": "sir"}, "ranges": {"beta": [0.2, 0.4]}}
    with pytest.raises(InputError, match=words) as refused:
        read_uncertainty(body | change)
    assert refused.value.field == field


def test_a_request_gives_the_contract():
    body = {"scenario": {"model": "sir"}, "ranges": {"beta": [0, 0.4]}, "runs": 64.0}
    reply = uncertainty(**read_uncertainty(body)).to_dict()
    assert reply["probability_below_one"] == 0.25
    assert [*reply["bands"]["series"]["I"]] == ["q025", "q25", "median", "q75", "q975"]
    assert reply["sobol"]["r0"]["beta"].keys() >= {"first", "total"}
