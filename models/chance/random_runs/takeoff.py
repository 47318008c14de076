"""When an outbreak has taken off: among everyone, or in a group that sustains it on its own.

Among n susceptibles, outbreaks at R = 1 reach about n to the power 2/3. Those that die out early
stay below that whatever R is, and those that take off pass it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.time_limit import check_time
from ...kernel.tape import evaluate
from ...r0.next_generation import effective_numbers
from ...scenario.scenario import Scenario
from .network import Network

# A group has a line of its own only where that is well below everyone's.
_WELL_BELOW = 0.75
# Stands in for the susceptibles where nothing limits them.
_UNLIMITED = 1e6
_SIZES = np.unique(np.geomspace(1, 1e15, 4000).round())


class Group(NamedTuple):
    """A part of the population that can sustain an outbreak on its own.

    It has an outbreak at `line` of these events. People then have about so many `infections`.
    """

    events: tuple[int, ...]
    line: int
    infections: int


class Takeoff(NamedTuple):
    """A run has taken off at `line` infections in all, or when one of the `groups` has."""

    line: int
    groups: list[Group]
    #: Whether a few cases among the starting population would grow, at some time.
    is_possible: bool


def find_takeoff(scenario: Scenario, network: Network, start: Floats) -> Takeoff:
    """The numbers of infections from which a run counts as a major outbreak."""
    with np.errstate(all="ignore"):
        branching = _Branching(scenario, network, start)
        line = _outbreak_size(branching.susceptibles())
        everyone = np.arange(branching.infections.size)
        if not branching.spectral_radius(everyone) > 1:
            return Takeoff(line, [], is_possible=False)
        found = {branching.group_around(int(each)) for each in everyone}
    groups = sorted(each for each in found if each and each.infections < _WELL_BELOW * line)
    return Takeoff(line, groups, is_possible=True)


def _outbreak_size(susceptibles: float) -> int:
    return max(math.ceil(susceptibles ** (2 / 3) - 1e-9), 2)


class _Branching:
    """The branching process of the first cases, at the time that suits them best.

    Each event of infection is one kind of case.
    """

    def __init__(self, scenario: Scenario, network: Network, start: Floats) -> None:
        model, self._ends, self._tape = scenario.model, network.ends, network.tape
        inputs = scenario.schedule.inputs_at(scenario.schedule.probe_times)
        numbers = np.nan_to_num(effective_numbers(model, inputs, start[None]))
        self._inputs, self._is_infected = inputs[[numbers.argmax()]], model.is_infected
        self._healthy = start * ~model.is_infected
        self.infections = np.flatnonzero([each.is_infection for each in network.events])
        sources, targets = self._ends.sources[self.infections], self._ends.targets[self.infections]
        #: For each kind: where its susceptibles are, and how many.
        self._pools = np.where(sources < start.size, sources, -1 - targets)
        self._sizes = np.array([*map(self._pool_size, self.infections.tolist())])
        self._is_counted = self._ends.is_infection[self.infections]
        self._offspring = self._next_generation(1e-6 / scenario.horizon)

    def susceptibles(self) -> float:
        sizes = dict(zip(self._pools[self._is_counted], self._sizes[self._is_counted], strict=True))
        limited = [size for size in sizes.values() if size < math.inf]
        return float(sum(limited)) if limited else _UNLIMITED

    def spectral_radius(self, kinds: Integers) -> float:
        return float(
            np.abs(np.linalg.eigvals(self._offspring[np.ix_(kinds, kinds)])).max(initial=0)
        )

    def group_around(self, first: int) -> Group | None:
        """Add the kinds that are most closely linked to one, until together they sustain spread."""
        kinds, offspring = np.array([first]), self._offspring
        while self.spectral_radius(kinds) <= 1 and kinds.size < len(offspring):
            check_time()
            onward, back = offspring[:, kinds].sum(axis=1), offspring[kinds].sum(axis=0)
            others = np.setdiff1d(np.arange(len(offspring)), kinds)
            order = np.lexsort((-(onward + back)[others], -(onward * back)[others]))
            kinds = np.union1d(kinds, others[order[: kinds.size // 4 + 1]])
        matrix = offspring[np.ix_(kinds, kinds)]
        cases = _leading_eigenvector(matrix)
        elasticities = cases * _leading_eigenvector(matrix.T)
        is_needed = elasticities > 1e-9 * elasticities.sum()
        if not is_needed.any():
            return None
        kinds = kinds[is_needed]
        cases, elasticities = (
            each[is_needed] / each[is_needed].sum() for each in (cases, elasticities)
        )
        # Each infection lowers R by this share, as it does among 1 / depletion equal susceptibles.
        same_pool = self._pools[kinds] == self._pools[kinds, None]
        depletion = elasticities @ (same_pool @ cases / np.maximum(self._sizes[kinds], 1))
        line = _outbreak_size(1 / depletion if depletion else _UNLIMITED)
        among_people = (offspring[:, kinds] @ cases)[self._is_counted].sum() / self.spectral_radius(
            kinds
        )
        events = tuple(self.infections[kinds].tolist())
        return Group(events, line, max(round(line * among_people), 2))

    def _rates(self, states: Floats) -> Floats:
        return evaluate(self._tape, self._inputs, states)[:, : self._ends.sources.size]

    def _pool_size(self, event: int) -> float:
        """Without a source, as in β I (N - I) / N, it is the number of cases that ends the flow."""
        source, target = self._ends.sources[event], self._ends.targets[event]
        if source < self._healthy.size:
            return float(self._healthy[source])
        states = np.tile(self._healthy + 1e-6 * self._is_infected, (_SIZES.size, 1))
        states[:, target] = _SIZES
        rates = self._rates(states)[:, event]
        return float(_SIZES[(rates <= 0).argmax()]) if rates[0] > 0 >= rates.min() else math.inf

    def _next_generation(self, leak: float) -> Floats:
        """[i, j] is how many cases of kind i one of kind j brings about."""
        infected, ends = np.flatnonzero(self._is_infected), self._ends
        one_case = self._healthy + np.eye(self._healthy.size)[infected]
        per_case = np.nan_to_num(
            self._rates(one_case) - self._rates(self._healthy[None]), posinf=0, neginf=0
        ).T
        arrives, leaves = (
            1.0 * (each == infected[:, None]) for each in (ends.targets, ends.sources)
        )
        entries = arrives[:, self.infections].copy()
        arrives[:, self.infections] = 0
        turnover = (leaves - arrives) @ per_case + leak * np.eye(infected.size)
        time_spent = np.linalg.pinv(turnover) @ entries
        # Cases that multiply without any infection, as bacteria may, come out negative.
        offspring: Floats = np.abs(np.maximum(per_case[self.infections], 0) @ time_spent)
        return np.nan_to_num(offspring, posinf=0)


def _leading_eigenvector(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eig(matrix)
    vector: Floats = np.abs(vectors[:, values.real.argmax()])
    return vector
