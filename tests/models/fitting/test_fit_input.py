"""Requests for a fit, good and bad."""

import math

import pytest

from models import InputError, Scenario
from models.fitting import example_counts, fit
from models.json_input.fits import FitJson, read_fit

BODY = {
    "scenario": {"model": "sir", "parameters": {"N": 763}},
    "time": [1, 2, 3, 4],
    "values": [3, 8, 26, 76],
    "observes": "I",
    "estimate": ["beta"],
}
NINE = ["psi", "nu", "phi", "beta", "mu", "N", "Delta", "Omega", "reporting"]


def test_a_request_gives_the_contracts_reply():
    reply = fit(**read_fit(BODY | {"loss": None, "starts": 1, "bounds": None})).to_dict()
    beta = reply["estimates"]["beta"]
    # Early on, cases grow as exp((β - γ) t).
    assert beta["low"] < beta["value"] < beta["high"]
    assert beta["value"] == pytest.approx(math.log(76) / 4 + 0.1, rel=0.03)
    assert reply["r0"] == pytest.approx(beta["value"] / 0.1)
    assert {"sse", "notes"} <= reply.keys()
    assert FitJson.model_json_schema()["required"] == [*BODY]


@pytest.mark.parametrize(
    ("change", "code", "field", "words"),
    [
        ({"values": [0, 0, None, 0]}, "all_zeros", "values", "Every count is 0"),
        ({"values": [3, -8, 26, 76]}, "negative", "values.1", "row 2 cannot be negative"),
        ({"values": [3, 8, "many", 76]}, "not_a_number", "values.2", "row 3 must be a number"),
        ({"values": [3, 8, True, 76]}, "not_a_number", "values.2", "“True”"),
        ({"values": [3, 8, 26, math.inf]}, "not_finite", "values.3", "row 4"),
        ({"values": [3, 8, 26, 1e300]}, "too_large", "values.3", "limit is 1e15"),
        ({"values": [3, 8, 26]}, "lengths_differ", "values", "4 times and 3 counts"),
        ({"values": [3, None, None, None]}, "too_few_points", "values", "at least 2"),
        ({"values": [], "time": []}, "too_few_points", "values", "too few counts: 0"),
        ({"values": None}, "wrong_type", "values", "must be a list"),
        ({"time": [1, 2, 2, 4]}, "times_not_rising", "time.2", "row 3 has 2 after 2"),
        ({"time": [-1, 2, 3, 4]}, "negative", "time.0", "row 1"),
        ({"time": [1, None, 3, 4]}, "not_a_number", "time.1", "“null”"),
        ({"time": [*range(10_001)]}, "too_many_times", "time", "limit is 10,000"),
        ({"observes": "i"}, "unknown_observation", "observes", "Did you mean I?"),
        ({"estimate": ["betta"]}, "unknown_parameter", "estimate.0", "Did you mean beta?"),
        ({"estimate": ["horizon"]}, "unknown_parameter", "estimate.0", "initial.I"),
        ({"estimate": ["beta", "beta"]}, "repeated", "estimate.1", "twice"),
        ({"estimate": []}, "nothing_to_estimate", "estimate", "reporting"),
        ({"estimate": "beta"}, "wrong_type", "estimate", "a list"),
        (
            {"scenario": {"model": "hbv-seir"}, "estimate": NINE},
            "too_many_estimates",
            "estimate",
            "8",
        ),
        ({"loss": "poison"}, "unknown_loss", "loss", "Did you mean poisson?"),
        ({"bounds": {"gamma": [0, 1]}}, "not_estimated", "bounds.gamma", "not estimated"),
        ({"bounds": {"beta": [2, 1]}}, "bounds_reversed", "bounds.beta", "from 2 to 1"),
        ({"bounds": {"beta": 2}}, "wrong_type", "bounds.beta", "two numbers"),
        ({"bounds": {"beta": [-1, 1]}}, "negative", "bounds.beta", "-1"),
        ({"estimate": ["c"], "bounds": {"c": [0, 50]}}, "share_above_one", "bounds.c", "50"),
        ({"reporting": 0}, "not_positive", "reporting", "more than 0"),
        ({"reporting": 30}, "share_above_one", "reporting", "30"),
        ({"starts": 1000}, "out_of_range", "starts", "1 to 50"),
        ({"seed": 0.5}, "out_of_range", "seed", "whole number"),
        ({"estimates": []}, "unknown_field", "estimates", "Did you mean estimate?"),
        (
            {"scenario": {"model": "sir", "initial": {"I": -1}}},
            "negative",
            "scenario.initial.I",
            "-1",
        ),
        (
            {"scenario": {"model": "sir", "initial": {"I": 0}}},
            "no_initial_cases",
            "initial.I",
            "Nobody",
        ),
        (
            {"estimate": ["initial.I"], "bounds": {"initial.I": [800, 900]}},
            "unsolvable",
            None,
            "763",
        ),
    ],
)
def test_bad_input_is_named(change, code, field, words):
    with pytest.raises(InputError) as raised:
        fit(**read_fit(BODY | change))
    assert (raised.value.code, raised.value.field) == (code, field)
    assert words in raised.value.message


def test_no_example_is_made_without_an_outbreak():
    with pytest.raises(InputError, match="too few infections"):
        example_counts(Scenario("sir", {"beta": 0}), 0)
