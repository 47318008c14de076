"""Flows as random events among whole people.

A flow into or out of a small compartment happens one event at a time (Gillespie's direct method).
A flow between large ones leaps: a Poisson number of events, at the rates half-way through the
leap. With only small compartments, nothing leaps and the method is exact.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from ..base.arrays import Flags, Floats, Integers
from .dense import sum_of
from .jit import compiled, inner
from .layout import INFECTIONS, INFECTIOUS
from .tape import Tape, load, run

FINISHED, OUT_OF_STEPS, BAD_RATE, TOO_MANY = range(4)
#: Whole numbers are exact in a float well beyond this.
MOST_PEOPLE = 1e15

# In one leap, at most this share of a compartment is expected to enter it, or to leave it.
_LEAP_SHARE = 0.04
# A smaller turnover changes the rates too little to be worth working them out again.
_SLIGHT = 1e-3


class FlowEnds(NamedTuple):
    """Each flow's two ends. The world outside is one more place, after the compartments."""

    sources: Integers
    targets: Integers
    opposites: Integers  # the other direction of a net flow, or -1
    is_infection: Flags
    infectious: Flags
    small: float  # a compartment with fewer people changes by one at a time


class Counters(NamedTuple):
    """Where the counters' increments stand among a tape's outputs.

    After the rates, a tape gives what an event adds to a counter, for each link between them.

    Last come the rates at which counters move on their own.
    """

    first_links: Integers  # for each flow, and then the number of links
    places: Integers  # the counter of each of those outputs


class Records(NamedTuple):
    """What the runs fill in. A row is laid out as in `layout.Curves`."""

    curves: Floats  # a row for each run and time
    finals: Floats
    members: Flags  # for each group, its flows
    in_groups: Floats  # for each run and group, the events


class Slices(NamedTuple):
    """Stretches of time, in each of which the inputs stand still."""

    ends: Floats
    inputs: Floats  # a single row, if they never change
    rows: Integers  # the row of the curves to fill at each end, or -1


class Workspace(NamedTuple):
    """One thread's working space. The world outside holds endless people."""

    registers: Floats
    rates: Floats
    leaps: Flags
    people: Floats
    halfway: Floats
    traffic: Floats
    moved: Floats  # along each flow, in this run
    blocked: Floats  # each flow's rate if its source is empty, and then their total
    missed: Floats  # `blocked`, summed over time and runs


def make_workspace(tape: Tape, ends: FlowEnds) -> Workspace:
    """The working space for one thread's runs of these flows."""
    flows, people = ends.sources.size, np.full(ends.infectious.size + 1, np.inf)
    by_place = people, people.copy(), np.empty((2, people.size))
    tallies = np.zeros(flows), np.zeros(flows + 1), np.zeros(flows)
    return Workspace(
        tape.registers.copy(), np.zeros(flows), np.empty(flows, bool), *by_place, *tallies
    )


@compiled
def run_many(
    tape: Tape,
    ends: FlowEnds,
    counters: Counters,
    slices: Slices,
    start: Floats,
    budget: int,
    random: np.random.Generator,
    counter_rng: np.random.Generator,
    stop: Flags,
    work: Workspace,
    records: Records,
) -> tuple[int, bool]:
    """Fill the records. The tape gives each flow's rate. Counters have their own random stream.

    Returns how the runs ended, and whether any of them leapt.
    """
    people, moved, has_leapt = work.people, work.moved, False
    curves, finals, members, in_groups = records
    for each in range(len(finals)):
        for index in range(start.size):
            people[index] = start[index]
        for flow in range(moved.size):
            moved[flow] = 0.0
        time, left = 0.0, budget
        for piece in range(slices.ends.size):
            if piece < len(slices.inputs):
                load(tape, slices.inputs[piece], work.registers)
            end = slices.ends[piece]
            while time < end:
                left -= 1
                status, single, leaping, window = _prepare(tape, ends, end - time, work)
                if status != FINISHED or left < 0 or stop[0]:
                    return status or OUT_OF_STEPS, has_leapt
                passed = _step(
                    tape, ends, counters, single, leaping, window, random, counter_rng, work
                )
                time = end if passed == end - time else time + passed
                has_leapt |= leaping
            if slices.rows[piece] >= 0:
                _record(ends, people, moved, curves[each, slices.rows[piece]])
        _record(ends, people, moved, finals[each])
        for group in range(len(members)):
            in_groups[each, group] = sum_of(moved, members[group])
    return FINISHED, has_leapt


