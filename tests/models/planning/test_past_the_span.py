"""Nothing is met, named or averted merely because the time span ends."""

import json

import numpy as np
import pytest

import models
from models import Campaign, Goal, Past, Price, Scenario
from tests import by_hand
from tests.models.dynamics.test_long_run import DRAINED
from tests.models.planning.test_goals import sir_peak
from tests.own_models import sis

HARD_STOP = Scenario("sir", campaigns=[Campaign("c", 0.9, end=140)])


def codes(found):
    return [note.code for note in found.notes]


def against_nothing(scenario):
    return models.compare(scenario.with_campaigns(()), [scenario])


def infectious_by_hand(scenario, until):
    """Times and the infectious, for one campaign with no ramp or fade."""
    (campaign,), state, times, curve = scenario.campaigns, scenario.initial, [], []
    edges = [0, campaign.start, campaign.end, until]
    for start, end, level in zip(edges, edges[1:], (None, campaign.value, None), strict=False):
        if end > start:
            moved = {} if level is None else {campaign.parameter: level}
            part = np.linspace(0, end - start, 2001)
            rows = by_hand.solve(scenario.model.id, scenario.parameters | moved, state, part)
            state = dict(zip(state, rows[-1], strict=True))
            times, curve = [*times, *(start + part)], [*curve, *rows[:, [*state].index("I")]]
    return np.array(times), np.array(curve)


def test_a_peak_goal_is_not_met_by_pushing_the_peak_off_the_chart():
    scenario = Scenario("sir", campaigns=[Campaign("c", 0.5856, end=365)])
    assert models.simulate(scenario).summary.peak < 20
    true_peak = infectious_by_hand(scenario, 1000)[1].max()
    assert Goal("peak", 20).burden(scenario) == pytest.approx(true_peak, rel=1e-4)
    assert true_peak == pytest.approx(90, abs=1)
    assert not models.least_level(scenario, Goal("peak", 20)).met
    assert not models.cheapest_mix(scenario, Goal("peak", 20), {"c": Price(0, 1)}).met
    assert not models.best_mix(scenario, Goal("peak", 20), {"c": Price(0, 1)}, 1e6).met
    assert models.MixSearch(scenario, Goal("peak", 20), {"c": Price(0, 1)}).curve(160)[1].min() > 20


def test_a_campaign_that_only_delays_the_peak_is_said_to_and_by_how_long():
    base = Scenario("rotavirus-seir", {"N": 4e6, "epsilon": 0, "delta": 4.78e-8})
    plan = base.with_campaigns([Campaign("epsilon", 0.25, 60, end=242)])
    comparison = against_nothing(plan)
    (outcome,) = comparison.results
    (times, curve), (usual_times, usual) = (
        infectious_by_hand(each, 1825)
        for each in (plan, base.with_campaigns([Campaign("epsilon", 0, 60, end=242)]))
    )
    delay = times[curve.argmax()] - usual_times[usual.argmax()]
    assert outcome.share_averted > 0.9 > 0.5 > outcome.long_run.share_averted
    assert outcome.long_run.peak_delay == pytest.approx(delay, abs=1)
    assert codes(outcome) == ["delays_peak"]
    said = f"only delays the peak, by about {delay / 30.44:.1f} months"
    assert said in outcome.notes[0].message
    assert said in comparison.table.loc[0, "notes"]
    assert comparison.table.loc[0, "long_run_peak"] == pytest.approx(curve.max(), rel=1e-4)
    assert outcome.to_dict()["long_run"]["peak_time"] == pytest.approx(times[curve.argmax()], abs=1)


def test_a_disease_that_stays_has_no_peak_to_name():
    delayed = against_nothing(Scenario(sis(), horizon=60, campaigns=[Campaign("c", 1, end=50)]))
    figures = delayed.results[0].long_run.figures()
    # The case shrinks by 0.1 a day for 50 days, and makes that up at 0.2 a day.
    assert (figures["peak_time"], figures["peak_delay"]) == (None, pytest.approx(75, abs=0.1))
    assert "only delays the rise" in delayed.results[0].notes[0].message


def test_a_share_of_infections_that_never_stop_holds_only_for_a_stated_time():
    answer = models.least_level(Scenario(sis(), campaigns=[Campaign("c", 0.5)]), Goal("avert", 0.5))
    assert (answer.met, answer.holds_until, codes(answer)) == (True, 400, ["holds_until"])


