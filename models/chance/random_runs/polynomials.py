"""Rates multiplied out, so that two of them can be compared however each is written."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import reduce

from ...base.time_limit import check_time
from ...expressions.graph import Graph, Node
from ...kernel import tape as op

#: Factors with their powers, in order. A factor is a name, or a part that is not multiplied out.
Monomial = tuple[tuple[Node, int], ...]
Polynomial = dict[Monomial, float]

_MOST_MONOMIALS = 2000
_HIGHEST_POWER = 4


def monomial_product(a: Monomial, b: Monomial, power: int = 1) -> Monomial:
    """The first, times a power of the second."""
    powers = dict(a)
    for factor, own in b:
        powers[factor] = powers.get(factor, 0) + power * own
    return tuple(sorted(each for each in powers.items() if each[1]))


def divides(a: Monomial, b: Monomial) -> bool:
    """Whether the second holds every factor of the first, on the same side of the line."""
    powers = dict(b)
    return all(powers.get(factor, 0) / own >= 1 for factor, own in a)


def collect_terms(terms: Iterable[tuple[Monomial, float]]) -> Polynomial:
    """Like terms collected, without those that cancel."""
    sums: Polynomial = defaultdict(float)
    sizes: Polynomial = defaultdict(float)
    for monomial, number in terms:
        sums[monomial] += number
        sizes[monomial] += abs(number)
    return {each: number for each, number in sums.items() if abs(number) > 1e-9 * sizes[each]}


def difference(a: Polynomial, b: Polynomial) -> Polynomial:
    """The first polynomial less the second."""
    return collect_terms([*a.items(), *((monomial, -number) for monomial, number in b.items())])


def multiplied(a: Polynomial, b: Polynomial) -> Polynomial:
    """The product of two polynomials, multiplied out."""
    return collect_terms(
        (monomial_product(u, v), x * y) for u, x in a.items() for v, y in b.items()
    )


def as_node(graph: Graph, polynomial: Polynomial) -> Node:
    """Add a polynomial to the graph, and give the node of its value."""

    def term(monomial: Monomial, number: float) -> Node:
        node = graph.constant(number)
        for factor, power in sorted(monomial, key=lambda each: -each[1]):
            for _each in range(abs(power)):
                node = graph.apply("*" if power > 0 else "/", node, factor)
        return node

    return graph.sum(term(*each) for each in polynomial.items())


class Expansion:
    """Multiplies a graph's nodes out into polynomials.

    `same` says which nodes stand for others, as linked parameters do.

    With `keeps_numbers`, a number is a factor like any name: 0.1 I is then no share of 0.2 I.
    """

    def __init__(self, graph: Graph, same: Mapping[Node, Node], *, keeps_numbers: bool) -> None:
        self.graph, self._same, self._keeps_numbers = graph, same, keeps_numbers
        self._known: dict[Node, Polynomial] = {
            each: {((each, 1),): 1.0} for each in (*graph.inputs, *graph.state)
        }
        self._numbers: dict[Node, float] = {}
        self._factors: dict[object, Node] = {}

    def __call__(self, node: Node) -> Polynomial:
        """The polynomial of one node."""
        for each in self.graph.needed([node]):
            if each not in self._known:
                check_time()
                self._known[each] = self._expand(each)
        return self._operand(node)

    def _operand(self, node: Node) -> Polynomial:
        if node not in self._known:
            tape = self.graph.tape([node])
            number = self._numbers[node] = float(tape.registers[tape.outputs[0]])
            is_kept = self._keeps_numbers and number not in (0, 1)
            self._known[node] = {((node, 1),): 1.0} if is_kept else collect_terms([((), number)])
        return self._known[node]

    def _expand(self, node: Node) -> Polynomial:
        if node in self._same:
            return self._operand(self._same[node])
        operation, left, right, other = self.graph.parts(node)
        a, b = self._operand(left), self._operand(right)
        if operation == op.ADD:
            return collect_terms([*a.items(), *b.items()])
        if operation == op.SUBTRACT:
            return difference(a, b)
        if operation == op.MULTIPLY and len(a) * len(b) <= _MOST_MONOMIALS:
            return multiplied(a, b)
        if operation == op.DIVIDE:
            [(monomial, number)] = (b if len(b) == 1 else self._whole(right, _key(b))).items()
            return multiplied(a, {monomial_product((), monomial, -1): 1 / number})
        power = self._numbers.get(right, 0.0)
        if operation == op.POWER and len(a) == 1 and power in range(2, _HIGHEST_POWER + 1):
            return reduce(multiplied, [a] * int(power))
        is_symmetric = operation in (op.MIN, op.MAX, op.MULTIPLY)
        operands = frozenset([_key(a), _key(b)]) if is_symmetric else (_key(a), _key(b))
        return self._whole(node, (operation, operands, other))

    def _whole(self, node: Node, key: object) -> Polynomial:
        """As one factor, which is the same for all nodes that have this key."""
        return {((self._factors.setdefault(key, node), 1),): 1.0}


def _key(polynomial: Polynomial) -> frozenset[tuple[Monomial, str]]:
    return frozenset((monomial, f"{number:.12g}") for monomial, number in polynomial.items())
