"""Running on past the time span."""

import math

import pytest
from scipy.optimize import brentq

from models import Campaign, Scenario, SolverError, list_templates, parse_model
from models.dynamics.long_run import long_run
from tests.own_models import sis

TEMPLATES = {model.id: model for model in list_templates()}
DRAINED = """
id = "drained"
time_unit = "day"
horizon = 50
[compartments]
S = { initial = 990 }
I = { initial = 10, role = "infectious" }
R = { initial = 0 }
[parameters]
doses = { default = 10 }
[[flows]]
from = "S"
to = "I"
rate = "0.12 * S * I / 1000"
infection = true
[[flows]]
from = "I"
to = "R"
rate = "0.1 * I"
[[flows]]
from = "S"
to = "R"
rate = "doses"
"""


def sir_peak(r0, susceptible=999, infectious=1):
    return infectious + susceptible - 1000 / r0 * (1 + math.log(r0 * susceptible / 1000))


@pytest.mark.parametrize("r0", [1.1, 1.5, 3])
def test_the_peak_and_the_final_size_do_not_depend_on_the_span(r0):
    left = brentq(lambda s: math.log(s / 999) + r0 * (1000 - s) / 1000, 1e-9, 1000 / r0)
    runs = [long_run(Scenario("sir", {"beta": r0 / 10}, horizon=span)) for span in (5, 3000)]
    for run in runs:
        assert (run.ending, run.settled, run.has_crest) == ("over", True, True)
        assert run.peak == pytest.approx(sir_peak(r0), rel=1e-6)
        assert run.infections == pytest.approx(999 - left, rel=1e-6)
        assert run.infections_by(run.wave_end) == pytest.approx(999 - left, rel=1e-3)
    assert [run.peaks_later for run in runs] == [True, False]
    assert runs[0].peak_time == pytest.approx(runs[1].peak_time, rel=1e-4)


def test_a_wave_that_waits_for_the_end_of_a_campaign():
    run = long_run(Scenario("sir", campaigns=[Campaign("c", 1, end=2000)]))
    # The one case has shrunk to exp(-200), and then grows by 0.2 a day.
    assert run.peak == pytest.approx(sir_peak(3, 999, 0), rel=1e-6)
    assert 3000 < run.peak_time < 3060
    assert run.peaks_from_a_fraction
    assert run.log10_fewest == pytest.approx(-200 / math.log(10), rel=1e-6)


def test_a_disease_that_stays_levels_off_without_a_crest():
    run = long_run(Scenario(TEMPLATES["sis"], horizon=20))
    assert (run.ending, run.has_crest, run.is_rising) == ("steady", False, False)
    assert run.peak == pytest.approx(1000 * (1 - 1 / 3))
    more = run.infections_by(run.until + 1000) - run.infections
    assert more == pytest.approx(0.1 * run.peak * 1000, rel=1e-6)


def test_seasons_repeat():
    assert long_run(Scenario(TEMPLATES["seasonal-rotavirus"])).ending == "repeats"


def test_a_lull_is_not_the_end_while_births_refill_the_susceptible():
    scenario = Scenario(TEMPLATES["seir-vaccination"])
    campaign = Campaign(scenario.model.levers[0], 0.95, end=730, fade=5)
    assert long_run(scenario.with_campaigns([campaign])).ending != "over"


def test_a_failure_past_the_span_means_that_it_cannot_tell():
    run = long_run(Scenario(parse_model(DRAINED)))
    assert (run.ending, run.settled) == ("failed", False)
    assert 50 <= run.until < 99
    assert run.infections_by(500) is None
    with pytest.raises(SolverError):
        long_run(Scenario(parse_model(DRAINED), horizon=200))


def test_a_campaign_that_ends_out_of_reach_leaves_it_unsettled():
    assert not long_run(
        Scenario(TEMPLATES["sis"], campaigns=[Campaign("c", 0.5, end=1e300)])
    ).settled


def test_a_population_that_grows_without_bound_is_followed_only_so_far():
    births = '\n[[flows]]\nto = "S"\nrate = "0.002 * (S + I)"'
    run = long_run(Scenario(sis(more=births)))
    assert (run.ending, run.has_crest, run.is_rising, run.is_cut_short) == (
        "limit",
        False,
        True,
        True,
    )
    assert run.until == pytest.approx(400 + math.log(100) / 0.002, rel=0.02)
