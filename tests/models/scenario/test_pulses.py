"""Short pulses in a rate, against their integrals and against SciPy restarted at each."""

import math
import re

import numpy as np
import pytest
import roadrunner
from scipy import special

import models
from models import Campaign, Scenario
from models.scenario.pulse_notes import pulse_note
from tests.catalog import TEACHING_MODELS
from tests.harness import ROOT
from tests.own_models import template

TEXT = (ROOT / "tests/data/faults/one-day-pulse-missed.toml").read_text()
WINDOW = "max(0, min(1, 1000 * (t - t0))) * max(0, min(1, 1000 * (t0 + w - t)))"
YEARLY = "sin(3.141592653589793 * (t - t0) / 365)"
# Each with its integral over 3,650 days.
SHAPES = {
    WINDOW: 0.999,
    "max(0, 1 - sqrt((t - t0) ** 2) / w)": 1,
    "max(0, t - t0) * max(0, t0 + w - t)": 1 / 6,
    "exp(-((t - t0) / (0.1 * w)) ** 2)": 0.1 * math.sqrt(math.pi),
    "exp(-(t - later) * (t - later) * 1e6) * 1000": math.sqrt(math.pi),
    "exp(-((t - 1825) / w) ** 2 * 100)": 0.1 * math.sqrt(math.pi),
    "1 / (1 + exp(-50 * (t - t0))) - 1 / (1 + exp(-50 * (t - t0 - w)))": 1,
    "1 / (1 + exp(-50 * (t - t0))) / (1 + exp(50 * (t - t0 - w)))": 1,
    "1 / (1 + ((t - t0) / (0.01 * w)) ** 2)": 0.01 * math.pi,
    f"{YEARLY} ** 1000000": 3650 * special.beta(500_000.5, 0.5) / math.pi,
    f"max(0, min(1, 1e9 * (1e-6 - {YEARLY} ** 2)))": 7300e-3 / math.pi * (1 - 2.5e-4),
    "1e-3 * (1 + cos(t / 58.09155)) + 0.2 * exp(-((t - t0) / 0.1) ** 2)": 3.65
    + 0.02 * math.pi**0.5,
}


def pulsed(shape, more=""):
    text = TEXT.replace(WINDOW, shape).replace("\nw = ", '\nlater = { default = "9 * t0" }\nw = ')
    return models.parse_model(text + more)


def imported(shape):
    """Without spread, so many are infected from outside."""
    return 10_000 * -math.expm1(-5 * SHAPES[shape] / 10_000)


# A fast exchange that changes no infections, but calls for the stiff solvers.
EXCHANGE = """
[compartments.A]
initial = 100
[compartments.B]
initial = 0
[[flows]]
from = "A"
to = "B"
rate = "1e5 * A"
[[flows]]
from = "B"
to = "A"
rate = "1e5 * B"
"""


@pytest.mark.parametrize("horizon", [365, 3650, 36_500, 1e6, 1e7, 1e8])
def test_five_cases_on_one_day_start_an_outbreak_in_any_time_span(horizon):
    result = models.simulate(pulsed(WINDOW), horizon=horizon)
    assert result.summary.infections == pytest.approx(9405.2, abs=0.15)
    assert ((result.time > 200) & (result.time < 201)).any()
    assert pulse_note(result.scenario) is None


