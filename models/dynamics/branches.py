"""Curves of endemic equilibria as one input varies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.time_limit import check_time
from ..kernel.continuation import Curve, correct, follow
from ..kernel.tape import evaluate
from ..scenario.scenario import Scenario

#: In place of a parameter's key: a factor on every infection flow, which is 1 in the scenario.
INFECTION_FACTOR = "infection.factor"


@dataclass(frozen=True)
class Path:
    """Points along a curve of equilibria. `is_whole` if it was followed to a true end.

    One row for each point: the compartments without the counters, then the varied input.
    """

    points: Floats
    is_whole: bool

    @property
    def levels(self) -> Floats:
        """The varied input at each point."""
        return self.points[:, -1]


class Continuation:
    """Finds and follows a scenario's endemic equilibria, as one input runs over a span."""

    def __init__(
        self,
        scenario: Scenario,
        key: str,
        span: tuple[float, float],
        *,
        closed: Sequence[bool],
        smooth: bool = False,
    ) -> None:
        """`smooth` takes steps short enough to draw."""
        model, (low, high) = scenario.model, span
        inputs = np.append(scenario.inputs, [1.0, *map(float, closed)])
        slot = scenario.inputs.size if key == INFECTION_FACTOR else model.input_index[key]
        is_share = key != INFECTION_FACTOR and model.quantities[key].kind == "share"
        self._curve = Curve(
            model.tapes.steady(slot),
            inputs,
            slot,
            model.is_infected[model.is_living],
            float(low),
            float(high),
            ceiling=1.0 if is_share else np.inf,
            floor=1e-8 if is_share else 1e-8 * float(low or min(high, 1)),
            widest=(high - low) / 5 if smooth else np.inf,
        )
        self._longest_step = 0.15 if smooth else 0.45
        self._along_input = np.zeros(len(model.structure.living) + 1)
        self._along_input[-1] = 1

    def jacobian(self, state: Floats, level: float) -> Floats:
        """The Jacobian of the equations being followed, with a closed population's size as one."""
        curve = self._curve
        curve.inputs[curve.slot] = level
        rows = evaluate(curve.tape, curve.inputs[None], state[None]).reshape(state.size, -1)
        return rows[:, : state.size]

    def settle(self, guess: Floats, level: float) -> Floats | None:
        """The endemic state that Newton's method finds from a guess, with the input held."""
        check_time()
        point = np.append(guess, level)
        is_found = correct(self._curve, point, self._along_input, np.empty_like(point), 60)
        return point[:-1] if is_found and point[:-1][self._curve.infected].sum() > 0 else None

    def towards_more_infection(self, state: Floats, level: float) -> Path:
        """The curve from an endemic state, in the direction in which the infected grow."""
        across = np.append(self._curve.infected & (state > 0), 0).astype(float)
        return Path(*follow(self._curve, np.append(state, level), across, self._longest_step))

    def through(self, state: Floats, level: float) -> Path:
        """The whole curve on which an endemic state lies."""
        check_time()
        point = np.append(state, level)
        (back, back_is_whole), (forth, forth_is_whole) = (
            follow(self._curve, point, sign * self._along_input, self._longest_step)
            for sign in (-1, 1)
        )
        return Path(np.concatenate([back[:0:-1], forth]), back_is_whole and forth_is_whole)

    def crossings(self, path: Path, level: float) -> list[Floats | None]:
        """The states at which a path passes a level; `None` for one that could not be refined."""
        offsets = path.levels - level
        found: list[Floats | None] = [*path.points[offsets == 0, :-1]]
        for index in np.flatnonzero(np.sign(offsets[:-1]) * np.sign(offsets[1:]) < 0):
            before, after = path.points[index : index + 2, :-1]
            share = offsets[index] / (offsets[index] - offsets[index + 1])
            found.append(self.settle(before + share * (after - before), level))
        return found


def is_among(state: Floats, others: list[Floats] | list[Floats | None]) -> bool:
    """Whether a state is one of the others, compartment by compartment."""
    slack = 1e-6 * state + 1e-18 * state.sum()
    return any(other is not None and (np.abs(state - other) <= slack).all() for other in others)
