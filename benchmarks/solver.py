"""The solver beside SciPy's LSODA and libRoadRunner, at equal accuracy against the reference."""

import json
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

import libsbml
import numpy as np
import roadrunner
from scipy.integrate import solve_ivp

import models
from tests import by_hand
from tests.harness import ROOT

from .report import Report, milliseconds

CASES = json.loads((ROOT / "tests/data/trajectories.json").read_text())
Solver = Callable[[float], np.ndarray]


def run(report: Report) -> None:
    """Time single solves, beside the peers and against their targets."""
    case = CASES[0]
    scenario = models.read_scenario(case["scenario"])
    model_id, times = scenario.model.id, scenario.times
    reference = np.array([*case["series"].values()]).T

    def error(states: np.ndarray) -> float:
        return np.abs(states - reference).max() / reference[0].sum()

    def ours() -> np.ndarray:
        return models.simulate(model_id, times=times).states

    # The reference has nine digits, so no error below 1e-9 of the population can be told apart.
    accuracy = max(error(ours()), 1e-9)
    tasks = {"EpiDial": ours}
    for name, peer in {
        "solve_ivp(LSODA)": _lsoda(scenario),
        "libRoadRunner": _cvode(scenario),
    }.items():
        for label, allowed in ((name, accuracy), (f"{name}, only to 1e-5", 1e-5)):
            tolerances = 10 ** -np.arange(3, 13, 0.25)
            loosest = next(each for each in tolerances if error(peer(each)) <= allowed)
            tasks[label] = partial(peer, loosest)
    took = milliseconds(tasks)
    for name, task in tasks.items():
        report.figure(f"{case['case']}: {name}", took[name], "ms", f"error {error(task()):.1e}")
    report.at_least(
        "times as fast as solve_ivp(LSODA)", took["solve_ivp(LSODA)"] / took["EpiDial"], 10
    )
    report.at_least("times as fast as libRoadRunner", took["libRoadRunner"] / took["EpiDial"], 1)

    for case in CASES:
        if case["scenario"]["times"][-1] == 36500:
            century = partial(
                models.simulate, model_id, case["scenario"]["parameters"], horizon=36500
            )
            report.at_most(case["case"], milliseconds({"": century}, 10)[""], 25, "ms")
    others = {
        "a default solve with its times picked, R0, effective R and notes": lambda: models.simulate(
            model_id
        ).to_dict(),
        "a stiff solve (ν = 1e6)": partial(models.simulate, model_id, {"nu": 1e6}),
    }
    for name, value in milliseconds(others, 5).items():
        report.figure(name, value, "ms")


def _lsoda(scenario: models.Scenario) -> Solver:
    equations = partial(
        by_hand.EQUATIONS[scenario.model.id], SimpleNamespace(**scenario.parameters)
    )
    span, start = (0, scenario.horizon), scenario.initial_state

    def solve(tolerance: float) -> np.ndarray:
        settings = {"t_eval": scenario.times, "rtol": tolerance, "atol": tolerance}
        return solve_ivp(lambda _time, y: equations(*y), span, start, "LSODA", **settings).y.T

    return solve


def _cvode(scenario: models.Scenario) -> Solver:
    """libRoadRunner with the model already compiled, which is not timed."""
    document = libsbml.SBMLDocument(3, 2)
    sbml = document.createModel()
    for name, value in (scenario.parameters | scenario.initial).items():
        parameter = sbml.createParameter()
        parameter.setId(name)
        parameter.setValue(value)
        parameter.setConstant(name in scenario.parameters)
    for name, side in scenario.model.equations.items():
        rule = sbml.createRateRule()
        rule.setVariable(name)
        rule.setMath(libsbml.parseL3Formula(side))
    runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
    runner.timeCourseSelections = scenario.model.compartments
    in_use = None

    def solve(tolerance: float) -> np.ndarray:
        nonlocal in_use
        if tolerance != in_use:
            runner.integrator.relative_tolerance = runner.integrator.absolute_tolerance = tolerance
            in_use = tolerance
        runner.reset()
        return np.asarray(runner.simulate(0, scenario.horizon, len(scenario.times)))

    return solve
