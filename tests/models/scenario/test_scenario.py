import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import models
from models import InputError, Scenario
from tests.strategies import scenarios


def test_a_linked_default_follows_until_it_is_set():
    scenario = Scenario("hbv-seir", {"mu": 1e-4, "N": 500}, {"I": 20})
    assert (scenario.parameters["Omega"], scenario.initial["S"]) == (1e-4, 480)
    pinned = scenario.with_values({"Omega": 0, "mu": 1e-3})
    assert pinned.parameters["Omega"] == 0
    assert pinned.with_values({"Omega": None}).parameters["Omega"] == 1e-3


@given(scenarios(zeros=True, horizon=True))
def test_a_scenario_survives_its_json_form(scenario):
    assert models.read_scenario(scenario.to_dict()) == scenario


def test_rounding_does_not_make_more_cases_than_people():
    assert Scenario("sir", {"N": 0.3}, {"I": 0.1, "R": 0.2}).initial["S"] == 0


@pytest.mark.parametrize(
    ("given_values", "code", "field", "words"),
    [
        ({"parameters": {"Delta": 50}}, "share_above_one", "parameters.Delta", "did you mean 0.5?"),
        (
            {"parameters": {"phi": -1}},
            "negative",
            "parameters.phi",
            "Recovery (φ) cannot be negative",
        ),
        ({"parameters": {"phi": math.nan}}, "not_finite", "parameters.phi", "nan"),
        ({"parameters": {"phi": 10**400}}, "not_finite", "parameters.phi", "inf"),
        ({"parameters": {"phi": "fast"}}, "not_a_number", "parameters.phi", "“fast”"),
        ({"parameters": {"phi": True}}, "not_a_number", "parameters.phi", "True"),
        (
            {"parameters": {"delta": 1}},
            "unknown_parameter",
            "parameters.delta",
            "Did you mean Delta?",
        ),
        ({"parameters": {"horizon": 1}}, "unknown_parameter", "parameters.horizon", "psi, nu"),
        ({"initial": {"X": 1}}, "unknown_compartment", "initial.X", "S, E, I, R"),
        ({"initial": {"I": 2000}}, "more_cases_than_people", "initial.I", "2,000"),
        ({"parameters": {"N": 5}}, "more_cases_than_people", "parameters.N", "population of 5"),
        ({"initial": {"I": 2000, "S": 1}}, "more_cases_than_people", "initial.I", "2,000"),
        ({"horizon": 0}, "not_positive", "horizon", "more than 0"),
        ({"times": [0, 5, 5]}, "times_not_rising", "times", "5 follows 5"),
        ({"times": [-1, 5]}, "negative", "times", "-1"),
        ({"times": []}, "not_positive", "times", "horizon"),
        ({"times": range(10_001)}, "too_many_times", "times", "10,000"),
        ({"times": [0, 5], "horizon": 9}, "horizon_differs", "horizon", "last of the times is 5"),
    ],
)
def test_bad_values_are_refused_with_their_cause(given_values, code, field, words):
    with pytest.raises(InputError) as refusal:
        Scenario("hbv-seir", **given_values)
    assert (refusal.value.code, refusal.value.field) == (code, field)
    assert words in str(refusal.value)
    assert pickle.loads(pickle.dumps(refusal.value)).field == field


def test_a_notebook_gets_tables():
    result = models.simulate(
        "sir", {"beta": np.float32(0.5)}, {"I": np.int64(2)}, times=np.arange(0, 11)
    )
    table = result.table
    assert [*table.columns] == ["S", "I", "R", "infections", "r_effective"]
    assert table.index.tolist() == [*range(11)]
    assert table.loc[0].tolist() == pytest.approx([998, 2, 0, 0, 4.99])
    assert models.parameter_table(result.scenario).loc["beta", ["value", "unit"]].tolist() == [
        0.5,
        "a day",
    ]


def test_resizing_keeps_r0():
    resized = models.resize(Scenario("hbv-seir", {"Delta": 0}), 400_000)
    assert resized.initial["S"] == 399_990
    assert models.reproduction_number(resized) == pytest.approx(36.434199)


@pytest.mark.parametrize(
    ("model", "values", "expected"),
    [
        ("sir", {}, set()),
        ("hbv-seir", {}, set()),
        ("hbv-education", {}, set()),
        ("hbv-seir", {"initial.I": 1}, set()),
        ("hbv-seir", {"N": 400_000}, {"per_pair_transmission"}),
        ("sir", {"N": 400_000}, set()),
        ("hbv-seir", {"Omega": 5.26e-5}, {"births_deaths_unbalanced"}),
        ("hbv-seir", {"horizon": 36500}, {"wave_from_less_than_one"}),
        ("sir", {"initial.I": 0.01}, {"wave_from_less_than_one"}),
        ("hbv-svir", {"k": 1}, {"starts_above_one"}),
        ("hbv-seir", {"initial.R": 980}, {"starts_below_one"}),
        ("sir", {"initial.I": 0}, {"no_initial_cases"}),
        ("sir", {"initial.S": 2000}, {"total_differs"}),
    ],
)
def test_notes(model, values, expected):
    result = models.simulate(Scenario.from_values(model, values))
    standing = {"teaching_model", *result.scenario.model.caveats}
    assert {note.code for note in result.notes} == expected | standing


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,75", 0.75),
        ("75%", 0.75),
        ("7 %", 0.07),
        ("97,255%", 0.97255),
        ("2.7e-9", 2.7e-9),
        ("2,7E−9", 2.7e-9),
        (" .5 ", 0.5),
        ("0,125", 0.125),
        ("1,000,000", 1e6),
        ("1,000.5", 1000.5),
        ("400\u00a0000", 4e5),
        ("๐.๗๕", 0.75),
    ],
)
def test_numbers_are_read_as_people_type_them(text, expected):
    assert models.parse_number(text) == expected


@pytest.mark.parametrize(
    "text", ["", "abc", "nan", "inf", "1_0", "1.2.3", "1,2,3", "0x10", "10³", "5 5", "%"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="is not a number"):
        models.parse_number(text)


def test_an_ambiguous_comma_is_never_guessed():
    assert models.parse_number("1,500", count=True) == 1500
    with pytest.raises(InputError, match=r"1\.5 or 1500"):
        models.parse_number("1,500")
    with pytest.raises(InputError, match="400 or 400000"):
        models.parse_number("400.000", count=True)
    with pytest.raises(InputError, match="percentage"):
        models.parse_number("1%", count=True)


@given(st.floats(min_value=0, allow_infinity=False))
def test_exact_text_reads_back_as_the_same_float(value):
    assert models.parse_number(models.exact_number(value)) == value


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (36.434199, "36.43"),
        (7286.84, "7287"),
        (1.000004, "1.000004"),
        (0.99998, "0.99998"),
        (0, "0"),
        (1, "1"),
        (2.74e-9, "2.74e-9"),
    ],
)
def test_r0_is_written_on_the_right_side_of_one(value, text):
    assert models.format_r0(value) == text


@pytest.mark.parametrize(
    ("length", "unit", "text"),
    [
        (1 / 0.247, "day", "4 days"),
        (1 / 1.18e-5, "day", "232 years"),
        (1 / 2.7, "year", "4.4 months"),
        (1, "day", "1 day"),
        (0.1, "day", "2.4 hours"),
        (40, "time", "40 time units"),
    ],
)
def test_durations_take_a_natural_unit(length, unit, text):
    assert models.format_duration(length, unit) == text
