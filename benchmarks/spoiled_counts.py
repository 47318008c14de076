"""Simulated outbreaks, solved by SciPy, whose counts are spoiled in the ways that real ones are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import odeint

from models import Floats, Scenario

#: Each kind of spoiling, and the code of the note that names it.
CAUSES = {
    "clean": None,
    "running totals": "running_total",
    "unfinished last period": "unfinished_last_period",
    "late first count": "late_first_count",
    "transmission falls": "transmission_changed",
    "transmission rises": "transmission_changed",
    "one outlier": "rests_on_one_count",
    "batch of late reports": "rests_on_one_count",
}


@dataclass(frozen=True)
class Outbreak:
    #: The arguments of `fit`.
    request: dict[str, Any]
    r0: float
    #: The effective R at the last count.
    r_last: float


def outbreak(kind: str, seed: int, loss: str = "negative-binomial") -> Outbreak:
    """One in four has a latent stage, and is fitted with `hbv-seir`. The rest are `sir`."""
    random = np.random.default_rng([seed, [*CAUSES].index(kind)])
    while (found := _attempt(kind, random, loss)) is None:
        pass
    return found


def _attempt(kind: str, random: np.random.Generator, loss: str) -> Outbreak | None:
    """`None` for a draw with too few counts or cases for anyone to fit."""
    r0, gamma = np.exp(random.uniform(np.log([1.3, 0.1]), np.log([3.5, 0.3])))
    people, cases = round(10 ** random.uniform(4.3, 6.3)), int(random.integers(5, 31))
    onset = random.uniform(0.25, 0.5) if random.random() < 0.25 else None
    period = 1 if random.random() < 0.35 else 7
    truth = _Truth(r0, gamma, onset, people, cases)
    peak = float(np.argmax(-np.diff(truth.susceptible(np.arange(1.0, 1000)))))
    span = peak * random.uniform(0.6, 2)
    time = period * np.arange(1.0, span // period + 1)
    if not 7 <= time.size <= 120:
        return None
    if kind.startswith("transmission"):
        falls = kind.endswith("falls")
        truth.factor = random.uniform(0.2, 0.6) if falls else random.uniform(1.4, 2)
        truth.start = random.uniform(0.3, 0.75) * min(span, 1.2 * peak)
        truth.ramp = random.uniform(0, 10)
    susceptible = truth.susceptible(time)
    estimate = [
        ["beta", "initial.I", "reporting"],
        ["beta", "initial.I", "reporting"],
        ["beta", "initial.I"],
        ["beta", "gamma", "initial.I"],
    ][random.integers(4)]
    share = 10 ** random.uniform(-1.3, 0) if "reporting" in estimate else 1.0
    mean = np.maximum(-share * np.diff(susceptible), 1e-9)
    size = random.choice([10, 20, 50, 100, 1e6])
    values = random.negative_binomial(size, size / (size + mean))
    if values.sum() < 200:
        return None
    time, values = _spoiled(kind, time, values, random)
    if onset is None:
        scenario = Scenario("sir", {"N": people, "gamma": gamma})
    else:
        fixed = {"N": people, "phi": gamma, "nu": onset, "Delta": 0, "mu": 0, "beta": 0}
        scenario = Scenario("hbv-seir", fixed)
        estimate = [{"beta": "psi", "gamma": "phi"}.get(key, key) for key in estimate]
    request = {"scenario": scenario, "time": time.tolist(), "values": values.tolist()}
    return Outbreak(
        request | {"observes": "infections", "estimate": estimate, "loss": loss},
        r0,
        r0 * truth.contact(time[-1]) * susceptible[-1] / people,
    )


@dataclass
class _Truth:
    r0: float
    gamma: float
    #: The rate at which the latent stage ends, if there is one.
    onset: float | None
    people: int
    cases: int
    #: Transmission is multiplied by `factor`, from `start` and over `ramp`.
    factor: float = 1.0
    start: float = 0.0
    ramp: float = 1.0

    def contact(self, time: float) -> float:
        return 1 + (self.factor - 1) * min(max((time - self.start) / self.ramp, 0), 1)

    def susceptible(self, times: Floats) -> Floats:
        """At time 0, and at each time."""

        def slopes(state: Floats, time: float) -> list[float]:
            susceptible, latent, infectious = state
            new = self.r0 * self.gamma * self.contact(time) * susceptible * infectious / self.people
            ill = new if self.onset is None else self.onset * latent
            return [-new, new - ill, ill - self.gamma * infectious]

        start = [self.people - self.cases, 0, self.cases]
        solved: Floats = odeint(slopes, start, [0, *times], rtol=1e-9, atol=1e-9, hmax=2)[:, 0]
        return solved


def _spoiled(kind: str, time: Floats, values: Any, random: np.random.Generator) -> tuple[Any, Any]:
    place = random.integers(values.size)
    if kind == "running totals":
        values = np.cumsum(values)
    elif kind == "unfinished last period":
        values[-1] = random.binomial(values[-1], random.integers(1, 5) / 7)
    elif kind == "late first count":
        skipped = max(round(random.uniform(0.15, 0.45) * min(values.size, 2 * values.argmax())), 1)
        time, values = time[skipped:], values[skipped:]
    elif kind == "one outlier":
        factor = random.uniform(3, 10)
        values[place] = round(values[place] * (factor if random.random() < 0.7 else 1 / factor))
    elif kind == "batch of late reports":
        place = max(place, 2)
        held = slice(place - random.integers(1, 3), place)
        late = random.binomial(values[held], random.uniform(0.6, 1))
        values[held] -= late
        values[place] += late.sum()
    return time, values
