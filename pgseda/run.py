"""Track a run's budget and its best solution."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pgseda._checks import Array, real_number, whole_number
from pgseda.engine import clock
from pgseda.orders import as_orders
from pgseda.population import Population
from pgseda.problem import AnyProblem

_INT16 = np.dtype(np.int16)
_BATCH_SECONDS = 0.05  # the longest that evaluation should go on without checking the time


def as_budget(size: int, evaluations: Any, seconds: Any) -> tuple[int | None, float | None]:
    """Return the checked limits of a run. With neither, the budget is the paper's: 1000·n²."""
    if seconds is not None:
        seconds = real_number(seconds, "seconds", positive=True)
    if evaluations is not None:
        return whole_number(evaluations, "evaluations", least=1), seconds
    return None if seconds else 1000 * size**2, seconds


@dataclass(eq=False)
class Run:
    """What an algorithm works with. Every evaluation goes through here, and is counted."""

    problem: AnyProblem
    rng: np.random.Generator
    budget: int | None
    time_limit: float | None
    on_progress: Callable[["Run"], None] | None = None
    evaluations: int = 0
    best: tuple[float, Array] | None = None
    improvements: list[tuple[int, float]] = field(default_factory=list)
    initial: Population | None = None  # the orders that the user gave, best first
    _started: float = field(default_factory=clock)
    _batch: int = 1
    _answers: dict[Any, Any] = field(default_factory=dict)

    @property
    def seconds(self) -> float:
        """The time that the search has taken, not counting compilation."""
        return clock() - self._started

    @seconds.setter
    def seconds(self, value: float) -> None:
        self._started = clock() - value

    @property
    def progress(self) -> float:
        """The share that is used of the budget or the time limit, whichever is larger."""
        spent = self.evaluations / self.budget if self.budget else 0.0
        return min(1.0, max(spent, self.seconds / self.time_limit if self.time_limit else 0.0))

    @property
    def finished(self) -> bool:
        """Whether the run has to stop. It may always evaluate at least one order."""
        if self.time_limit and self.best and self.seconds >= self.time_limit:
            return True
        return self.budget is not None and self.evaluations >= self.budget

    def stop(self) -> None:
        """End the run here, for an algorithm that has nothing left to do."""
        self.budget = self.evaluations

    def allowance(self, wanted: int) -> int:
        """Return how many of `wanted` further evaluations the budget allows."""
        left = wanted if self.budget is None else self.budget - self.evaluations
        return wanted if wanted <= left else left

    def once(self, function: Callable[[Any], Any], argument: Any) -> Any:
        """Return ``function(argument)``, and from then on the same answer throughout the run."""
        if function not in self._answers:
            self._answers[function] = function(argument)
        return self._answers[function]

    def begin_with(self, orders: Array) -> None:
        """Evaluate the user's own orders: all of them, even if the budget is smaller."""
        self.initial = Population(orders, self._evaluate(orders)).ranked(self.rng)

    def with_initial(self, members: Population, keep: int) -> Population:
        """Return the best `keep` of an algorithm's first members and the user's own orders."""
        return self.initial.pool(members, keep, self.rng) if self.initial else members

    def evaluate(self, orders: Any, *, trusted: bool = False) -> Population:
        """Return the orders with their costs, cut short where the budget or the time ends.

        The orders are checked first, unless they are int16 and `trusted` to be permutations.
        """
        ready = trusted and orders.dtype == _INT16 and orders.shape[1] == self.problem.size
        batch = orders if ready else as_orders(orders, self.problem.size, "the offspring")
        if not len(batch):
            raise ValueError("There are no offspring: sample must return `count` orders.")
        if (count := self.allowance(len(batch))) == len(batch) <= self._batch:
            return Population(batch, self._evaluate(batch))
        costs = self._evaluate(batch[: min(count, self._batch)])
        while len(costs) < count and not self.finished:
            costs = np.append(costs, self._evaluate(batch[len(costs) : count][: self._batch]))
        return Population(batch[: len(costs)], costs)

    def record(self, order: Array, cost: float, evaluations: int) -> None:
        """Count the `evaluations` that ended in `order`, and keep it if it is the best so far."""
        self.evaluations += evaluations
        if self.best is None or cost < self.best[0]:
            self.best = (float(cost), order.astype(np.intp))
            self.improvements.append((self.evaluations, float(cost)))
        if self.on_progress:
            self.on_progress(self)

    def _evaluate(self, orders: Array) -> Array:
        started = clock()
        costs = self.problem._costs(orders)
        # A slow cost function gets small batches, so that stopping it loses almost nothing.
        if clock() - started > _BATCH_SECONDS:
            self._batch = max(1, self._batch // 2)
        elif len(costs) == self._batch:
            self._batch *= 2
        to_beat, counted = self.best[0] if self.best else math.inf, 0
        if self.best is None or costs[costs.argmin()] < to_beat:
            records = costs < np.minimum.accumulate(np.append(to_beat, costs[:-1]))
            records[0] |= self.best is None
            for row in np.flatnonzero(records).tolist():
                self.record(orders[row], costs[row], row + 1 - counted)
                counted = row + 1
        self.evaluations += len(costs) - counted
        if self.on_progress:
            self.on_progress(self)
        return costs
