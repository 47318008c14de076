"""A first choice of what to estimate, and counts to try it on."""

import math

import numpy as np

from ..base.errors import InputError
from ..base.language import _
from ..base.whole_numbers import checked_whole
from ..model.model import Model
from ..scenario.scenario import Scenario
from ..simulation.result import simulate
from .estimation import MAX_FIT_SEED
from .likelihood.counts import summed_compartments
from .likelihood.transmission import recovery_parameters, transmission_parameters
from .likelihood.unknowns import REPORTING

_PERIODS = 40


def suggested_estimates(model: Model, observes: str) -> list[str]:
    """Keys that counts of this kind can usually settle, as a first `estimate` for `fit`.

    They are transmission, the cases at the start, and one more. Prevalence shows how long illness
    lasts. Incidence hardly does, but in a population of known size it shows the share reported.
    """
    is_incidence = summed_compartments(model, observes) is None
    structure = model.structure
    # One series cannot tell how the first cases were split among several compartments.
    cases = [f"initial.{name}" for name in structure.infectious if len(structure.infectious) == 1]
    # Seasons have a strength and a date.
    spreading = transmission_parameters(model)[: 3 if model.depends_on_time else 1]
    if not is_incidence:
        return [*spreading, *recovery_parameters(model)[:1], *cases]
    return [*spreading, *cases, *([REPORTING] if model.definition.population else [])]


def example_counts(scenario: Scenario, seed: int = 0) -> tuple[list[float], list[float]]:
    """Times and simulated incidence to try `fit` on, with every case reported.

    People are Poisson counts. A model with no unit of persons gets 5% of noise.
    """
    random = np.random.default_rng(checked_whole(seed, "seed", 0, MAX_FIT_SEED))
    result = simulate(scenario.with_values({"horizon": scenario.horizon}))
    total = result.infections[-1]
    end = result.time[np.searchsorted(result.infections, 0.995 * total)] or scenario.horizon
    period = _round_period(end / _PERIODS)
    time = np.array([float(f"{period * (n + 1):.12g}") for n in range(math.ceil(end / period))])
    solved = simulate(scenario.with_values({"horizon": time[-1]})).at(time)
    expected = np.diff(solved.infections, prepend=0)
    if scenario.model.counts_people and expected.max() < 1e15:
        values = random.poisson(expected).astype(float).tolist()
    else:
        values = [float(f"{each:.3g}") for each in expected * random.lognormal(0, 0.05, time.size)]
    if not any(values):
        message = _(
            "This scenario has too few infections to make an example from. Raise transmission "
            "or the cases at the start."
        )
        raise InputError("no_outbreak", None, message)
    return time.tolist(), values


def _round_period(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10, 20) if each * power >= least)
