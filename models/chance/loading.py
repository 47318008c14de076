"""Loading this package's kernels, without the slow imports that its results need."""

import numpy as np

from ..scenario.pulses import pulses_in
from ..scenario.scenario import Scenario
from .random_runs.events import RandomRuns
from .ranges.draws import Draws
from .ranges.ensemble import Ensemble
from .workers import Workers, no_progress


def load_kernels(scenario: Scenario) -> None:
    """Run each once. No thread outlives this, so the process may then fork."""
    workers, times = Workers(1, no_progress), np.array([scenario.horizon])
    ensemble = Ensemble(Draws(scenario, {}, 1))
    ensemble.solve(workers)
    ensemble.survey(0)
    schedule = scenario.schedule
    pulses_in(scenario.model, schedule.edges, *schedule.spans, scenario.horizon)
    curves = np.empty((1, 1, len(scenario.model.compartments) + 2))
    RandomRuns(scenario, times, 1, 0).run(slice(1), curves, workers)
