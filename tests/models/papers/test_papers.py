"""The expected values here were worked out apart from this code, from the papers' equations."""

import numpy as np
import pytest

import models
from models import Scenario


def findings(paper, table):
    return [each for each in models.reproduce(paper) if each.table.startswith(table)]


def near(value, tolerance=None):
    return pytest.approx(value, abs=tolerance) if tolerance else pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("paper", "table", "computed", "agrees"),
    [
        ("hbv-seir", "Table 2", [near(3.6434199 * (9 - step)) for step in range(9)], "---------"),
        (
            "hbv-seir",
            "The population",
            [near(4457.6), near(1.6241), near(0.99384275), "can persist"],
            "---+",
        ),
        ("hbv-seir", "Theorem 1", ["unstable", "stable"], "--"),
        (
            "hbv-seir",
            "Theorem 2",
            [
                "stable",
                near(0.2103154),
                near(-3.631051e-4 + 0.0115474j),
                near(-3.631051e-4 - 0.0115474j),
                near(-0.5762556),
            ],
            "+----",
        ),
        (
            "rotavirus-seir",
            "Table 2",
            [near(1.49721274 * (1 - level)) for level in (*np.arange(9) / 10, 0.85, 1)],
            "+++++++++-+",
        ),
        (
            "rotavirus-seir",
            "Is 40%",
            ["dies out", near(0.33209224), near(0.45353), "can persist", near(1.098, 5e-4)],
            "++---",
        ),
        (
            "rotavirus-seir",
            "The disease-free state at ε = 0.999",
            [near(0.001497, 5e-7), near(-0.012), near(-0.012), near(-0.1514606), near(-0.2625394)],
            "-++--",
        ),
        (
            "rotavirus-seir",
            "The disease-free state at ε = 0.4",
            [near(-0.012), near(-0.012), near(-0.010022844), near(-0.403977156)],
            "++--",
        ),
        ("rotavirus-seir", "The endemic state", [None] * 7, "-------"),
        (
            "rotavirus-seir",
            "The quartic",
            [
                *map(
                    near,
                    np.polymul([1, 0.024, 0.012**2], [1, 0.414, 0.262 * 0.152 * (1 - 0.74860637)])[
                        1:
                    ],
                )
            ],
            "----",
        ),
        ("rotavirus-seir", "Theorem 1", ["unstable", "stable"], "--"),
        ("hbv-svir", "Reproduction", [near(3.63262708), near(7.43188469)], "++"),
        ("hbv-svir", "Stability", ["unstable", "stable", "stable"], "+++"),
        (
            "hbv-svir",
            "The endemic state",
            [near(2.328035273), near(1.64726726), near(4.064970537)],
            "+--",
        ),
        (
            "hbv-svir",
            "The Jacobian",
            [near(-0.73281 - 4.06497e-5), near(1.297157703), near(0.50568674), near(0.069353457)],
            "----",
        ),
        ("hbv-education", "Reproduction", [near(1.70318127), near(0.13147044)], "+-"),
        ("hbv-education", "Theorem 3.3", ["dies out", "can persist"], "+-"),
        ("hbv-education", "The text", ["lowers", "lowers", near(3500)], "+--"),
    ],
)
def test_computed_values_and_verdicts(paper, table, computed, agrees):
    found = findings(paper, table)
    assert [each.computed for each in found] == computed
    assert "".join("+" if each.agrees else "-" for each in found) == agrees
    assert all(bool(each.reason) != each.agrees for each in found)


def test_printed_formulas_are_worked_out():
    printed = {
        each.label: each.printed
        for each in models.reproduce("hbv-svir") + models.reproduce("hbv-seir")
    }
    assert (printed["I*"], printed["V*"], printed["a₂"]) == pytest.approx(
        (-2141, 15.76, 0.118), rel=2e-3
    )
    assert printed["a₃"] < 0
    assert printed["I* in people, by the paper's formula"] == near(0.20497, 5e-6)
    assert printed["R0 at Δ = 0.99, by the paper's formula"] == near(0.364, 5e-4)


def test_explanations_are_tried():
    assert all(each.reason.endswith("which agrees.") for each in findings("hbv-seir", "Table 2"))
    indices = findings("hbv-education", "Table 1")
    unexplained = [each for each in indices if each.reason.endswith("still differs.")]
    assert len(indices) == 14
    assert [each.label[-3:-1] for each in unexplained] == ["δₑ", "γᵤ"]
    other = models.sensitivity(Scenario("hbv-education", {"delta_e": 1.2}))
    assert other["delta_e"] * 1.3 / 1.2 == near(unexplained[0].printed)
    assert other["gamma_u"] / unexplained[1].printed == near(1.009, 5e-4)


def test_the_other_reasons_and_figures_hold():
    without_n = Scenario("rotavirus-seir", {"epsilon": 0.5, "delta": 1.59e-4 / 1500})
    assert models.equilibria(without_n).disease_free.eigenvalues[2:] == near(
        [-0.15181961, -0.26218039], 1e-7
    )
    assert models.thresholds(Scenario.from_preset("rotavirus-seir", "22-births-a-day"))[
        "epsilon"
    ] == near([0.45353], 5e-6)
    basic = models.reproduction_number(Scenario.from_preset("hbv-education", "no-education"))
    assert basic == near(1.70318127)
    assert models.simulate("hbv-svir", {"k": 1}).summary.peak == near(5.0625, 5e-5)
    either_side = models.simulate("hbv-seir", times=[37.355, 37.365]).table
    assert ((either_side["E"] + either_side["I"]) > 1).tolist() == [True, False]


def test_a_verdict_follows_the_printed_value():
    paper = models.get_paper("hbv-seir")
    table = paper.comparisons[0]
    corrected = table.model_copy(
        update={"checks": [table.checks[0].model_copy(update={"printed": 32.791})]}
    )
    (finding,) = models.reproduce(paper.model_copy(update={"comparisons": [corrected]}))
    assert finding.agrees
