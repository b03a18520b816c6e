"""RK-EDA, the random-key EDA: Ayodele, McCall and Regnier-Coudert, PPSN XIV, 2016."""

from dataclasses import dataclass

import numpy as np

from pgseda._checks import Array, as_orders, real_number
from pgseda._kernels.keys import sort_noisy_keys
from pgseda._kernels.orders import count_positions
from pgseda.algorithms.base import EDA
from pgseda.population import Population
from pgseda.run import Run


@dataclass(frozen=True, eq=False)
class KeyModel:
    """Each job's mean key, from 0 (first) to 1 (last), and the standard deviation around it."""

    means: Array
    sigma: float


@dataclass(frozen=True)
class RKEDA(EDA):
    """Average each job's position, add noise that dies down, and sort.

    The settings are well founded: they follow RK-EDA's paper and its authors' programs.

    Parameters
    ----------
    population, selection
        See `EDA`. By default 10n, and a tenth of them.
    sigma
        The noise's standard deviation at the start. It falls evenly to 0 over the run, so a
        short run is not the beginning of a long one.
    """

    selection: float = 0.1
    sigma: float = 0.15

    def __post_init__(self) -> None:
        super().__post_init__()
        real_number(self.sigma, "sigma")

    def learn(self, selected: Array) -> KeyModel:
        """Return the mean keys, with the noise of a run's start."""
        selected = as_orders(selected)
        count, n = selected.shape
        means = count_positions(selected) @ np.arange(n) / (count * max(n - 1, 1))
        return KeyModel(means, self.sigma)

    def model(self, population: Population, run: Run) -> KeyModel:
        """Learn from the selected, and lower the noise as far as the run has got."""
        model = super().model(population, run)
        return KeyModel(model.means, model.sigma * (1 - run.progress))

    def sample(self, model: KeyModel, count: int, rng: np.random.Generator) -> Array:
        """Sort the jobs by their mean keys plus normal noise."""
        return sort_noisy_keys(model.means, model.sigma, count, rng)

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Put the offspring in place of every member, even the best."""
        return offspring.ranked(rng)
