"""The steps that all EDAs share (Algorithm 3 of the paper): select, learn, sample, replace."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from pgseda._checks import Array
from pgseda.algorithms.base import Algorithm
from pgseda.orders import random_orders
from pgseda.population import Population
from pgseda.problem import AnyProblem
from pgseda.run import Run

_MAX_ENTRIES = 200_000_000  # in a population; a generation holds several arrays of its size

# Pairs of `learn` and `sample` that only read the selected orders, and always return permutations.
# For these, the loop saves time by skipping a copy and a check. The package's __init__ lists them.
SAFE_METHODS: set[tuple[Any, Any]] = set()


@dataclass(frozen=True, eq=False)
class EDA(Algorithm):
    """An estimation-of-distribution algorithm.

    `solve` calls `start` once, and then `model` and `step` until the budget is spent.
    To write an EDA, subclass this and define `learn` and `sample`. Unless you define `replace`
    as well, it keeps its members as PGS-EDA does.

    Parameters
    ----------
    population
        N: how many orders the run starts with, and how many each generation samples.
        By default 10n.
    selection
        S: how many of the best orders the model is learnt from. An int is a count, and a float
        up to 1 is a share of N.

    Examples
    --------
    >>> import pgseda
    >>> class MeanPositions(pgseda.EDA):
    ...     def learn(self, selected):
    ...         return np.argsort(selected).mean(axis=0)
    ...     def sample(self, model, count, rng):
    ...         return np.argsort(model + rng.normal(size=(count, len(model))))
    >>> pgseda.solve("ta001", MeanPositions(), seed=1, evaluations=20_000).cost < 1320
    True
    """

    population: int | None = None
    selection: float = 0.5

    # How many of the N in a generation are carried over and not sampled.
    _elite: ClassVar[int] = 0

    def start(self, run: Run) -> Population:
        """Return N random orders, best first. The user's initial orders compete for a place."""
        orders = random_orders(run.allowance(self._size), run.problem.size, run.rng)
        return run.with_initial(run.evaluate(orders, trusted=True).ranked(run.rng), self._size)

    def model(self, population: Population, run: Run) -> Any:
        """Select the best members, and learn from them."""
        selected = self.selected(population).orders
        # An int64 copy, so that `learn` can neither overflow nor change the population.
        return self.learn(selected if self._is_safe() else selected.astype(np.intp))

    def step(self, model: Any, population: Population, run: Run) -> Population:
        """Sample offspring, evaluate them, and let them replace members."""
        orders = self.sample(model, run.allowance(self._offspring_count), run.rng)
        if orders is None:
            raise ValueError("`sample` returned None. End it by returning its `count` orders.")
        offspring = run.evaluate(orders, trusted=self._is_safe())
        return self.replace(population, offspring, run.rng)

    def selected(self, population: Population) -> Population:
        """Return the S best members."""
        count = int(self.selection)
        return population if len(population.costs) <= count else population[:count]

    @abstractmethod
    def learn(self, selected: Array) -> Any:
        """Return a model, of any type, of the selected orders: one per row, best first."""

    @abstractmethod
    def sample(self, model: Any, count: int, rng: np.random.Generator) -> Array:
        """Return `count` orders drawn from the model, one per row."""

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Return the next population, best first."""
        return self.selected(population).admit(offspring, rng)

    def fitted(self, problem: AnyProblem) -> Self:
        """Return a copy whose population and selection are counts."""
        size = self.population or 10 * problem.size
        if size * problem.size > _MAX_ENTRIES:
            raise ValueError(
                f"A population of {size:,} orders of {problem.size} jobs needs too much memory: "
                f"keep it below {_MAX_ENTRIES // problem.size:,}."
            )
        share = isinstance(self.selection, float)
        selection = max(1, round(self.selection * size)) if share else self.selection
        fitted = super().fitted(problem)._with(population=size, selection=selection)
        EDA.__post_init__(fitted)
        return fitted

    def __post_init__(self) -> None:
        self._check_whole("population", least=1 + self._elite)
        if not (isinstance(self.selection, float) and 0 < self.selection <= 1):
            self._check_whole("selection", least=1)
        if self.selection is None or (self.population and self.selection > self.population):
            raise ValueError(
                f"Cannot select {self.selection} from a population of {self.population}: "
                "lower selection or raise population."
            )

    def _is_safe(self) -> bool:
        learn, sample = getattr(self.learn, "__func__", 0), getattr(self.sample, "__func__", 0)
        return (learn, sample) in SAFE_METHODS

    @property
    def _size(self) -> int:
        assert self.population is not None, "the loop fits an algorithm to its problem first"
        return self.population

    @property
    def _offspring_count(self) -> int:
        return self._size - self._elite
