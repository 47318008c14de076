"""The analysis of each model. Each run has new values, so none is answered from a cache."""

from collections.abc import Callable
from itertools import count

import models
from models import Scenario

from .report import Report, milliseconds


def run(report: Report) -> None:
    models.warm_up()
    scenarios = {model.id: Scenario(model) for model in models.list_models()}
    scenarios["backward bifurcation"] = Scenario.from_preset(
        "hbv-education", "backward-bifurcation"
    )
    for name, scenario in scenarios.items():
        analysis, surface, *diagrams = _timed(scenario)
        report.at_most(f"{name}: analyse", analysis, 50, "ms")
        report.at_most(f"{name}: the slowest bifurcation diagram", max(diagrams), 300, "ms")
        report.at_most(f"{name}: a 100×100 surface", surface, 100, "ms")


def _timed(scenario: Scenario) -> list[float]:
    model, runs = scenario.model, count(1)
    x, y = model.parameters[:2]
    xs, ys = (model.quantities[key].spread(model.quantities[key].slider, 100) for key in (x, y))

    def fresh() -> Scenario:
        return scenario.with_values({"horizon": next(runs)})

    tasks: dict[str, Callable[[], object]] = {
        "an analysis": lambda: models.analyse(fresh()).to_dict(),
        "a surface": lambda: models.r0_surface(fresh(), x, xs, y, ys),
    }
    tasks |= {key: lambda key=key: models.bifurcation(fresh(), key) for key in model.parameters}
    return [*milliseconds(tasks, 2).values()]
