"""UMDA, the univariate marginal distribution algorithm, on permutations."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pgseda._checks import Array, as_orders, real_number
from pgseda._kernels.orders import count_positions
from pgseda._kernels.roulette import POSITIONS_CHOOSE, draw
from pgseda.algorithms.base import EDA
from pgseda.algorithms.weights import WeightModel
from pgseda.population import Population


@dataclass(frozen=True)
class UMDA(EDA):
    """Count where the jobs stand, then fill the positions from left to right.

    The settings are well founded: they are those of the UMDA that PGS-EDA's authors wrote.

    Parameters
    ----------
    population, selection
        See `EDA`. By default 10n, and half of them.
    epsilon
        Added to every count.
    """

    epsilon: float = 0.05

    _elite: ClassVar[int] = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        real_number(self.epsilon, "epsilon")

    def learn(self, selected: Array) -> WeightModel:
        """Return the model whose ``matrix[job][position]`` is a count plus epsilon."""
        selected = as_orders(selected)
        return WeightModel(selected, count_positions(selected), float(self.epsilon))

    def sample(self, model: WeightModel, count: int, rng: np.random.Generator) -> Array:
        """Let each position in turn draw one of the unused jobs."""
        positions = np.arange(len(model.counts), dtype=np.int16)
        return draw(model.by_position, POSITIONS_CHOOSE, np.tile(positions, (count, 1)), rng)

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Keep the best member, and put the offspring in place of all the others."""
        return population[:1].pool(offspring, 1 + len(offspring), rng)
