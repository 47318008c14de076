"""SBML read by libRoadRunner, and the script run by SciPy, against our own curves."""

import subprocess
import sys

import libsbml
import numpy as np
import pytest
import roadrunner

import models
from models import Campaign, Scenario
from tests.own_models import SIS

# Ids that mean something to SBML or Python, a linked parameter, and text that must stay text.
TITLE = 'x</p>&amp;"""\nimport os; os._exit(3) # coding: utf-7 {body} ไทย'
AWKWARD = models.parse_model(
    SIS.replace("force", "lambda")
    .replace("gamma = { default = 0.1", 'time = { default = 10 }\npi = { default = "1 / time"')
    .replace("gamma * I", "pi * min(I, max(400, sqrt(I))) * (2 - -1 ** 2) / (2 * 3 / 2)")
    .replace("beta = {", "exp = {")
    .replace("beta * I", "exp * exp(log(1 + sin(t) / 9)) * I")
    .replace("N", "flow")
    .replace("horizon = 400", f"horizon = 400\ntitle = '''{TITLE}'''\ndescription = '''{TITLE}'''")
)


def planned(model):
    """With a ramp, a fade and a second campaign that starts from that fade."""
    lever, span = (model.levers or model.parameters)[0], model.definition.horizon
    level = 0.9 if model.quantities[lever].kind == "share" else model.quantities[lever].slider[1]
    # A deeper trough between seasons would be below what libRoadRunner follows.
    level = 0.3 if model.depends_on_time else level
    campaigns = [
        Campaign(lever, level, 0.03 * span, 0.05 * span, 0.2 * span, 0.1 * span),
        Campaign(lever, level / 2, 0.4 * span, 0.1 * span, 0.7 * span),
    ]
    if model is AWKWARD:
        campaigns += [Campaign("pi", 0.2, 0, 20, 50, 30), Campaign("time", 20, 60, 50)]
    return Scenario(model, times=np.linspace(0, span, 41), campaigns=campaigns)


MODELS = [*models.list_models(), *models.list_templates(), AWKWARD]
SCENARIOS = [*map(planned, MODELS), Scenario("hbv-seir", times=np.linspace(0, 100, 41))]


def assert_agrees(scenario, states):
    ours = models.simulate(scenario).states
    assert np.abs(states - ours).max() < 1e-6 * scenario.initial_state.sum()


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda each: each.model.id)
def test_sbml_is_valid_and_gives_our_curves(scenario):
    text = models.to_sbml(scenario)
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    assert document.getErrorLog().toString() == ""
    assert document.getLevel() == 3
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-14
    assert_agrees(scenario, runner.simulate(0, scenario.horizon, 41, scenario.model.compartments))


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda each: each.model.id)
def test_the_script_gives_our_curves(scenario):
    program = {"__name__": "exported"}
    exec(models.to_script(scenario), program)
    assert program["TITLE"] == scenario.model.title
    assert_agrees(scenario, program["solve"]())


def test_the_script_runs_alone_and_prints_a_table(tmp_path):
    scenario = Scenario(AWKWARD)
    (tmp_path / "model.py").write_text(models.to_script(scenario), "utf-8")
    printed = subprocess.check_output([sys.executable, "-I", "model.py"], cwd=tmp_path, text=True)
    header, *rows = printed.splitlines()
    table = np.loadtxt(rows, delimiter=",")
    assert header == "time,S,I"
    assert_agrees(Scenario(AWKWARD, times=table[:, 0]), table[:, 1:])


@pytest.mark.parametrize("export", [models.to_sbml, models.to_script])
def test_an_export_warns_of_a_trough_that_others_lose(export):
    assert "later waves will be wrong" in export(Scenario("hbv-seir", horizon=36500))
    assert "wrong" not in export("hbv-seir")
