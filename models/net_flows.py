"""Taking a net flow apart: `m * (I1 - I2)` is one flow each way."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from .definition import Flow
from .expressions import Expression, Tree

_MOST_SUMMANDS = 64


class OneWay(NamedTuple):
    """A flow in one direction. `written` is the index in the file of the flow that holds it."""

    flow: Flow
    rate: Tree
    written: int


@dataclass(frozen=True)
class _Summand:
    """A sign, times the factors above the line, over those below it."""

    sign: int
    above: tuple[Tree, ...]
    below: tuple[Tree, ...] = ()

    def times(self, other: "_Summand") -> "_Summand":
        return _Summand(self.sign * other.sign, self.above + other.above, self.below + other.below)

    def is_multiple_of(self, other: "_Summand") -> bool:
        """As c β I is of β I, which makes it a correction to that and no flow of its own."""
        own, theirs = (Counter(f for f in each.above if f != 1) for each in (self, other))
        return theirs < own or (theirs == own and len(self.below) > len(other.below))

    @property
    def size(self) -> Tree:
        product: Tree = reduce(lambda a, b: ("*", a, b), self.above)
        return reduce(lambda a, b: ("/", a, b), self.below, product)


class _TooLongError(Exception):
    """A rate has too many summands to be worth expanding."""


def one_way_flows(
    flows: list[Flow],
    rates: list[Expression],
    terms: Mapping[str, Expression],
    compartments: Collection[str],
) -> list[OneWay]:
    """Each flow as written, or in two if a part of its rate runs the other way."""
    expander, found = _Expander(terms, compartments), []
    for index, (flow, rate) in enumerate(zip(flows, rates, strict=True)):
        summands = expander.summands(rate.tree)
        has_exit = any(other.source == flow.target for other in flows)
        back = expander.running_back(flow, summands, has_exit)
        if not back or len(back) == len(summands):
            found.append(OneWay(flow, rate.tree, index))
            continue
        reverse = Flow.model_validate({"from": flow.target, "to": flow.source, "rate": flow.rate})
        found.append(OneWay(flow, _sum([each for each in summands if each not in back], 1), index))
        found.append(OneWay(reverse, _sum(back, -1), index))
    return found


def _sum(summands: list[_Summand], sign: int) -> Tree:
    total: Tree = 0.0
    for each in summands:
        is_added = each.sign == sign
        total = each.size if is_added and total == 0 else ("+-"[not is_added], total, each.size)
    return total


class _Expander:
    """Multiplies out the brackets that hold a minus sign, also those in named terms."""

    def __init__(self, terms: Mapping[str, Expression], compartments: Collection[str]) -> None:
        self._expanded: dict[str, list[_Summand]] = {}
        self._factors = {name: frozenset([name]) for name in compartments}
        self._reads = dict(self._factors)
        for name, term in terms.items():
            self._factors[name] = self._vanishes_with(term.tree)
            self._reads[name] = self._read_by(term.tree)
            if len(summands := self.summands(term.tree)) > 1:
                self._expanded[name] = summands

    def summands(self, tree: Tree) -> list[_Summand]:
        try:
            return self._expand(tree)
        except _TooLongError:
            return [_Summand(1, (tree,))]

    def running_back(self, flow: Flow, summands: list[_Summand], has_exit: bool) -> list[_Summand]:
        """The summands that take people from the flow's target, and not from its source."""
        if flow.source is None and flow.infection and has_exit:
            # (β - δ) I is then less transmission, since recovery has a flow of its own.
            return []
        if flow.source is None and not flow.infection:
            # In r N (1 - N / K), the part that grows with the square of N is deaths by crowding.
            crowding = [each for each in summands if self._is_crowding(flow, each)]
            if any(each.sign < 0 for each in crowding[:1]):
                others = [each for each in summands if each not in crowding]
                return crowding + self.running_back(flow, others, has_exit)
        candidates = [each for each in summands if self._may_run_back(flow, each)]
        leading = [
            each
            for each in candidates
            if each.sign < 0 and not any(map(each.is_multiple_of, summands))
        ]
        back = [e for e in candidates if e in leading or any(map(e.is_multiple_of, leading))]
        # From S, β I (N - I) / N names its source in other words, and nobody runs back.
        needs_source = (
            flow.source in self._vanishes_with(e.size) for e in summands if e not in back
        )
        return back if flow.source is None or flow.target is None or all(needs_source) else []

    def _is_crowding(self, flow: Flow, summand: _Summand) -> bool:
        def degree(factors: tuple[Tree, ...]) -> int:
            is_power = [
                isinstance(each, tuple)
                and each[0] == "**"
                and isinstance(each[2], float)
                and each[2] > 1
                for each in factors
            ]
            return sum(
                1 + power
                for each, power in zip(factors, is_power, strict=True)
                if flow.target in self._read_by(each)
            )

        return degree(summand.above) - degree(summand.below) > 1

    def _may_run_back(self, flow: Flow, summand: _Summand) -> bool:
        factors = [name for each in summand.above for name in self._vanishes_with(each)]
        if flow.source in factors or (flow.target and flow.target not in factors):
            return False
        if flow.source is None and flow.infection:
            # In β z (1 - x), the x stands for those who cannot be infected again.
            return factors == [flow.target] and self._read_by(summand.size) == {flow.target}
        return True

    def _expand(self, tree: Tree) -> list[_Summand]:
        whole = [_Summand(1, (tree,))]
        if isinstance(tree, str):
            return self._expanded.get(tree, whole)
        if not isinstance(tree, tuple) or tree[0] not in ("+", "-", "*", "/"):
            return whole
        symbol, a, b = tree
        left = [] if a == 0 else self._expand(a)
        right = [_Summand(1, (), (b,))] if symbol == "/" else self._expand(b)
        if symbol in "*/":
            found = [one.times(other) for one in left for other in right]
        else:
            found = left + [each.times(_Summand(-1 if symbol == "-" else 1, ())) for each in right]
        if len(found) > _MOST_SUMMANDS:
            raise _TooLongError
        return whole if symbol == "+" and all(each.sign > 0 for each in found) else found

    def _vanishes_with(self, tree: Tree) -> frozenset[str]:
        """The compartments of which any one, if empty, makes this 0."""
        if not isinstance(tree, tuple):
            return self._factors.get(str(tree), frozenset())
        symbol, a, b = tree[0], self._vanishes_with(tree[1]), self._vanishes_with(tree[2])
        if symbol in ("*", "min"):
            return a | b
        if symbol in ("+", "-", "max"):
            return a & b
        return a if symbol in ("/", "**", "sqrt") else frozenset()

    def _read_by(self, tree: Tree) -> frozenset[str]:
        if isinstance(tree, tuple):
            return self._read_by(tree[1]) | self._read_by(tree[2])
        return self._reads.get(str(tree), frozenset())
