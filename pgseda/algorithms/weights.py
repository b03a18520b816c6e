"""The model of the four EDAs that sample by roulette: a square matrix of weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.roulette import Wheels, build_wheels


@dataclass(frozen=True, eq=False)
class WeightModel:
    """Weights, and the selected orders that they were counted from.

    ``matrix[job][position]`` for PGS-EDA, UMDA and NHBSA; ``matrix[job][neighbour]`` for EHBSA.
    """

    matrix: Array
    selected: Array

    @cached_property
    def sv(self) -> Array:
        """The sequence vector of the matrix, which only PGS-EDA uses."""
        return np.argsort(-self.matrix.max(axis=1), kind="stable")

    @cached_property
    def by_row(self) -> Wheels:
        """One roulette wheel for each row."""
        return build_wheels(self.matrix)

    @cached_property
    def by_column(self) -> Wheels:
        """One roulette wheel for each column."""
        return build_wheels(self.matrix.T)
