"""R0 under campaigns: with each at its full level, and as they come and go."""

import numpy as np

from ..base.arrays import Floats
from ..scenario.scenario import Scenario
from .next_generation import reproduction_numbers

_HALF_LIVES = np.linspace(0, 20, 201)


def at_full_level(scenario: Scenario, since: float = 0.0) -> Scenario:
    """The scenario with each parameter held at its strongest campaign within the horizon.

    If those never run at once, it is the scenario at the moment when R0 is lowest. Campaigns that
    have ended by `since` are left out.
    """
    begun = [
        each for each in scenario.campaigns if each.start < scenario.horizon and each.until > since
    ]
    in_order = sorted(begun, key=lambda each: abs(each.value - scenario.values[each.parameter]))
    strongest = {each.parameter: each for each in in_order}
    levels = {name: each.value for name, each in strongest.items()}
    if len(levels) > 1 and max(each.start for each in strongest.values()) >= min(
        each.until for each in strongest.values()
    ):
        times = np.unique([max(each.start + each.ramp, since) for each in begun])
        lowest = times[[np.nan_to_num(_r0_at(scenario, times), nan=np.inf).argmin()]]
        levels = {
            name: float(f"{scenario.schedule.values_at(name, lowest)[0]:.14g}") for name in levels
        }
    return Scenario.from_values(scenario.model, {**scenario.given, **levels})


def period_with_r0_below(
    scenario: Scenario, target: float, since: float
) -> tuple[float, float | None] | None:
    """The start and end of the time in which campaigns hold R0 below a target, from `since`.

    It is `None` if they never do, and the end is `None` if R0 stays below.
    """
    parts: list[Floats] = [np.array([since])]
    for each in scenario.campaigns:
        parts += [np.linspace(each.start, each.start + each.ramp, 50)]
        parts += [] if each.end is None else [each.end + each.fade * _HALF_LIVES]
    with np.errstate(over="ignore"):
        times = np.concatenate(parts)
    times = times[np.isfinite(times)]
    # Both sides of each jump.
    times = np.union1d(times, times * (1 - 1e-12))
    times = times[times >= since]
    r0 = np.nan_to_num(_r0_at(scenario, times), nan=1e100, posinf=1e100)
    if not (r0 < target).any():
        return None
    # Of several stretches, the one in which it is lowest.
    lowest, above = int(r0.argmin()), np.flatnonzero(r0 >= target)
    before, after = above[above < lowest], above[above > lowest]
    start = float(times[before[-1] + 1]) if before.size else since
    if not after.size:
        return start, None
    pair = slice(after[0] - 1, after[0] + 1)
    return start, float(f"{np.interp(target, r0[pair], times[pair]):.10g}")


def _r0_at(scenario: Scenario, times: Floats) -> Floats:
    """R0 if the parameters stayed as they are at each time."""
    inputs = np.tile(scenario.inputs, (times.size, 1))
    for name in {each.parameter for each in scenario.campaigns}:
        inputs[:, scenario.model.input_index[name]] = scenario.schedule.values_at(name, times)
    return reproduction_numbers(scenario.model, inputs)
