"""What the shape of a scenario's flows settles before any equilibrium is sought."""

from functools import cached_property

import numpy as np

from .kernel.tape import evaluate
from .probes import unremarkable
from .scenario import Scenario


class FlowShape:
    """Found by trying the rates at three unremarkable states: two, and their mean."""

    def __init__(self, scenario: Scenario) -> None:
        self._model = model = scenario.model
        size = len(model.compartments)
        ends = unremarkable(2, size)
        self._states = (
            np.vstack([ends, ends.mean(axis=0)])
            * min(sum(scenario.initial.values()) or 1, 1e100)
            / size
        )
        self._rates = evaluate(model.tapes.rates, scenario.inputs[None], self._states)
        # The world outside is one more place, after the compartments.
        place = {name: index for index, name in enumerate([*model.compartments, None])}
        flows = model.definition.flows
        self._sources = np.array([place[flow.source] for flow in flows])
        self._targets = np.array([place[flow.target] for flow in flows])
        self._is_infection = np.array([flow.infection for flow in flows])
        self._is_active = (self._rates != 0).any(axis=0)

    @cached_property
    def closed(self) -> list[bool]:
        """For each population, whether its size is fixed: no births or deaths, or equal ones."""
        names, outside = self._model.compartments, len(self._model.compartments)

        def keeps_its_size(population: list[str]) -> bool:
            inside = np.isin([*names, ""], population)
            births = self._rates[:, (self._sources == outside) & inside[self._targets]].sum(axis=1)
            deaths = self._rates[:, (self._targets == outside) & inside[self._sources]].sum(axis=1)
            return bool((np.abs(births - deaths) <= 1e-14 * deaths).all())

        return [keeps_its_size(each) for each in self._model.structure.populations]

    @cached_property
    def _reaches(self) -> np.ndarray:
        """[i, j] says whether people can get from i to j."""
        reaches = np.eye(len(self._model.compartments) + 1, dtype=bool)
        reaches[self._sources[self._is_active], self._targets[self._is_active]] = True
        for _doubling in range(len(reaches).bit_length()):
            reaches = reaches @ reaches
        return reaches

    @property
    def traps_cases(self) -> bool:
        """Whether some of the infected stay infected for ever."""
        infected = np.append(self._model.is_infected, False)
        return not self._reaches[infected][:, ~infected].any(axis=1).all()

    @property
    def renews_infection(self) -> bool:
        """Whether those whom an infection takes are replaced, with nobody piling up on the way."""
        reaches = self._reaches
        infections = self._is_infection & self._is_active
        return any(
            reaches[target, source] and reaches[reaches[target], target].all()
            for source, target in zip(
                self._sources[infections], self._targets[infections], strict=True
            )
        )

    @property
    def has_one_force(self) -> bool:
        """Whether all infections are multiples of one force, and every other flow is linear.

        Each size of that force then has one steady state, so all endemic states lie on one curve.
        """
        others = self._rates[:, ~self._is_infection]
        infections = self._is_infection & self._is_active
        heads = np.column_stack([self._states, np.ones(3)])[:, self._sources[infections]]
        forces = self._rates[:, infections] / heads
        ratios = forces / forces[:, :1]
        is_linear = np.abs(others[0] + others[1] - 2 * others[2]) <= 1e-12 * np.abs(others[2])
        return bool(
            is_linear.all() and (np.abs(ratios - ratios[0]) <= 1e-12 * np.abs(ratios)).all()
        )


def is_closed(scenario: Scenario) -> bool:
    """Whether the population's total never changes."""
    return all(FlowShape(scenario).closed)
