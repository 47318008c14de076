"""Estimates and intervals, against SciPy on equations written out by hand."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.integrate import odeint

import models
from models import Campaign, Scenario
from models.fitting import example_counts, fit, suggested_estimates
from tests.catalog import TEACHING_MODELS
from tests.own_models import sis

DAYS = np.arange(1.0, 15)
# BMJ 1978;1:578, as read off its figure by De Vries et al. 2006.
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4.0])
SCHOOL = Scenario("sir", {"N": 763})


def sir(beta, gamma, times, people=763, cases=1, contact=lambda _time: 1, corners=None):
    """S and I at time 0 and at each time."""

    def slopes(state, time):
        new = contact(time) * beta * state[0] * state[1] / people
        return [-new, new - gamma * state[1]]

    start = [people - cases, cases]
    return odeint(slopes, start, [0, *times], rtol=1e-10, atol=1e-10, tcrit=corners).T


@cache
def school(loss="least-squares", estimate=("beta", "gamma")):
    return fit(SCHOOL, DAYS, IN_BED, "I", estimate, loss, starts=2)


def codes(found):
    return [note.code for note in found.notes]


def least(function, low, high):
    return optimize.minimize_scalar(function, bounds=(low, high), method="bounded").fun


def test_the_boarding_school_has_its_known_answer():
    found = school()
    assert found.estimates["beta"].value == pytest.approx(1.66923, abs=6e-6)
    assert found.estimates["gamma"].value == pytest.approx(0.443450, abs=1e-6)
    assert found.r0 == pytest.approx(1.66923 / 0.443450, rel=1e-5)
    expected = sir(1.66923, 0.443450, DAYS)[1, 1:]
    assert found.expected == pytest.approx(expected, rel=1e-4)
    assert found.sse == pytest.approx(((expected - IN_BED) ** 2).sum())
    assert found.residuals == pytest.approx((IN_BED - expected) / (found.sse / 12) ** 0.5, abs=1e-3)
    assert np.interp(DAYS, found.curve.time, found.curve.values) == pytest.approx(expected, abs=0.3)
    assert found.scenario.values["beta"] == found.estimates["beta"].value
    assert found.scenario.horizon == SCHOOL.horizon
    assert found.is_trustworthy
    assert codes(found) == []


def test_least_squares_ends_are_where_the_f_test_puts_them():
    found = school()

    def sse(beta, gamma):
        return ((sir(beta, gamma, DAYS)[1, 1:] - IN_BED) ** 2).sum()

    profiles = [
        (found.estimates["beta"], lambda end: least(lambda x: sse(end, x), 0.3, 0.6)),
        (found.estimates["gamma"], lambda end: least(lambda x: sse(x, end), 1.4, 2)),
        (found.r0_interval, lambda end: least(lambda x: sse(end * x, x), 0.3, 0.6)),
    ]
    for interval, profile in profiles:
        assert interval.low < interval.high
        for end in (interval.low, interval.high):
            ratio = 12 * (profile(end) / found.sse - 1)
            assert ratio == pytest.approx(stats.f.ppf(0.95, 1, 12), rel=0.01)


def test_poisson_is_the_likelihood_that_scipy_gives():
    counts = np.random.default_rng(1).poisson(-np.diff(sir(1.7, 0.45, DAYS)[0]))
    found = fit(SCHOOL, DAYS, counts, "infections", ["beta", "gamma"], "poisson", starts=2)

    def cost(beta, gamma):
        return -2 * stats.poisson.logpmf(counts, -np.diff(sir(beta, gamma, DAYS)[0])).sum()

    best = optimize.minimize(lambda x: cost(*x), [1.7, 0.45], method="Nelder-Mead", tol=1e-6)
    assert [each.value for each in found.estimates.values()] == pytest.approx(best.x, rel=1e-4)
    for end in (found.estimates["gamma"].low, found.estimates["gamma"].high):
        rise = least(lambda x, end=end: cost(x, end), 1.2, 2.4) - best.fun
        assert rise == pytest.approx(stats.chi2.ppf(0.95, 1), rel=0.01)
    assert found.curve is None
    # The curve's own uncertainty makes the band a little wider than the noise alone.
    low, high = stats.poisson.interval(0.95, found.expected)
    assert (found.band.low <= low).all()
    assert (found.band.high >= high).all()
    assert (found.band.high - found.band.low <= 1.35 * (high - low) + 1).all()


def test_the_negative_binomial_profiles_its_dispersion_too():
    found = school("negative-binomial")

    def cost(beta, gamma, log_size):
        mean, size = sir(beta, gamma, DAYS)[1, 1:], np.exp(log_size)
        return -2 * stats.nbinom.logpmf(IN_BED, size, size / (size + mean)).sum()

    best = optimize.minimize(lambda x: cost(*x), [1.7, 0.5, 2], method="Nelder-Mead", tol=1e-4)
    assert [each.value for each in found.estimates.values()] == pytest.approx(best.x[:2], rel=1e-3)
    assert found.dispersion == pytest.approx(np.exp(-best.x[2]) * 14 / 12, rel=0.01)
    end = found.estimates["gamma"].high
    held = optimize.minimize(lambda x: cost(x[0], end, x[1]), [1.7, 2], method="Nelder-Mead")
    cutoff = 14 * np.log(1 + stats.f.ppf(0.95, 1, 12) / 12)
    assert held.fun - best.fun == pytest.approx(cutoff, rel=0.02)


def test_unequal_periods_a_gap_a_campaign_and_underreporting():
    times = np.array([3, 7, 14, 16, 23, 30, 31, 38, 50, 57, 64, 90.0])
    susceptible = sir(0.5, 0.2, times, 50_000, 12, lambda t: 0.6 if t > 20 else 1, [20])[0]
    values = [*(-0.07 * np.diff(susceptible))]
    values[4] = None
    scenario = Scenario(
        "sir", {"N": 50_000, "gamma": 0.2}, horizon=5, campaigns=[Campaign("c", 0.4, 20)]
    )
    found = fit(scenario, times, values, "infections", ["beta", "initial.I", "reporting"], starts=2)
    estimates = [each.value for each in found.estimates.values()]
    assert estimates == pytest.approx([0.5, 12, 0.07], rel=1e-4)
    assert codes(found) == []
    assert found.scenario.campaigns == scenario.campaigns
    assert found.joint.keys == ("beta", "initial.I")
    reply = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert reply["residuals"][4] is None
    assert reply["expected"][4] == pytest.approx(0.07 * (susceptible[4] - susceptible[5]), rel=1e-4)


@pytest.mark.parametrize(("beta", "gamma", "speed"), [(0, 0, 20), (900, 1e-7, 0.002)])
def test_the_scenario_may_be_far_from_the_truth(beta, gamma, speed):
    scenario = SCHOOL.with_values({"beta": beta, "gamma": gamma})
    halved = IN_BED / 2
    found = fit(scenario, DAYS / speed, halved, "infectious", ["beta", "gamma"], reporting=0.5)
    values = [each.value / speed for each in found.estimates.values()]
    assert values == pytest.approx([1.66923, 0.443450], rel=1e-5)


def test_a_model_that_needs_the_stiff_solver_is_fitted():
    """With instant incubation, the exposed stage drops out and this is the school's model."""
    values = {"N": 763, "Delta": 0, "nu": 1e6, "mu": 0, "psi": 1.7 / 763, "phi": 0.45}
    counts = 0.3 * sir(1.7, 0.45, DAYS)[1, 1:]
    found = fit(Scenario("hbv-seir", values, {"I": 1}), DAYS, counts, "I", ["reporting"], starts=1)
    assert found.reporting == pytest.approx(0.3, rel=1e-4)


