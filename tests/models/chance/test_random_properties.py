"""Over seeded random models: random runs near the curve, and no rewriting changes them."""

import re
from random import Random
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats

import models
from models import Scenario
from tests import random_models
from tests.textbook import written


class Flow(NamedTuple):
    source: str
    arrow: str
    target: str
    factors: tuple[str, ...]


class Sketch(NamedTuple):
    """Starting values are shares of the population."""

    start: dict[str, float]
    values: dict[str, float]
    flows: list[Flow]

    def scenario(self, people):
        flows = (f"{f.source} {f.arrow} {f.target}: {' * '.join(f.factors)}" for f in self.flows)
        model = written(
            "; ".join(f"{name}={round(share * people)}" for name, share in self.start.items()),
            "; ".join(f"{name}={value}" for name, value in (self.values | {"N": people}).items()),
            ";".join(flows),
        )
        return Scenario(model, times=[15, 40])


def sketch(random):
    """One or two places, each with some of: latency, waning, births, imports and seasons."""
    start, values, flows = {}, {}, []

    def add(source, arrow, target, low, high, *factors):
        name = f"k{len(values)}"
        values[name] = random.uniform(low, high)
        flows.append(Flow(source, arrow, target, (name, *factors)))

    places = range(random.randint(1, 2))
    for place in places:
        s, e, i, r = (f"{kind}{place}" for kind in "SEIR")
        start |= {s: 0.9, f"{i}!": 0.05, r: 0.05}
        is_latent = random.random() < 0.5
        season = random.choice(["1", "(1 + 0.5 * sin(t / 4))"])
        force = random.choice([i, f"({i} + 0.01 * N)"])
        add(s, "=>", e if is_latent else i, 0.2, 0.6, s, force, "(1 / N)", season)
        add(i, "->", random.choice([r, s]), 0.08, 0.2, i)
        add(r, "->", s, 0, 0.05, r)
        if is_latent:
            start[f"{e}?"] = 0
            add(e, "->", i, 0.2, 0.5, e)
        if random.random() < 0.6:
            add("", "->", s, 0.01, 0.05, *random.choice([[f"(N - {s})"], [s, f"(1 - {s} / N)"]]))
    if len(places) > 1:
        add("I0", "->", "I1", 0.02, 0.1, "(I0 - I1)")
    return Sketch(start, values, flows)


def reordered(plain, random):
    flows = [
        f._replace(factors=tuple(random.sample(f.factors, len(f.factors)))) for f in plain.flows
    ]
    start = dict(random.sample([*plain.start.items()], len(plain.start)))
    return Sketch(start, plain.values, random.sample(flows, len(flows)))


def split(plain, _random):
    flows = [f._replace(factors=(p, *f.factors)) for f in plain.flows for p in ("p", "(1 - p)")]
    return Sketch(plain.start, plain.values | {"p": 0.3}, flows)


def renamed(plain, _random):
    def new(text):
        return re.sub(r"\b([SEIRk])(\d+)", r"x\2_\1", text)

    flows = [
        Flow(new(f.source), f.arrow, new(f.target), (*map(new, f.factors),)) for f in plain.flows
    ]
    start, values = ({new(name): x for name, x in each.items()} for each in plain[:2])
    return Sketch(start, values, flows)


@pytest.mark.parametrize("seed", range(12))
def test_a_large_population_nears_the_curve(seed):
    scenario = sketch(Random(seed)).scenario(1e8)
    found, curve = models.stochastic(scenario, 9, seed), models.simulate(scenario)
    assert found.infections.mean() == pytest.approx(curve.summary.infections, rel=2e-3)
    for name, band in found.bands.series.items():
        np.testing.assert_allclose(band["median"], curve.series[name], rtol=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_no_rewriting_changes_the_runs(seed):
    random = Random(seed)
    plain = sketch(random)
    expected = models.stochastic(plain.scenario(60), 400, seed)
    for rewrite in (reordered, split, renamed):
        found = models.stochastic(rewrite(plain, random).scenario(60), 400, seed + 100)
        assert stats.ks_2samp(found.infections, expected.infections).pvalue > 1e-3
        assert (found.method, found.can_take_off) == (expected.method, expected.can_take_off)


@pytest.mark.parametrize("seed", range(12))
def test_a_counter_follows_its_flows_and_changes_no_run(seed):
    random = Random(seed)
    whole, people = sketch(random), random.choice([100, 1e6])
    plain = random.choice([split, reordered])(whole, random)
    counts = [
        Flow("", "->", "C", f.factors) for f in reordered(whole, random).flows if f.arrow == "=>"
    ]
    counting = Sketch(plain.start | {"C": 0}, plain.values, plain.flows + counts)
    expected, found = (models.stochastic(each.scenario(people), 5) for each in (plain, counting))
    assert (found.method, found.infections.tolist()) == (
        expected.method,
        expected.infections.tolist(),
    )
    assert (found.bands.series["C"]["median"] == found.bands.infections["median"]).all()


@pytest.mark.parametrize("seed", range(6))
def test_nor_does_one_with_strains_vaccines_or_vectors(seed):
    def run(each, own_seed):
        return models.stochastic(Scenario(each.model, times=[each.horizon / 4]), 150, own_seed)

    plain = random_models.sketch(seed)
    expected = run(plain, 0)
    for rewrite in random_models.REWRITINGS:
        found = run(rewrite(plain, Random(seed)), 1)
        assert stats.ks_2samp(found.infections, expected.infections).pvalue > 1e-3
        assert (found.method, found.major_outbreak) == (expected.method, expected.major_outbreak)
