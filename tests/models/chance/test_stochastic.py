"""Random runs against distributions that are known exactly."""

import json
import math
import threading
from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

import models
from models import Campaign, InputError, Scenario
from models.base.time_limit import time_limit
from models.chance import bands, stochastic, why_not_stochastic
from models.chance.random_runs import events
from models.json_input.chance import read_stochastic
from tests.own_models import sis

# Infections from outside count the events of a pure-death process.
DECAY = sis("force * S", "beta * S")
# Exact events for days on end: a small population that turns over very fast.
ENDLESS = Scenario(sis(), {"beta": 3e3, "gamma": 1e3}, {"I": 500}, times=[1e6])


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize(
    ("people", "cases", "beta", "method"),
    [(1000, 1, 0.3, "exact"), (1e7, 1, 0.2, "leaping"), (1e7, 2, 0.3, "leaping")],
)
def test_each_case_dies_out_with_chance_one_over_r0(people, cases, beta, method):
    scenario = Scenario("sir", {"N": people, "beta": beta}, {"I": cases}, times=[1000])
    result, expected = stochastic(scenario, 3000), (0.1 / beta) ** cases
    error = math.sqrt(expected * (1 - expected) / 3000)
    assert result.probability_extinct == pytest.approx(expected, abs=3.5 * error)
    assert np.ptp(result.extinct_interval) == pytest.approx(2 * 1.96 * error, rel=0.1)
    assert (result.method, result.probability_none_infected) == (method, 1)


def test_below_the_threshold_everything_dies_out():
    assert stochastic(Scenario("sir", {"c": 0.8}, horizon=1000), 500).probability_extinct == 1


def test_final_sizes_of_a_small_sir():
    people, r0, runs = 12, 2, 20_000
    chances, expected = defaultdict(float, {(people - 1, 1): 1.0}), np.zeros(people)
    for susceptible in range(people - 1, -1, -1):
        infects = r0 * susceptible / (r0 * susceptible + people)
        for cases in range(people - susceptible, 0, -1):
            chances[susceptible - 1, cases + 1] += chances[susceptible, cases] * infects
            chances[susceptible, cases - 1] += chances[susceptible, cases] * (1 - infects)
        expected[people - 1 - susceptible] = chances[susceptible, 0]
    result = stochastic(Scenario("sir", {"N": people, "beta": 0.2}, times=[1000]), runs)
    assert stats.chisquare(np.bincount(result.infections), runs * expected).pvalue > 1e-3


@pytest.mark.parametrize("people", [100, 3000, 1_000_000])
def test_a_pure_death_process_follows_a_ramp_and_a_fade(people):
    campaign = Campaign("beta", 0.1, start=2, ramp=6, end=10, fade=3)
    values = {"beta": 0.01, "gamma": 0, "N": people}
    result = stochastic(Scenario(DECAY, values, {"I": 0}, None, [5, 19], [campaign]), 2000)
    hazard = 0.01 * 19 + 0.09 * (6 / 2 + 2 + 3 / math.log(2) * (1 - 2**-3))
    expected = stats.binom(people, -math.expm1(-hazard))
    allowed = 4 * expected.std() / math.sqrt(2000) + 2e-4 * people
    assert result.infections.mean() == pytest.approx(expected.mean(), abs=allowed)
    assert result.infections.std() == pytest.approx(expected.std(), rel=0.07)
    early = people * math.exp(-(0.01 * 5 + 0.045 * 3 / 2))
    assert result.bands.series["S"]["median"][0] == pytest.approx(early, rel=1e-3, abs=1)


def test_a_large_population_follows_the_equations():
    values = {"N": 1e9, "psi": 2e-9, "mu": 1e-3}
    campaigns = [Campaign("Delta", 0.8, 10, 20, 40, 10)]
    scenario = Scenario("hbv-seir", values, {"I": 1e5}, None, np.arange(0, 201, 20), campaigns)
    result, expected = stochastic(scenario, 50), models.simulate(scenario)
    for name, band in result.bands.series.items():
        np.testing.assert_allclose(band["median"], expected.series[name], rtol=0.01, atol=200)


def test_people_stay_whole_and_none_go_missing_when_rates_are_fast():
    result = stochastic(Scenario("sir", {"N": 1e6, "beta": 1e4}), 1)
    counts = np.array([band["median"] for band in result.bands.series.values()])
    assert (counts.sum(axis=0) == 1e6).all()
    assert (counts == np.abs(counts.round())).all()
    assert (result.paths[0] == counts[1]).all()


def test_a_short_outbreak_shows_in_a_century():
    result = stochastic(Scenario("hbv-seir", horizon=36500), 50)
    assert result.bands.infectious["median"].max() == pytest.approx(385, rel=0.05)


@pytest.mark.parametrize("people", [500, 1e6])
def test_neither_threads_nor_blocks_of_times_change_a_result(people, monkeypatch):
    def run(seed, threads):
        return stochastic(Scenario("sir", {"N": people}), 100, seed, threads=threads).to_dict()

    first = run(7, 1)
    monkeypatch.setattr(bands, "MOST_HELD", 30_000)
    assert json.dumps(run(7, 3), allow_nan=False) == json.dumps(first)
    assert run(8, 1)["infections"] != first["infections"]


def test_rounding_and_undecided_runs_are_noted():
    result = stochastic(Scenario("sir", initial={"I": 1.4}, horizon=5), 100)
    assert codes(result) == ["start_rounded", "runs_undecided"]
    assert result.probability_undecided == pytest.approx(1 - result.probability_extinct)
    nobody = stochastic(Scenario("sir", initial={"I": 0, "R": 0.4}), 5)
    assert codes(nobody) == ["start_rounded", "no_initial_cases"]


def test_a_model_without_persons_says_why():
    assert why_not_stochastic(models.get_model("sir")) is None
    with pytest.raises(InputError, match="how many people one of its units"):
        stochastic(Scenario("hbv-svir"))


@pytest.mark.parametrize(
    ("scenario", "code"),
    [
        (ENDLESS, "step_budget"),
        (Scenario("sir", {"N": 1e20}), "too_many_people"),
        (Scenario("hbv-seir", {"Omega": 1e13, "psi": 0}, times=[100]), "too_many_people"),
        (Scenario(sis("gamma * I", "gamma * (I - 5)"), times=[1]), "rate_not_finite"),
    ],
)
def test_what_cannot_be_run_is_refused(scenario, code):
    with pytest.raises(InputError) as refused:
        stochastic(scenario, 20_000)
    assert refused.value.code == code


def test_the_time_limit_reaches_inside_one_run(monkeypatch):
    monkeypatch.setattr(events, "MAX_STEPS", 10**15)
    monkeypatch.setattr(events, "MAX_STEPS_A_RUN", 10**15)
    stochastic(Scenario("sir"), 1)
    shares, threads = [], threading.active_count()
    with pytest.raises(InputError, match=r"limit of 0\.5 seconds"), time_limit(0.5):
        stochastic(ENDLESS, 1, progress=shares.append)
    assert shares
    assert threading.active_count() == threads


def test_a_request_gives_the_contract():
    reply = stochastic(**read_stochastic({"scenario": {"model": "sir"}, "runs": 7})).to_dict()
    assert [type(each) for each in reply["infections"]] == [int] * 7
    assert len(reply["bands"]["series"]["I"]["q975"]) == len(reply["bands"]["time"])
    with pytest.raises(InputError, match="limit is 20,000"):
        read_stochastic({"scenario": {"model": "sir"}, "runs": 20_001})
