"""What the generation loop asks of an algorithm, and the part that all EDAs share."""

import copy
import numbers
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from pgseda._checks import Array, whole_number
from pgseda._kernels.orders import random_orders
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run

# The algorithms that have a name. The package's __init__ fills this in.
ALGORITHMS: dict[str, "Algorithm"] = {}

_MOST_CELLS = 200_000_000  # of a population; a generation holds several arrays of its size


@dataclass(frozen=True)
class Algorithm(ABC):
    """A search, whose fields are its settings. It holds no state, so it can serve many runs."""

    @property
    def name(self) -> str:
        """The name that `solve` knows it by, or else its family and the settings that differ."""
        family = {name: known for name, known in ALGORITHMS.items() if type(known) is type(self)}
        for name, known in family.items():
            if known == self:
                return name
        changed = [
            f"{field.name}={getattr(self, field.name)}"
            for field in fields(self)
            if getattr(self, field.name) != field.default
        ]
        name = next(iter(family), type(self).__name__)
        return f"{name}({', '.join(changed)})" if changed else name

    def settings(self, problem: FlowShop | Problem) -> dict[str, Any]:
        """Return the settings in force on `problem`, with the defaults worked out."""
        return {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in vars(self.fitted(problem)).items()
            if isinstance(value, numbers.Real | str | None) and not name.startswith("_")
        }

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Return a copy with the defaults that depend on `problem` filled in."""
        return self

    @abstractmethod
    def start(self, run: Run) -> Population:
        """Return the first population."""

    def model(self, population: Population, run: Run) -> Any:
        """Return what `step` samples from, if anything."""
        return None

    @abstractmethod
    def step(self, model: Any, population: Population, run: Run) -> Population:
        """Return the next population."""

    def _with(self, **settings: Any) -> Self:
        # Unlike dataclasses.replace, this works for a subclass with an __init__ of its own.
        changed = copy.copy(self)
        vars(changed).update(settings)
        return changed

    def _check_whole(self, name: str, least: int = 0) -> None:
        """Check a setting that is a count, or None for its default."""
        if getattr(self, name) is not None:
            vars(self)[name] = whole_number(getattr(self, name), name, least)


@dataclass(frozen=True)
class EDA(Algorithm):
    """An estimation-of-distribution algorithm: select, learn, sample, replace, and again.

    To write one, subclass this and define `learn` and `sample`. Unless it defines `replace`
    as well, it keeps its members as PGS-EDA does.

    Parameters
    ----------
    population
        N: the size of the first population and of each brood. By default 10n.
    selection
        S: how many of the best are learnt from. An int is a count, and a float up to 1 is
        a share of the population.
    """

    population: int | None = None
    selection: float = 0.5

    # How many of the N in a generation are not sampled but carried over.
    _elite: ClassVar[int] = 0

    def __post_init__(self) -> None:
        self._check_whole("population", least=1 + self._elite)
        if not (isinstance(self.selection, float) and 0 < self.selection <= 1):
            self._check_whole("selection", least=1)
        if self.selection is None or (self.population and self.selection > self.population):
            raise ValueError(
                f"Cannot select {self.selection} from a population of {self.population}: "
                "lower selection or raise population."
            )

    @abstractmethod
    def learn(self, selected: Array) -> Any:
        """Return a model, of any type, of the selected orders: one a row, best first."""

    @abstractmethod
    def sample(self, model: Any, count: int, rng: np.random.Generator) -> Array:
        """Return `count` orders drawn from the model, one a row."""

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Return the next population, best first."""
        return self.selected(population).admit(offspring, rng)

    def selected(self, population: Population) -> Population:
        """Return the S best members."""
        count = int(self.selection)
        return population if len(population) <= count else population[:count]

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Return a copy whose population and selection are counts."""
        size = self.population or 10 * problem.size
        if size * problem.size > _MOST_CELLS:
            raise ValueError(
                f"A population of {size:,} orders of {problem.size} jobs needs too much memory: "
                f"keep it below {_MOST_CELLS // problem.size:,}."
            )
        share = isinstance(self.selection, float)
        selection = max(1, round(self.selection * size)) if share else self.selection
        fitted = self._with(population=size, selection=selection)
        EDA.__post_init__(fitted)
        return fitted

    def start(self, run: Run) -> Population:
        """Return N uniformly random orders."""
        orders = random_orders(run.allowance(self._size), run.problem.size, run.rng)
        return run.evaluate(orders).ranked(run.rng)

    def model(self, population: Population, run: Run) -> Any:
        """Learn from the selected members."""
        selected = self.selected(population).orders
        # Other people's code gets wide integers of its own, which it cannot overflow or spoil.
        return self.learn(selected if self._trusted else selected.astype(np.intp))

    def step(self, model: Any, population: Population, run: Run) -> Population:
        """Sample offspring, evaluate them, and let them replace members."""
        count = run.allowance(self._size - self._elite)
        offspring = run.evaluate(self.sample(model, count, run.rng), trusted=self._trusted)
        return self.replace(population, offspring, run.rng)

    @property
    def _size(self) -> int:
        assert self.population is not None, "the loop fits an algorithm to its problem first"
        return self.population

    @cached_property
    def _trusted(self) -> bool:
        """Whether the library's own code both learns and samples, and not a subclass's."""
        homes = [getattr(method, "__module__", "") for method in (self.learn, self.sample)]
        return all(home.startswith("pgseda.algorithms.") for home in homes)
