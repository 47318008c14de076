"""The way that a model is written changes no answer, and each claim agrees with a long run."""

import random
from functools import cache

import numpy as np
import pytest

import models
from components.answer.advice import advice
from components.answer.verdict import outlook
from tests import random_models
from tests.random_models import REWRITINGS, new_name, renamed

# The last three have a fold that R0 does not show, or a state that is unstable before its fold.
SEEDS = [*range(30), 56, 97, 136]
LONG = 60_000


def answers(sketch, names):
    scenario = models.Scenario(sketch.model)
    result = models.simulate(scenario)
    sampled = result.at(np.linspace(0, sketch.horizon, 8))
    analysis = models.analyse(scenario)
    # Written as an inflow alone, a closed population's R cannot be told from a counter.
    states = sorted([round(e.state.get(name, 0), 3) for name in names] for e in analysis.equilibria)
    numbers = {
        "r0": [result.r0],
        "effective": sampled.r_effective,
        "totals": [result.summary.peak, result.summary.infections, scenario.initial_people],
        "thresholds": analysis.thresholds[sketch.lever],
        "elimination": analysis.to_dict()["elimination"][sketch.lever],
        "states": np.ravel(states),
        "with nobody immune": [result.immunity.r0_with_none] if result.immunity else [],
    }
    words = {
        "stability": sorted(each.stability for each in analysis.equilibria),
        "outlook": outlook(result),
        "notes": [note.code for note in result.notes + analysis.notes],
        "warnings": models.check_model(scenario.model.text).problems,
    }
    return numbers, words


@cache
def plain_answers(seed):
    sketch = random_models.sketch(seed)
    return answers(sketch, [*sketch.initial])


@pytest.mark.parametrize("rewrite", REWRITINGS, ids=lambda each: each.__name__)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_way_a_model_is_written_changes_no_answer(seed, rewrite):
    sketch = random_models.sketch(seed)
    names = [*(map(new_name, sketch.initial) if rewrite is renamed else sketch.initial)]
    numbers, words = answers(rewrite(sketch, random.Random(seed)), names)
    usual_numbers, usual_words = plain_answers(seed)
    assert words == usual_words
    for name, usual in usual_numbers.items():
        assert numbers[name] == pytest.approx(usual, rel=2e-5, abs=2e-3 * (name == "states")), name


def infected_at_last(sketch, start, **values):
    sizes = sketch.solved(start, LONG, **values)(np.linspace(0.9 * LONG, LONG, 50))
    return sum(sizes[name] for name in sketch.roles).max()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_equilibria_tell_where_a_long_run_ends(seed):
    sketch = random_models.sketch(seed)
    analysis = models.analyse(sketch.model)
    for each in analysis.equilibria.endemic:
        # A hundredth of the cases are cured, and a trace of each kind is added.
        moved = {name: 1e-3 - 0.01 * each.state[name] for name in sketch.roles}
        near = {name: size + moved.get(name, 0) for name, size in each.state.items()}
        near["S"] -= sum(size for name, size in moved.items() if name not in sketch.vectors)
        end = sketch.solved(near, LONG)(LONG)
        assert (end == pytest.approx(each.state, rel=1e-3, abs=1e-4)) == each.stable
    lasts = infected_at_last(sketch, sketch.initial) > 1e-6
    if lasts:
        assert analysis.equilibria.endemic
        assert not analysis.must_end
    else:
        assert analysis.r0 < 1 or not analysis.equilibria.lasting


@pytest.mark.parametrize("seed", SEEDS)
def test_a_level_that_eliminates_does_and_one_just_short_does_not(seed):
    sketch = random_models.sketch(seed)
    scenario = models.Scenario(sketch.model)
    edges = [each.level for each in models.elimination_levels(scenario, "c")]
    enough = edges[0] + 0.01 * (1 - edges[0]) if edges else 0
    assert len(edges) <= 1
    many = sketch.initial | {"S": 300, "I": 700}
    assert infected_at_last(sketch, many, c=enough) < 1e-6
    if not edges:
        return
    short = max(edges[0] - 0.01 * (1 - edges[0]), 0)
    there = scenario.with_values({"c": short})
    if lasting := models.equilibria(there).lasting:
        assert infected_at_last(sketch, lasting.state, c=short) > 1e-3
    elif models.reproduction_number(there) < 1:
        # The endemic state turns unstable before it vanishes, and the page says so.
        assert "Less may do" in advice(models.simulate(there), "c").text
    else:
        # It has no level at which to stay, but a few cases still multiply.
        seeded = models.disease_free_state(there) | dict.fromkeys(sketch.roles, 1e-9)
        sizes = sketch.solved(seeded, LONG, c=short)(np.linspace(0, LONG, 5000))
        assert sum(sizes[name] for name in sketch.roles).max() > 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_dying_out_takes_as_long_as_is_said(seed):
    sketch = random_models.sketch(seed)
    edges = models.elimination_levels(models.Scenario(sketch.model), "c")
    level = edges[0].level + 0.03 * (1 - edges[0].level) if edges else 0
    result = models.simulate(sketch.model, {"c": level})
    course = result.fading
    times = np.linspace(0, 3 * course.gone_at + sketch.horizon, 30_000)
    sizes = sketch.solved(sketch.initial, times[-1], c=level)(times)
    infectious = sum(sizes[name] for name in ("I", "J") if name in sizes)
    assert times[infectious >= 1][-1] == pytest.approx(course.gone_at, rel=0.01)
    is_falling = infectious.max() <= 1.01 * infectious[0]
    is_low = np.interp(sketch.horizon, times, infectious) <= 0.1 * infectious.max()
    assert (course.rises, course.stays) == (not is_falling, not is_low)
