"""NHBSA and EHBSA: Tsutsui's histograms of nodes (CEC 2006) and of edges (PPSN VII, 2002).

Both are reconstructions. Their settings come from the account by Ceberio, Mendiburu and Lozano
(ICONIP 2011) and not from a program of Tsutsui's or of PGS-EDA's authors.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pgseda._checks import Array, as_orders, real_number
from pgseda._kernels.orders import count_neighbours, count_positions, random_orders
from pgseda._kernels.roulette import NEIGHBOURS_CHOOSE, POSITIONS_CHOOSE, draw
from pgseda.algorithms.base import EDA
from pgseda.algorithms.weights import WeightModel
from pgseda.population import Population


@dataclass(frozen=True)
class _Histogram(EDA):
    """The settings, the replacement and the templates that the two have in common."""

    bias: float = 0.0002
    cuts: int | None = None

    _elite: ClassVar[int] = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        real_number(self.bias, "bias")
        self._check_whole("cuts", least=2)

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Pool the selected with the offspring, and keep the best S."""
        return self.selected(population).pool(offspring, int(self.selection), rng)

    def _templates(
        self, model: WeightModel, count: int, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Return a random member for each offspring, and how many of its jobs stay put.

        The others are as many as lie on one arc of the cycle of positions, cut at random.
        """
        n = len(model.counts)
        cuts = min(self.cuts or n, n)
        # Seen from the cut that begins the arc, the other cuts fall anywhere in the n - 1 gaps.
        gaps_left = n - 1 - np.arange(n - 1)
        still_uncut = np.cumprod(np.maximum(0, 1 - (cuts - 1) / gaps_left))
        lengths = 1 + np.searchsorted(-still_uncut, -rng.random(count))
        return model.selected[rng.integers(len(model.selected), size=count)], n - lengths


@dataclass(frozen=True)
class NHBSA(_Histogram):
    """Count where the jobs stand, then fill the positions in a random order.

    The settings are a reconstruction from secondary sources.

    Parameters
    ----------
    population, selection
        See `EDA`. By default 10n, and half of them.
    bias
        The bias ratio B: every count gets B·S/n added.
    cuts
        If given, each offspring copies a random member, and draws anew about one position
        in `cuts`. The paper uses no template.
    """

    def learn(self, selected: Array) -> WeightModel:
        """Return the model whose ``matrix[job][position]`` is a count plus the bias."""
        selected = as_orders(selected)
        count, n = selected.shape
        return WeightModel(selected, count_positions(selected), self.bias * count / n)

    def sample(self, model: WeightModel, count: int, rng: np.random.Generator) -> Array:
        """Let the positions, in a random order, each draw one of the unused jobs."""
        positions = random_orders(count, len(model.counts), rng)
        templates = self._templates(model, count, rng) if self.cuts else None
        return draw(model.by_position, POSITIONS_CHOOSE, positions, rng, templates)


@dataclass(frozen=True)
class EHBSA(_Histogram):
    """Count which jobs are neighbours, then walk from each job to the next.

    The settings are a reconstruction from secondary sources.

    Parameters
    ----------
    population, selection
        See `EDA`. By default 10n, and half of them.
    bias
        The bias ratio B: every pair of jobs gets 2·B·S/(n - 1) added.
    cuts
        If given, each offspring copies a random member, cuts it at this many points, and
        draws one of the pieces anew. The paper uses no template.
    """

    def learn(self, selected: Array) -> WeightModel:
        """Return the model whose ``matrix[job][neighbour]`` is a count plus the bias."""
        selected = as_orders(selected)
        count, n = selected.shape
        epsilon = 2 * self.bias * count / max(n - 1, 1)
        return WeightModel(selected, count_neighbours(selected), epsilon, edges=True)

    def sample(self, model: WeightModel, count: int, rng: np.random.Generator) -> Array:
        """Start from any job, and let each job draw its successor from the unused ones."""
        n = len(model.counts)
        positions = np.tile(np.arange(n, dtype=np.int16), (count, 1))
        if self.cuts and n > 1:
            # The walk goes round the cycle from a random position, and the arc comes last.
            positions = (positions + rng.integers(n, size=(count, 1), dtype=np.int16)) % n
            templates = self._templates(model, count, rng)
        else:
            templates = np.empty_like(positions), np.ones(count, np.int64)
            templates[0][:, 0] = rng.integers(n, size=count)
        return draw(model.by_job, NEIGHBOURS_CHOOSE, positions, rng, templates)
