from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq

import models
from models import Campaign, Goal, Price, Scenario
from tests import by_hand
from tests.own_models import sis


def sir_peak(r0, susceptible=0.999, infectious=0.001):
    return 1000 * (infectious + susceptible - (1 + np.log(r0 * susceptible)) / r0)


def planned(model, lever, **timing):
    return Scenario(model, campaigns=[Campaign(lever, 0.9, **timing)])


def test_the_least_level_for_r0_is_the_threshold_rounded_up():
    assert models.least_level(planned("hbv-seir", "Delta", start=5), Goal("r0")).value == 0.9726
    assert models.least_level(planned("hbv-svir", "theta"), Goal("r0")).value == 0.4958


def test_another_parameter_is_moved_the_way_its_campaign_goes():
    answer = models.least_level(Scenario("sir", campaigns=[Campaign("beta", 0.2)]), Goal("r0"))
    assert answer.value == pytest.approx(0.1, abs=2e-5)
    assert answer.achieved < 1


def test_the_least_level_for_a_capacity():
    answer = models.least_level(
        planned("sir", "c").with_values({"horizon": 1000}), Goal("peak", 100)
    )
    assert answer.met
    assert answer.value == pytest.approx(
        1 - brentq(lambda r0: sir_peak(r0) - 100, 1.1, 3) / 3, abs=1.1e-4
    )
    assert 99.9 < answer.achieved <= 100


def test_the_least_level_that_averts_a_share():
    answer = models.least_level(
        planned("sir", "c").with_values({"horizon": 3000}), Goal("avert", 0.5)
    )
    left = 0.999 - (0.999 - brentq(lambda s: s - 0.999 * np.exp(-3 * (1 - s)), 0, 0.5)) / 2
    assert answer.value == pytest.approx(1 - np.log(0.999 / left) / (1 - left) / 3, abs=1.1e-4)


def test_the_latest_start_is_when_the_infectious_reach_the_capacity():
    answer = models.latest_start(planned("sir", "c"), Goal("peak", 100))
    reached = by_hand.solve(
        "sir", Scenario("sir").parameters, Scenario("sir").initial, [answer.value]
    )
    assert reached[0, 1] == pytest.approx(100, rel=2e-3)
    assert answer.achieved <= 100


def test_a_start_that_is_too_early_can_fail_as_well():
    short = Scenario("sir", horizon=400, campaigns=[Campaign("c", 0.9, 0, end=30)])
    answer = models.latest_start(short, Goal("peak", 200))
    assert answer.met
    assert answer.scenario.campaigns[0].end == pytest.approx(answer.value + 30)
    assert models.simulate(short).summary.peak > 200


def test_where_nothing_meets_the_goal_the_nearest_is_given():
    answer = models.least_level(planned("hbv-seir", "Delta"), Goal("peak", 5))
    assert (answer.met, answer.achieved) == (False, pytest.approx(10))
    alone = models.least_level(
        Scenario("hbv-svir", {"beta1": 0.5}, campaigns=[Campaign("k", 0.9)]), Goal("r0")
    )
    expected = by_hand.r0("hbv-svir", Scenario("hbv-svir", {"beta1": 0.5, "k": 1}).parameters, {})
    assert (alone.met, alone.value, alone.achieved) == (False, 1, pytest.approx(expected))


def test_a_narrow_window_that_meets_the_goal_is_found():
    model = sis("(1 - c) * beta", "gamma * (1 + (c - 0.4321) ** 2 - 0.003 ** 2)")
    assert models.least_level(planned(model, "c"), Goal("r0")).value == pytest.approx(
        0.4291, abs=1.1e-4
    )


def test_cost_is_fixed_plus_level_times_time():
    scenario = Scenario(
        "hbv-seir", campaigns=[Campaign("Delta", 0.9, 10, 20, 60, 30), Campaign("Delta", 1, 200)]
    )
    assert models.campaign_cost(scenario, {"Delta": Price(7, 100)}) == pytest.approx(
        7 + 100 * 0.4 * (10 + 30)
    )
    assert models.campaign_cost(scenario, {"Delta": Price(0, 100, True)}) == pytest.approx(
        100 * 0.16 * (20 / 3 + 30)
    )


def test_discounting_is_by_the_year_for_costs_and_infections():
    scenario = Scenario("hbv-education", campaigns=[Campaign("phi", 1, start=2)])
    rate, prices = np.log(1.03), {"phi": Price(50, 10)}
    cost = 50 / 1.03**2 + 10 * 0.4 * (1.03**-2 - 1.03**-20) / rate
    assert models.campaign_cost(scenario, prices, 0.03) == pytest.approx(cost)
    times = np.linspace(0, 20, 20_001)
    usual, own = (
        models.simulate(each).at(times).infections
        for each in (scenario.with_campaigns(()), scenario)
    )
    averted = np.diff(usual - own) @ 1.03 ** -(times[1:] - 0.0005)
    assert models.cost_per_infection_averted(scenario, prices, 0.03) == pytest.approx(
        cost / averted, rel=1e-5
    )
    in_days = Scenario("sir", horizon=800, campaigns=[Campaign("c", 1, start=730.5)])
    assert models.campaign_cost(in_days, {"c": Price(100)}, 0.1) == pytest.approx(100 / 1.21)


