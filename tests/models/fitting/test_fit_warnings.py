"""What a fit says when it should not be trusted."""

import csv

import numpy as np
import pytest

import models
from models import Scenario
from models.fitting import Interval, fit
from models.fitting.checks.residuals import measure_adequacy
from tests.harness import ROOT
from tests.models.fitting.test_fit import DAYS, IN_BED, SCHOOL, codes, school, sir

DATA = ROOT.parent / "shared" / "data"


def message(found, code):
    return next(note.message for note in found.notes if note.code == code)


def rows(name):
    if not DATA.exists():
        pytest.skip("The real case series are other people's files, and are not in the repository.")
    with (DATA / name).open() as file:
        return [*csv.reader(file)][1:]


def assert_refused_trust(found):
    assert codes(found)[0] == "poor_fit"
    assert not found.is_trustworthy
    assert found.r0_interval == Interval(None, None)
    assert all(each.low is each.high is None for each in found.estimates.values())
    assert found.joint is None


@pytest.mark.parametrize(
    ("name", "columns", "days", "people", "loss"),
    [
        ("rotavirus_brandenburg_monthly_2002_2013.csv", slice(1, 6), 30.4375, 2.5e6, "poisson"),
        ("rotavirus_germany_states_weekly_2001_2018.csv", slice(2, 18), 7, 8e7, "least-squares"),
    ],
)
def test_seasonal_rotavirus_is_not_followed(name, columns, days, people, loss):
    values = [sum(map(float, row[columns])) for row in rows(name)]
    time = days * np.arange(1, len(values) + 1)
    scenario = models.resize(Scenario("rotavirus-seir"), people)
    estimate = ["delta", "initial.I", "reporting"]
    found = fit(scenario, time, values, "infections", estimate, loss, starts=2)
    assert_refused_trust(found)
    assert "every 12 months" in message(found, "seasonal")


@pytest.mark.parametrize(
    ("model", "values", "estimate", "loss"),
    [
        ("hbv-seir", {"N": 6.6e7}, ["psi", "phi", "initial.I", "reporting"], "negative-binomial"),
        ("hbv-education", {}, ["beta", "Lambda", "initial.Su"], "least-squares"),
        ("hbv-svir", {}, ["beta1", "b"], "poisson"),
    ],
)
def test_rising_hepatitis_notifications_are_not_followed(model, values, estimate, loss):
    table = rows("thailand_hepatitisB_506_annual_2003_2024.csv")
    cases = {int(row[7]): float(row[1]) for row in table}
    scenario = Scenario(model, values)
    time = np.arange(1, 23) * (365.25 if scenario.model.time_unit == "day" else 1)
    counts = [cases.get(year) for year in range(2003, 2025)]
    assert_refused_trust(fit(scenario, time, counts, "infections", estimate, loss, starts=2))


@pytest.mark.parametrize(
    ("values", "estimate"),
    [([*IN_BED, *IN_BED], ["beta", "gamma"]), (IN_BED, ["beta"]), (100 * IN_BED[3:7], ["beta"])],
    ids=["two waves", "a wrong fixed value", "more cases than people"],
)
def test_a_curve_that_misses_is_not_trusted(values, estimate):
    time = range(1, len(values) + 1)
    assert_refused_trust(fit(SCHOOL, time, values, "I", estimate, "negative-binomial", starts=2))


@pytest.mark.parametrize("size", [3, 1e6])
@pytest.mark.parametrize("scale", [0.02, 1, 100])
def test_noise_alone_seldom_raises_the_alarm(size, scale):
    time = np.linspace(0.5, 20, 40)
    mean = scale * sir(1.7, 0.45, time)[1, 1:]
    draws = np.random.default_rng(0).negative_binomial(size, size / (size + mean), (100, 40))
    assert sum(measure_adequacy(time, counts.astype(float), mean).is_poor for counts in draws) <= 4


def test_a_product_cannot_be_split_but_still_gives_r0():
    found = school(estimate=("beta", "c", "gamma"))
    assert "Effective contact (β) and Campaign (c)" in message(found, "not_identifiable")
    assert codes(found).count("not_identifiable") == 1
    assert found.estimates["beta"].high is None
    assert (found.estimates["c"].low, found.estimates["c"].high) == (None, None)
    assert found.is_trustworthy
    assert found.r0_interval.high == pytest.approx(school().r0_interval.high, rel=0.01)


