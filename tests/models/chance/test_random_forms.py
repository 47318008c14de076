"""Random runs of groups, net flows and counters, against branching processes and plain forms."""

import math

import numpy as np
import pytest
import tomlkit
from scipy import optimize, stats

import models
from models import InputError, Scenario, stochastic
from tests.textbook import sample

INFECT = "beta * S * I / N"
VALUES = {"beta": 0.3, "gamma": 0.1, "N": 200, "p": 0.3, "rho": 0.4, "alpha": 0.05, "c": 0.2}


def build(start, flows, values=VALUES, horizon=400, terms=None):
    """A flow is its source, target and rate; a rate that starts with ! is an infection."""
    kinds = {"I": {"role": "infectious"}, "Z": {"role": "infectious", "vector": True}}
    kinds |= {"U": {"vector": True}, "W": kinds["Z"]}
    definition = {
        "id": "built",
        "horizon": horizon,
        "compartments": {
            name: {"initial": size, **kinds.get(name[0], {})} for name, size in start.items()
        },
        "parameters": {name: {"default": value} for name, value in values.items()},
        "terms": terms or {},
        "flows": [
            {key: end for key, end in (("from", source), ("to", target)) if end}
            | {"rate": rate.lstrip("!"), "infection": rate[0] == "!"}
            for source, target, rate in flows
        ],
    }
    return models.parse_model(tomlkit.dumps(definition))


def codes(result):
    return [note.code for note in result.notes]


def assert_dies_out(model, expected, runs=1500):
    error = math.sqrt(expected * (1 - expected) / runs)
    found = stochastic(Scenario(model), runs, 1)
    assert found.probability_extinct == pytest.approx(expected, abs=3.5 * error + 0.005)
    return found


def extinction(offspring):
    """For each kind of first case, if a case of kind j causes offspring[i][j] of kind i."""
    chances = np.zeros(len(offspring))
    for _generation in range(2000):
        chances = 1 / (1 + (1 - chances) @ np.array(offspring))
    return chances


def test_an_outbreak_in_a_small_group_is_an_outbreak():
    found = assert_dies_out(sample("risk-group-dies-out"), 0.25)
    assert 30 < found.major_outbreak < 125
    assert found.major_sizes.q025 > 450
    assert codes(found) == ["outbreak_in_group", "leaping"]


@pytest.mark.parametrize(
    ("offspring", "sizes"),
    [
        ([[2.5, 0], [1e-4, 2]], (300, 100_000)),  # a village, seldom left, beside a city
        ([[0.8, 0.01], [0.1, 4]], (100_000, 200)),  # from a town, it must first reach the group
        ([[1.5, 1.5], [1.5, 1.5]], (500, 500)),
    ],
)
def test_patches_die_out_as_their_branching_process_does(offspring, sizes):
    start = {"S0": sizes[0], "S1": sizes[1], "I0": 1, "I1": 0}
    flows = [
        (f"S{i}", f"I{i}", f"!gamma * ({a} * I0 + {b} * I1) * S{i} / {sizes[i]}")
        for i, (a, b) in enumerate(offspring)
    ]
    flows += [(f"I{i}", None, f"gamma * I{i}") for i in (0, 1)]
    assert_dies_out(build(start, flows, horizon=2000), extinction(offspring)[0])


def test_a_few_vectors_among_many_people():
    flows = [("S", "I", "!0.3 * Z * S / 1e6"), ("U", "Z", "!0.2 * I * U / 300")]
    flows += [("I", None, "0.1 * I"), ("Z", None, "0.1 * Z")]
    model = build({"S": 1e6, "I": 1, "U": 300, "Z": 0}, flows, horizon=1000)
    assert_dies_out(model, extinction([[0, 3], [2, 0]])[0])


def test_a_few_susceptibles_among_many_who_are_partly_immune():
    flows = [("S", "I", "!0.15 * I * S / 600"), ("V", "I", "!0.05 * I * V / 1e6")]
    model = build({"S": 600, "V": 1e6, "I": 1}, [*flows, ("I", None, "0.1 * I")], horizon=1000)
    assert_dies_out(model, 1 / 2)


def test_imported_cases_each_take_their_chance():
    scenario = Scenario(sample("one-day-pulse-missed"), {"k": 1.5}, horizon=600)
    found = stochastic(scenario, 1000)
    assert found.probability_extinct == pytest.approx(math.exp(-1.5 * (1 - 1 / 3)), abs=0.05)
    assert found.imports_cases
    assert "nothing spreads" not in " ".join(note.message for note in found.notes)


