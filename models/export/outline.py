"""A scenario as plain formulas, which is what each export writes in its own way."""

from dataclasses import dataclass

from ..expressions import Tree
from ..scenario import Scenario


@dataclass(frozen=True)
class Outline:
    constants: dict[str, float]
    #: Terms and moving parameters, each after those that it uses. Each has a formula by the time
    #: from which that holds; the first time is 0.
    formulas: dict[str, dict[float, Tree]]

    @classmethod
    def of(cls, scenario: Scenario) -> "Outline":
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