PRICES = [
    {"theta": Price(0, 10), "k": Price(0, 8)},
    {"theta": Price(0, 30, True), "k": Price(0, 20, True)},
    {"theta": Price(100, 30, True), "k": Price(20, 20, True)},
    {"theta": Price(5, 3), "k": Price(60, 2)},
]


def grid_costs(prices, theta, k):
    def cost(price, level):
        return price.fixed * (level > 0) + 50 * price.running * level ** (2 if price.rising else 1)

    return cost(prices["theta"], theta - 0.025) + cost(prices["k"], k - 0.5)


@pytest.mark.parametrize("prices", PRICES)
def test_the_optimum_for_r0_against_a_dense_grid(prices):
    scenario = Scenario("hbv-svir")
    theta, k = np.meshgrid(np.linspace(0.025, 2, 3001), np.linspace(0.5, 1, 1001))
    r0 = by_hand.r0("hbv-svir", scenario.parameters | {"theta": theta, "k": k}, {})
    costs = grid_costs(prices, theta, k)
    mix = models.cheapest_mix(scenario, Goal("r0"), prices)
    assert by_hand.r0("hbv-svir", scenario.parameters | mix.levels, {}) < 1
    assert mix.cost == pytest.approx(costs[r0 < 1].min(), rel=2e-3)
    assert mix.cost == pytest.approx(models.campaign_cost(mix.scenario, prices))
    best = models.best_mix(scenario, Goal("r0"), prices, 0.8 * mix.cost)
    assert best.cost <= 0.8 * mix.cost
    assert best.achieved == pytest.approx(r0[costs <= 0.8 * mix.cost].min(), rel=3e-3)


@pytest.fixture(scope="module")
def solved_grid():
    levels = [*product(np.linspace(0.025, 1.025, 41), np.linspace(0.5, 1, 41))]
    summaries = [
        models.simulate("hbv-svir", {"theta": theta, "k": k}, times=[50]).summary
        for theta, k in levels
    ]
    return *np.array(levels).T, np.array([(each.peak, each.infections) for each in summaries])


@pytest.mark.parametrize("prices", PRICES[1:])
@pytest.mark.parametrize("goal", [Goal("peak", 4), Goal("avert", 0.7)], ids=str)
def test_the_optimum_for_a_curve_against_a_dense_grid(solved_grid, prices, goal):
    theta, k, figures = solved_grid
    meets = figures[:, 0] <= 4 if goal.kind == "peak" else figures[:, 1] <= 0.3 * figures[0, 1]
    on_grid = grid_costs(prices, theta, k)[meets].min()
    mix = models.cheapest_mix(Scenario("hbv-svir"), goal, prices)
    assert mix.met
    assert 0.9 * on_grid < mix.cost <= on_grid * 1.001


def test_a_lever_that_does_harm_is_left_out():
    scenario = Scenario("hbv-education", {"epsilon": 0, "phi": 0, "alpha1": 0.1})
    mix = models.cheapest_mix(
        scenario,
        Goal("r0"),
        {"epsilon": Price(0, 100), "alpha3": Price(0, 0.001), "phi": Price(0, 100)},
    )
    assert mix.met
    assert by_hand.r0("hbv-education", scenario.parameters | mix.levels, {}) < 1
    nearest = models.cheapest_mix(scenario, Goal("r0"), {"alpha3": Price(0, 1)})
    assert (nearest.met, nearest.levels) == (False, {})


def test_a_paused_search_goes_on_to_the_same_answer():
    problem = (Scenario("hbv-svir"), Goal("peak", 4), PRICES[2])
    memory, mix, pauses = [], None, -1
    while mix is None:
        search, pauses = models.MixSearch(*problem, memory=memory, allowance=50), pauses + 1
        try:
            mix = search.cheapest()
        except models.SearchPaused:
            memory = search.memory
    assert pauses >= 2
    assert mix == models.cheapest_mix(*problem)


def test_the_r0_goal_counts_the_strongest_campaign_that_begins():
    phases = [Campaign("c", 0.8, 10, end=30), Campaign("c", 0.2, 30)]
    assert models.least_level(Scenario("sir", campaigns=phases), Goal("r0")).value == 0.6667
    assert not models.cheapest_mix(planned("sir", "c", start=500), Goal("r0"), {"c": Price(1)}).met


def test_the_cost_curve_starts_at_nothing_averted():
    plan = Scenario("sir", campaigns=[Campaign("c", 0.7, end=150)])
    search = models.MixSearch(plan, Goal("avert", 0.5), {"c": Price(1000, 200)})
    costs, averted = search.curve(500)
    assert (costs[0], averted[0]) == (0, 0)