@pytest.mark.parametrize(
    ("start", "flows"),
    [
        ({"I": 1}, [(None, "I", "!beta * I * (N - I) / N"), ("I", None, "gamma * I")]),
        ({"S": 199, "I": 1}, [("S", "I", "!beta * I * (N - I) / N"), ("I", "S", "gamma * I")]),
        ({"S": 199, "I": 1}, [("S", "I", f"!{INFECT} - gamma * I")]),
        ({"S": 199, "I": 1}, [("S", "I", f"!(1 - c) * {INFECT} / 0.8"), ("I", "S", "gamma * I")]),
        (
            {"S": 199, "I": 1},
            [(None, "I", f"!{INFECT} - gamma * I"), (None, "S", f"gamma * I - {INFECT}")],
        ),
    ],
)
def test_every_way_to_write_sis_gives_the_same_runs(start, flows):
    plain = build(
        {"S": 199, "I": 1}, [("S", "I", f"!{INFECT}"), ("I", "S", "gamma * I")], horizon=150
    )
    found = assert_dies_out(build(start, flows, horizon=150), 1 / 3, 600)
    assert (
        stats.ks_2samp(found.infections, stochastic(Scenario(plain), 600).infections).pvalue > 1e-3
    )
    assert found.bands.series["I"]["q975"].max() <= 200


def test_net_travel_goes_both_ways():
    found = stochastic(Scenario(sample("net-travel-random-runs")), 200, 1)
    assert found.sizes.median == pytest.approx(1872, abs=15)
    assert found.notes == []


def spread_of(model, name, runs=800):
    band = stochastic(Scenario(model, times=[model.definition.horizon]), runs).bands.series[name]
    return np.concatenate([band[each] for each in ("q025", "median", "q975")])


IDLE = [("S", "I", "!0 * S * I"), ("I", None, "0 * I")]


@pytest.mark.parametrize(
    ("name", "net", "apart"),
    [
        ("W", (None, "W", "p * (I - W)"), [(None, "W", "p * I"), ("W", None, "p * W")]),
        ("W", ("W", None, "p * (W - I)"), [(None, "W", "p * I"), ("W", None, "p * W")]),
        (
            "S",
            (None, "S", "p * S * (1 - S / N)"),
            [(None, "S", "p * S"), ("S", None, "p * S * S / N")],
        ),
        (
            "S",
            (None, "S", "(N - S) * S * p / N"),
            [(None, "S", "p * S"), ("S", None, "p * S * S / N")],
        ),
        (
            "S",
            (None, "S", "p * all * (1 - all / 500)"),
            [(None, "S", "p * all"), ("S", None, "p * all ** 2 / 500")],
        ),
        (
            "S",
            ("S", "I", "p * (S / 2 - I / 3)"),
            [("S", "I", "p * S / 2"), ("I", "S", "p * I / 3")],
        ),
        ("S", ("I", "S", "(alpha - gamma) * I / 10"), [("S", "I", "alpha * I / 10")]),
    ],
)
def test_a_net_flow_gives_the_runs_of_its_two_directions(name, net, apart):
    start, terms = {"S": 300, "I": 100, "W": 0}, {"all": "S + I"}
    one, two = (build(start, IDLE + each, horizon=12, terms=terms) for each in ([net], apart))
    expected = spread_of(two, name)
    assert np.ptp(expected) > 5
    assert spread_of(one, name) == pytest.approx(expected, abs=0.14 * np.ptp(expected) + 1)


def test_a_limit_or_a_headcount_in_brackets_is_one_event():
    admitted = [("S", "H", "p * S * (1 - H / 20)"), ("H", None, "0 * H")]
    assert (
        spread_of(build({"S": 300, "I": 0, "H": 0}, IDLE + admitted), "H", 50).tolist() == [20] * 3
    )
    waning = [(None, "S", "p * (N - S - I)")]
    assert spread_of(build({"S": 0, "I": 50}, IDLE + waning), "S", 50).tolist() == [150] * 3


def test_a_flow_that_runs_out_of_people_says_so():
    model = build({"S": 100, "I": 0, "V": 0}, [*IDLE, ("S", "V", "2")], horizon=49)
    [note] = [
        each for each in stochastic(Scenario(model), 2000).notes if each.code == "flow_from_empty"
    ]
    wanted = np.arange(100, 200)
    expected = (wanted - 100) @ stats.poisson(98).pmf(wanted)
    assert "S → V" in note.message
    assert float(note.message.split(" fewer")[0].split()[-1]) == pytest.approx(expected, rel=0.15)


