"""What is said of a chance or an interval, against closed forms and single runs."""

import numpy as np
import pytest

import models
from models import Campaign, Scenario, chance_curve, level_for_chance, r0_spread, uncertainty
from tests.own_models import sis, template
from tests.textbook import written

SIR = Scenario("sir")
RANGES = {"beta": (0.24, 0.36), "gamma": (0.08, 0.12)}


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize("chance", [0.9999, 1])
def test_a_certain_level_holds_in_the_corner_of_the_ranges(chance):
    found = level_for_chance(SIR, RANGES, "c", chance)
    assert found.level == pytest.approx(1 - 0.08 / 0.36, abs=1e-7)
    assert (found.is_worst_case, found.chance) == (True, 1)
    assert chance_curve(SIR, RANGES, "c", [0.7775, 0.778]).chance.tolist() == [1024 / 1025, 1]


def test_the_worst_case_may_lie_inside_many_ranges():
    names = [f"x{index}" for index in range(10)]
    humps = " * ".join(f"(1 - ({name} - 0.3) ** 2)" for name in names)
    model = written(
        "S=999; I!=1",
        "c%=0; b=0.4; " + "; ".join(f"{name}=0.5" for name in names),
        f"S => I: (1 - c) * b * {humps} * S * I / 1000; I -> S: 0.1 * I",
    )
    ranges = dict.fromkeys(names, (0, 1)) | {"b": (0.2, 0.5)}
    assert level_for_chance(Scenario(model), ranges, "c", 1).level == pytest.approx(0.8, abs=1e-6)


def test_no_level_is_certain_if_one_corner_defeats_them_all():
    model = sis("(1 - c)", "(1 - 0.777 * c)")
    assert level_for_chance(Scenario(model), RANGES, "c", 1).level is None
    assert level_for_chance(Scenario(model), RANGES, "c", 0.99).level < 1


def test_r0_below_one_is_not_called_enough_where_the_disease_stays():
    scenario = Scenario.from_preset("hbv-education", "backward-bifurcation")
    ranges = {"beta": (5.9, 6.1)}
    assert r0_spread(scenario, ranges).probability_below_one == 1
    assert "persists_below_one" in codes(r0_spread(scenario, ranges))
    found = level_for_chance(scenario, ranges, "phi", 0.9)
    assert "persists_below_one" in codes(found)
    assert models.simulate(scenario.with_values({"phi": found.level})).infectious[-1] > 100
    assert "persists_below_one" not in codes(r0_spread(scenario.with_values({"phi": 1}), ranges))


def test_r0_below_one_is_not_called_enough_where_an_outbreak_comes_first():
    model = written(
        "S=999; I!=1; R=0; V=0",
        "nu^=1e-4; b=0.3",
        "S => I: b * S * I / 1000; I -> R: 0.1 * I; S -> V: nu * S",
    )
    scenario, ranges = Scenario(model), {"b": (0.25, 0.35)}
    assert models.simulate(scenario).summary.infections > 900
    assert codes(r0_spread(scenario, ranges)) == ["starts_above_one"]
    assert codes(level_for_chance(scenario, ranges, "nu", 0.9)) == ["starts_above_one"]


@pytest.mark.parametrize("model", ["sir", "hbv-seir", template("sirs"), template("host-vector")])
def test_a_plain_threshold_has_no_caution(model):
    scenario = Scenario(model)
    key = next(name for name in ("beta", "psi", "a") if name in scenario.parameters)
    ranges = {key: (0.8 * scenario.values[key], 1.2 * scenario.values[key])}
    assert "persists_below_one" not in codes(
        level_for_chance(scenario, ranges, scenario.model.levers[0], 0.9)
    )


def test_peaks_that_the_time_span_cuts_off_are_counted():
    result = uncertainty(Scenario("sir", horizon=40), {"beta": (0.2, 0.4)}, 256, indices=False)
    peak_times = [
        models.simulate("sir", {"beta": each}).summary.peak_time
        for each in np.linspace(0.2, 0.4, 101)
    ]
    [note] = result.notes
    assert note.code == "peaks_cut_off"
    assert float(note.message.split("%")[0][3:]) == pytest.approx(
        100 * np.mean(np.array(peak_times) > 40), abs=2
    )


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (Scenario("sir", horizon=400), []),
        (Scenario(sis()), ["totals_cut_off"]),
        (Scenario("sir", horizon=60, campaigns=[Campaign("c", 1, 20)]), []),
        # Nine in ten are still susceptible when it ends, so the larger wave is yet to come.
        (Scenario("sir", horizon=60, campaigns=[Campaign("c", 1, 20, end=60)]), ["peaks_cut_off"]),
        (Scenario("sir", horizon=90, campaigns=[Campaign("c", 0.5)]), ["peaks_cut_off"]),
    ],
)
def test_only_an_unfinished_outbreak_is_said_to_be_cut_off(scenario, expected):
    assert codes(uncertainty(scenario, {"beta": (0.27, 0.33)}, 64, indices=False)) == expected


def test_random_outbreaks_that_are_still_going_say_so():
    assert "totals_cut_off" in codes(models.stochastic(Scenario("sir", horizon=40), 200))
    assert codes(models.stochastic(SIR, 200)) == []