@pytest.mark.parametrize("more", ["", EXCHANGE], ids=["explicit", "stiff"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_pulse_is_integrated_however_it_is_written(shape, more):
    scenario = Scenario(pulsed(shape, more), {"beta": 0})
    assert models.simulate(scenario).summary.infections == pytest.approx(imported(shape), rel=1e-4)
    drawn = models.uncertainty(scenario, {"t0": (100, 300)}, 8, indices=False).infections
    assert (drawn.q025, drawn.q975) == pytest.approx([imported(shape)] * 2, rel=1e-3)
    assert pulse_note(scenario) is None


@pytest.mark.parametrize("shape", SHAPES)
def test_random_runs_and_the_script_meet_each_pulse(shape):
    scenario = Scenario(pulsed(shape), {"beta": 0, "k": 5e6, "N": 1e10, "gamma": 0})
    found = models.stochastic(scenario, 2).infections.mean()
    assert found == pytest.approx(1e6 * imported(shape), rel=0.01)
    program = {"__name__": "exported"}
    exec(models.to_script(Scenario(pulsed(shape), {"beta": 0})), program)
    with np.errstate(over="ignore"):
        assert 10_000 - program["solve"]()[-1, 0] == pytest.approx(imported(shape), rel=1e-4)


def test_a_campaign_can_move_a_pulse():
    campaign = Campaign("t0", 1200, start=100, ramp=4000)
    # t0 then moves at a quarter of the pace of time, so the pulse lasts a third longer.
    scenario = Scenario(pulsed(WINDOW), {"beta": 0}, campaigns=[campaign])
    assert models.simulate(scenario).summary.infections == pytest.approx(4.995 * 4 / 3, rel=1e-3)


def test_a_pulse_brings_back_a_disease_that_had_all_but_gone():
    scenario = Scenario(pulsed(WINDOW), {"beta": 0, "t0": 3000, "k": 0}, {"I": 1})
    assert models.simulate(scenario.with_values({"k": 5})).summary.infections == pytest.approx(
        4.995, rel=1e-3
    )
    drawn = models.uncertainty(scenario, {"k": (0, 10)}, 64, indices=False)
    assert drawn.infections.median == pytest.approx(5, abs=0.2)


@pytest.mark.parametrize(
    ("campaign", "expected"),
    [
        (Campaign("k", 5000, 2000, end=2000.001), 5),
        (Campaign("k", 5000, 2000, ramp=0.002, end=2000.002), 5),
        (Campaign("k", 5000, 2000, end=2000, fade=1e-3), 5 / math.log(2)),
    ],
)
def test_a_short_campaign_is_met(campaign, expected):
    scenario = Scenario(pulsed("1"), {"beta": 0, "k": 0}, {"I": 1}, campaigns=[campaign])
    drawn = models.uncertainty(scenario, {"gamma": (0.1, 0.2)}, 4, indices=False).infections
    assert [models.simulate(scenario).summary.infections, drawn.median] == pytest.approx(
        [expected] * 2, rel=1e-3
    )
    assert models.stochastic(scenario, 1000).infections.mean() == pytest.approx(expected, abs=0.3)


def test_ordinary_seasons_need_no_stops():
    for years in (1, 10, 50):
        pulses = Scenario(template("seasonal-rotavirus"), horizon=52 * years).schedule.pulses
        assert (pulses.times.size, pulses.unsearched) == (0, 0)


def test_a_search_that_gives_up_says_so():
    scenario = Scenario(pulsed("max(0, sin(1000 * t) - 0.999)"))
    assert pulse_note(scenario).code == "pulse_may_be_missed"


def test_sbml_names_a_step_with_which_others_meet_the_pulse():
    text = models.to_sbml(pulsed(WINDOW))
    runner = roadrunner.RoadRunner(text)
    runner.integrator.maximum_time_step = float(re.search(r"longest step to (\S+)", text)[1])
    assert 10_000 - runner.simulate(0, 3650, 50, ["S"])[-1, 0] == pytest.approx(9405.2, abs=0.5)
    assert "longest step" not in models.to_sbml("sir")


def test_a_pulse_on_a_clock_of_ones_own_has_a_warning():
    clock = '[compartments.T]\ninitial = 0\n[[flows]]\nto = "T"\nrate = "1"'
    assert (
        "Use t in its place" in pulse_note(Scenario(pulsed("exp(-(T - t0) ** 2)", clock))).message
    )
    assert not any(pulse_note(Scenario(each)) for each in TEACHING_MODELS)


def test_a_fit_meets_the_pulse():
    model, weeks = pulsed(WINDOW), np.arange(28, 3641, 28)
    # After the pulse, the outbreak is that of five cases among 10,000 from day 200.5.
    plain = models.simulate("sir", {"N": 10_000}, {"I": 5}, times=weeks[weeks > 201] - 200.5)
    counts = np.append(np.zeros(7), np.diff(plain.infections, prepend=0)).round()
    found = models.fit(Scenario(model, {"beta": 0.2}), weeks, counts, "infections", ["beta"])
    assert found.estimates["beta"].value == pytest.approx(0.3, rel=0.02)


@pytest.mark.parametrize("shape", [each for each in SHAPES if "+ w" in each or "- w" in each][:3])
def test_a_window_of_no_length_is_searched_in_full(shape):
    assert pulse_note(Scenario(pulsed(shape), {"w": 0})) is None


@pytest.mark.parametrize("seed", range(10))
def test_every_repeat_is_found_wherever_the_first_falls(seed):
    random = np.random.default_rng(seed)
    model = pulsed("max(0, min(1, 1e6 * (cos(6.283185307179586 * (t - t0) / w) - 0.999)))")
    period, count = random.uniform(5, 400), int(random.integers(2, 60))
    # The last lies on the horizon, where it is the first thing that a search sees.
    values = {"t0": period / 2, "w": period, "k": 1e-3, "beta": 0}
    scenario = Scenario(model, values, horizon=period * (count + 0.5))
    expected = 1e-3 * (count + 0.5) * period * math.acos(0.9990005) / math.pi
    assert models.simulate(scenario).summary.infections == pytest.approx(expected, rel=1e-3)