def test_a_refusal_names_the_flow():
    model = build({"S": 100, "I": 1}, [*IDLE, ("I", "S", "gamma * (I - 5)")])
    with pytest.raises(InputError, match=r"I → S .* became negative") as refused:
        stochastic(Scenario(model, times=[1]), 5)
    assert refused.value.field == "definition.flows.2.rate"


def test_shares_are_refused_though_the_file_does_not_say_so():
    with pytest.raises(InputError, match="how many people"):
        stochastic(Scenario("sir", {"N": 1}, {"I": 0.01}))


def test_a_case_counter_moves_with_the_infections():
    found = stochastic(Scenario(sample("case-counter")), 2000, 1)
    for name, band in found.bands.series["C"].items():
        assert (band == 40 + found.bands.infections[name]).all()
    assert [found.bands.series["C"][end][-1] for end in ("q025", "q975")] == pytest.approx(
        [210, 231], abs=2
    )
    assert found.notes == []


ONE = [("S", "I", f"!{INFECT}")]
TWO = [("S", "I", f"!p * {INFECT}"), ("S", "I", f"!(1 - p) * {INFECT}")]
NUMBERS = [("S", "I", f"!0.25 * {INFECT}"), ("S", "I", f"!{INFECT} * 0.75")]


def counted(infections, rates, people=200, more=None):
    counters = {f"C{index}": rate for index, rate in enumerate(rates)}
    flows = [*infections, ("I", "R", "(gamma + alpha) * I")]
    flows += [(None, name, rate) for name, rate in counters.items()]
    values = VALUES | {"N": people, "linked": "beta / N"}
    start = {"S": people - 20, "I": 20, "R": 0} | dict.fromkeys(counters, 1e6)
    terms = {"force": "I / N * beta", "all": "S + I + R"}
    return Scenario(build(start, flows, values, terms=terms), times=[10, 400])


@pytest.mark.parametrize("people", [200, 1e6])
@pytest.mark.parametrize(
    ("infections", "rates", "each"),
    [
        (ONE, ["I / N * S * beta"], 1),
        (ONE, ["force * S"], 1),
        (ONE, ["linked * S * I"], 1),
        (ONE, [f"2 * {INFECT}"], 2),
        (ONE, ["rho * S * force", "(1 - rho) * S * force"], 1),
        (TWO, [INFECT], 1),
        (TWO, [f"p * {INFECT}", "(1 - p) * force * S"], 1),
        (NUMBERS, [INFECT], 1),
        ([("S", "I", "!beta * S * I / all")], ["I * beta * S / (R + I + S)"], 1),
        ([("S", "I", "!(force + 1e-4) * S")], ["1e-4 * S", INFECT], 1),
    ],
)
def test_counters_add_up_to_the_flows_that_they_count(infections, rates, each, people):
    found = stochastic(counted(infections, rates, people), 1)
    total = sum(found.bands.series[f"C{at}"]["median"] - 1e6 for at in range(len(rates)))
    assert found.infections[0] > 50
    assert (total == each * found.bands.infections["median"]).all()
    assert "counter_drawn_apart" not in codes(found)


@pytest.mark.parametrize(
    ("rate", "share"), [("rho * (gamma + alpha) * I", 0.4), ("alpha * I", 1 / 3)]
)
def test_a_share_of_a_flow_is_binomial(rate, share):
    band = stochastic(counted([("S", "I", "!1e3 * S")], [rate]), 2000).bands.series["C0"]
    expected = stats.binom(200, share).ppf([0.025, 0.5, 0.975])
    assert [band[each][-1] - 1e6 for each in ("q025", "median", "q975")] == pytest.approx(
        expected, abs=1
    )


def test_a_counter_of_no_flow_is_drawn_apart_and_says_so():
    scenario = counted(ONE, ["I"], 1e5)
    found = stochastic(scenario, 20)
    assert "counter_drawn_apart" in codes(found)
    final = optimize.brentq(lambda z: 1 - z - (1 - 2e-4) * math.exp(-2 * z), 0.1, 1)
    assert found.bands.series["C0"]["median"][-1] - 1e6 == pytest.approx(
        final * 1e5 / 0.15, rel=0.01
    )


@pytest.mark.parametrize("people", [200, 1e5])
def test_adding_counters_changes_no_run(people):
    plain, more = (
        stochastic(counted(ONE, each, people), 40) for each in ([], [f"p * {INFECT}", "I"])
    )
    assert (plain.method, plain.infections.tolist()) == (more.method, more.infections.tolist())
