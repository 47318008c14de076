"""Exact derivatives in a graph."""

from collections.abc import Collection, Sequence
from collections.abc import Set as AbstractSet

from .graph import Graph, Node
from .kernel import tape as op
from .time_limit import check_time


def derivatives(
    graph: Graph, rows: Sequence[Node], columns: Sequence[Node], *, per_head: bool = False
) -> list[Node]:
    """The derivative of each row by each input or state in the columns, row after row.

    `per_head` gives the same where the columns are 0. Elsewhere it gives each row's size per head
    of the columns: for β S I / (S + I) that is β S / (S + I), as the effective R needs.
    """
    needed = [(node, *graph.parts(node)[1:]) for node in graph.needed(rows)]
    zeros = vanishing(graph, rows, columns) if per_head else set()
    by_column = []
    for column in columns:
        check_time()
        known = {column: graph.one}
        for node, a, b, c in needed:
            if a in known or b in known or c in known:
                da, db, dc = (known.get(operand, graph.zero) for operand in (a, b, c))
                share = _per_head(graph, node, da, db, zeros) if node in zeros else None
                known[node] = _chain_rule(graph, node, da, db, dc) if share is None else share
        by_column.append([known.get(node, graph.zero) for node in rows])
    return [entry for row in zip(*by_column, strict=True) for entry in row]


def vanishing(graph: Graph, rows: Sequence[Node], zeros: Collection[Node]) -> set[Node]:
    """The nodes behind these rows that, by their form, are 0 when those are."""
    found = {graph.zero, *zeros}
    for node in graph.needed(rows):
        operation, a, b, _c = graph.parts(node)
        if operation in (op.MULTIPLY, op.MIN):
            vanishes = a in found or b in found
        elif operation in (op.ADD, op.SUBTRACT, op.MAX):
            vanishes = a in found and b in found
        else:
            vanishes = operation in (op.DIVIDE, op.POWER, op.EXPM1, op.SIN) and a in found
        if vanishes:
            found.add(node)
    return found


def is_proportional(graph: Graph, rows: Sequence[Node], columns: Collection[Node]) -> bool:
    """Whether, by their form, the rows are 0 where the columns are, and smooth there."""
    zeros = vanishing(graph, rows, columns)
    for node in graph.needed(rows):
        operation, a, b, _c = graph.parts(node)
        is_plain = operation in (op.ADD, op.SUBTRACT, op.MULTIPLY, op.DIVIDE)
        if operation == op.DIVIDE and b in zeros:
            return False
        if not is_plain and (graph.reads_state(a) or graph.reads_state(b)):
            return False
    return zeros.issuperset(rows)


def _per_head(
    graph: Graph, node: Node, da: Node, db: Node, zeros: AbstractSet[Node]
) -> Node | None:
    """For a node that is a vanishing operand times a factor: that factor is held as it is."""
    operation, a, b, _c = graph.parts(node)
    apply = graph.apply
    if a not in zeros:
        a, b, da = b, a, db
    if operation == op.MULTIPLY:
        return apply("*", da, b)
    if operation == op.DIVIDE:
        return apply("/", da, b)
    if operation == op.POWER:
        return apply("*", da, apply("**", a, apply("-", b, graph.one)))
    if operation == op.MIN and b not in zeros:
        return apply("*", da, apply("min", graph.one, apply("/", b, a)))
    if operation == op.EXPM1:
        is_zero = graph.sum([], [apply("*", a, a)])
        return apply("*", da, graph.where(is_zero, graph.one, apply("/", node, a)))
    return None


def _chain_rule(graph: Graph, node: Node, da: Node, db: Node, dc: Node) -> Node:
    operation, a, b, _c = graph.parts(node)
    apply, zero = graph.apply, graph.zero
    if operation in (op.ADD, op.SUBTRACT):
        return apply("+" if operation == op.ADD else "-", da, db)
    if operation == op.MULTIPLY:
        return apply("+", apply("*", da, b), apply("*", a, db))
    if operation == op.DIVIDE:
        return apply("/", apply("-", da, apply("*", node, db)), b)
    if operation == op.POWER:
        by_base = apply("*", b, apply("**", a, apply("-", b, graph.one)))
        by_exponent = apply("*", node, apply("log", a, zero))
        return apply("+", apply("*", by_base, da), apply("*", by_exponent, db))
    if operation == op.WHERE:
        return graph.where(a, db, dc)
    if operation in (op.MIN, op.MAX):
        # At a tie it is the slope as the column grows, since nothing falls below 0.
        symbol, if_a_leads, if_b_leads = ("max", da, db) if operation == op.MAX else ("min", db, da)
        level = graph.where(apply("-", b, a), apply(symbol, da, db), if_a_leads)
        return graph.where(apply("-", a, b), level, if_b_leads)
    if operation == op.LOG:
        return apply("/", da, a)
    slope = apply({op.SIN: "cos", op.COS: "sin"}.get(operation, "exp"), a, zero)
    return apply("*", apply("-", zero, slope) if operation == op.COS else slope, da)
