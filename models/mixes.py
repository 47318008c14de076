"""The cheapest mix of levers that meets a goal, and the best mix for a budget.

Fixed costs make each set of levers its own problem, and no effect need be monotonic. So every set
is sampled, and the most promising samples are refined by SLSQP. The answer is the best mix that
was really solved, never an estimate.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .campaigns import Campaign
from .costs import Price, campaign_cost
from .errors import InputError
from .goals import Goal
from .kernel.jit import Flags, Floats
from .language import _
from .quantity import check_amount
from .scenario import Scenario

MAX_LEVERS = 8
_CURVE_POINTS = 9
#: How far each lever is moved from its base value towards the top of its slider, from 0 to 1.
Efforts = tuple[float, ...]


@dataclass(frozen=True)
class Mix:
    """`achieved` is in the goal's terms. `scenario` has the mix as its campaigns."""

    levels: dict[str, float]
    cost: float
    achieved: float
    met: bool
    scenario: Scenario


class SearchPaused(Exception):
    """The search has used its allowance of solves. Its `memory` lets another carry on."""


class MixSearch:
    """A lever keeps the timing of its campaigns; one with none runs from the start, for good.

    The search is deterministic. Given the `memory` of one that paused, it replays that without
    solving and goes on, so a long search needs no state on the server.
    """

    def __init__(
        self,
        scenario: Scenario,
        goal: Goal,
        prices: Mapping[str, Price],
        discount: float = 0.0,
        *,
        memory: Sequence[float] = (),
        allowance: float = math.inf,
    ) -> None:
        model = scenario.model
        for name in prices.keys() - {*model.parameters}:
            raise model.unknown_parameter(name)
        self.levers = [name for name in model.levers if name in prices]
        if not 1 <= len(self.levers) <= MAX_LEVERS:
            message = _("Give a cost for 1 to {most} of the campaign levers.", most=MAX_LEVERS)
            raise InputError("no_prices", "prices", message)
        self.memory = [*memory]
        self._scenario, self._goal, self._allowance = scenario, goal, len(memory) + allowance
        self._prices, self._discount = prices, discount
        self._bases = np.array([scenario.values[name] for name in self.levers])
        quantities = [model.quantities[name] for name in self.levers]
        tops = [
            1 if each.kind == "share" else max(each.slider[1], 2 * scenario.values[each.key])
            for each in quantities
        ]
        self._ranges = np.array(tops) - self._bases
        self._others_cost = campaign_cost(self._scenario_at(np.zeros(len(tops))), prices, discount)
        alone = [self._scenario_at(np.eye(len(tops))[index]) for index in range(len(tops))]
        self._fixed, self._running = (
            np.array(
                [
                    campaign_cost(each, {name: part(prices[name])}, discount)
                    for name, each in zip(self.levers, alone, strict=True)
                ]
            )
            for part in (
                lambda price: replace(price, running=0),
                lambda price: replace(price, fixed=0),
            )
        )
        self._powers = np.array([2 if prices[name].rising else 1 for name in self.levers])
        self._limit = goal.limit(scenario)
        self._burdens: dict[Efforts, float] = {}
        self._dearest = self._cost(np.ones(len(tops))) or 1.0

    def cheapest(self) -> Mix:
        """If no mix meets the goal, the one that comes nearest."""
        self._sample()
        if not self._meeting():
            for start in self._best_of_each_set([*self._burdens], self._burdens.__getitem__)[:3]:
                self._refine(start, np.ones(len(start), bool), budget=math.inf)
        if not self._meeting():
            return self._best_within(math.inf)
        for start in self._best_of_each_set(self._meeting(), self._cost):
            if self._fixed[np.array(start) > 0].sum() < min(map(self._cost, self._meeting())):
                self._shrink(np.array(start))
        leaders = self._best_of_each_set(self._meeting(), self._cost)
        for start in [*leaders[:6], max(leaders, key=np.count_nonzero)]:
            self._refine(start, self._free_at(start))
        best = min(self._meeting(), key=self._cost)
        for free in self._neighbours(best):
            self._refine(best, free)
        return self._rounded(min(self._meeting(), key=self._cost))

    def best(self, budget: float, *, thorough: bool = True) -> Mix:
        """The mix that does most for the goal within a budget."""
        budget = check_amount(budget, _("The budget"), "budget")
        self._sample()
        affordable = [each for each in self._burdens if self._cost(each) <= budget]
        leaders = self._best_of_each_set(affordable, self._burdens.__getitem__)[:3]
        for direction in [
            *(self._sets() if thorough else np.eye(len(self.levers))),
            *map(np.array, leaders),
        ]:
            self._burden(self._spending(direction, budget))
        affordable = [each for each in self._burdens if self._cost(each) <= budget and any(each)]
        for start in self._best_of_each_set(affordable, self._burdens.__getitem__)[
            : 4 if thorough else 1
        ]:
            self._refine(start, self._free_at(start), budget=budget)
        best = self._least_burden(budget)
        for free in self._neighbours(best) if thorough else ():
            self._refine(best, free, budget=budget)
        return self._best_within(budget)

    def curve(self, most: float) -> tuple[Floats, Floats]:
        """Cost against the most that it was found to achieve, for budgets up to `most`."""
        for budget in np.linspace(0, most, _CURVE_POINTS + 1)[1:]:
            self.best(budget, thorough=False)
        costs, burdens = np.array(
            sorted((self._cost(each), burden) for each, burden in self._burdens.items())
        ).T
        is_record = burdens < np.minimum.accumulate(np.append(np.inf, burdens[:-1]))
        keep = is_record & (costs <= most * (1 + 1e-9))
        none, whole = (
            self._goal.achieved(self._scenario, 0.0),
            self._goal.achieved(self._scenario, 1.0),
        )
        return costs[keep], none + (whole - none) * burdens[keep]

    @property
    def dearest(self) -> float:
        """The cost of every lever at its top."""
        return self._dearest

    def _scenario_at(self, efforts: Floats) -> Scenario:
        """A lever that is not raised keeps its campaigns, at its base value, and so their timing."""
        scenario, raised = self._scenario, self._levels(efforts)
        levels = {name: scenario.values[name] for name in self.levers} | raised
        scheduled = {each.parameter for each in scenario.campaigns}
        own = [
            replace(each, value=levels.get(each.parameter, each.value))
            for each in scenario.campaigns
        ]
        new = [Campaign(name, level) for name, level in raised.items() if name not in scheduled]
        return scenario.with_campaigns(own + new)

    def _levels(self, efforts: Floats) -> dict[str, float]:
        levels = np.minimum(self._bases + efforts * self._ranges, self._bases + self._ranges)
        return {
            name: float(f"{level:.13g}")
            for name, level, effort in zip(self.levers, levels, efforts * self._ranges, strict=True)
            if effort > 0
        }

    def _cost(self, efforts: Floats | Efforts) -> float:
        at = np.asarray(efforts)
        return float(self._others_cost + self._fixed @ (at > 0) + self._running @ at**self._powers)

    def _burden(self, efforts: Floats) -> float:
        key = tuple(np.where(efforts < 1e-9, 0, np.minimum(efforts, 1)).tolist())
        if key not in self._burdens:
            turn = len(self._burdens)
            if turn >= len(self.memory):
                if turn >= self._allowance:
                    raise SearchPaused
                self.memory.append(min(self._goal.burden(self._scenario_at(np.array(key))), 1e300))
            self._burdens[key] = self.memory[turn]
        return self._burdens[key]

    def _excess(self, efforts: Floats) -> float:
        """Above 0 where the goal is missed. A logarithm, since levers multiply."""
        slack = 1e-3 * self._limit or 1e-9
        return math.log(max(self._burden(efforts), 0) + slack) - math.log(self._limit + slack)

    def _meeting(self) -> list[Efforts]:
        return [each for each, burden in self._burdens.items() if burden <= self._limit]

    def _sets(self) -> list[Floats]:
        return [np.array(each, float) for each in product((0, 1), repeat=len(self.levers))]

    def _sample(self) -> None:
        count, random = len(self.levers), np.random.default_rng(0)
        for corner in self._sets():
            self._burden(corner)
            for _draw in range(max(96 // 2**count, 2)):
                self._burden(corner * random.uniform(0, 1, count) ** 0.6)
        for alone, effort in product(np.eye(count), np.linspace(0, 1, 9)):
            self._burden(alone * effort)

    def _best_of_each_set(
        self, among: list[Efforts], score: Callable[[Efforts], float]
    ) -> list[Efforts]:
        best: dict[tuple[bool, ...], Efforts] = {}
        for efforts in sorted(among, key=score):
            best.setdefault(tuple(each > 0 for each in efforts), efforts)
        return [*best.values()]

    def _free_at(self, efforts: Efforts) -> Flags:
        """The levers that can be moved without a further fixed cost."""
        free: Flags = (np.array(efforts) > 0) | (self._fixed == 0)
        return free

    def _neighbours(self, efforts: Efforts) -> Iterator[Flags]:
        """The sets with one fixed cost more, or one fewer."""
        for index in np.flatnonzero(self._fixed):
            yield self._free_at(efforts) ^ (np.arange(len(efforts)) == index)

    def _shrink(self, efforts: Floats) -> None:
        """Scale a mix that meets the goal down, until it only just does."""
        fails, meets = 0.0, 1.0
        for _halving in range(6):
            middle = (fails + meets) / 2
            fails, meets = (
                (fails, middle) if self._excess(middle * efforts) <= 0 else (middle, meets)
            )

    def _spending(self, direction: Floats, budget: float) -> Floats:
        """A mix scaled up or down to cost the budget, as far as the levers go."""
        low, high = 0.0, 1 / direction[direction > 0].min(initial=1)
        for _halving in range(40):
            middle = (low + high) / 2
            low, high = (
                (middle, high)
                if self._cost(np.minimum(middle * direction, 1)) <= budget
                else (low, middle)
            )
        return np.minimum(
            (high if self._cost(np.minimum(high * direction, 1)) <= budget else low) * direction, 1
        )

    def _refine(self, start: Efforts, free: Flags, budget: float | None = None) -> None:
        """Move the free levers to the least cost for the goal, or the least burden in budget."""
        from scipy.optimize import minimize  # slow to import

        paid = self._others_cost + self._fixed[free].sum()
        if not free.any() or (budget is not None and paid > budget):
            return
        scale = (self._cost(start) if budget is None else min(budget, self._dearest)) or 1.0

        def whole(moved: Floats) -> Floats:
            efforts = np.zeros(free.size)
            efforts[free] = np.clip(moved, 0, 1)
            return efforts

        def cost(moved: Floats) -> float:
            return float(paid + self._running @ whole(moved) ** self._powers) / scale

        def excess(moved: Floats) -> float:
            return self._excess(whole(moved))

        # A hair inside the limit, since SLSQP ends a hair outside it.
        rule = (
            (lambda moved: -1e-5 - excess(moved))
            if budget is None
            else (lambda moved: min(budget / scale, 1e6) * (1 - 1e-6) - cost(moved))
        )
        minimize(
            cost if budget is None else excess,
            np.array(start)[free],
            method="SLSQP",
            bounds=[(0, 1)] * int(free.sum()),
            constraints={"type": "ineq", "fun": rule},
            options={"maxiter": 20, "ftol": 1e-6, "eps": 1e-6},
        )

    def _least_burden(self, budget: float) -> Efforts:
        affordable = [each for each in self._burdens if self._cost(each) <= budget] or [
            (0.0,) * len(self.levers)
        ]
        least = min(self._burdens[each] for each in affordable)
        return min(
            (each for each in affordable if self._burdens[each] <= least * (1 + 1e-9)),
            key=self._cost,
        )

    def _best_within(self, budget: float) -> Mix:
        return self._mix(self._to_digits(self._least_burden(budget), np.floor))

    def _rounded(self, efforts: Efforts) -> Mix:
        tidy = self._to_digits(efforts, np.ceil)
        return self._mix(tidy if self._burden(tidy) <= self._limit else np.array(efforts))

    def _to_digits(self, efforts: Efforts, rounding: Callable[[Floats], Floats]) -> Floats:
        """Efforts whose levels have five decimals."""
        levels = rounding(np.round((self._bases + np.array(efforts) * self._ranges) * 1e5, 6)) / 1e5
        tidy = np.clip((levels - self._bases) / np.where(self._ranges > 0, self._ranges, 1), 0, 1)
        return np.where(np.array(efforts) > 0, tidy, 0)

    def _mix(self, efforts: Floats) -> Mix:
        scenario, burden = self._scenario_at(efforts), self._burden(efforts)
        cost = campaign_cost(scenario, self._prices, self._discount)
        return Mix(
            self._levels(efforts),
            cost,
            self._goal.achieved(scenario, burden),
            burden <= self._limit,
            scenario,
        )


def cheapest_mix(
    scenario: Scenario, goal: Goal, prices: Mapping[str, Price], discount: float = 0.0
) -> Mix:
    """The cheapest levels of the priced levers that meet the goal."""
    return MixSearch(scenario, goal, prices, discount).cheapest()


def best_mix(
    scenario: Scenario,
    goal: Goal,
    prices: Mapping[str, Price],
    budget: float,
    discount: float = 0.0,
) -> Mix:
    """The levels of the priced levers that do most for the goal within a budget."""
    return MixSearch(scenario, goal, prices, discount).best(budget)