def test_a_model_with_no_units_is_fitted():
    times = np.arange(5.0, 100, 5)
    logistic = 750 / (1 + 749 * np.exp(-0.15 * times))
    model = sis()
    assert suggested_estimates(model, "I") == ["beta", "gamma", "initial.I"]
    found = fit(Scenario(model), times, logistic, "I", ["beta", "gamma"], starts=2)
    assert [each.value for each in found.estimates.values()] == pytest.approx([0.2, 0.05], rel=1e-4)


@pytest.mark.parametrize("model", TEACHING_MODELS, ids=lambda model: model.id)
def test_the_suggested_estimates_recover_the_example(model):
    truth, keys = Scenario(model), suggested_estimates(model, "infections")
    time, values = example_counts(truth, 1)
    assert (time, values) != example_counts(truth, 2)
    start = truth.with_values({keys[0]: 30 * truth.values[keys[0]]})
    loss = "poisson" if model.counts_people else "least-squares"
    found = fit(start, time, values, "infections", keys, loss, starts=2)
    assert found.is_trustworthy
    assert found.r0 == pytest.approx(models.reproduction_number(truth), rel=0.1)


def test_progress_rises_to_one_and_a_seed_repeats():
    shares = []
    again = fit(SCHOOL, DAYS, IN_BED, "I", ["beta", "gamma"], starts=2, progress=shares.append)
    assert again.to_dict() == school().to_dict()
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize("stop", [KeyError(), models.InputError("cancelled", None, "")])
def test_progress_can_cancel(stop):
    def progress(_share):
        raise stop

    with pytest.raises(type(stop)) as raised:
        fit(SCHOOL, DAYS, IN_BED, "I", ["beta"], progress=progress)
    assert raised.value is stop


def test_a_time_limit_stops_it():
    with pytest.raises(models.SolverError, match="limit of 0 seconds"), models.time_limit(0):
        fit(SCHOOL, DAYS, IN_BED, "I", ["beta"])
