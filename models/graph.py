"""A graph of arithmetic that can be differentiated exactly and written to a tape.

Equal subexpressions are one node, so work grows with a model's text however its terms nest.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from .kernel.tape import ADD, DIVIDE, LOG, MULTIPLY, POWER, SUBTRACT, WHERE, Tape

Node = int

_LEAF = -1
_SYMBOLS = {"+": ADD, "-": SUBTRACT, "*": MULTIPLY, "/": DIVIDE, "**": POWER}


class Graph:
    """Nodes are numbered as they are made, so each one's operands come before it."""

    def __init__(self, input_count: int, state_count: int) -> None:
        self.inputs = list(range(input_count))
        self.state = list(range(input_count, input_count + state_count))
        self._nodes = [(_LEAF, 0, 0, 0)] * (input_count + state_count)
        self._reads_state = [False] * input_count + [True] * state_count
        self._operations: dict[tuple[int, Node, Node, Node], Node] = {}
        self._constants: dict[float, Node] = {}
        self.zero, self.one = self.constant(0.0), self.constant(1.0)

    def constant(self, value: float) -> Node:
        if value not in self._constants:
            self._constants[value] = len(self._nodes)
            self._nodes.append((_LEAF, 0, 0, 0))
            self._reads_state.append(False)
        return self._constants[value]

    def apply(self, symbol: str, a: Node, b: Node) -> Node:
        """`a symbol b`, leaving out work that a zero or a one makes needless."""
        zero, one = self.zero, self.one
        if (symbol in ("*", "/") and a == zero) or (symbol == "*" and b == zero):
            return zero
        if (symbol == "+" and a == zero) or (symbol == "*" and a == one):
            return b
        if b == (zero if symbol in ("+", "-") else one):
            return a
        return self._operation(_SYMBOLS[symbol], a, b)

    def sum(self, added: Iterable[Node], taken: Iterable[Node] = ()) -> Node:
        total = reduce(lambda a, b: self.apply("+", a, b), added, self.zero)
        return reduce(lambda a, b: self.apply("-", a, b), taken, total)

    def where(self, test: Node, then: Node, otherwise: Node) -> Node:
        """`then` where the test is zero or more; `otherwise` where it is negative or NaN."""
        return then if then == otherwise else self._operation(WHERE, test, then, otherwise)

    def reads_state(self, node: Node) -> bool:
        return self._reads_state[node]

    def derivatives(
        self, nodes: Sequence[Node], by: Node, *, hold_denominators: bool = False
    ) -> list[Node]:
        """The derivative of each node by an input or a state."""
        known = {by: self.one}
        for node in self._needed(nodes):
            operation, a, b, c = self._nodes[node]
            da, db, dc = (known.get(operand, self.zero) for operand in (a, b, c))
            if operation == DIVIDE and hold_denominators:
                db = self.zero
            if not da == db == dc == self.zero:
                known[node] = self._chain_rule(node, da, db, dc)
        return [known.get(node, self.zero) for node in nodes]

    def tape(self, outputs: Sequence[Node]) -> Tape:
        """Instructions that compute these nodes, and nothing else."""
        needed = self._needed(outputs)
        leaves = [*self.inputs, *self.state, *self._constants.values()]
        address = {node: place for place, node in enumerate([*leaves, *needed])}
        registers = np.zeros(len(address))
        registers[[address[node] for node in self._constants.values()]] = [*self._constants]

        def instructions(reading_state: bool) -> np.ndarray:
            rows = [
                [self._nodes[node][0], *(address[each] for each in (node, *self._nodes[node][1:]))]
                for node in needed
                if self._reads_state[node] == reading_state
            ]
            return np.array(rows, dtype=np.uint32).reshape(-1, 5)

        places = np.array([address[node] for node in outputs], dtype=np.uint32)
        return Tape(instructions(False), instructions(True), registers, places, len(self.inputs))

    def _operation(self, operation: int, a: Node, b: Node, c: Node | None = None) -> Node:
        key = (operation, a, b, self.zero if c is None else c)
        if key not in self._operations:
            self._operations[key] = len(self._nodes)
            self._nodes.append(key)
            self._reads_state.append(any(self._reads_state[operand] for operand in key[1:]))
        return self._operations[key]

    def _needed(self, outputs: Iterable[Node]) -> list[Node]:
        """The operations on which the outputs rest, in the order in which to run them."""
        needed: set[Node] = set()
        waiting = list(outputs)
        while waiting:
            node = waiting.pop()
            operation, *operands = self._nodes[node]
            if operation != _LEAF and node not in needed:
                needed.add(node)
                waiting += operands
        return sorted(needed)

    def _chain_rule(self, node: Node, da: Node, db: Node, dc: Node) -> Node:
        operation, a, b, _c = self._nodes[node]
        apply = self.apply
        if operation in (ADD, SUBTRACT):
            return apply("+" if operation == ADD else "-", da, db)
        if operation == MULTIPLY:
            return apply("+", apply("*", da, b), apply("*", a, db))
        if operation == DIVIDE:
            return apply("/", apply("-", da, apply("*", node, db)), b)
        if operation == POWER:
            by_base = apply("*", b, apply("**", a, apply("-", b, self.one)))
            by_exponent = apply("*", node, self._operation(LOG, a, self.zero))
            return apply("+", apply("*", by_base, da), apply("*", by_exponent, db))
        if operation == LOG:
            return apply("/", da, a)
        return self.where(a, db, dc)
