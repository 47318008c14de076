import numpy as np
import pytest

import models
from models import Campaign, InputError, Scenario
from tests import by_hand


def assert_follows(scenario, moved, corners):
    """`moved` gives the parameters that differ from the base ones, at a time."""
    times = np.linspace(0, scenario.horizon, 21).tolist()
    expected = by_hand.solve_scheduled(
        scenario.model.id,
        lambda time: scenario.parameters | moved(time),
        scenario.initial,
        times,
        corners,
    )
    assert models.simulate(scenario).at(times).states == pytest.approx(
        expected, abs=1e-6 * expected[0].sum()
    )


@pytest.mark.parametrize("nu", [0.329, 1e6])
def test_ramp_hold_fade_and_a_second_campaign_from_the_tail(nu):
    campaigns = [Campaign("Delta", 0.6, 50, 10), Campaign("Delta", 0.99, 1, 4, 20, 15)]

    def level(time):
        if time >= 50:
            return np.interp(time, [50, 60], [0.9 + 0.09 / 4, 0.6])
        return (
            0.9 + 0.09 * 2 ** (-(time - 20) / 15)
            if time >= 20
            else np.interp(time, [1, 5], [0.9, 0.99])
        )

    scenario = Scenario("hbv-seir", {"Delta": 0.9, "nu": nu}, campaigns=campaigns)
    assert_follows(scenario, lambda time: {"Delta": level(time)}, [1, 5, 20, 50, 60])


def test_campaigns_that_touch_run_on_from_each_other():
    scenario = Scenario(
        "sir", campaigns=[Campaign("c", 0.4, 0, 0, 10), Campaign("c", 0.8, 10, 4, 20)]
    )
    assert scenario.schedule.values_at("c", np.array([0, 10, 12, 19, 20.0])) == pytest.approx(
        [0.4, 0.4, 0.6, 0.8, 0]
    )


def test_a_linked_parameter_follows_a_campaign_and_fades_back_into_it():
    campaigns = [Campaign("mu", 0.05, 100, 400), Campaign("pi", 0.001, 200, 50, 300, 60)]

    def moved(time):
        mu = np.interp(time, [100, 500], [0.012, 0.05])
        if time >= 300:
            return {"mu": mu, "pi": mu + (0.001 - mu) * 2 ** (-(time - 300) / 60)}
        return {"mu": mu, "pi": np.interp(time, [200, 250], [0.0215, 0.001]) if time >= 200 else mu}

    assert_follows(
        Scenario("rotavirus-seir", campaigns=campaigns), moved, [100, 200, 250, 300, 500]
    )


def test_one_day_in_a_century_has_its_exact_effect():
    pulse = Campaign("gamma", 0.5, start=20_000, end=20_001)
    result = models.simulate("sir", {"beta": 0, "gamma": 0}, {"I": 100}, 36_500, campaigns=[pulse])
    assert result.series["I"][-1] == pytest.approx(100 * np.exp(-0.5), rel=1e-9)
    assert {20_000, 20_001} <= {*result.time}


def test_r0_leaves_the_schedule_out_and_the_effective_r_does_not():
    result = models.simulate(
        "sir", times=[0, 9, 10, 30], campaigns=[Campaign("c", 0.9, 10, end=20)]
    )
    assert result.r0 == pytest.approx(3)
    assert result.r_effective == pytest.approx([3, 3, 0.3, 3] * result.series["S"] / 1000)


def test_the_horizon_never_moves_or_drops_a_campaign():
    scenario = Scenario("sir", campaigns=[Campaign("c", 0.9, 30, 5, 90, 10)])
    short = scenario.with_values({"horizon": 20})
    assert (
        short.with_values({"horizon": None}) == scenario == models.read_scenario(scenario.to_dict())
    )
    assert "campaign_beyond_horizon" in {note.code for note in models.simulate(short).notes}
    cut = models.simulate(scenario.with_values({"horizon": 33}))
    assert cut.states[-1] == pytest.approx(models.simulate(scenario).at([33]).states[0], rel=1e-7)


