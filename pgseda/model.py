"""The model of PGS-EDA, as in Section 3 of the paper: M, SV, and the chance of an offspring."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from pgseda import _checks
from pgseda._checks import Array, Seed

__all__ = ["interchange", "offspring_probability", "position_matrix", "sample", "sequence_vector"]


def position_matrix(population: ArrayLike, epsilon: float = 0.0) -> Array:
    """Count how often each job (row) stands in each position (column), and add epsilon.

    Parameters
    ----------
    population
        The selected orders, one a row. Rows that repeat a job, as two do in the paper's
        example, are counted as they stand, with a warning.
    epsilon
        Added to every count, so that no position is ruled out.
    """
    epsilon = _checks.real_number(epsilon, "epsilon")
    orders = _as_population(population)
    n = orders.shape[1]
    counts = np.zeros((n, n))
    for order in orders:
        counts[order, np.arange(n)] += 1
    return counts + epsilon


def sequence_vector(matrix: ArrayLike) -> Array:
    """List the jobs by the largest entry of their row of M: largest first, lower job on ties."""
    return np.argsort(-as_matrix(matrix).max(axis=1), kind="stable")


def interchange(sv: ArrayLike, count: int = 1, seed: Seed = None) -> Array:
    """Return a copy of SV after `count` swaps, each of two places drawn independently.

    The two places can be the same one, and that swap then changes nothing.
    """
    jobs = _checks.as_order(sv, np.size(sv), "SV")
    count = _checks.whole_number(count, "count")
    for a, b in _checks.as_rng(seed).integers(len(jobs), size=(count, 2)):
        jobs[a], jobs[b] = jobs[b], jobs[a]
    return jobs


def wheel(row: Array, free: Array) -> Array:
    """Return each position's chance: its share of the row's weight on the free positions.

    With an epsilon of 0, all of those can have weight 0. They are then equally likely, which
    is the limit as epsilon shrinks to 0.
    """
    weights = row * free if row[free].any() else free * 1.0
    weights /= weights.max()  # a sum of huge weights could overflow
    return np.asarray(weights / weights.sum())


def offspring_probability(matrix: ArrayLike, sv: ArrayLike, order: ArrayLike) -> float:
    """Return the exact chance that Algorithm 4, placing the jobs in SV order, yields `order`."""
    weights = as_matrix(matrix)
    position_of = np.argsort(_checks.as_order(order, len(weights)))
    free = np.ones(len(weights), dtype=bool)
    chance = 1.0
    for job in _checks.as_order(sv, len(weights), "SV"):
        chance *= wheel(weights[job], free)[position_of[job]]
        free[position_of[job]] = False
    return float(chance)


def sample(matrix: ArrayLike, sv: ArrayLike, count: int = 1, seed: Seed = None) -> Array:
    """Draw offspring by Algorithm 4, without interchanges, on the fast path.

    Each job, in SV order, gets a free position by roulette over its row of M. Where every
    free position has weight 0, they are equally likely.

    Returns
    -------
    ndarray of shape (count, n)
        One offspring a row.
    """
    from pgseda._kernels.roulette import draw_from_any

    weights = as_matrix(matrix)
    sv = _checks.as_order(sv, len(weights), "SV").astype(np.int16)
    count = _checks.whole_number(count, "count")
    return draw_from_any(weights, sv, count, _checks.as_rng(seed)).astype(np.intp)


def as_matrix(matrix: ArrayLike) -> Array:
    """Return M as a checked, square array of weights."""
    weights = _checks.as_table(matrix, "M", "job", "position")
    jobs, positions = weights.shape
    if jobs != positions:
        raise ValueError(
            f"M must be square, one row a job and one column a position, not {jobs} by {positions}."
        )
    _checks.within_limit(jobs)
    return weights


def _as_population(population: ArrayLike) -> Array:
    orders = _checks.as_table(population, "The population", "member", "position")
    jobs = np.arange(_checks.within_limit(orders.shape[1]))
    odd = np.flatnonzero((np.sort(orders) != jobs).any(axis=1))
    for row in odd:
        if not np.isin(orders[row], jobs).all():
            fault = _checks.order_fault(orders[row], len(jobs))
            raise ValueError(f"Row {row} of the population {fault}.")
    if len(odd):
        rows = [
            f"row {row} repeats job {np.bincount(orders[row].astype(int)).argmax()}"
            for row in odd[:5]
        ]
        more = f", and {len(odd) - 5} more rows repeat a job" if len(odd) > 5 else ""
        warnings.warn(
            f"Not every row is a permutation (rows count from 0): {', '.join(rows)}{more}. "
            "They are counted as they stand.",
            stacklevel=3,
        )
    return orders.astype(np.intp)
