"""R0 and the flows per head as formulas, by SymPy.

It imports nothing of EpiDial's, so that it can run as a program. It takes `formulas._model_data`
and gives formulas as text. Nothing here searches for a simplest form. Each step is bounded by the
size of what goes into it, and gives up on what would be too long to read. For a stranger's model
that is not relied on: the program is ended if it takes too much.
"""

import contextlib
import json
import operator
import re
import sys
from collections.abc import Callable, Mapping
from functools import reduce
from types import SimpleNamespace
from typing import Any

import sympy

Symbolic = Any
ModelData = SimpleNamespace

_MOST_INFECTED = 6
_MOST_UNINFECTED = 4
_MOST_OPERATIONS = 70
# A longer R0 is written with a letter for each compartment's rate of leaving.
_SHORT_OPERATIONS = 25
_MOST_MEMORY = 512 * 2**20
_MOST_SECONDS = 10
_OPERATORS: dict[str, Callable[[Symbolic, Symbolic], Symbolic]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "min": sympy.Min,
    "max": sympy.Max,
}


class UnreadableError(Exception):
    """A formula would be too long to be worth finding."""


def find_formulas(model_data: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `Derivation` and of `Shares` as text; `None` for one that is too long."""

    def attempt(find: Callable[[ModelData], Any]) -> Any:
        try:
            return find(ModelData(**model_data))
        except (UnreadableError, ValueError):
            return None

    return {"derivation": attempt(_derivation), "shares": attempt(_shares)}


def _symbolic(tree: Any, scope: Mapping[str, Symbolic]) -> Symbolic:
    def visit(node: Any) -> Symbolic:
        if isinstance(node, str):
            return scope.get(node, sympy.Symbol(node))
        if isinstance(node, float):
            return sympy.Integer(node) if node.is_integer() and node < 1e6 else sympy.Float(node)
        symbol, a, b = node[0], visit(node[1]), visit(node[2])
        if symbol == "**" and b.is_number and abs(b) > 8:
            raise UnreadableError
        return _OPERATORS[symbol](a, b) if symbol in _OPERATORS else getattr(sympy, symbol)(a)

    return _short(visit(tree))


def _short(formula: Symbolic) -> Symbolic:
    if sympy.count_ops(formula) > _MOST_OPERATIONS:
        raise UnreadableError
    return formula


def _written(formula: Symbolic) -> str:
    # SymPy's constants would be read back as a model's E, I or pi.
    if formula.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.E, sympy.I, sympy.pi):
        raise UnreadableError
    text = sympy.sstr(_short(formula), full_prec=False)
    return re.sub(r"\b(Min|Max)\(", lambda call: call[0].lower(), text)


def _written_matrix(matrix: Symbolic) -> list[list[str]]:
    return [[_written(entry) for entry in row] for row in matrix.tolist()]


def _rates(model: ModelData, scope: dict[str, Symbolic]) -> list[Symbolic]:
    for name, term in model.terms.items():
        scope[name] = _symbolic(term, scope)
    return [_symbolic(rate, scope) for rate in model.rates]


def _net(model: ModelData, rates: list[Symbolic], name: str) -> Symbolic:
    flows = zip(model.flows, rates, strict=True)
    return sympy.Add(
        *(rate * ((flow["to"] == name) - (flow["from"] == name)) for flow, rate in flows)
    )


def _derivation(model: ModelData) -> dict[str, Any]:
    if len(model.infected) > _MOST_INFECTED:
        raise UnreadableError
    infected = [sympy.Symbol(name) for name in model.infected]
    # `_S` is S at the disease-free state. No id starts with an underscore, so none can clash.
    disease_free = {sympy.Symbol(name): sympy.Symbol(f"_{name}") for name in model.uninfected}
    disease_free |= dict.fromkeys(infected, sympy.Integer(0))
    rates = _rates(model, {})
    flows = [*zip(model.flows, rates, strict=True)]
    new = sympy.Matrix(
        [
            sympy.Add(*(rate for flow, rate in flows if flow["infection"] and flow["to"] == name))
            for name in model.infected
        ]
    )
    changes = sympy.Matrix([_net(model, rates, name) for name in model.infected])
    infections = new.jacobian(infected).xreplace(disease_free)
    transitions = (new - changes).jacobian(infected).xreplace(disease_free)
    generation, r0 = _next_generation(model, infections, transitions)
    letters = {}
    if r0 is None or sympy.count_ops(r0) > _SHORT_OPERATIONS:
        letters = {
            sympy.Symbol(f"_{index + 1}"): rate for index, rate in enumerate(transitions.diagonal())
        }
        lettered = transitions - sympy.diag(*letters.values()) + sympy.diag(*letters)
        generation, r0 = _next_generation(model, infections, lettered)
    return {
        "infections": _written_matrix(infections),
        "transitions": _written_matrix(transitions),
        "generation": None if generation is None else _written_matrix(generation),
        "r0": None if r0 is None else _written(r0),
        "letters": {str(letter): _written(rate) for letter, rate in letters.items()},
        "disease_free": _disease_free(model),
    }


def _next_generation(
    model: ModelData, infections: Symbolic, transitions: Symbolic
) -> tuple[Symbolic, Symbolic]:
    """FV⁻¹ and its spectral radius; `None` for either if it has no short form."""
    try:
        # In the order in which a case passes through them, whichever the file has.
        order = [index for block in transitions.strongly_connected_components() for index in block]
        if (ordered := transitions.extract(order, order)).is_lower:
            back = sorted(range(len(order)), key=order.__getitem__)
            inverse = ordered.lower_triangular_solve(sympy.eye(len(order))).extract(back, back)
        elif transitions.rows <= 3:
            inverse = transitions.adjugate() / transitions.det(method="berkowitz")
        else:
            raise UnreadableError
        generation = (infections * inverse).applyfunc(lambda each: sympy.factor_terms(_short(each)))
    except UnreadableError:
        return None, None
    rows = [model.infected.index(name) for name in model.entries]
    block, radius = generation.extract(rows, rows), None
    if _has_rank_one(infections):
        radius = sympy.factor_terms(block.trace())
    elif len(rows) == 2:
        a, b, c, d = block
        radius = (a + d) / 2 + sympy.sqrt(((a - d) / 2) ** 2 + b * c)
    return generation, radius if radius is not None and sympy.count_ops(
        radius
    ) <= _MOST_OPERATIONS else None


def _has_rank_one(matrix: Symbolic) -> bool:
    """Whether a symbolic matrix has a rank of at most 1.

    Tried at unrelated fractions, which is as good as a proof and takes no algebra.
    """
    symbols = sorted(matrix.free_symbols, key=str)
    values = {
        symbol: sympy.Rational(sympy.prime(index + 30), 1009)
        for index, symbol in enumerate(symbols)
    }
    return bool(matrix.xreplace(values).rank(iszerofunc=lambda each: abs(each) < 1e-12) <= 1)


def _disease_free(model: ModelData) -> dict[str, str]:
    """Each uninfected compartment at the disease-free state, where births and deaths fix that."""
    names = model.uninfected
    if not 0 < len(names) <= _MOST_UNINFECTED or not model.is_linear:
        return {}
    rates = _rates(model, dict.fromkeys(model.infected, sympy.Integer(0)))
    changes = [_net(model, rates, name) for name in names]
    # Tried with each 1 - share kept whole as well, which often reads better.
    shares = [sympy.Symbol(name) for name in model.shares]
    rests = {1 - share: sympy.Dummy() for share in shares}
    back = {dummy: rest for rest, dummy in rests.items()}
    plain = _solved(changes, names)
    whole = [
        each.xreplace(back) for each in _solved([each.xreplace(rests) for each in changes], names)
    ]
    sizes = [
        other if one.could_extract_minus_sign() else one
        for one, other in zip(plain, whole, strict=False)
    ]
    return {
        f"_{name}": _written(size)
        for name, size in zip(names, sizes, strict=False)
        if sympy.count_ops(size) <= _MOST_OPERATIONS
    }


def _solved(changes: list[Symbolic], names: list[str]) -> list[Symbolic]:
    """The one solution of linear equations; nothing if there are many, or if it is slow."""
    unknowns = [sympy.Symbol(name) for name in names]
    matrix, births = sympy.linear_eq_to_matrix([*map(sympy.expand_mul, changes)], unknowns)
    if len(matrix.free_symbols | births.free_symbols) > 10:
        return []
    determinant = sympy.expand(matrix.det(method="berkowitz"))
    return (
        [sympy.factor(each / determinant) for each in matrix.adjugate() * births]
        if determinant != 0
        else []
    )


def _shares(model: ModelData) -> dict[str, Any]:
    """The flows per head of the population, with each compartment's name standing for its share."""
    fixed = model.population
    compartments = [sympy.Symbol(name) for name in model.compartments]
    everyone = sympy.Symbol(fixed or "_")
    scope = {str(each): everyone * each for each in compartments}
    living = [each for each in compartments if str(each) not in model.counters]
    terms = {}
    for name, term in model.terms.items():
        if not fixed and _symbolic(term, {}) == reduce(lambda a, b: a + b, living):
            scope[name] = everyone
        else:
            terms[name] = _written(sympy.factor_terms(_symbolic(term, scope), sign=False))
    rates = [
        sympy.factor_terms(_symbolic(rate, scope) / everyone, sign=False)
        for rate in model.written_rates
    ]
    return {"rates": [*map(_written, rates)], "terms": terms, "is_of_the_living": not fixed}


def _main() -> None:
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_AS: _MOST_MEMORY, resource.RLIMIT_CPU: _MOST_SECONDS}
        for kind, most in {resource.RLIMIT_CORE: 0, **limits}.items():
            with contextlib.suppress(ValueError, OSError):  # macOS refuses, as does a lower cap
                resource.setrlimit(kind, (most, most))
    json.dump(find_formulas(json.load(sys.stdin)), sys.stdout)


if __name__ == "__main__":
    _main()
