"""How each parameter must scale with the population, for every rate per head to stay the same."""

import numpy as np

from ..base.arrays import Floats
from ..definition.structure import Structure
from ..expressions.tree import TIME, UNARY, Tree

_POWERS = {"per-pair": -1.0, "inflow": 1.0, "population": 1.0}
# How unwilling it is to overrule a parameter's unit. A plain number has stated none.
_TRUST = {"number": 1.0, "share": 1000.0}
_USUAL_TRUST = 30.0


def population_powers(structure: Structure) -> dict[str, float]:
    """The power of the population that each parameter goes with, where that is not 0.

    Each flow must be proportional to the population. Units are followed as far as that allows.
    """
    parameters = structure.definition.parameters
    names = [*parameters]
    kinds = ["share" if each.share else each.unit for each in parameters.values()]
    stated = np.array([_POWERS.get(kind, 0.0) for kind in kinds])
    trust = np.array([_TRUST.get(kind, _USUAL_TRUST) for kind in kinds])
    if population := structure.definition.population:
        stated[names.index(population)] = 1
        trust[names.index(population)] = 1e6
    conditions = _Dimensions(structure).conditions()
    found = stated + _least_change(conditions[:, :-1], -conditions @ np.append(stated, 1), trust)
    return {name: power for name, power in zip(names, found.tolist(), strict=True) if power}


def _least_change(matrix: Floats, wanted: Floats, trust: Floats) -> Floats:
    """The change to the stated powers that meets the conditions, at the least cost in trust.

    No change if none is needed, or if none would do, as where a rate divides by 1000.
    """
    if not wanted.any():
        return np.zeros(trust.size)
    from scipy.optimize import linprog  # slow to import

    # Of two that would do as well, the later one, whatever the solver's release.
    costs = np.tile(trust * (1 - 1e-4 * np.arange(trust.size) / trust.size), 2)
    best = linprog(costs, A_eq=np.hstack([matrix, -matrix]), b_eq=wanted)
    if not best.success:
        return np.zeros(trust.size)
    change: Floats = (best.x[: trust.size] - best.x[trust.size :]).round(9)
    return change


class _Dimensions:
    """Dimensional analysis of the rates, with the population as the one dimension.

    A part's power of the population is a weight for each parameter's power, then a constant.
    """

    def __init__(self, structure: Structure) -> None:
        model = structure.definition
        self._structure, units = structure, np.eye(len(model.parameters) + 1)
        self._people, self._none = units[-1], 0 * units[-1]
        self._scope: dict[str, Floats | None] = dict(zip(model.parameters, units, strict=False))
        self._scope |= {TIME: self._none, **dict.fromkeys(model.compartments, self._people)}
        self._conditions = [self._none]

    def conditions(self) -> Floats:
        """Rows that must each come to 0."""
        structure = self._structure
        for name, term in structure.terms.items():
            self._scope[name] = self._of(term.tree)
        for flow, rate in zip(structure.definition.flows, structure.rates, strict=True):
            if flow.source or flow.target not in structure.counters:
                self._equate(self._of(rate.tree), self._people)
        return np.unique(self._conditions, axis=0)

    def _of(self, tree: Tree) -> Floats | None:
        """`None` for 0, which goes with any power."""
        if not isinstance(tree, tuple):
            return self._scope[tree] if isinstance(tree, str) else self._none if tree else None
        symbol, a, b = tree[0], self._of(tree[1]), self._of(tree[2])
        if symbol in ("+", "-", "min", "max"):
            return self._equate(a, b)
        if a is None or (b is None and symbol in ("*", "/")):
            return None
        if b is not None and symbol in ("*", "/"):
            return a + b if symbol == "*" else a - b
        if symbol == "sqrt" or (symbol not in UNARY and isinstance(tree[2], float)):
            return a * (tree[2] if symbol == "**" else 0.5)  # type: ignore[operator]
        self._equate(b, self._none)
        return self._equate(a, self._none)

    def _equate(self, a: Floats | None, b: Floats | None) -> Floats | None:
        if a is not None and b is not None:
            self._conditions.append(a - b)
        return a if b is None else b
