"""Iterated greedy: Ruiz and Stützle, EJOR 177(3), 2007."""

from dataclasses import dataclass
from typing import Any, Self

from pgseda._checks import real_number, whole_number
from pgseda.algorithms.base import Algorithm
from pgseda.algorithms.insertion import Insertion, require_shop
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run

_ROUNDS = 10_000  # in one generation of the shared loop


@dataclass(frozen=True)
class IteratedGreedy(Algorithm):
    """Start from NEH's order, and keep breaking it a little and mending it greedily.

    A round removes random jobs, reinserts each in its best slot, and then moves single jobs to
    their best slots until none gains. Each slot priced counts as one evaluation. The defaults
    are the published ones, and the population is the one order where the search stands.

    Parameters
    ----------
    removed
        How many jobs a round removes.
    temperature
        A round that ends worse by Δ is kept with probability exp(-Δ/T), where T is this times a
        tenth of the mean processing time; for flow time, n/2 times that.
    """

    removed: int = 4
    temperature: float = 0.4

    def __post_init__(self) -> None:
        vars(self)["removed"] = whole_number(self.removed, "removed", least=1)
        vars(self)["temperature"] = real_number(self.temperature, "temperature")

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Refuse a problem that is no flow shop."""
        require_shop(problem, self.name)
        return self

    def start(self, run: Run) -> Population:
        """Return NEH's order."""
        return Insertion(run).neh()

    def step(self, model: Any, population: Population, run: Run) -> Population:
        """Walk on for many rounds."""
        search = Insertion(run, self.removed, self.temperature)
        _, current = search.walk(population.orders[0], _ROUNDS)
        return current
