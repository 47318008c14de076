"""Random runs of a scenario in whole people: what the kernel needs, and what it gives back."""

import numpy as np

from ..errors import InputError, SolverError
from ..kernel import events
from ..kernel.jit import Flags, Floats
from ..language import _
from ..number_text import format_number
from ..scenario import Scenario
from .slices import slice_ends
from .workers import Workers

#: A population up to this size is followed event by event.
EXACT_POPULATION = 2000
#: In a larger one, so is each flow into or out of a compartment with fewer people than this.
SMALL_COMPARTMENT = 200
MAX_STEPS = 2_000_000_000
MAX_STEPS_A_RUN = 50_000_000

# Each piece has a random stream of its own, so changing this changes what every seed gives.
_PIECE = 16


class RandomRuns:
    """After `run`, `finals[run]` has the compartments, the infections and the infectious sum."""

    def __init__(self, scenario: Scenario, times: Floats, runs: int, seed: int) -> None:
        self._scenario, self._times, self._runs, self._seed = scenario, times, runs, seed
        self.start = whole_people(scenario)
        self.finals = np.empty((runs, self.start.size + 2))
        self.has_leapt = False
        self._tape, self._network = scenario.model.tapes.rates, _network(scenario, self.start)
        self._budget = min(MAX_STEPS // int(runs), MAX_STEPS_A_RUN)
        self._ends = slice_ends(scenario, times)
        starts = np.append(0, self._ends[:-1])
        self._inputs = scenario.schedule.inputs_at(starts + (self._ends - starts) / 2)

    def run(self, block: slice, curves: Floats, workers: Workers) -> None:
        """Fill `curves[run, time, series]` for a block of the times. Each call repeats the runs."""
        rows = np.full(self._ends.size, -1, np.int64)
        rows[np.searchsorted(self._ends, self._times[block])] = np.arange(curves.shape[1])
        slices = events.Slices(self._ends, self._inputs, rows)

        def work(piece: slice, stop: Flags) -> None:
            stream = np.random.SeedSequence(int(self._seed), spawn_key=(piece.start // _PIECE,))
            status, has_leapt = events.run_many(
                self._tape,
                self._network,
                slices,
                self.start,
                self._budget,
                np.random.default_rng(stream),
                stop,
                events.make_room(self._tape, self.start.size),
                curves[piece],
                self.finals[piece],
            )
            if status != events.FINISHED:
                raise _StoppedError(status)
            if has_leapt:
                self.has_leapt = True

        try:
            workers.share_out(work, self._runs, _PIECE)
        except _StoppedError as stopped:
            raise self._refusal(stopped.args[0]) from None

    def _refusal(self, status: int) -> InputError:
        if status == events.TOO_MANY:
            return _too_many_people()
        if status == events.BAD_RATE:
            message = _(
                "A rate became negative or too large for a computer, so it cannot be the pace of "
                "random events. Bring the most extreme values nearer to their defaults."
            )
            return SolverError("rate_not_finite", None, message)
        message = _(
            "A random run needs more than the {steps} steps that each of {runs} runs may take. "
            "Ask for fewer runs, shorten the time span, or lower the fastest rates.",
            steps=format_number(self._budget),
            runs=format_number(self._runs),
        )
        return SolverError("step_budget", "runs", message)


class _StoppedError(Exception):
    """Carries the kernel's status to the calling thread, which knows the reader's language."""


def whole_people(scenario: Scenario) -> Floats:
    """The starting values, each rounded to the nearest person, but never to no cases at all."""
    if scenario.initial_state.max() > events.MOST_PEOPLE:
        raise _too_many_people()
    people = np.floor(scenario.initial_state + 0.5)
    cases = scenario.initial_state * scenario.model.is_infected
    if cases.any() and not people[scenario.model.is_infected].any():
        people[cases.argmax()] = 1
    return people


def _too_many_people() -> InputError:
    message = _(
        "Random runs can count up to {limit} people in a compartment. Use a smaller population.",
        limit=format_number(events.MOST_PEOPLE),
    )
    return InputError("too_many_people", None, message)


def _network(scenario: Scenario, start: Floats) -> events.Network:
    model, flows = scenario.model, scenario.model.definition.flows
    place = {name: index for index, name in enumerate([*model.compartments, None])}
    # Twice the size, so that a small population stays exact while births outrun deaths a little.
    small = 2 * EXACT_POPULATION if start.sum() <= EXACT_POPULATION else SMALL_COMPARTMENT
    return events.Network(
        np.array([place[flow.source] for flow in flows], np.int64),
        np.array([place[flow.target] for flow in flows], np.int64),
        np.array(model.counted_infections),
        model.is_infectious,
        float(small),
    )
