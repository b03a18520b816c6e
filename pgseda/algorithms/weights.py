"""The model of the four EDAs that sample by roulette: a square matrix of weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.wheels import Wheels, build_wheels


@dataclass(frozen=True, eq=False)
class WeightModel:
    """What was counted in the selected orders, and the epsilon that is added to each count.

    ``matrix[job][position]`` for PGS-EDA, UMDA and NHBSA; ``matrix[job][neighbour]`` for EHBSA.
    """

    selected: Array
    counts: Array
    epsilon: float
    edges: bool = False

    @cached_property
    def matrix(self) -> Array:
        """The weights."""
        matrix = self.counts + self.epsilon
        if self.edges:
            np.fill_diagonal(matrix, 0)
        return matrix

    @cached_property
    def sv(self) -> Array:
        """The sequence vector of the matrix, which only PGS-EDA uses."""
        return np.argsort(-self.counts.max(axis=1), kind="stable")

    @cached_property
    def by_job(self) -> Wheels:
        """A wheel for each job, over the positions or over its neighbours."""
        return build_wheels(self.counts, self.epsilon)

    @cached_property
    def by_position(self) -> Wheels:
        """A wheel for each position, over the jobs."""
        return build_wheels(self.counts.T.copy(), self.epsilon)
