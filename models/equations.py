"""Everything that follows from a model's flows, as tapes for the kernel."""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from .definition import Flow
from .expressions import Expression
from .graph import Graph, Node
from .kernel.tape import Tape
from .structure import Structure


class Flows:
    """A model's flows in a graph of their own.

    The inputs are the parameters, then the initial values. An input of NaN follows its default
    expression, so one tape serves whichever values a user has set, derivatives included.
    Last comes a weight for each linked parameter, 0 unless given: so much of the default is added
    to the value, which is how a campaign fades back into a default that is itself moving.
    """

    def __init__(
        self, structure: Structure, *, without_infected: bool = False, extra_inputs: int = 0
    ) -> None:
        self.structure = structure
        definition = structure.definition
        names = [*definition.parameters, *definition.compartments]
        linked = structure.linked_parameters
        self.graph = graph = Graph(
            len(names) + extra_inputs + len(linked), len(definition.compartments)
        )
        self.extra_inputs = graph.inputs[len(names) : len(names) + extra_inputs]
        weights = dict(zip(linked, graph.inputs[len(names) + extra_inputs :], strict=True))
        self.values = dict(zip(names, graph.inputs, strict=False))
        for name, default in structure.defaults.items():
            if name in structure.linked:
                given, followed = self.values[name], self._node(default, self.values)
                own = given
                if name in weights:
                    blend = graph.sum([given, graph.apply("*", weights[name], followed)])
                    own = graph.where(graph.sum([], [weights[name]]), given, blend)
                self.values[name] = graph.where(given, own, followed)
        self.state = dict(zip(definition.compartments, graph.state, strict=True))
        scope = self.values | self.state
        if without_infected:
            scope |= dict.fromkeys(structure.infected, graph.zero)
        for name, term in structure.terms.items():
            scope[name] = self._node(term, scope)
        self.rates = [self._node(rate, scope) for rate in structure.rates]

    @property
    def _flows(self) -> Iterator[tuple[Flow, Node]]:
        return zip(self.structure.definition.flows, self.rates, strict=True)

    def multiply_infections(self, factor: Node) -> None:
        self.rates = [
            self.graph.apply("*", factor, rate) if flow.infection else rate
            for flow, rate in self._flows
        ]

    def gains_and_losses(self, name: str) -> list[Node]:
        """All that enters one compartment, and all that leaves it."""
        gains = [rate for flow, rate in self._flows if flow.target == name]
        losses = [rate for flow, rate in self._flows if flow.source == name]
        return [self.graph.sum(gains), self.graph.sum(losses)]

    def net_flow(self, into: Collection[str], *, infections: bool = True) -> Node:
        """Arrivals less departures for a set of compartments. Moves within it never enter."""
        arrivals = [
            rate
            for flow, rate in self._flows
            if flow.target in into
            and flow.source not in into
            and (infections or not flow.infection)
        ]
        departures = [
            rate
            for flow, rate in self._flows
            if flow.source in into
            and (flow.target not in into or (flow.infection and not infections))
        ]
        return self.graph.sum(arrivals, departures)

    def incidence(self, into: Collection[str]) -> Node:
        """New infections that arrive in these compartments."""
        return self.graph.sum(
            rate for flow, rate in self._flows if flow.infection and flow.target in into
        )

    def changes(self) -> list[Node]:
        """The right-hand sides of the differential equations."""
        return [self.net_flow([name]) for name in self.state]

    def matrix(
        self, rows: list[Node], columns: list[Node], *, hold_denominators: bool = False
    ) -> list[Node]:
        """Derivatives of the rows by the columns, row after row."""
        by_column = [
            self.graph.derivatives(rows, column, hold_denominators=hold_denominators)
            for column in columns
        ]
        return [entry for row in zip(*by_column, strict=True) for entry in row]

    def linearised(self, names: list[str], *, hold_denominators: bool = False) -> list[Node]:
        """Transfers per head among some compartments, then a row of their rates of exit."""
        rows = [self.net_flow([name], infections=False) for name in names]
        rows.append(self.graph.sum([], [self.net_flow(names, infections=False)]))
        columns = [self.state[name] for name in names]
        return self.matrix(rows, columns, hold_denominators=hold_denominators)

    def next_generation(self) -> list[Node]:
        """F's rows for the compartments of entry, then V as `linearised` gives it."""
        infected = self.structure.infected
        incidences = [self.incidence([name]) for name in self.structure.entries]
        columns = [self.state[name] for name in infected]
        return [
            *self.matrix(incidences, columns, hold_denominators=True),
            *self.linearised(infected, hold_denominators=True),
        ]

    def start_without_infection(self) -> list[Node]:
        """The initial state, with the infected moved back to where they were infected."""
        graph, initial = self.graph, self.values
        start = {name: initial[name] for name in self.structure.uninfected}
        for name in self.structure.infected:
            sources = self.structure.infection_sources(name)
            total = graph.sum(initial[source] for source in sources)
            for source in sources:
                share = graph.where(
                    graph.sum([], [total]),
                    graph.constant(1 / len(sources)),
                    graph.apply("/", initial[source], total),
                )
                start[source] = graph.sum([start[source], graph.apply("*", share, initial[name])])
        return [start.get(name, graph.zero) for name in self.state]

    def _node(self, expression: Expression, scope: Mapping[str, Node]) -> Node:
        return expression.fold(self.graph.constant, scope.__getitem__, self.graph.apply)