@inner
def _prepare(
    tape: Tape, ends: FlowEnds, window: float, work: Workspace
) -> tuple[int, float, bool, float]:
    """Find the next step's rates, and which of them leap.

    Gives a status, the total rate of single events, whether any leap, and how long the rates hold.
    """
    _registers, rates, leaps, people, halfway, traffic = work[:6]
    single, leaping = 0.0, False
    for is_halfway in range(2):
        if not _find_rates(tape, ends, halfway if is_halfway else people, work):
            return BAD_RATE, single, leaping, window
        single, leaping = _sort_flows(ends, people, rates, leaps)
        if is_halfway or not leaping:
            break
        turnover = _turnover(ends, people, rates, leaps, traffic)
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
    tape: Tape,
    ends: FlowEnds,
    counters: Counters,
    single: float,
    leaping: bool,
    window: float,
    random: np.random.Generator,
    counter_rng: np.random.Generator,
    work: Workspace,
) -> float:
    """Go to the next single event, or to the window's end. Gives the time that passed."""
    wait = -np.log(1 - random.random()) / single if single > 0 else np.inf
    if wait < window:
        flow = _pick(work.rates, work.leaps, random.random() * single)
        _move(tape, ends, counters, flow, 1.0, counter_rng, work)
    passed, flows = min(wait, window), work.rates.size
    for flow in range(flows if leaping else 0):
        if work.leaps[flow]:
            count = _poisson(random, work.rates[flow] * passed)
            _move(tape, ends, counters, flow, count, counter_rng, work)
    for flow in range(flows if work.blocked[flows] > 0 else 0):
        work.missed[flow] += work.blocked[flow] * passed
    for own in range(counters.first_links[flows], counters.places.size):
        mean = work.registers[tape.outputs[flows + own]] * passed
        count = _poisson(counter_rng, abs(mean)) if abs(mean) < MOST_PEOPLE else np.floor(abs(mean))
        work.people[counters.places[own]] += count if mean > 0 else -count
    return passed


@register_jitable(_nrt=True)
def _binomial(random: np.random.Generator, count: float, chance: float) -> float:
    return float(random.binomial(int(count), chance))


@register_jitable(_nrt=True)
def _poisson(random: np.random.Generator, mean: float) -> float:
    """Apart, since Numba's sampler allocates, which an `inner` function may not."""
    return float(random.poisson(mean))


@inner
def _find_rates(tape: Tape, ends: FlowEnds, people: Floats, work: Workspace) -> bool:
    """Whether every rate is a number, and not negative. One that is not is left as NaN."""
    registers, rates, blocked = work.registers, work.rates, work.blocked
    for index in range(people.size - 1):
        registers[tape.first_state + index] = people[index]
    run(tape.step, registers)
    all_blocked = 0.0
    for flow in range(rates.size):
        rate = registers[tape.outputs[flow]]
        blocked[flow] = 0.0
        if people[ends.sources[flow]] <= 0 and not rate < 0:
            if rate < np.inf:
                blocked[flow] = rate
                all_blocked += rate
            rate = 0.0
        # Rounding can leave a difference such as 1 - a - b a little below zero.
        if not -1e-9 < rate < np.inf:
            rates[flow] = np.nan
            return False
        rates[flow] = max(rate, 0.0)
    blocked[rates.size] = all_blocked
    # What a net flow cannot take from an empty compartment, it withholds from those who arrive.
    for flow in range(rates.size if all_blocked > 0 else 0):
        opposite = ends.opposites[flow]
        if opposite >= 0:
            withheld = min(blocked[flow], rates[opposite])
            rates[opposite] -= withheld
            blocked[flow] -= withheld
    return True


@inner
def _sort_flows(ends: FlowEnds, people: Floats, rates: Floats, leaps: Flags) -> tuple[float, bool]:
    """Mark the flows that leap. Gives the total rate of the others, and whether any leap."""
    single, leaping = 0.0, False
    for flow in range(rates.size):
        fewest = min(people[ends.sources[flow]], people[ends.targets[flow]])
        leaps[flow] = fewest >= ends.small and rates[flow] > 0
        if leaps[flow]:
            leaping = True
        else:
            single += rates[flow]
    return single, leaping


@inner
def _turnover(
    ends: FlowEnds, people: Floats, rates: Floats, leaps: Flags, traffic: Floats
) -> float:
    """The fastest rate per head at which leaps empty or fill a compartment; NaN if one overflows.

    `traffic` is left with each place's departures, then its arrivals.
    """
    for index in range(people.size):
        traffic[0, index] = traffic[1, index] = 0.0
    for flow in range(rates.size):
        if leaps[flow]:
            traffic[0, ends.sources[flow]] += rates[flow]
            traffic[1, ends.targets[flow]] += rates[flow]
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
def _move(
    tape: Tape,
    ends: FlowEnds,
    counters: Counters,
    flow: int,
    count: float,
    counter_rng: np.random.Generator,
    work: Workspace,
) -> None:
    """Move so many along a flow, or all that there are, and count them."""
    people = work.people
    moved = min(count, people[ends.sources[flow]])
    people[ends.sources[flow]] -= moved
    people[ends.targets[flow]] += moved
    work.moved[flow] += moved
    first, last = counters.first_links[flow], counters.first_links[flow + 1]
    shares, unclaimed = 0.0, moved
    for link in range(first, last):
        weight = work.registers[tape.outputs[work.rates.size + link]]
        shares += weight if 0 < weight < 1 else 0.0
    # Shares that add up to 1, such as mild and severe, part the events between them.
    is_parted = abs(shares - 1) < 1e-9
    for link in range(first, last):
        weight = work.registers[tape.outputs[work.rates.size + link]]
        whole = np.floor(weight) if np.isfinite(weight) else 0.0
        added = whole * moved
        if 0 < weight - whole < 1:
            if is_parted and whole == 0:
                added = _binomial(counter_rng, unclaimed, weight / max(shares, weight))
                shares, unclaimed = shares - weight, unclaimed - added
            else:
                added += _binomial(counter_rng, moved, weight - whole)
        people[counters.places[link]] += added


@inner
def _record(ends: FlowEnds, people: Floats, moved: Floats, row: Floats) -> None:
    size = ends.infectious.size
    for index in range(size):
        row[index] = people[index]
    row[size + INFECTIONS] = sum_of(moved, ends.is_infection)
    row[size + INFECTIOUS] = sum_of(people, ends.infectious)
