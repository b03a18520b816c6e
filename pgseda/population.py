"""A population, and the rules by which offspring replace its members."""

import math
from dataclasses import dataclass

import numpy as np

from pgseda._checks import Array
from pgseda.engine import compiled_twin


@dataclass(frozen=True, eq=False)
class Population:
    """Orders, one per row, and their costs.

    An algorithm's population is ranked: best first, with equal costs in random order.
    Offspring that have just been evaluated are not.
    """

    orders: Array
    costs: Array

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, rows: slice | Array) -> "Population":
        return Population(self.orders[rows], self.costs[rows])

    def ranked(self, rng: np.random.Generator) -> "Population":
        """Return the same members, best first."""
        return self[:0].pool(self, len(self), rng)

    def pool(self, offspring: "Population", keep: int, rng: np.random.Generator) -> "Population":
        """Return the best `keep` of the members and the offspring together, with duplicates."""
        limit = self.costs[keep - 1] if 0 < keep <= len(self) else math.inf
        members = self if len(self) <= keep else self[:keep]
        return members._merge(offspring, keep, limit, False, rng)

    def admit(
        self,
        offspring: "Population",
        rng: np.random.Generator,
        *,
        duplicates: bool = False,
        ties: bool = False,
    ) -> "Population":
        """Apply the paper's rule (Section 3.4), and keep the population's size.

        An offspring enters if it is strictly better than the worst member and, unless
        `duplicates` is true, is not there already. The worst then leave to make room.
        With `ties`, which the paper does not allow, being as good as the worst is enough.
        """
        worst = float(self.costs[-1])
        limit = worst if ties else math.nextafter(worst, -math.inf)
        return self._merge(offspring, len(self.costs), limit, not duplicates, rng)

    @compiled_twin("replacement.merge")
    def _merge(
        self,
        offspring: "Population",
        keep: int,
        limit: float,
        unique: bool,
        rng: np.random.Generator,
    ) -> "Population":
        """Add the offspring that cost at most `limit`, and keep the best, with ties at random."""
        entrants = offspring[offspring.costs <= limit]
        orders = np.concatenate([self.orders, entrants.orders])
        costs = np.concatenate([self.costs, entrants.costs])
        rows = np.arange(len(costs))
        if unique:
            _, first_of_its_kind = np.unique(orders, axis=0, return_index=True)
            rows = np.union1d(rows[: len(self)], first_of_its_kind)
        if len(rows) == len(self):
            return self  # nobody enters, so the loop need not learn the model again
        rows = rng.permutation(rows)
        best = rows[np.argsort(costs[rows], kind="stable")[:keep]]
        return Population(orders[best], costs[best])
