"""Bayesian performance analysis (Calvo, Ceberio and Lozano, 2018).

Each instance ranks the algorithms. A Plackett–Luce model explains the rankings by one weight per
algorithm: the first place is drawn in proportion to the weights, then the second among the rest,
and so on. The prior on the weights is uniform.
"""

import math
import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pgseda._checks import Seed, as_rng, real_number, whole_number

_CHAINS = 20  # vectorised, so they cost about as much as one
_BURN_IN = 200
_MAX_SETS = 7000  # enough for any k with 15 algorithms


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """The posterior of the algorithms' weights.

    Attributes
    ----------
    weights
        Posterior draws × algorithms. Each row sums to 1.
    places
        Instances × algorithms: the place that each took, from 1, with ties broken.
    """

    weights: pd.DataFrame
    places: pd.DataFrame
    _draws: dict[int, pd.DataFrame] = field(default_factory=dict, init=False)

    def draws(self, k: int = 1) -> pd.DataFrame:
        """Return, for each draw, each algorithm's chance of a top-k place on a new instance."""
        k = self._checked(k)
        if k not in self._draws:
            chances = top_k_chances(self.weights.to_numpy(), k)
            self._draws[k] = pd.DataFrame(chances, columns=self.weights.columns)
        return self._draws[k].copy()

    def top(self, k: int = 1) -> pd.Series:
        """Return the posterior mean of each algorithm's chance of a top-k place."""
        return self.draws(k).mean().rename(f"top {k}")

    def interval(self, k: int = 1, level: float = 0.9) -> pd.DataFrame:
        """Return the ends, ``low`` and ``high``, of a central credible interval around `top`."""
        if not 0 < real_number(level, "level") < 1:
            raise ValueError(f"level must lie between 0 and 1, such as 0.9, not {level}.")
        ends = self.draws(k).quantile([(1 - level) / 2, (1 + level) / 2])
        return ends.set_axis(["low", "high"]).T

    def observed(self, k: int = 1) -> pd.Series:
        """Return the share of the instances on which each algorithm took a top-k place."""
        return (self.places <= self._checked(k)).mean().rename(f"top {k}")

    def pairwise(self) -> pd.DataFrame:
        """Return the chance that the row's algorithm beats the column's on a new instance."""
        weights, names = self.weights.to_numpy(), self.weights.columns
        chances = [(own[:, None] / (own[:, None] + weights)).mean(axis=0) for own in weights.T]
        return pd.DataFrame(chances, index=names, columns=names)

    def __repr__(self) -> str:
        return f"<Ranking of {self.places.shape[1]} algorithms on {len(self.places)} instances>"

    def _checked(self, k: int) -> int:
        count = self.weights.shape[1]
        if (k := whole_number(k, "k", least=1)) > count:
            raise ValueError(f"k is at most the number of algorithms, {count}, not {k}.")
        return k


def bayesian_ranking(arpd: pd.DataFrame, seed: Seed = 0, *, draws: int = 4000) -> Ranking:
    """Estimate each algorithm's chance of being the best, from its rank on each instance.

    Parameters
    ----------
    arpd
        Instances × algorithms, lower being better, as from `arpd_table` or `paper_arpd`.
        An instance with a missing entry is left out, with a warning.
    seed
        Breaks ties, and drives the sampler.
    draws
        How many draws from the posterior to keep.
    """
    scores = _complete_rows(arpd)
    draws = whole_number(draws, "draws", least=1)
    rng = as_rng(seed)
    orders = np.lexsort((rng.random(scores.shape), scores.to_numpy()))
    places = np.argsort(orders, axis=1)
    return Ranking(
        weights=pd.DataFrame(_gibbs(orders, places, draws, rng), columns=scores.columns),
        places=pd.DataFrame(places + 1, index=scores.index, columns=scores.columns),
    )


def top_k_chances(weights: NDArray[np.float64], k: int) -> NDArray[np.float64]:
    """Return each algorithm's chance of a top-k place, for each row of Plackett–Luce weights."""
    count = weights.shape[1]
    if math.comb(count, min(k - 1, count // 2)) > _MAX_SETS:
        raise ValueError(f"The top {k} of {count} algorithms has too many cases. Lower k.")
    chances = np.zeros_like(weights)
    # The next place depends on who has been placed and not on their order, so sum over sets.
    leaders = {frozenset[int](): np.ones(len(weights))}
    for place in range(1, k + 1):
        longer: dict[frozenset[int], NDArray[np.float64]] = {}
        for placed, chance in leaders.items():
            rest = [i for i in range(count) if i not in placed]
            steps = weights[:, rest] * (chance / weights[:, rest].sum(axis=1))[:, None]
            chances[:, rest] += steps
            if place < k:
                for i, step in zip(rest, steps.T, strict=True):
                    longer[placed | {i}] = longer.get(placed | {i}, 0) + step
        leaders = longer
    return chances


def _gibbs(
    orders: NDArray[np.intp], places: NDArray[np.intp], draws: int, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Draw the weights with the sampler of Caron and Doucet (2012).

    A ranking is read as a series of races. Given how long each race took, the raw weights are
    independent Gamma variables.
    """
    instances, count = orders.shape
    wins = (places < count - 1).sum(axis=0)  # the last place does not win a race
    raw = np.ones((_CHAINS, count))
    kept = []
    for _ in range(_BURN_IN + -(-draws // _CHAINS)):
        still_racing = np.cumsum(raw[:, orders[:, ::-1]], axis=2)[:, :, ::-1]
        durations = rng.standard_exponential(still_racing.shape) / still_racing
        durations[:, :, -1] = 0
        raced = np.cumsum(durations, axis=2)[:, np.arange(instances)[:, None], places]
        raw = rng.gamma(1 + wins, 1 / (1 + raced.sum(axis=1)))
        weights = raw / raw.sum(axis=1, keepdims=True)
        kept.append(weights)
        # The data say nothing about the total, so a fresh one from the prior mixes faster.
        raw = weights * rng.gamma(count, size=(_CHAINS, 1))
    return np.concatenate(kept[_BURN_IN:])[:draws]


def _complete_rows(arpd: pd.DataFrame) -> pd.DataFrame:
    try:
        scores = pd.DataFrame(arpd).astype(float)
    except (TypeError, ValueError):
        raise ValueError(
            "A ranking needs a table of numbers, instances × algorithms, as arpd_table gives."
        ) from None
    if scores.shape[1] < 2:
        raise ValueError("A ranking needs at least two algorithms.")
    complete = scores.dropna()
    if complete.empty:
        raise ValueError("A ranking needs an instance on which every algorithm has a result.")
    if len(complete) < len(scores):
        warnings.warn(
            f"The ranking leaves out {len(scores) - len(complete)} of {len(scores)} instances, "
            "on which some algorithm has no result.",
            stacklevel=3,
        )
    return complete
