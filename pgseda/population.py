"""A population, and the rules by which offspring replace its members."""

import math
from dataclasses import dataclass

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.selection import survivors


@dataclass(frozen=True, eq=False)
class Population:
    """Orders, one a row, and their costs.

    An algorithm's population is ranked: best first, with equal costs in random order.
    Offspring that have just been evaluated are not.
    """

    orders: Array
    costs: Array

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, rows: slice) -> "Population":
        return Population(self.orders[rows], self.costs[rows])

    def ranked(self, rng: np.random.Generator) -> "Population":
        """Return the same members, best first."""
        return self[:0].pool(self, len(self), rng)

    def pool(self, offspring: "Population", keep: int, rng: np.random.Generator) -> "Population":
        """Return the best `keep` of the members and the offspring together, duplicates and all."""
        limit = self.costs[keep - 1] if 0 < keep <= len(self) else math.inf
        members = self if len(self) <= keep else self[:keep]
        return members._merge(offspring, keep, limit, False, rng)

    def admit(
        self, offspring: "Population", rng: np.random.Generator, *, duplicates: bool = False
    ) -> "Population":
        """Apply the paper's rule (Section 3.4), and keep the population's size.

        An offspring enters if it is strictly better than the worst member and, unless
        `duplicates` is true, is not there already. The worst then leave to make room.
        """
        just_better = math.nextafter(self.costs[-1], -math.inf)
        return self._merge(offspring, len(self), just_better, not duplicates, rng)

    def _merge(
        self,
        offspring: "Population",
        keep: int,
        limit: float,
        unique: bool,
        rng: np.random.Generator,
    ) -> "Population":
        members, entrants = (self.orders, self.costs), (offspring.orders, offspring.costs)
        kept = survivors(members, entrants, keep, limit, unique, rng)
        # Returning this very object tells the loop that the model need not be learnt again.
        return self if kept is None else Population(*kept)
