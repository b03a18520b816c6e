"""Search by moving one job at a time: what NEH, iterated greedy and the hybrid share.

A slot is a place where a job can be inserted. Each slot that is tried counts as one evaluation,
in a partial order too. It takes far less time than a whole order, so compare these algorithms
with the EDAs by ``seconds``.
"""

import math
from fractions import Fraction
from typing import cast

import numpy as np

from pgseda._checks import Array
from pgseda.engine import compiled_twin
from pgseda.flowshop import FlowShop, batch_costs, completion_table
from pgseda.population import Population
from pgseda.run import Run

_GROUP = 16  # jobs whose makespans the compiled twin works out together


class InsertionSearch:
    """Insertion search on a run's shop, paid for from the run's budget.

    Parameters
    ----------
    removed, temperature
        As in `IteratedGreedy`.
    sideways
        Whether ties between slots are broken at random, and jobs also move at equal cost: every
        job for flow time, and for makespan the last of each group of 16 that brings no gain.
    """

    def __init__(
        self, run: Run, removed: int = 0, temperature: float = 0.0, sideways: bool = False
    ) -> None:
        self.run, self.shop = run, cast(FlowShop, run.problem)
        self.times, self.scale = run.once(whole_times, self.shop.times)
        self.flow_time = self.shop.objective == "flow-time"
        self.removed, self.sideways = min(removed, self.shop.jobs), sideways
        # A flow time is about n/2 makespans, so this keeps the temperature in proportion.
        size = self.shop.jobs / 2 if self.flow_time else 1
        self.temperature = temperature * (float(self.times.mean()) / 10 * size)

    def neh(self) -> Population:
        """Return NEH's order. If the run ends first, the jobs that are still waiting go last."""
        totals = self.times.sum(axis=1)
        order = np.argsort(totals if self.flow_time else -totals, kind="stable")
        try:
            self._build(order)
        finally:  # Ctrl-C needs an order to return, too
            built = self.record(order, 0)
        return built

    @compiled_twin("iterated_greedy.build")
    def _build(self, order: Array) -> None:
        """Insert each job of `order` among the ones before it, in place."""
        for placed in range(len(order)):
            if self.run.evaluations and self.run.progress >= 1:
                return
            order[: placed + 1], _ = self._insert(order[placed], order[:placed])

    @compiled_twin("iterated_greedy.iterate")
    def iterate(self, order: Array, rounds: int) -> tuple[Population, Population]:
        """Descend from `order`, then make `rounds` rounds of iterated greedy.

        Return the best order that was found, and the one at which the search stands.
        """
        rng = self.run.rng
        self._best = (math.inf, order)
        cost = int(batch_costs(self.times, order[np.newaxis], self.shop.objective)[0])
        current, cost = self._descend(order, cost)
        for _ in range(rounds):
            if self.run.finished:
                break
            removed = rng.choice(current, self.removed, replace=False)
            trial, trial_cost = current[~np.isin(current, removed)], cost
            for job in removed:
                if not self.run.finished:
                    trial, trial_cost = self._insert(job, trial)
            trial, trial_cost = self._descend(trial, trial_cost)
            # This accepts a loss of Δ with probability exp(-Δ/T).
            if not self.run.finished and trial_cost - cost <= rng.exponential(self.temperature):
                current, cost = trial, trial_cost
        return self.member(self._best[1]), self.member(current)

    def _descend(self, order: Array, cost: int) -> tuple[Array, int]:
        """Move each job, in a random cycle, to its best slot, until n in a row bring no gain."""
        n = self.shop.jobs
        cycle = self.run.rng.permutation(n)
        turn = stayed = group = 0
        while True:
            if len(order) == n and cost < self._best[0]:
                self._best = (cost, order)
                self.record(order, 0)
            if stayed == n or self.run.finished:
                return order, cost
            job = cycle[turn % n]
            moved, moved_cost = self._insert(job, order[order != job])
            turn, stayed, group = turn + 1, stayed + 1, group + 1
            group_ends = self.flow_time or group == _GROUP or stayed == n
            if moved_cost < cost:
                order, cost, stayed, group = moved, moved_cost, 1, 0
            elif self.sideways and group_ends and moved_cost == cost:
                order, group = moved, 0

    def _insert(self, job: int, order: Array) -> tuple[Array, int]:
        """Return `order` with `job` in its best slot, and the cost of that."""
        costs = insertion_costs(self.times, order, job, self.flow_time)
        costs = costs[: self.run.allowance(len(costs))]
        self.run.evaluations += len(costs)
        if self.run.on_progress and self.run.best:
            self.run.on_progress(self.run)
        best = np.flatnonzero(costs == costs.min())
        slot = self.run.rng.choice(best) if self.sideways else best[0]
        return np.concatenate([order[:slot], [job], order[slot:]]), int(costs[slot])

    def member(self, order: Array) -> Population:
        """Return a population of one order, with its cost in the shop's own unit of time."""
        orders = np.array([order], np.int16)
        return Population(orders, self.shop._costs(orders))

    def record(self, order: Array, evaluations: int) -> Population:
        """Tell the run about an order, and return it as a population."""
        member = self.member(order)
        self.run.record(member.orders[0], member.costs[0], evaluations)
        return member


def insertion_costs(times: Array, order: Array, job: int, flow_time: bool) -> Array:
    """Return the cost of inserting `job` into each of the ``len(order) + 1`` slots of `order`.

    Makespans use Taillard's acceleration (EJOR 47(1), 1990). Flow time has no such shortcut.
    """
    if flow_time:
        options = [[*order[:slot], job, *order[slot:]] for slot in range(len(order) + 1)]
        return batch_costs(times, np.array(options), "flow-time")
    nothing = np.zeros((1, times.shape[1]), times.dtype)
    # For each slot and machine: when the jobs before it end, and how long those after it take.
    heads = completion_table(np.vstack([nothing, times[order]]))
    tails = np.flip(completion_table(np.flip(np.vstack([times[order], nothing]))))
    end = makespan = np.zeros(len(heads), times.dtype)
    for machine, time in enumerate(times[job]):
        end = np.maximum(end, heads[:, machine]) + time
        makespan = np.maximum(makespan, end + tails[:, machine])
    return makespan


def whole_times(times: Array) -> tuple[Array, Fraction]:
    """Return the times as integers, and the factor by which they were multiplied.

    A sum of integers does not depend on their order, so rounding never looks like a gain. Times
    that no power of ten makes whole are scaled as far as the sums allow, and rounded.
    """
    room = 2**62 // len(times)  # a flow time adds up n completion times
    longest = longest_schedule(times)
    for scale in (1, 10, 100, 1000, 10_000):
        scaled = times * float(scale)
        if longest * scale < room and (abs(scaled.round() - scaled) <= 1e-14 * scaled).all():
            return scaled.round().astype(np.int64), Fraction(scale)
    power = room.bit_length() - 1 - math.frexp(longest)[1]
    return np.ldexp(times.astype(float), power).round().astype(np.int64), Fraction(2) ** power


def longest_schedule(times: Array) -> float:
    """Return a limit on all makespans: each step of a critical path is a new job or machine."""
    return float(times.max(axis=1).sum() + times.max(axis=0).sum())
