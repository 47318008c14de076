"""Outcomes of any compartments and any time, against the closed forms of a chain of decays."""

import math

import pytest

import models
from models import Scenario
from models.base.progress import Meter, no_progress
from models.chance.ranges.draws import Draws
from models.chance.ranges.ensemble import Ensemble
from models.chance.workers import Workers
from models.dynamics.long_run import long_run
from models.solver.metrics import Metric

# A = 100 exp(-2t), and B = 100 t exp(-2t). S is infected at a constant 0.1 a head, into C.
CHAIN = """
id = "chain"
time_unit = "day"
horizon = 20
parameters.fast = { default = 1 }
flows = [
  { from = "A", to = "B", rate = "A" },
  { from = "A", rate = "A", disease_death = true },
  { from = "B", rate = "2 * B", disease_death = true },
  { from = "S", to = "C", rate = "0.1 * S", infection = true },
  { from = "C", to = "R", rate = "fast * C" },
]
[compartments]
S = { initial = 1000 }
A = { initial = 100, role = "infectious" }
B = { initial = 0, role = "infectious" }
C = { initial = 0, role = "infected" }
R = { initial = 0 }
"""
WHOLE = {
    Metric("prevalence"): 100,
    Metric("prevalence", ("B",)): 50 / math.e,
    Metric("incidence"): 1000 * (1 - math.exp(-2)),
    Metric("incidence", ("C",)): 1000 * (1 - math.exp(-2)),
    Metric("incidence", ("A",)): 0,
    Metric("deaths"): 100,
    Metric("deaths", ("B",)): 50,
}
PARTS = {
    Metric("prevalence", ("B",), since=1): 100 * math.exp(-2),
    Metric("prevalence", ("B",), until=0.25): 25 * math.exp(-0.5),
    Metric("incidence", since=5, until=10): 1000 * (math.exp(-0.5) - math.exp(-1)),
    Metric("incidence", discount=0.1): 500 * (1 - math.exp(-4)),
    Metric("deaths", ("A",), since=1, until=2): 50 * (math.exp(-2) - math.exp(-4)),
}


@pytest.mark.parametrize("fast", [1, 1e7], ids=["explicit", "stiff"])
@pytest.mark.parametrize("expected", [WHOLE, PARTS], ids=["whole", "parts"])
def test_single_runs_and_draws_measure_any_metric(expected, fast):
    scenario = Scenario(models.parse_model(CHAIN), {"fast": fast})
    result, ensemble = models.simulate(scenario), Ensemble(Draws(scenario, {}, 2), [*expected])
    ensemble.solve(Workers(1, Meter(no_progress)))
    for metric, value in expected.items():
        assert result.value_of(metric) == pytest.approx(value, rel=1e-6), metric
        assert ensemble.values[metric] == pytest.approx([value] * 2, rel=1e-4), metric


def test_a_long_run_measures_past_the_horizon():
    run = long_run(Scenario(models.parse_model(CHAIN), horizon=0.1))
    assert run.value_of(Metric("prevalence", ("B",))) == pytest.approx(50 / math.e)
    assert run.value_of(Metric("deaths", ("A",), until=1)) == pytest.approx(50 * (1 - math.exp(-2)))
