"""Flows as random events among whole people.

A flow into or out of a small compartment happens one event at a time (Gillespie's direct method).
A flow between large ones leaps: a Poisson number of events, at the rates half-way through the
leap. With only small compartments, nothing leaps and the method is exact.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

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


class Room(NamedTuple):
    """One thread's working space. The world outside holds endless people."""

    registers: Floats
    rates: Floats
    leaps: Flags
    people: Floats
    halfway: Floats
    traffic: Floats


def make_room(tape: Tape, compartments: int) -> Room:
    flows, people = tape.outputs.size, np.full(compartments + 1, np.inf)
    by_flow = np.empty(flows), np.empty(flows, bool)
    return Room(tape.registers.copy(), *by_flow, people, people.copy(), np.empty((2, people.size)))


@compiled
def run_many(
    tape: Tape,
    network: Network,
    slices: Slices,
    start: Floats,
    budget: int,
    random: np.random.Generator,
    stop: Flags,
    room: Room,
    curves: Floats,
    finals: Floats,
) -> tuple[int, bool]:
    """Fill `curves[run, row]` and `finals[run]`: compartments, infections and the infectious sum.

    The tape gives each flow's rate. Returns how the runs ended, and whether any of them leapt.
    """
    people, has_leapt = room.people, False
    for each in range(len(finals)):
        for index in range(start.size):
            people[index] = start[index]
        time, infections, left = 0.0, 0.0, budget
        for piece in range(slices.ends.size):
            if piece < len(slices.inputs):
                load(tape, slices.inputs[piece], room.registers)
            end = slices.ends[piece]
            while time < end:
                left -= 1
                status, single, leaping, window = _prepare(tape, network, end - time, room)
                if status != FINISHED or left < 0 or stop[0]:
                    return status or OUT_OF_STEPS, has_leapt
                passed, infected = _step(network, single, leaping, window, random, room)
                time = end if passed == end - time else time + passed
                infections += infected
                has_leapt |= leaping
            if slices.rows[piece] >= 0:
                _record(network, people, infections, curves[each, slices.rows[piece]])
        _record(network, people, infections, finals[each])
    return FINISHED, has_leapt


@inner
def _prepare(
    tape: Tape, network: Network, window: float, room: Room
) -> tuple[int, float, bool, float]:
    """Find the next step's rates, and which of them leap.

    Gives a status, the total rate of single events, whether any leap, and how long the rates hold.
    """
    registers, rates, leaps, people, halfway, traffic = room
    single, leaping = 0.0, False
    for is_halfway in range(2):
        if not _find_rates(tape, network, halfway if is_halfway else people, registers, rates):
            return BAD_RATE, single, leaping, window
        single, leaping = _sort_flows(network, people, rates, leaps)
        if is_halfway or not leaping:
            break
        turnover = _turnover(network, people, rates, leaps, traffic)
        if np.isnan(turnover):
            return TOO_MANY, single, leaping, window
        window = min(window, _LEAP_SHARE / turnover)
        if turnover * min(window, 1 / single) <= _SLIGHT:
            break
        # A single event cuts a leap short, so half-way is counted to when one is expected.
        window = min(window, 1 / single)
        for index in range(people.size):
            halfway[index] = people[index] + (traffic[1, index] - traffic[0, index]) * window / 2
    return FINISHED, single, leaping, window


@inner
def _step(
    network: Network,
    single: float,
    leaping: bool,
    window: float,
    random: np.random.Generator,
    room: Room,
) -> tuple[float, float]:
    """Go to the next single event, or to the window's end. Gives the time and infections."""
    infections = 0.0
    wait = -np.log(1 - random.random()) / single if single > 0 else np.inf
    if wait < window:
        flow = _pick(room.rates, room.leaps, random.random() * single)
        infections += _move(network, flow, 1.0, room.people)
    passed = min(wait, window)
    for flow in range(room.rates.size if leaping else 0):
        if room.leaps[flow]:
            count = _poisson(random, room.rates[flow] * passed)
            infections += _move(network, flow, count, room.people)
    return passed, infections


@register_jitable(_nrt=True)
def _poisson(random: np.random.Generator, mean: float) -> float:
    """Apart, since Numba's sampler allocates, which an `inner` function may not."""
    return float(random.poisson(mean))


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
