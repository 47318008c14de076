"""Flows as random events among whole people.

A flow into or out of a small compartment happens one event at a time (Gillespie's direct method).
A flow between large ones leaps: a Poisson number of events, at the rates half-way through the
leap. With only small compartments, nothing leaps and the method is exact.
"""

from typing import NamedTuple

import numpy as np

from .jit import Flags, Floats, Integers, compiled, inner
from .tape import Tape, load, run

FINISHED, OUT_OF_STEPS, BAD_RATE, TOO_MANY = range(4)
#: Whole numbers are exact in a float well beyond this.
MOST_PEOPLE = 1e15

# In one leap, at most this share of a compartment is expected to enter it, or to leave it.
_LEAP_SHARE = 0.04
# A smaller turnover changes the rates too little to be worth working them out again.
_SLIGHT = 1e-3


class Network(NamedTuple):
    """Each flow's two ends. The world outside is one more place, after the compartments."""

    sources: Integers
    targets: Integers
    is_infection: Flags
    infectious: Flags
    small: float  # a compartment with fewer people changes by one at a time


class Slices(NamedTuple):
    """Stretches of time, in each of which the inputs stand still."""

    ends: Floats
    inputs: Floats  # a single row, if they never change
    rows: Integers  # the row of the curves to fill at each end, or -1


@compiled
def run_many(
    tape: Tape,
    network: Network,
    slices: Slices,
    start: Floats,
    budget: int,
    random: np.random.Generator,
    stop: Flags,
    curves: Floats,
    finals: Floats,
) -> tuple[int, bool]:
    """Fill `curves[run, row]` and `finals[run]`: compartments, infections and the infectious sum.

    The tape gives each flow's rate. Returns how the runs ended, and whether any of them leapt.
    """
    size = start.size
    registers, rates = tape.registers.copy(), np.empty(network.sources.size)
    leaps = np.empty(rates.size, np.bool_)
    people, halfway, traffic = np.empty(size + 1), np.empty(size + 1), np.empty((2, size + 1))
    has_leapt = False
    for each in range(len(finals)):
        for index in range(size):
            people[index] = start[index]
        people[size] = np.inf
        time, infections, left = 0.0, 0.0, budget
        for piece in range(slices.ends.size):
            if piece < len(slices.inputs):
                load(tape, slices.inputs[piece], registers)
            end = slices.ends[piece]
            while time < end:
                left -= 1
                if left < 0 or stop[0]:
                    return OUT_OF_STEPS, has_leapt
                if not _find_rates(tape, network, people, registers, rates):
                    return BAD_RATE, has_leapt
                single, leaping = _sort_flows(network, people, rates, leaps)
                window = end - time
                if leaping:
                    turnover = _turnover(network, people, rates, leaps, traffic)
                    if np.isnan(turnover):
                        return TOO_MANY, has_leapt
                    window = min(window, _LEAP_SHARE / turnover)
                    if turnover * min(window, 1 / single) > _SLIGHT:
                        window = min(window, 1 / single)
                        for index in range(size + 1):
                            drift = traffic[1, index] - traffic[0, index]
                            halfway[index] = people[index] + drift * window / 2
                        if not _find_rates(tape, network, halfway, registers, rates):
                            return BAD_RATE, has_leapt
                        single, leaping = _sort_flows(network, people, rates, leaps)
                wait = -np.log(1 - random.random()) / single if single > 0 else np.inf
                if wait < window:
                    flow = _pick(rates, leaps, random.random() * single)
                    infections += _move(network, flow, 1.0, people)
                passed = min(wait, window)
                for flow in range(rates.size if leaping else 0):
                    if leaps[flow]:
                        count = float(random.poisson(rates[flow] * passed))
                        infections += _move(network, flow, count, people)
                has_leapt |= leaping
                time = end if passed == end - time else time + passed
            if slices.rows[piece] >= 0:
                _record(network, people, infections, curves[each, slices.rows[piece]])
        _record(network, people, infections, finals[each])
    return FINISHED, has_leapt


@inner
def _find_rates(
    tape: Tape, network: Network, people: Floats, registers: Floats, rates: Floats
) -> bool:
    """Whether every rate is a number, and not negative."""
    for index in range(people.size - 1):
        registers[tape.first_state + index] = people[index]
    run(tape.step, registers)
    is_sound = True
    for flow in range(rates.size):
        rate = registers[tape.outputs[flow]] if people[network.sources[flow]] > 0 else 0.0
        # Rounding can leave a difference such as 1 - a - b a little below zero.
        is_sound &= -1e-9 < rate < np.inf
        rates[flow] = max(rate, 0.0)
    return is_sound


@inner
def _sort_flows(
    network: Network, people: Floats, rates: Floats, leaps: Flags
) -> tuple[float, bool]:
    """Mark the flows that leap. Gives the total rate of the others, and whether any leap."""
    single, leaping = 0.0, False
    for flow in range(rates.size):
        fewest = min(people[network.sources[flow]], people[network.targets[flow]])
        leaps[flow] = fewest >= network.small and rates[flow] > 0
        if leaps[flow]:
            leaping = True
        else:
            single += rates[flow]
    return single, leaping


@inner
def _turnover(
    network: Network, people: Floats, rates: Floats, leaps: Flags, traffic: Floats
) -> float:
    """The fastest rate per head at which leaps empty or fill a compartment; NaN if one overflows.

    `traffic` is left with each place's departures, then its arrivals.
    """
    for index in range(people.size):
        traffic[0, index] = traffic[1, index] = 0.0
    for flow in range(rates.size):
        if leaps[flow]:
            traffic[0, network.sources[flow]] += rates[flow]
            traffic[1, network.targets[flow]] += rates[flow]
    fastest = 0.0
    for index in range(people.size - 1):
        if people[index] > MOST_PEOPLE:
            return np.nan
        fastest = max(fastest, max(traffic[0, index], traffic[1, index]) / max(people[index], 1.0))
    return fastest


@inner
def _pick(rates: Floats, leaps: Flags, mark: float) -> int:
    """The flow at which the running total of the rates of single events passes the mark."""
    picked = 0
    for flow in range(rates.size):
        if rates[flow] > 0 and not leaps[flow]:
            picked = flow
            mark -= rates[flow]
            if mark < 0:
                break
    return picked


@inner
def _move(network: Network, flow: int, count: float, people: Floats) -> float:
    """Move so many along a flow, or all that there are. Gives the infections among them."""
    moved = min(count, people[network.sources[flow]])
    people[network.sources[flow]] -= moved
    people[network.targets[flow]] += moved
    return moved if network.is_infection[flow] else 0.0


@inner
def _record(network: Network, people: Floats, infections: float, row: Floats) -> None:
    row[-2], row[-1] = infections, 0.0
    for index in range(network.infectious.size):
        row[index] = people[index]
        if network.infectious[index]:
            row[-1] += people[index]