def test_a_baseline_that_postpones_does_not_make_a_plan_look_worse():
    (outcome,) = models.compare(HARD_STOP, [HARD_STOP.with_campaigns([Campaign("c", 0.3)])]).results
    assert outcome.infections_averted < -800 < 100 < outcome.long_run.infections_averted
    assert codes(outcome) == ["baseline_postponed"]


def test_deaths_that_are_only_put_off():
    text = sis('to = "S"\nrate = "gamma * I"', 'rate = "gamma * I"\ndisease_death = true')
    slower = Scenario(
        text, {"beta": 0}, {"I": 100}, 20, campaigns=[Campaign("gamma", 0.01, end=20)]
    )
    (outcome,) = against_nothing(slower).results
    assert outcome.deaths_averted == pytest.approx(100 * (np.exp(-0.2) - np.exp(-2)))
    assert codes(outcome) == ["deaths_postponed"]


def test_where_the_run_cannot_go_on_it_says_so():
    plan = Scenario(models.parse_model(DRAINED), campaigns=[Campaign("doses", 12)])
    assert "long_run_unknown" in codes(against_nothing(plan).results[0])
    answer = models.least_level(plan, Goal("peak", 500))
    assert 50 <= answer.holds_until < 99
    paired = models.paired_comparison(plan.with_campaigns(()), [plan], {"initial.I": (5, 9)}, 8)
    assert codes(paired) == ["long_run_unknown"]


def test_the_latest_start_may_lie_past_the_span():
    answer = models.latest_start(
        Scenario("sir", horizon=10, campaigns=[Campaign("c", 0.9)]), Goal("peak", 100)
    )
    usual = Scenario("sir")
    reached = by_hand.solve("sir", usual.parameters, usual.initial, [answer.value])
    assert reached[0, 1] == pytest.approx(100, rel=2e-3)


def test_a_wave_decades_on_counts_although_a_search_looks_briefly():
    model = sis(
        'to = "S"\nrate = "gamma * I"',
        'to = "S"\nrate = "gamma * I"\n[[flows]]\nto = "S"\nrate = "0.1"',
    )
    # Below the threshold at first, until newcomers have made the population large enough.
    scenario = Scenario(model, {"beta": 0.06}, horizon=100, campaigns=[Campaign("c", 0.1)])
    goal = Goal("peak", 50)
    assert goal.burden(scenario, briefly=True) < 50 < goal.burden(scenario)
    for found in (
        models.least_level(scenario, goal),
        models.cheapest_mix(scenario, goal, {"c": Price(0, 1)}),
    ):
        (campaign,) = found.scenario.campaigns
        # While few are infected, the logarithm of their number is the integral of their growth.
        until = found.holds_until
        growth = (1 - campaign.value) * 0.06 * (until + 1e-4 * until**2 / 2) - 0.1 * until
        assert found.met
        # Near 50 they are no longer quite few, and grow a little less than that.
        assert -30 < growth < np.log(55)
        assert "growing again" in found.notes[0].message


@pytest.mark.parametrize(("fade", "back"), [(0, 100), (10, 100 + 10 * np.log2(0.9 / (2 / 3)))])
def test_the_r0_goal_lasts_only_while_its_campaign_does(fade, back):
    scenario = Scenario("sir", campaigns=[Campaign("c", 0.9, end=100, fade=fade)])
    assert f"back above 1 on day {back:.0f}" in Goal("r0").notes(scenario)[0].message
    answer = models.least_level(scenario, Goal("r0"))
    assert answer.holds_until == pytest.approx(100, abs=0.01)


def test_campaigns_that_never_run_together_do_not_add_up():
    apart = [Campaign("c", 0.5, end=50), Campaign("gamma", 0.2, start=50)]
    assert Goal("r0").burden(Scenario("sir", campaigns=apart)) == pytest.approx(1.5)
    together = [Campaign("c", 0.5, end=51), apart[1]]
    assert Goal("r0").burden(Scenario("sir", campaigns=together)) == pytest.approx(0.75)


