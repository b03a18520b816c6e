"""NEH: Nawaz, Enscore and Ham, Omega 11(1), 1983."""

from dataclasses import dataclass
from typing import Any, Self

from pgseda.algorithms.base import Algorithm
from pgseda.algorithms.insertion import Insertion, require_shop
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run


@dataclass(frozen=True)
class NEH(Algorithm):
    """Take the jobs longest first, and insert each where the order so far costs least.

    For flow time it takes them shortest first. Ties go to the lower job and the earlier slot, so
    the seed plays no part. It stops after n(n + 1)/2 evaluations, one for each slot priced; on a
    smaller budget, the jobs that are still waiting go last.
    """

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Refuse a problem that is no flow shop."""
        require_shop(problem, self.name)
        return self

    def start(self, run: Run) -> Population:
        """Build the one order, and end the run."""
        built = Insertion(run).neh()
        run.stop()
        return built

    def step(self, model: Any, population: Population, run: Run) -> Population:
        """Change nothing: there is no second generation."""
        return population
