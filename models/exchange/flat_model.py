"""A scenario flattened to constants and formulas, and the warnings that an export carries."""

import math
from dataclasses import dataclass

from ..base.errors import SolverError
from ..base.language import _
from ..expressions.tree import Tree
from ..scenario.scenario import Scenario
from ..simulation.result import simulate


@dataclass(frozen=True)
class FlatModel:
    """A scenario's parameters and terms as plain formulas, for each export to write out."""

    constants: dict[str, float]
    #: Terms and moving parameters, each after those that it uses. Each has a formula by the time
    #: from which that holds; the first time is 0.
    formulas: dict[str, dict[float, Tree]]

    @classmethod
    def of(cls, scenario: Scenario) -> "FlatModel":
        """Flatten a scenario. Its campaigns become piecewise formulas of time."""
        model = scenario.model
        constants, formulas = {}, {}
        for name in (each for each in model.structure.defaults if each in model.parameters):
            pieces = scenario.schedule.formulas(name)
            if len(pieces) == 1 and isinstance(pieces[0], float):
                constants[name] = pieces[0]
            else:
                formulas[name] = pieces
        terms = {name: {0.0: term.tree} for name, term in model.structure.terms.items()}
        return cls(constants, formulas | terms)

    @property
    def corners(self) -> list[float]:
        """The times at which a campaign changes course, also beyond the horizon."""
        return sorted({time for pieces in self.formulas.values() for time in pieces if time})


def trough_warning(scenario: Scenario, deepest: float) -> str:
    """A warning if a wave returns from a prevalence of `deepest` or less; else empty."""
    try:
        trough = simulate(scenario).trough
    except SolverError:
        return ""
    if trough is None or trough.log10_infected > math.log10(deepest):
        return ""
    return _(
        "The infected fall to about {size} and return. Other solvers lose so small a number, and "
        "their later waves will be wrong.",
        size=f"1e{round(trough.log10_infected)}",
    )


def step_warning(scenario: Scenario) -> str:
    """A warning if a rate changes with time, since SBML cannot limit a step; else empty."""
    schedule = scenario.schedule
    if not scenario.model.depends_on_time:
        return ""
    return _(
        "A rate changes with time, and other solvers may step over a short pulse in it. Set your "
        "solver's longest step to {step} or less.",
        step=f"{schedule.pulses.steps.min(initial=schedule.longest_step):.2g}",
    )
