"""Timing, and printing each figure beside its target."""

import statistics
import time
from collections.abc import Callable, Mapping

# Of hbv-seir with no education, from the paper's formula.
UNCHECKED_R0 = 36.434199


class Report:
    def __init__(self) -> None:
        self.missed: list[str] = []

    def figure(self, name: str, value: float, unit: str = "", remark: str = "") -> None:
        print(f"  {name:<62}{value:>9.3g} {unit:<4}{remark}", flush=True)

    def at_most(self, name: str, value: float, limit: float, unit: str = "") -> None:
        self._target(name, value, unit, f"at most {limit:g}", value <= limit)

    def at_least(self, name: str, value: float, limit: float, unit: str = "") -> None:
        self._target(name, value, unit, f"at least {limit:g}", value >= limit)

    def _target(self, name: str, value: float, unit: str, target: str, is_met: bool) -> None:
        self.figure(name, value, unit, f"{target}: {'met' if is_met else 'MISSED'}")
        if not is_met:
            self.missed.append(name)


def milliseconds(tasks: Mapping[str, Callable[[], object]], rounds: int = 40) -> dict[str, float]:
    """Each task's median time. They take turns, so a busy machine slows them all alike."""
    samples: dict[str, list[float]] = {name: [] for name in tasks}
    for _round in range(rounds):
        for name, task in tasks.items():
            task()
            for _repeat in range(3):
                start = time.perf_counter()
                task()
                samples[name].append(1000 * (time.perf_counter() - start))
    return {name: statistics.median(each) for name, each in samples.items()}
