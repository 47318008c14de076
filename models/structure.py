"""What a model file means: its expressions, checked against each other and put in order."""

import keyword
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from .definition import Definition
from .errors import ModelError, choices, quote
from .expressions import Expression, parse_expression
from .language import _

RESERVED_IDS = frozenset({"v", "model", "horizon", "lang", "view", "t"})


@dataclass(frozen=True)
class Structure:
    """A model's parsed expressions. In each mapping, an entry follows those that it uses."""

    definition: Definition
    defaults: dict[str, Expression]
    terms: dict[str, Expression]
    rates: list[Expression]
    infected: list[str]
    infectious: list[str]
    uninfected: list[str]

    @cached_property
    def linked(self) -> set[str]:
        """The parameters and compartments whose default is an expression."""
        written = {name: each.default for name, each in self.definition.parameters.items()}
        written |= {name: each.initial for name, each in self.definition.compartments.items()}
        return {name for name, default in written.items() if isinstance(default, str)}

    @cached_property
    def linked_parameters(self) -> list[str]:
        return [name for name in self.definition.parameters if name in self.linked]

    @cached_property
    def entries(self) -> list[str]:
        """The compartments in which new infections arrive."""
        targets = {flow.target for flow in self.definition.flows if flow.infection}
        return [name for name in self.infected if name in targets]

    def infection_sources(self, compartment: str) -> list[str]:
        """Where the people of an infected compartment were before they were infected."""
        flows = self.definition.flows
        sources: set[str | None] = set()
        seen: set[str] = set()
        upstream = {compartment}
        while upstream:
            name = upstream.pop()
            seen.add(name)
            inflows = [flow for flow in flows if flow.target == name]
            if direct := {flow.source for flow in inflows if flow.infection} & {*self.uninfected}:
                sources |= direct
            else:
                upstream |= {flow.source for flow in inflows if flow.source in self.infected} - seen
        return [name for name in self.uninfected if name in sources]


def build_structure(definition: Definition) -> Structure:
    _check_ids(definition)
    _check_flows(definition)
    parameters, compartments = definition.parameters, definition.compartments
    values = [*parameters, *compartments]
    everything = [*values, *definition.terms]
    defaults = {
        name: _parse(parameter.default, f"parameters.{name}.default", parameters)
        for name, parameter in parameters.items()
    } | {
        name: _parse(compartment.initial, f"compartments.{name}.initial", values)
        for name, compartment in compartments.items()
    }
    terms = {
        name: _parse(text, f"terms.{name}", everything) for name, text in definition.terms.items()
    }
    return Structure(
        definition,
        defaults=_in_order(defaults),
        terms=_in_order(terms),
        rates=[
            _parse(flow.rate, f"flows.{index}.rate", everything)
            for index, flow in enumerate(definition.flows)
        ],
        infected=[name for name, each in compartments.items() if each.role],
        infectious=[name for name, each in compartments.items() if each.role == "infectious"],
        uninfected=[name for name, each in compartments.items() if not each.role],
    )


def _check_ids(definition: Definition) -> None:
    seen: set[str] = set()
    for table in ("compartments", "parameters", "terms"):
        for name in getattr(definition, table):
            if name in RESERVED_IDS or keyword.iskeyword(name):
                message = _("The id {name} is reserved. Choose another.", name=name)
                raise ModelError(f"{table}.{name}", message)
            if name in seen:
                message = _("The id {name} is used twice. Rename one of them.", name=name)
                raise ModelError(f"{table}.{name}", message)
            seen.add(name)
    if definition.population is not None:
        _require_known(definition.population, definition.parameters, "population")


def _check_flows(definition: Definition) -> None:
    compartments = definition.compartments
    for index, flow in enumerate(definition.flows):
        place = f"flows.{index}"
        if flow.source == flow.target:
            raise ModelError(place, _("A flow needs a `from`, a `to`, or two that differ."))
        for end in filter(None, (flow.source, flow.target)):
            _require_known(end, compartments, place)
        if flow.infection and not (flow.target and compartments[flow.target].role):
            raise ModelError(place, _("An infection must lead to a compartment that has a role."))
    if not any(flow.infection for flow in definition.flows):
        raise ModelError("flows", _("No flow is an infection. Mark one with `infection = true`."))
    if not any(each.role == "infectious" for each in compartments.values()):
        raise ModelError("compartments", _("No compartment has the role `infectious`."))
    if all(each.role for each in compartments.values()):
        raise ModelError("compartments", _("Every compartment is infected. Add one with no role."))


def _parse(source: str | float, place: str, known: Collection[str]) -> Expression:
    expression = parse_expression(source, place)
    for name in sorted(expression.names):
        _require_known(name, known, place)
    return expression


def _require_known(name: str, known: Collection[str], place: str) -> None:
    if name not in known:
        message = _("{name} is not known in {place}.", name=quote(name), place=place)
        raise ModelError(place, f"{message} {choices(name, known)}")


def _in_order(expressions: Mapping[str, Expression]) -> dict[str, Expression]:
    uses = {name: sorted(each.names & expressions.keys()) for name, each in expressions.items()}
    try:
        return {name: expressions[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        loop = " → ".join(error.args[1])
        raise ModelError(None, _("These are defined by each other: {loop}.", loop=loop)) from None
