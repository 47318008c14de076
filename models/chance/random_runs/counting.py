"""Which flows a counter counts, and how much each of their events adds to it.

The counter's rate is written as a sum of multiples of the flows' rates. Of all such sums, linear
programming finds the plainest: whole flows before parts of one, and few further factors.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.time_limit import check_time
from ...expressions.graph import Node
from .polynomials import (
    Expansion,
    Monomial,
    Polynomial,
    as_node,
    collect_terms,
    difference,
    divides,
    monomial_product,
    multiplied,
)

_COST_OF_A_PART, _COST_OF_NO_FLOW = 1e2, 1e4
_MOST_MULTIPLES = 20_000


class Count(NamedTuple):
    """What one event of each flow adds on average, and the rate that follows none of them."""

    weights: dict[int, Node]
    apart: Node


class _Multiple(NamedTuple):
    """A factor times a flow's rate, or times just one `part` of that."""

    flow: int
    factor: Monomial
    part: Monomial | None


def match_count(
    rate: Node,
    flows: Sequence[Node],
    expansions: Sequence[Expansion],
    is_share: Callable[[Node], bool],
) -> Count:
    """Write a counter's rate as multiples of the flows' rates.

    It gives the first match that leaves nothing apart, or else the first of all.
    """
    graph, found = expansions[0].graph, []
    for takes_parts in (True, False):
        for expand in expansions:
            wanted, rates = expand(rate), [expand(each) for each in flows]
            terms = _multiples(wanted, rates, {*graph.state}, takes_parts)
            amounts = _plainest(wanted, terms)
            weights: dict[int, Node] = defaultdict(lambda: graph.zero)
            parts: dict[int, Node] = defaultdict(lambda: graph.zero)
            for each, amount in amounts.items():
                own = {each.factor: amount} if each.part is None else _scaled(terms[each], amount)
                sums = weights if each.part is None else parts
                sums[each.flow] = graph.sum([sums[each.flow], as_node(graph, own)])
            shares = {flow: graph.apply("/", part, flows[flow]) for flow, part in parts.items()}
            if not all(map(is_share, shares.values())):
                continue
            for flow, share in shares.items():
                weights[flow] = graph.sum([weights[flow], share])
            matched = collect_terms(
                term
                for each, size in amounts.items()
                for term in _scaled(terms[each], size).items()
            )
            left = difference(wanted, matched)
            found.append(Count(dict(weights), as_node(graph, left) if amounts else rate))
            if not left:
                return found[-1]
    return found[0]


def _scaled(polynomial: Polynomial, number: float) -> Polynomial:
    return multiplied(polynomial, {(): number})


def _multiples(
    wanted: Polynomial, rates: Sequence[Polynomial], state: set[Node], takes_parts: bool
) -> dict[_Multiple, Polynomial]:
    """Those that share a monomial with the counter's rate, or can cancel one of theirs."""

    def compartments(monomial: Monomial) -> Monomial:
        return tuple(each for each in monomial if each[0] in state)

    alike = defaultdict(list)
    for flow, rate in enumerate(rates):
        for monomial in rate:
            alike[compartments(monomial)].append((flow, monomial))
    found: dict[_Multiple, Polynomial] = {}
    for is_wanted in (True, False):
        sought = wanted if is_wanted else {each: 0.0 for terms in found.values() for each in terms}
        for monomial in sought:
            check_time()
            for flow, own in alike[compartments(monomial)]:
                if not divides(own, monomial) or len(found) > _MOST_MULTIPLES:
                    continue
                whole = _Multiple(flow, monomial_product(monomial, own, -1), None)
                if whole not in found:
                    found[whole] = multiplied(rates[flow], {whole.factor: 1.0})
                if takes_parts and is_wanted and len(rates[flow]) > 1:
                    found[whole._replace(part=own)] = {monomial: rates[flow][own]}
    return found


def _plainest(wanted: Polynomial, terms: dict[_Multiple, Polynomial]) -> dict[_Multiple, float]:
    """How much of each multiple to take, from -1 to 1."""
    from scipy import optimize, sparse  # slow to import

    if not terms:
        return {}
    sizes: Polynomial = defaultdict(float)
    for each in (wanted, *terms.values()):
        for monomial, number in each.items():
            sizes[monomial] = max(sizes[monomial], abs(number))
    if not np.isfinite([*sizes.values()]).all():
        return {}
    row = {monomial: index for index, monomial in enumerate(sizes)}
    matrix = sparse.lil_array((len(row), len(terms) + len(row)))
    matrix.setdiag(1, len(terms))
    for column, each in enumerate(terms.values()):
        for monomial, number in each.items():
            matrix[row[monomial], column] = number / sizes[monomial]
    costs = [(1 if each.part is None else _COST_OF_A_PART) + len(each.factor) for each in terms]
    cost = np.append(costs, np.full(len(row), _COST_OF_NO_FLOW))
    solved = optimize.linprog(
        np.append(cost, 1.5 * cost),
        A_eq=sparse.hstack([matrix, -matrix]),
        b_eq=[wanted.get(monomial, 0) / size for monomial, size in sizes.items()],
        bounds=(0, 1),
    )
    if not solved.success:
        return {}
    amounts = (solved.x[: cost.size] - solved.x[cost.size :]).tolist()
    return {each: size for each, size in zip(terms, amounts, strict=False) if abs(size) > 1e-12}
