"""Goals over random small models, against long runs by SciPy."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import models
from models import Campaign, Goal, Price, Scenario

SEIRS = models.parse_model(
    """
id = "seirs"
time_unit = "day"
horizon = 100
population = "N"
flows = [
  { from = "S", to = "E", rate = "(1 - c) * beta * S * I / N", infection = true },
  { from = "E", to = "I", rate = "sigma * E" },
  { from = "I", to = "R", rate = "gamma * I" },
  { from = "R", to = "S", rate = "omega * R" },
]
[compartments]
S = { initial = "N - E - I" }
E = { initial = 5, role = "infected" }
I = { initial = 5, role = "infectious" }
R = { initial = 0 }
[parameters]
c = { default = 0, share = true, campaign = true }
beta = { default = 0.3 }
sigma = { default = 0.3 }
gamma = { default = 0.1 }
omega = { default = 0 }
N = { default = 10000 }
"""
)
FAR = 30_000.0


def reference(scenario, times=()):
    """The peak up to `FAR`, and the infections by each time. E and I are held as logarithms."""
    beta, sigma, gamma, omega, size = map(scenario.values.get, SEIRS.parameters[1:])
    corners = {time for each in scenario.campaigns for time in (each.start, min(each.until, FAR))}
    state, peak, infections = [size - 10, np.log(5), np.log(5), 0], 5, {}
    for start, end in pairwise(sorted({0, FAR, *corners, *times})):
        level = sum(each.value for each in scenario.campaigns if each.start <= start < each.until)

        def slope(_time, point, level=level):
            exposed, infectious = np.exp(np.minimum(point[1:3], 50))
            ratio = np.exp(np.clip(point[1] - point[2], -50, 50))
            force = (1 - level) * beta * point[0] / size
            waning = omega * (size - point[0] - exposed - infectious)
            new = force * infectious
            return [waning - new, force / ratio - sigma, sigma * ratio - gamma, new]

        def crest(time, point, slope=slope):
            return slope(time, point)[2] + 1e-9

        run = solve_ivp(slope, (start, end), state, "LSODA", events=crest, rtol=1e-9, atol=1e-9)
        state, infections[end] = run.y[:, -1], run.y[3, -1]
        peak = max(peak, np.exp(run.y[2].max()), *(np.exp(each[2]) for each in run.y_events[0]))
    return peak, np.array([infections[time] for time in times])


def drawn(seed):
    """A scenario whose span may end before, in or after its outbreak, and a share to aim at."""
    random = np.random.default_rng(seed)
    gamma = random.uniform(0.1, 0.4)
    parameters = {
        "beta": gamma * random.uniform(1.3, 4),
        "gamma": gamma,
        "sigma": random.uniform(0.2, 1),
        "omega": random.choice([0, random.uniform(0.003, 0.03)]),
    }
    start, length = random.uniform(0, 10), random.uniform(100, 500)
    campaign = Campaign("c", 0.8, start, end=random.choice([None, start + length]))
    horizon = random.uniform(30, 250)
    return Scenario(SEIRS, parameters, horizon=horizon, campaigns=[campaign]), random.uniform(
        0.2, 0.7
    )


def at_level(scenario, level):
    (campaign,) = scenario.campaigns
    return scenario.with_campaigns([Campaign("c", level, campaign.start, end=campaign.end)])


@pytest.mark.parametrize("seed", range(12))
def test_a_peak_goal_holds_in_a_long_run_and_a_lower_level_fails(seed):
    scenario, share = drawn(seed)
    capacity = share * reference(scenario.with_campaigns(()))[0]
    answer = models.least_level(scenario, Goal("peak", capacity))
    peak = reference(answer.scenario)[0]
    assert answer.achieved == pytest.approx(peak, rel=1e-4)
    assert answer.met == (peak <= capacity * (1 + 1e-6))
    others = [answer.value - 1e-3] if answer.met else [0.3, 0.5, 0.7, 0.9]
    assert all(reference(at_level(scenario, level))[0] > capacity for level in others)


@pytest.mark.parametrize("seed", range(20, 32))
def test_a_share_stays_averted_for_as_long_as_is_said_and_a_lower_level_fails(seed):
    scenario, share = drawn(seed)
    baseline = scenario.with_campaigns(())
    answer = models.least_level(scenario, Goal("avert", share / 2))
    is_endemic = scenario.values["omega"] > 0

    def least_share(plan):
        wave_end = models.compare(baseline, [plan]).results[0].long_run.until
        times = [scenario.horizon, min(wave_end, FAR) if is_endemic else FAR]
        return (1 - reference(plan, times)[1] / reference(baseline, times)[1]).min()

    assert answer.achieved == pytest.approx(least_share(answer.scenario), abs=1e-4)
    assert answer.met == (answer.achieved >= share / 2)
    if answer.met:
        assert least_share(at_level(scenario, answer.value - 2e-3)) < share / 2
        times = [min(answer.holds_until or FAR, FAR)]
        own, usual = (reference(each, times)[1][0] for each in (answer.scenario, baseline))
        assert 1 - own / usual >= share / 2 - 1e-5
        assert (answer.holds_until is None) == ("holds_until" not in [n.code for n in answer.notes])


@pytest.mark.parametrize("seed", range(40, 46))
def test_the_latest_start_and_the_cheapest_mix_hold_too(seed):
    scenario, share = drawn(seed)
    goal = Goal("peak", (0.3 + share) * 0.9 * reference(scenario.with_campaigns(()))[0])
    lasting = scenario.with_campaigns([Campaign("c", 0.8)])
    answer = models.latest_start(lasting, goal)
    later = lasting.with_campaigns([Campaign("c", 0.8, answer.value + 0.1)])
    assert answer.met
    assert reference(answer.scenario)[0] <= goal.target * (1 + 1e-6) < reference(later)[0]
    mix = models.cheapest_mix(scenario, goal, {"c": Price(0, 1)})
    peak = reference(mix.scenario)[0]
    assert (mix.achieved, mix.met) == (
        pytest.approx(peak, rel=1e-4),
        peak <= goal.target * 1.000001,
    )
