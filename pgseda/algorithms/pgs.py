"""PGS-EDA: Lemtenneche, Bensayah and Cheriet, Systems 11(8), 389, 2023."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pgseda._checks import Array, as_orders, choice, real_number
from pgseda._kernels.orders import count_positions, interchanged, random_orders
from pgseda._kernels.roulette import JOBS_CHOOSE, POSITIONS_CHOOSE, draw
from pgseda.algorithms.base import EDA
from pgseda.algorithms.weights import WeightModel
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import Problem


@dataclass(frozen=True)
class PGSEDA(EDA):
    """Count where the jobs stand, then give each job a position, in the order of SV.

    The defaults are those of the authors' program. The paper's Table 1 and text differ, and
    go by the name ``"pgs-eda-printed"``.

    Parameters
    ----------
    population, selection
        See `EDA`. By default 10n, and half of them.
    epsilon
        Added to every count in M. With 0, a job whose free positions all have weight 0 takes
        any of them with equal chance.
    survivors
        Who is kept between generations: the ``"selected"``, or ``"all"`` N.
    interchanges
        How many random swaps SV gets at a time. By default ⌊n/10⌋; 0 follows SV strictly.
    interchange_mode
        ``"accumulate"``: before each offspring, on top of the generation's earlier swaps.
        ``"fresh"``: before each offspring, on a fresh SV. ``"once"``: once a generation.
    placement
        ``"sv"``: the jobs choose positions in SV order. ``"random"``: they do so in a random
        order. ``"positions"``: the positions choose jobs, in a random order, as in NHBSA.
    duplicates
        Whether an offspring that is already a member may enter again.
    """

    epsilon: float = 0.005
    survivors: str = "selected"
    interchanges: int | None = None
    interchange_mode: str = "accumulate"
    placement: str = "sv"
    duplicates: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        real_number(self.epsilon, "epsilon")
        self._check_whole("interchanges")
        choice(self.survivors, "survivors", ["selected", "all"])
        choice(self.interchange_mode, "interchange_mode", ["accumulate", "fresh", "once"])
        choice(self.placement, "placement", ["sv", "random", "positions"])
        if self.duplicates not in (True, False):
            raise ValueError(f"duplicates must be True or False, not {self.duplicates!r}.")
        if (self.interchanges or 0) > 10_000:
            raise ValueError("Over 10,000 interchanges just shuffle SV: use placement='random'.")

    def fitted(self, problem: FlowShop | Problem) -> Self:
        """Return a copy with the defaults for `problem` filled in."""
        return super().fitted(problem)._with(interchanges=self._swaps(problem.size))

    def learn(self, selected: Array) -> WeightModel:
        """Return the model whose ``matrix`` is M and whose ``sv`` is SV."""
        selected = as_orders(selected)
        return WeightModel(selected, count_positions(selected), float(self.epsilon))

    def sample(self, model: WeightModel, count: int, rng: np.random.Generator) -> Array:
        """Draw offspring by Algorithm 4."""
        turns = self._turns(model, count, rng)
        if self.placement == "positions":
            return draw(model.by_position, POSITIONS_CHOOSE, turns, rng)
        return draw(model.by_job, JOBS_CHOOSE, turns, rng)

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Admit the offspring that beat the worst member."""
        members = population if self.survivors == "all" else self.selected(population)
        return members.admit(offspring, rng, duplicates=self.duplicates)

    def _turns(self, model: WeightModel, count: int, rng: np.random.Generator) -> Array:
        """Return, for each offspring, the order in which its jobs get to choose."""
        n = len(model.counts)
        if self.placement != "sv":
            return random_orders(count, n, rng)
        if self.interchange_mode == "once":
            return np.tile(interchanged(model.sv, 1, self._swaps(n), False, rng), (count, 1))
        accumulate = self.interchange_mode == "accumulate"
        return interchanged(model.sv, count, self._swaps(n), accumulate, rng)

    def _swaps(self, n: int) -> int:
        return n // 10 if self.interchanges is None else self.interchanges