def test_r0_below_one_that_is_not_enough_names_the_level_that_is():
    values = {"phi": 0.5, "rho": 0, "alpha2": 0, "alpha3": 0, "beta": 6}
    scenario = Scenario("hbv-education", values, campaigns=[Campaign("phi", 0.6)])
    answer = models.least_level(scenario, Goal("r0"))
    (note,) = (each for each in answer.notes if each.code == "persists_below_one")
    assert "97.23%" in note.message
    endemic = [
        by_hand.education_endemic_states(scenario.parameters | {"phi": level})
        for level in (answer.value, 0.9722, 0.9723)
    ]
    assert [*map(len, endemic)] == [2, 2, 0]


def test_ranges_of_what_is_averted_look_past_the_span():
    paired = models.paired_comparison(
        HARD_STOP.with_campaigns(()), [HARD_STOP], {"beta": (0.25, 0.35)}, 128
    )
    (outcome,) = paired.results
    assert outcome.infections_averted.q025 > 800
    assert outcome.long_run.infections_averted.q975 < 1
    assert outcome.long_run.probability_averts == 0
    assert outcome.long_run.peak.median == pytest.approx(sir_peak(3, infectious=0), rel=0.01)
    assert (codes(outcome), codes(paired.baseline)) == (["postponed", "peak_beyond_horizon"], [])
    json.dumps(paired.to_dict(), allow_nan=False)


def test_campaigns_outside_the_mix_can_leave_nothing_of_the_budget():
    scenario = Scenario("sir", campaigns=[Campaign("beta", 0.05)])
    prices = {"c": Price(0, 10), "beta": Price(90_000)}
    over, within = (models.best_mix(scenario, Goal("r0"), prices, each) for each in (2e4, 1e5))
    assert (over.within_budget, over.met, codes(over)[0]) == (False, False, "over_budget")
    assert (within.within_budget, within.met) == (True, True)


def test_the_cost_curve_shows_only_what_can_be_bought():
    search = models.MixSearch(Scenario("sir"), Goal("r0"), {"c": Price(50_000, 100)})
    budgets = np.linspace(0, 66_000, 331)
    bought = 3 * (1 - np.clip((budgets - 50_000) / 16_000, 0, 1))
    shown = np.interp(budgets, *search.curve(66_000))
    assert (shown >= bought - 1e-9).all()
    assert shown == pytest.approx(bought, abs=0.3)


def test_what_a_cost_leaves_out_is_noted():
    def noted(campaign, prices, baseline=None):
        scenario = Scenario("sir", campaigns=[campaign])
        return [note.code for note in models.cost_notes(scenario, prices, baseline)]

    brief, priced = Campaign("c", 0.5, end=100), {"c": Price(1, 1)}
    assert noted(brief, priced) == []
    assert noted(brief, {"beta": Price(1)}) == ["unpriced"]
    assert noted(brief, priced, Scenario("sir", {"c": 0.1})) == ["slider_unpriced"]
    assert noted(Campaign("c", 0.5), priced) == ["cost_beyond_horizon"]


RAN = Campaign("c", 0.4, start=10)
PAST = Past(30, (RAN,))


def test_no_search_changes_the_past():
    scenario, goal = PAST.baseline(Scenario("sir")), Goal("peak", 60, PAST)
    planned = PAST.with_new(scenario, "c", 0.9)
    answer = models.latest_start(planned, goal, 1)
    mix = models.cheapest_mix(scenario, goal, {"c": Price(7, 1)})
    for found in (answer, mix, models.least_level(planned, goal, 1)):
        ran, new = found.scenario.campaigns
        assert found.met
        assert (ran.value, ran.start, ran.end) == (0.4, 10, new.start)
        assert new.start >= 30
    assert models.simulate(scenario).at([answer.value]).infectious == pytest.approx(60, rel=2e-3)
    assert mix.cost == pytest.approx(7 + 130 * mix.levels["c"])


def test_a_share_is_averted_against_what_was_running_already():
    planned = PAST.with_new(PAST.baseline(Scenario("sir", horizon=2000)), "c", 0.9)
    answer = models.least_level(planned, Goal("avert", 0.3, PAST), 1)
    own, usual = (
        models.simulate(each).summary.infections
        for each in (answer.scenario, PAST.baseline(planned))
    )
    assert 1 - own / usual == pytest.approx(0.3, abs=1e-3)
