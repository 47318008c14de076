"""A model's formulas, by SymPy. This is slow to import, so only `formulas` imports it, and late.

Nothing here searches for a simplest form. Each step is bounded by the size of what goes into it,
and gives up on what would be too long to read.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import sympy

from .expressions import Expression, arithmetic, parse_expression
from .formulas import Derivation, ExpressionMatrix, Formulas, Shares
from .model import Model

Symbolic = Any

_MOST_INFECTED = 6
_MOST_UNINFECTED = 4
_MOST_OPERATIONS = 70
# A longer R0 is written with a letter for each compartment's rate of leaving.
_SHORT_OPERATIONS = 25


class UnreadableError(Exception):
    """A formula would be too long to be worth finding."""


def find_formulas(model: Model) -> Formulas:
    def attempt(find: Callable[[Model], Any]) -> Any:
        try:
            return find(model)
        except (UnreadableError, ValueError):
            return None

    return Formulas(attempt(_derivation), attempt(_shares))


def _symbolic(
    expression: Expression,
    scope: Mapping[str, Symbolic],
    hold: Callable[[Symbolic], Symbolic] = lambda each: each,
) -> Symbolic:
    """`hold` is applied to each denominator."""

    def operation(symbol: str, a: Symbolic, b: Symbolic) -> Symbolic:
        if symbol == "**" and b.is_number and abs(b) > 8:
            raise UnreadableError
        return arithmetic(symbol, a, hold(b) if symbol == "/" else b)

    def number(value: float) -> Symbolic:
        return sympy.Integer(value) if value.is_integer() and value < 1e6 else sympy.Float(value)

    return _short(
        expression.fold(number, lambda name: scope.get(name, sympy.Symbol(name)), operation)
    )


def _short(formula: Symbolic) -> Symbolic:
    if sympy.count_ops(formula) > _MOST_OPERATIONS:
        raise UnreadableError
    return formula


def _written(formula: Symbolic) -> Expression:
    if formula.has(sympy.zoo, sympy.nan):
        raise UnreadableError
    return parse_expression(sympy.sstr(_short(formula), full_prec=False), "formula")


def _written_matrix(matrix: Symbolic) -> ExpressionMatrix:
    return [[_written(entry) for entry in row] for row in matrix.tolist()]


def _rates(model: Model, scope: dict[str, Symbolic], **options: Any) -> list[Symbolic]:
    for name, term in model.structure.terms.items():
        scope[name] = _symbolic(term, scope, **options)
    return [_symbolic(rate, scope, **options) for rate in model.structure.rates]


def _net(model: Model, rates: list[Symbolic], name: str) -> Symbolic:
    flows = zip(model.definition.flows, rates, strict=True)
    return sympy.Add(
        *(rate * ((flow.target == name) - (flow.source == name)) for flow, rate in flows)
    )


def _derivation(model: Model) -> Derivation:
    structure = model.structure
    if len(structure.infected) > _MOST_INFECTED:
        raise UnreadableError
    infected = [sympy.Symbol(name) for name in structure.infected]
    # `_S` is S at the disease-free state. No id starts with an underscore, so none can clash.
    at_rest = {sympy.Symbol(name): sympy.Symbol(f"_{name}") for name in structure.uninfected}
    at_rest |= dict.fromkeys(infected, sympy.Integer(0))
    rates = _rates(model, {}, hold=lambda denominator: denominator.xreplace(at_rest))
    flows = [*zip(model.definition.flows, rates, strict=True)]
    new = sympy.Matrix(
        [
            sympy.Add(*(rate for flow, rate in flows if flow.infection and flow.target == name))
            for name in structure.infected
        ]
    )
    changes = sympy.Matrix([_net(model, rates, name) for name in structure.infected])
    infections = new.jacobian(infected).xreplace(at_rest)
    transitions = (new - changes).jacobian(infected).xreplace(at_rest)
    generation, r0 = _next_generation(model, infections, transitions)
    letters = {}
    if r0 is None or sympy.count_ops(r0) > _SHORT_OPERATIONS:
        letters = {
            sympy.Symbol(f"_{index + 1}"): rate for index, rate in enumerate(transitions.diagonal())
        }
        lettered = transitions - sympy.diag(*letters.values()) + sympy.diag(*letters)
        generation, r0 = _next_generation(model, infections, lettered)
    return Derivation(
        infections=_written_matrix(infections),
        transitions=_written_matrix(transitions),
        generation=None if generation is None else _written_matrix(generation),
        r0=None if r0 is None else _written(r0),
        letters={str(letter): _written(rate) for letter, rate in letters.items()},
        disease_free=_disease_free(model),
    )


def _next_generation(
    model: Model, infections: Symbolic, transitions: Symbolic
) -> tuple[Symbolic, Symbolic]:
    """FV⁻¹ and its spectral radius; `None` for either if it has no short form."""
    try:
        if transitions.is_lower:
            inverse = transitions.lower_triangular_solve(sympy.eye(transitions.rows))
        elif transitions.rows <= 3:
            inverse = transitions.adjugate() / transitions.det(method="berkowitz")
        else:
            raise UnreadableError
        generation = (infections * inverse).applyfunc(lambda each: sympy.factor_terms(_short(each)))
    except UnreadableError:
        return None, None
    rows = [model.structure.infected.index(name) for name in model.structure.entries]
    block, radius = generation.extract(rows, rows), None
    if _has_rank_one(infections):
        radius = sympy.factor_terms(block.trace())
    elif len(rows) == 2:
        a, b, c, d = block
        radius = (a + d) / 2 + sympy.Pow(((a - d) / 2) ** 2 + b * c, sympy.Float(0.5))
    return generation, radius if radius is not None and sympy.count_ops(
        radius
    ) <= _MOST_OPERATIONS else None


def _has_rank_one(matrix: Symbolic) -> bool:
    """Tried at unrelated fractions, which is as good as a proof and takes no algebra."""
    symbols = sorted(matrix.free_symbols, key=str)
    values = {
        symbol: sympy.Rational(sympy.prime(index + 30), 1009)
        for index, symbol in enumerate(symbols)
    }
    return bool(matrix.xreplace(values).rank(iszerofunc=lambda each: abs(each) < 1e-12) <= 1)


def _disease_free(model: Model) -> dict[str, Expression]:
    """Each uninfected compartment at rest, where births and deaths fix that."""
    names = model.structure.uninfected
    if len(names) > _MOST_UNINFECTED or not model.tapes.demography.is_linear:
        return {}
    rates = _rates(model, dict.fromkeys(model.structure.infected, sympy.Integer(0)))
    changes = [_net(model, rates, name) for name in names]
    # Tried with each 1 - share kept whole as well, which often reads better.
    shares = [
        sympy.Symbol(name) for name, each in model.definition.parameters.items() if each.share
    ]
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


def _shares(model: Model) -> Shares:
    """The flows per head of the population, with each compartment's name standing for its share."""
    fixed = model.definition.population
    compartments = [sympy.Symbol(name) for name in model.compartments]
    everyone = sympy.Symbol(fixed or "_")
    scope = {str(each): everyone * each for each in compartments}
    terms = {}
    for name, term in model.structure.terms.items():
        if not fixed and _symbolic(term, {}) == reduce(lambda a, b: a + b, compartments):
            scope[name] = everyone
        else:
            terms[name] = _written(sympy.factor_terms(_symbolic(term, scope), sign=False))
    rates = [
        sympy.factor_terms(_symbolic(rate, scope) / everyone, sign=False)
        for rate in model.structure.rates
    ]
    return Shares([_written(rate) for rate in rates], terms, is_of_the_living=not fixed)
