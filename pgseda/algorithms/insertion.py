"""Search by moving one job at a time: what NEH, iterated greedy and the hybrid share.

Work is counted as one evaluation for each slot in which a job is priced, in a partial order too.
A slot costs far less time than a whole order does, so compare with the EDAs by ``seconds``.
"""

from fractions import Fraction

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.slots import tables, whole_times
from pgseda._kernels.walk import BEST, CURRENT, PLACED, ROUNDS, TRIAL, UNKNOWN, Walk, advance, begin
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run

_STRETCH = 2**21  # steps between looks at the clock: a few milliseconds


def require_shop(problem: FlowShop | Problem, name: str) -> FlowShop:
    """Return `problem` if it is a flow shop."""
    if not isinstance(problem, FlowShop):
        raise ValueError(
            f"{name} builds on partial schedules, so it needs a FlowShop. For a Problem, "
            "choose an EDA, such as 'pgs-eda' or 'ehbsa'."
        )
    return problem


class Insertion:
    """Insertion search on a run's shop, which it charges to the run.

    Parameters
    ----------
    removed, temperature
        As in `IteratedGreedy`.
    sideways
        Whether ties between slots are broken at random, and jobs also move at equal cost.
    """

    def __init__(
        self, run: Run, removed: int = 0, temperature: float = 0.0, sideways: bool = False
    ) -> None:
        self.run, self.shop = run, require_shop(run.problem, "Insertion search")
        times, self._scale = whole_times(self.shop.times)
        self._tables = tables(times)
        n, m = times.shape
        self._flow_time = self.shop.objective == "flow-time"
        # A flow time is about n/2 makespans, so this keeps the temperature in proportion.
        temperature *= float(times.mean()) / 10 * (n / 2 if self._flow_time else 1)
        self._rules = (self._flow_time, sideways, min(removed, n), temperature)
        steps = (n + 16) * (m + 5) * (2 + n // 32 if self._flow_time else 1)
        self._pricings = max(1, _STRETCH // steps)

    def neh(self) -> Population:
        """Return NEH's order. If the run ends first, the jobs still waiting go last."""
        totals = self._tables.times.sum(axis=1, dtype=np.int64)
        queue = np.argsort(totals if self._flow_time else -totals, kind="stable")
        run = self.run
        walk = begin(queue, 0, 0, self._rules, run.rng)
        try:
            while walk.counts[PLACED] < len(queue) and not (run.evaluations and run.progress >= 1):
                run.evaluations += self._advance(walk, 0)
        finally:  # Ctrl-C needs an order to return, too
            member = self._member(walk.orders[TRIAL])
            run.record(member.orders[0], member.costs[0], 0)
        return member

    def walk(self, order: Array, rounds: int) -> tuple[Population, Population]:
        """Descend from `order`, then make `rounds` rounds of iterated greedy.

        Return the best order on the way, and the one where the walk stands.
        """
        run = self.run
        walk = begin(order, len(order), rounds + 1, self._rules, run.rng)
        best, known = self._member(walk.orders[BEST]), UNKNOWN
        while walk.counts[ROUNDS] and not run.finished:
            assert run.best is not None
            spent = self._advance(walk, round(Fraction(run.best[0]) * self._scale))
            if walk.costs[BEST] < known:  # costs are reported from the shop's own times
                best, known = self._member(walk.orders[BEST]), walk.costs[BEST]
            run.record(best.orders[0], best.costs[0], spent)
        return best, self._member(walk.orders[CURRENT])

    def _advance(self, walk: Walk, record: int) -> int:
        return int(advance(self._tables, walk, self.run.allowance(2**62), self._pricings, record))

    def _member(self, order: Array) -> Population:
        orders = order[np.newaxis].copy()
        return Population(orders, self.shop._costs(orders))
