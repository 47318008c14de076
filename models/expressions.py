"""Arithmetic in a model file, read through Python's parser and never run as Python."""

import ast
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import add, mul, sub, truediv
from typing import Any, TypeVar

from .errors import ModelError, quote
from .language import _

MAX_LENGTH = 500
MAX_DEPTH = 30

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_PYTHON_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": add,
    "-": sub,
    "*": mul,
    "/": truediv,
    "**": pow,
}

T = TypeVar("T")


@dataclass(frozen=True)
class Expression:
    """A checked expression: numbers, names, `+ - * / **` and brackets."""

    text: str
    names: frozenset[str]
    tree: ast.expr = field(repr=False, compare=False)

    @property
    def as_summand(self) -> str:
        """The text, in brackets if a sign before it would change its meaning."""
        is_sum = isinstance(getattr(self.tree, "op", None), ast.Add | ast.Sub | ast.USub)
        return f"({self.text})" if is_sum else self.text

    def fold(
        self,
        number: Callable[[float], T],
        name: Callable[[str], T],
        operation: Callable[[str, T, T], T],
    ) -> T:
        """Build something from the expression, from its leaves upwards."""

        def visit(node: ast.expr) -> T:
            match node:
                case ast.Constant(int(value) | float(value)):
                    return number(float(value))
                case ast.Name(identifier):
                    return name(identifier)
                case ast.UnaryOp(sign, operand):
                    symbol = "-" if isinstance(sign, ast.USub) else "+"
                    return operation(symbol, number(0.0), visit(operand))
                case ast.BinOp(left, operator, right):
                    return operation(_OPERATORS[type(operator)], visit(left), visit(right))
            raise AssertionError("parse_expression lets no other node through")

        return visit(self.tree)


def parse_expression(source: str | float, place: str) -> Expression:
    """Check an expression. `place` is its path in the model file, for messages."""
    text = " ".join(str(source).split())
    if len(text) > MAX_LENGTH:
        raise ModelError(place, _("An expression may have {n} characters at most.", n=MAX_LENGTH))
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ModelError(place, _("{text} is not arithmetic.", text=quote(text))) from None
    return Expression(text, frozenset(_checked_names(tree, place, depth=1)), tree)


def _checked_names(node: ast.expr, place: str, depth: int) -> set[str]:
    if depth > MAX_DEPTH:
        raise ModelError(place, _("An expression may be nested {n} deep at most.", n=MAX_DEPTH))
    match node:
        case ast.Name(identifier):
            return {identifier}
        case ast.Constant(int(value) | float(value)) if (
            not isinstance(value, bool) and value < 1e308 and math.isfinite(value)
        ):
            return set()
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _checked_names(operand, place, depth + 1)
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return _checked_names(left, place, depth + 1) | _checked_names(right, place, depth + 1)
    message = _(
        "{text} is not allowed. Use numbers, names, brackets and + - * / **.",
        text=quote(ast.unparse(node)),
    )
    raise ModelError(place, message)


def evaluate_expression(expression: Expression, values: Mapping[str, float]) -> float:
    return expression.fold(float, values.__getitem__, arithmetic)


def arithmetic(symbol: str, a: T, b: T) -> T:
    """The operation for `Expression.fold`, on anything that has Python's operators."""
    result: T = _PYTHON_OPERATORS[symbol](a, b)
    return result
