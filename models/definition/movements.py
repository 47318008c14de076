"""Joining the two halves of a flow: a loss from S, and the same gain by I, are S → I."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from ..expressions.summands import Expander, Summand, added_up
from ..expressions.tree import Expression
from .net_flows import OneWay
from .schema import Definition

#: A summand, after the place of its flow.
_Part = tuple[int, Summand]

# Matching takes the square of this. Nobody writes so large a model equation by equation.
_MOST_PARTS = 400


def joined_flows(
    flows: list[OneWay],
    definition: Definition,
    terms: Mapping[str, Expression],
    living: Collection[str],
) -> list[OneWay]:
    """The flows, with what leaves for the outside led straight to where it comes back in."""
    expander, kinds = Expander(terms, definition.compartments, fully=True), definition.compartments
    parts = [
        (place, summand)
        for place, (flow, rate, _written) in enumerate(flows)
        if not (flow.source and flow.target) and (flow.source or flow.target) in living
        for summand in expander.summands(rate)
    ]
    joined, touched = [], set()
    for source in living if len(parts) <= _MOST_PARTS else ():
        for losses in _families([each for each in parts if flows[each[0]].flow.source == source]):
            first = losses[0][1]
            gains = [
                (place, summand)
                for place, summand in parts
                if (target := flows[place].flow.target) not in (None, source)
                and kinds[target or ""].vector == kinds[source].vector
                and first.symbolic_factors <= summand.symbolic_factors
            ]
            if source not in expander.vanishes_with(first.magnitude):
                continue
            gains = _balancing(losses, gains)
            for place, own in _by_flow(gains).items():
                is_death = flows[losses[0][0]].flow.disease_death
                flow = flows[place].flow.model_copy(
                    update={"source": source, "disease_death": is_death}
                )
                joined.append(OneWay(flow, added_up(own), flows[place].written))
            for part in (*losses, *gains) if gains else ():
                parts.remove(part)
                touched.add(part[0])
    left = _by_flow(parts)
    return joined + [
        each._replace(rate=added_up(left[place])) if place in touched else each
        for place, each in enumerate(flows)
        if place not in touched or place in left
    ]


def _families(losses: list[_Part]) -> Iterator[list[_Part]]:
    """Each loss with its corrections, such as β S I with -c β S I. The loss itself comes first."""
    waiting = sorted(losses, key=lambda each: each[1].symbolic_factors.total())
    while waiting:
        symbolic_factors = waiting[0][1].symbolic_factors
        yield [each for each in waiting if symbolic_factors <= each[1].symbolic_factors]
        waiting = [each for each in waiting if not symbolic_factors <= each[1].symbolic_factors]


def _balancing(losses: list[_Part], gains: list[_Part]) -> list[_Part]:
    """The gains that add up to just those losses: all, those of one flow, or none."""
    singly = [[each for each in gains if each[0] == place] for place in _by_flow(gains)]
    for chosen in (gains, *singly):
        net: dict[object, list[float]] = defaultdict(list)
        for side, parts in ((1, chosen), (-1, losses)):
            for _place, summand in parts:
                net[frozenset(summand.symbolic_factors.items())].append(side * summand.coefficient)
        if all(abs(sum(each)) <= 1e-14 * max(each) < math.inf for each in net.values()):
            return chosen
    return []


def _by_flow(parts: list[_Part]) -> dict[int, list[Summand]]:
    found = defaultdict(list)
    for place, summand in parts:
        found[place].append(summand)
    return found