class Demography(NamedTuple):
    """The uninfected compartments on their own: net flows, then `Flows.linearised`."""

    tape: Tape
    is_linear: bool


class Equations:
    """A model's tapes, each derived when it is first needed."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._steady: dict[int, Tape] = {}

    @cached_property
    def values(self) -> Tape:
        """Every parameter and initial value, with linked ones worked out."""
        flows = Flows(self._structure)
        return flows.graph.tape([*flows.values.values()])

    @cached_property
    def rates(self) -> Tape:
        flows = Flows(self._structure)
        return flows.graph.tape(flows.rates)

    @cached_property
    def field(self) -> Tape:
        """What `kernel.field.Field` asks for."""
        flows, infected = Flows(self._structure), self._structure.infected
        totals = [flows.incidence(infected), flows.net_flow(infected)]
        return flows.graph.tape([*flows.changes(), *totals])

    @cached_property
    def jacobian(self) -> Tape:
        flows = Flows(self._structure)
        return flows.graph.tape(flows.matrix(flows.changes(), flows.graph.state))

    @cached_property
    def next_generation(self) -> Tape:
        flows = Flows(self._structure)
        return flows.graph.tape(flows.next_generation())

    @cached_property
    def start_without_infection(self) -> Tape:
        flows = Flows(self._structure)
        return flows.graph.tape(flows.start_without_infection())

    @cached_property
    def demography(self) -> Demography:
        flows, names = Flows(self._structure, without_infected=True), self._structure.uninfected
        linearised = flows.linearised(names)
        tape = flows.graph.tape([*(flows.net_flow([name]) for name in names), *linearised])
        return Demography(tape, is_linear=not any(map(flows.graph.reads_state, linearised)))

    @cached_property
    def gains_and_losses(self) -> Tape:
        flows = Flows(self._structure)
        return flows.graph.tape(
            [node for name in flows.state for node in flows.gains_and_losses(name)]
        )

    def steady(self, slot: int) -> Tape:
        """For each equation: its derivatives by the state and by one input, then itself.

        There are two further inputs. The first multiplies every infection flow. The second is 1
        for a closed population, to pick the equilibrium of the starting size from its line of them.
        """
        if slot not in self._steady:
            flows = Flows(self._structure, extra_inputs=2)
            graph = flows.graph
            factor, is_closed = flows.extra_inputs
            flows.multiply_infections(factor)
            changes = flows.changes()
            shortfall = graph.sum((flows.values[name] for name in flows.state), graph.state)
            first = [*flows.state].index(self._structure.uninfected[0])
            changes[first] = graph.sum([changes[first], graph.apply("*", is_closed, shortfall)])
            columns = [graph.derivatives(changes, by) for by in (*graph.state, graph.inputs[slot])]
            rows = zip(*columns, changes, strict=True)
            self._steady[slot] = graph.tape([node for row in rows for node in row])
        return self._steady[slot]
