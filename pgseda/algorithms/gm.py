"""GM-EDA: Ceberio, Irurozki, Mendiburu and Lozano, IEEE TEVC 18(2), 2014."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from pgseda._checks import Array, as_orders, real_number
from pgseda._kernels import mallows
from pgseda._kernels.orders import count_positions
from pgseda.algorithms.base import EDA
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run

# The 2014 paper's upper limits on theta, by jobs and then by machines.
_CAPS = {
    20: {5: 1.5, 10: 1.4, 20: 1.4},
    50: {5: 3.7, 10: 2.8, 20: 3.0},
    100: {5: 4.9, 10: 3.7, 20: 4.7},
    200: {10: 5.3, 20: 5.5},
    500: {20: 4.4},
}
_LEAST_THETA = 0.001


@dataclass(frozen=True, eq=False)
class MallowsModel:
    """A central order, and how firmly each of its jobs but the last holds its place.

    The chance that r of the jobs after ``consensus[j]`` overtake it is proportional to
    ``exp(-theta[j] * r)``.
    """

    consensus: Array
    theta: Array

    def __post_init__(self) -> None:
        if self.theta.shape != (len(self.consensus) - 1,) or not (self.theta >= _LEAST_THETA).all():
            raise ValueError(f"Give each job but the last a theta of at least {_LEAST_THETA}.")


@dataclass(frozen=True)
class GMEDA(EDA):
    """Find the selected orders' consensus, and sample near it under Kendall's distance.

    This is the generalised Mallows model. The settings are those of GM-EDA's own paper.

    Parameters
    ----------
    population, selection
        See `EDA`. By default 10n, and a tenth of them.
    cap
        The largest theta, which keeps some variety. By default that paper's value for the
        nearest size; a problem without machines counts as having ten.
    """

    selection: float = 0.1
    cap: float | None = None

    _elite: ClassVar[int] = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cap is not None and real_number(self.cap, "cap") < _LEAST_THETA:
            raise ValueError(f"cap must be at least {_LEAST_THETA}, the least theta.")

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Return a copy with the defaults for `problem` filled in."""
        cap = self._cap(problem.size, getattr(problem, "machines", 10))
        return super().fitted(problem)._with(cap=cap)

    def learn(self, selected: Array) -> MallowsModel:
        """Sort the jobs by mean position, and fit each theta to how often its job is overtaken."""
        selected = as_orders(selected)
        n = selected.shape[1]
        consensus = np.argsort(count_positions(selected) @ np.arange(n), kind="stable")
        overtaken = mallows.mean_overtaken(selected, consensus)
        return MallowsModel(consensus, mallows.fit_theta(overtaken, _LEAST_THETA, self._cap(n)))

    def sample(self, model: MallowsModel, count: int, rng: np.random.Generator) -> Array:
        """Draw how many jobs overtake each job of the consensus."""
        return mallows.sample(model.consensus, model.theta, count, rng)

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Pool the members with the offspring, and keep the best N."""
        return population.pool(offspring, len(population), rng)

    def step(self, model: MallowsModel, population: Population, run: Run) -> Population:
        """Make a generation or, once all members cost the same, restart around the best."""
        if population.costs[0] < population.costs[-1] or run.best is None:
            return super().step(model, population, run)
        shaken = mallows.shake(run.best[1], run.allowance(len(population)), run.rng)
        return run.evaluate(shaken, trusted=True).ranked(run.rng)

    def _cap(self, jobs: int, machines: int = 10) -> float:
        caps = _CAPS[min(_CAPS, key=lambda size: abs(size - jobs))]
        return float(self.cap or caps[min(caps, key=lambda size: abs(size - machines))])