def test_early_growth_does_not_settle_r0():
    time = np.arange(1.0, 16)
    counts = np.random.default_rng(0).poisson(20 * np.exp(0.2 * time))
    scenario = Scenario("sir", {"N": 1e9}, {"I": 20})
    found = fit(scenario, time, counts, "I", ["beta", "gamma"], "poisson", starts=2)
    assert codes(found)[:2] == ["r0_not_determined", "not_identifiable"]
    assert found.r0_interval.high is None
    # With no recovery at all, β is the growth rate itself.
    assert found.estimates["beta"].low == pytest.approx(0.2, rel=0.02)
    assert not found.is_trustworthy
    assert found.joint is None


def test_an_estimate_on_a_bound_says_so_and_is_open_there():
    bounds = {"gamma": (0.46, None)}
    found = fit(SCHOOL, DAYS, IN_BED, "I", ["beta", "gamma"], bounds=bounds, starts=2)
    gamma = found.estimates["gamma"]
    assert (gamma.value, gamma.low) == (0.46, None)
    assert 0.47 < gamma.high < 0.5
    assert "Recovery (γ) sits on its bound of 0.46" in message(found, "on_bound")


def test_r0_that_was_not_estimated_is_not_passed_off_as_fitted():
    scenario = SCHOOL.with_values({"beta": 1.67, "gamma": 0.44})
    found = fit(scenario, DAYS, IN_BED, "I", ["initial.I"], starts=1)
    assert codes(found) == ["r0_not_estimated"]
    assert not found.is_trustworthy
    assert found.r0_interval == Interval(None, None)


def test_overdispersion_widens_poisson_intervals():
    found = school("poisson")
    assert codes(found) == ["overdispersed"]
    pearson = ((IN_BED - found.expected) ** 2 / found.expected).sum() / 12
    assert found.dispersion == pytest.approx(pearson)
    # Poisson alone would give about 2% either way.
    assert found.estimates["beta"].high / found.estimates["beta"].value > 1.04


def test_a_count_at_time_zero_and_fractions_are_pointed_out():
    values = [5, *-np.diff(sir(1.7, 0.1, DAYS)[0])]
    found = fit(SCHOOL, [0, *DAYS], values, "infections", ["beta"], "poisson", starts=1)
    assert codes(found) == ["not_whole_numbers", "first_count_skipped"]
    assert found.estimates["beta"].value == pytest.approx(1.7, rel=1e-5)


def test_intervals_that_run_out_of_work_are_left_open_and_say_so():
    found = fit(SCHOOL, DAYS, IN_BED, "I", ["beta", "gamma"], starts=20, effort=0.02)
    assert "unfinished" in codes(found)
    assert found.estimates["gamma"].high is None
    assert found.joint is None


@pytest.mark.parametrize("years", [(2003, 2019), (2003, 2022), (2015, 2024), (2005, 2012)])
def test_no_window_of_the_rising_notifications_gives_a_confident_r0(years):
    cases = {
        int(row[7]): float(row[1]) for row in rows("thailand_hepatitisB_506_annual_2003_2024.csv")
    }
    counts = [cases.get(year) for year in range(years[0], years[1] + 1)]
    time, estimate = 365.25 * np.arange(1, len(counts) + 1), ["psi", "initial.I", "reporting"]
    scenario = Scenario("hbv-seir", {"N": 6.6e7})
    found = fit(scenario, time, counts, "infections", estimate, "negative-binomial", starts=2)
    assert not found.is_trustworthy


def test_a_rise_over_years_is_not_taken_for_an_outbreak():
    time = 365.0 * np.arange(1, 11)
    counts = np.random.default_rng(0).poisson(1000 * np.exp(time / 2000))
    found = fit(
        Scenario("sir", {"N": 1e9}), time, counts, "infections", ["beta", "initial.I"], "poisson"
    )
    assert codes(found)[0] == "steady_rise"
    assert not found.is_trustworthy
    assert found.joint is None