@pytest.mark.parametrize(
    ("campaigns", "field", "words"),
    [
        ([Campaign("c", 0.5, 10, end=5)], "campaigns.0.end", "before its start at 10"),
        ([Campaign("c", 0.5, 10, 8, 15)], "campaigns.0.end", "ramp is over at 18"),
        ([Campaign("c", 0.5, 20), Campaign("c", 0.6, 0, end=21)], "campaigns.0.start", "overlap"),
        ([Campaign("c", 0.5), Campaign("c", 0.6, 50)], "campaigns.1.start", "never ends"),
        ([Campaign("c", 50)], "campaigns.0.value", "did you mean 0.5"),
        ([Campaign("cc", 0.5)], "campaigns.0.parameter", "Did you mean c"),
        ([Campaign("c", 0.5, fade=-1)], "campaigns.0.fade", "negative"),
        ([Campaign("c", 0.5, day, end=day + 1) for day in range(51)], "campaigns", "limit is 50"),
    ],
)
def test_a_bad_schedule_is_refused(campaigns, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        Scenario("sir", campaigns=campaigns)
    assert refusal.value.field == field


def outcome(model, values, *campaigns):
    baseline = Scenario.from_values(model, values)
    return models.compare(baseline, [baseline.with_campaigns(campaigns)]).results[0]


def test_what_a_campaign_averts():
    def final_infections(r0):
        left = 0.5
        for _round in range(2000):
            left = 0.999 * np.exp(-r0 * (1 - left))
        return 999 - 1000 * left

    half = outcome("sir", {"horizon": 2000}, Campaign("c", 0.5))
    assert half.infections_averted == pytest.approx(
        final_infections(3) - final_infections(1.5), rel=1e-6
    )
    assert half.peak == pytest.approx(1000 * (1 - (1 + np.log(1.5 * 0.999)) / 1.5), rel=1e-6)
    assert half.peak_delay > 50
    assert half.notes == []


def test_deaths_are_those_missing_from_the_population():
    values = {"beta": 0.1, "mu": 0}
    stopped = outcome("hbv-seir", values, Campaign("Delta", 1, start=1))
    usual = models.simulate("hbv-seir", values)
    assert stopped.deaths == pytest.approx(1000 - stopped.result.states[-1].sum(), rel=1e-6)
    assert stopped.deaths_averted == pytest.approx(
        stopped.result.states[-1].sum() - usual.states[-1].sum(), rel=1e-6
    )


def test_when_fewer_than_one_person_is_infected():
    assert models.simulate("hbv-seir").below_one_time == pytest.approx(37.36, abs=0.005)
    assert models.simulate("sir", {"c": 1}, {"I": 20}).below_one_time == pytest.approx(
        10 * np.log(20)
    )
    assert models.simulate("rotavirus-seir").below_one_time is None
    assert models.simulate("hbv-svir", {"k": 1}, horizon=5000).below_one_time is None


@pytest.mark.parametrize(
    ("model", "campaign", "code", "words"),
    [
        ("sir", Campaign("c", 0.66, end=150), "postponed", "only postpones"),
        ("sir", Campaign("c", 0.55), "postponed", "partly postpones"),
        ("hbv-seir", Campaign("Delta", 0.1), "worse", "worse"),
        ("hbv-education", Campaign("epsilon", 0.5), "worse", "more infections"),
        ("sir", Campaign("c", 0.9, 500), "campaign_beyond_horizon", "It is kept"),
    ],
)
def test_a_campaign_that_is_not_what_it_seems_is_noted(model, campaign, code, words):
    (note,) = outcome(model, {}, campaign).notes
    assert note.code == code
    assert words in note.message


def test_just_what_differs_is_listed():
    one = Scenario("hbv-seir", {"mu": 1e-4})
    assert models.differences([one, Scenario("hbv-seir", campaigns=[Campaign("nu", 1)])]) == [
        "mu",
        "campaigns",
    ]
