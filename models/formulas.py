"""R0 step by step: in numbers at once, and in symbols once the algebra is done."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .expressions import Expression
from .kernel.jit import Floats
from .kernel.tape import evaluate
from .measures import disease_free_state, reproduction_number
from .model import Model
from .scenario import Scenario

ExpressionMatrix = list[list[Expression]]

_ALGEBRA = ThreadPoolExecutor(max_workers=1, thread_name_prefix="algebra")


@dataclass(frozen=True)
class NextGeneration:
    """F, V and FV⁻¹ at the disease-free state, over the `infected` compartments."""

    infected: list[str]
    disease_free: dict[str, float]
    infections: Floats
    transitions: Floats
    #: `None` where some cases never end, so that V has no inverse.
    generation: Floats | None


@dataclass(frozen=True)
class Derivation:
    """The same in symbols. `_S` is S at the disease-free state, and `_1` is V's first rate."""

    infections: ExpressionMatrix
    transitions: ExpressionMatrix
    generation: ExpressionMatrix | None
    r0: Expression | None
    letters: dict[str, Expression]
    disease_free: dict[str, Expression]


@dataclass(frozen=True)
class Shares:
    """Each flow per head, where a compartment's name is its share and `_` is the living total."""

    rates: list[Expression]
    terms: dict[str, Expression]
    is_of_the_living: bool


@dataclass(frozen=True)
class Formulas:
    """A part is `None` where it would be too long to read."""

    derivation: Derivation | None
    shares: Shares | None


def next_generation(scenario: Scenario) -> NextGeneration | None:
    """The matrices behind R0, or `None` where there is no R0."""
    settled, structure = disease_free_state(scenario), scenario.model.structure
    if settled is None or reproduction_number(scenario) is None:
        return None
    size, entries = len(structure.infected), len(structure.entries)
    state = np.array([[*settled.values()]])
    rows = evaluate(scenario.model.tapes.next_generation, scenario.inputs[None], state).reshape(
        -1, size
    )
    infections = np.zeros((size, size))
    infections[[structure.infected.index(name) for name in structure.entries]] = rows[:entries]
    transitions = 0.0 - rows[entries:-1]
    try:
        generation = np.linalg.solve(transitions.T, infections.T).T + 0.0
    except np.linalg.LinAlgError:
        generation = None
    return NextGeneration(structure.infected, settled, infections, transitions, generation)


def formulas(model: Model, *, wait: bool = True) -> Formulas | None:
    """A model's formulas. Without `wait`, `None` until another thread has found them."""
    future = _started(model)
    return future.result() if wait or future.done() else None


@lru_cache(maxsize=64)
def _started(model: Model) -> Future[Formulas]:
    def find() -> Formulas:
        from .algebra import find_formulas

        return find_formulas(model)

    return _ALGEBRA.submit(find)
