"""PGS-EDA with insertion local search."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from pgseda._checks import Array, as_orders, real_number, whole_number
from pgseda._kernels.orders import count_positions
from pgseda.algorithms.insertion import Insertion, require_shop
from pgseda.algorithms.pgs import PGSEDA
from pgseda.algorithms.weights import WeightModel
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run


@dataclass(frozen=True)
class PGSEDALS(PGSEDA):
    """PGS-EDA in which every offspring is improved by insertion search before it competes.

    A generation learns M and SV from a few very good orders, samples one offspring by
    Algorithm 4, improves it by a short stretch of iterated greedy, and admits it by the paper's
    rule. The first members are NEH's order, improved in the same way. The offspring and each
    slot priced count as one evaluation.

    Parameters
    ----------
    population, selection
        How many members there are, and how many of the best M is learnt from.
    blur
        A job counts in the positions near its own too, by exp(-distance/blur), since every
        insertion shifts a run of jobs by one. With 0, M is the paper's.
    rounds
        How many rounds of iterated greedy an order gets for each job of the shop.
    removed, temperature
        As in `IteratedGreedy`.
    """

    population: int | None = 8
    selection: float = 1.0
    epsilon: float = 0.0001
    blur: float = 1.5
    rounds: int = 15
    removed: int = 4
    temperature: float = 0.4

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("blur", "temperature"):
            vars(self)[name] = real_number(getattr(self, name), name)
        for name, least in (("rounds", 0), ("removed", 1)):
            vars(self)[name] = whole_number(getattr(self, name), name, least)

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Return a copy with the defaults for `problem` filled in; it must be a flow shop."""
        return super().fitted(require_shop(problem, self.name))

    def learn(self, selected: Array) -> WeightModel:
        """Return the model whose ``matrix`` is M, blurred along its rows."""
        selected = as_orders(selected)
        counts = count_positions(selected)
        return WeightModel(selected, np.rint(64 * _blurred(counts, self.blur)).astype(np.int32), 64 * self.epsilon)

    def start(self, run: Run) -> Population:
        """Return the ends of N searches from NEH's order."""
        search = Insertion(run, self.removed, self.temperature)
        built = search.neh()
        members = built[:0]
        while len(members) < self._size and not run.finished:
            members = members.pool(self._improved(built, search), len(members) + 1, run.rng)
        return members or built

    def step(self, model: WeightModel, population: Population, run: Run) -> Population:
        """Sample one offspring, improve it, and let it replace a member."""
        offspring = run.evaluate(self.sample(model, 1, run.rng))
        search = Insertion(run, self.removed, self.temperature)
        return self.replace(population, self._improved(offspring, search), run.rng)

    def _improved(self, member: Population, search: Insertion) -> Population:
        best, _ = search.walk(member.orders[0], self.rounds * search.shop.jobs)
        return best


def _blurred(counts: Array, blur: float) -> Array:
    """Spread each count along its row, fading by exp(-distance/blur)."""
    fade = math.exp(-1 / blur) if blur else 0.0
    rightwards, leftwards = counts.T.astype(float), counts.T.astype(float)
    for position in range(1, len(counts)):
        rightwards[position] += fade * rightwards[position - 1]
        leftwards[-1 - position] += fade * leftwards[-position]
    return np.ascontiguousarray((rightwards + leftwards).T - counts)
