"""A rate as a sum of products, for finding its parts."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce

from .tree import Expression, Tree

_MOST_SUMMANDS = 64
_MOST_FACTORS = 30


@dataclass(frozen=True)
class Summand:
    """One term of a sum: a sign, times the numerator's factors, over the denominator's."""

    sign: int
    numerator: tuple[Tree, ...]
    denominator: tuple[Tree, ...] = ()

    def times(self, other: "Summand") -> "Summand":
        """The product of two summands."""
        return Summand(
            self.sign * other.sign,
            self.numerator + other.numerator,
            self.denominator + other.denominator,
        )

    def is_multiple_of(self, other: "Summand") -> bool:
        """Whether it has the other's factors and more, as c β I has those of β I.

        That makes it a correction to the other, and no flow of its own.
        """
        own, theirs = (Counter(f for f in each.numerator if f != 1) for each in (self, other))
        return theirs < own or (theirs == own and len(self.denominator) > len(other.denominator))

    @property
    def symbolic_factors(self) -> Counter[tuple[Tree, int]]:
        """The factors that are not numbers, each with 1 in the numerator or -1 below it."""
        factors = [
            *((each, 1) for each in self.numerator),
            *((each, -1) for each in self.denominator),
        ]
        return Counter(each for each in factors if not isinstance(each[0], float))

    @property
    def coefficient(self) -> float:
        """The sign times the numeric factors; NaN if that divides by zero."""
        numerator, denominator = (
            math.prod(each for each in side if isinstance(each, float))
            for side in (self.numerator, self.denominator)
        )
        return self.sign * numerator / denominator if denominator else math.nan

    @property
    def magnitude(self) -> Tree:
        """The summand without its sign, as a tree."""
        product: Tree = reduce(lambda a, b: ("*", a, b), self.numerator)
        return reduce(lambda a, b: ("/", a, b), self.denominator, product)


class _TooLongError(Exception):
    """A rate has too many summands to be worth expanding."""


def added_up(summands: Iterable[Summand], sign: int = 1) -> Tree:
    """The tree for the sum of these summands, times `sign`."""
    total: Tree = 0.0
    for each in summands:
        is_added = each.sign == sign
        total = (
            each.magnitude
            if is_added and total == 0
            else ("+-"[not is_added], total, each.magnitude)
        )
    return total


class Expander:
    """Multiplies out the brackets that hold a minus sign, also those in named terms.

    With `fully`, it multiplies out every bracket.
    """

    def __init__(
        self,
        terms: Mapping[str, Expression],
        compartments: Collection[str],
        *,
        fully: bool = False,
    ) -> None:
        self._fully = fully
        self._expanded: dict[str, list[Summand]] = {}
        self._factors = {name: frozenset([name]) for name in compartments}
        self._reads = dict(self._factors)
        for name, term in terms.items():
            self._factors[name] = self.vanishes_with(term.tree)
            self._reads[name] = self.read_by(term.tree)
            if len(summands := self.summands(term.tree)) > 1 or fully:
                self._expanded[name] = summands

    def summands(self, tree: Tree) -> list[Summand]:
        """A tree as a sum of products; as one summand, if there would be too many."""
        try:
            return self._expand(tree)
        except _TooLongError:
            return [Summand(1, (tree,))]

    def _expand(self, tree: Tree) -> list[Summand]:
        whole = [Summand(1, (tree,))]
        if isinstance(tree, str):
            return self._expanded.get(tree, whole)
        if not isinstance(tree, tuple) or tree[0] not in ("+", "-", "*", "/"):
            return whole
        symbol, a, b = tree
        left = [] if a == 0 else self._expand(a)
        right = [Summand(1, (), (b,))] if symbol == "/" else self._expand(b)
        if symbol in "*/":
            found = [one.times(other) for one in left for other in right]
        else:
            found = left + [each.times(Summand(-1 if symbol == "-" else 1, ())) for each in right]
        # Terms that square each other would double the factors at every step.
        if len(found) > _MOST_SUMMANDS or any(
            len(e.numerator) + len(e.denominator) > _MOST_FACTORS for e in found
        ):
            raise _TooLongError
        is_plain_sum = symbol == "+" and all(each.sign > 0 for each in found)
        return whole if is_plain_sum and not self._fully else found

    def vanishes_with(self, tree: Tree) -> frozenset[str]:
        """The compartments of which any one, if empty, makes this 0."""
        if not isinstance(tree, tuple):
            return self._factors.get(str(tree), frozenset())
        symbol, a, b = tree[0], self.vanishes_with(tree[1]), self.vanishes_with(tree[2])
        if symbol in ("*", "min"):
            return a | b
        if symbol in ("+", "-", "max"):
            return a & b
        return a if symbol in ("/", "**", "sqrt") else frozenset()

    def read_by(self, tree: Tree) -> frozenset[str]:
        """The compartments on which a tree depends, also through terms."""
        if isinstance(tree, tuple):
            return self.read_by(tree[1]) | self.read_by(tree[2])
        return self._reads.get(str(tree), frozenset())
