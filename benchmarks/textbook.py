"""Three of the EDAs written a second time, as plain loops, to check whole runs of the library.

Nothing here uses the library's kernels, random numbers, makespan or replacement, so a fault in
one of those would show as a difference in ARPD. The loops are compiled only to be bearable.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from pgseda.algorithms import Algorithm
from pgseda.population import Population


@njit
def makespans(times, orders):
    costs = np.empty(len(orders))
    for row, order in enumerate(orders):
        ends = np.zeros(times.shape[1], np.int64)
        for job in order:
            end = 0
            for machine in range(len(ends)):
                ends[machine] = end = max(end, ends[machine]) + times[job, machine]
        costs[row] = end
    return costs


@njit
def assign(weights, turns, rng):
    """Give each row in `turns` a column by roulette over those still free."""
    n = len(turns)
    columns, free, edges = np.empty(n, np.int64), np.arange(n), np.empty(n)
    for step, row in enumerate(turns):
        total = 0.0
        for i in range(n - step):
            total += weights[row, free[i]]
            edges[i] = total
        ball, chosen = rng.random() * total, 0
        for i in range(n - step - 1):
            chosen += edges[i] <= ball
        columns[row], free[chosen] = free[chosen], free[n - step - 1]
    return columns


@njit
def position_guided(matrix, sv, swaps, rng):
    orders = np.empty((len(swaps), len(sv)), np.int64)
    for row in range(len(orders)):
        for a, b in swaps[row]:
            sv[a], sv[b] = sv[b], sv[a]
        for job, position in enumerate(assign(matrix, sv, rng)):
            orders[row, position] = job
    return orders


@njit
def node_by_node(matrix, turns, rng):
    orders, by_position = np.empty_like(turns), matrix.T.copy()
    for row in range(len(orders)):
        for position, job in enumerate(assign(by_position, turns[row], rng)):
            orders[row, position] = job
    return orders


def shuffled(count, n, rng):
    return rng.permuted(np.tile(np.arange(n), (count, 1)), axis=1)


def counts(members):
    n = members.orders.shape[1]
    return np.bincount((members.orders * n + np.arange(n)).ravel(), minlength=n * n).reshape(n, n)


def evaluated(orders, run):
    costs = makespans(run.problem.times, orders)
    run.record(orders[costs.argmin()], costs.min(), len(orders))
    return orders, costs


def best_half(orders, costs, rng):
    """Keep 5n, which is half of a population, with ties at random."""
    kept = np.lexsort((rng.random(len(costs)), costs))[: 5 * orders.shape[1]]
    return Population(orders[kept], costs[kept])


@dataclass(frozen=True)
class TextbookPGSEDA(Algorithm):
    """The algorithm and the settings of ``pgs-eda``."""

    def start(self, run):
        n = run.problem.size
        return best_half(*evaluated(shuffled(run.allowance(10 * n), n, run.rng), run), run.rng)

    def step(self, model, members, run):
        n, matrix = run.problem.size, counts(members) + 0.005
        sv = np.argsort(-matrix.max(axis=1), kind="stable")
        swaps = run.rng.integers(n, size=(run.allowance(10 * n), n // 10, 2))
        orders, costs = evaluated(position_guided(matrix, sv, swaps, run.rng), run)
        seen, enter = {order.tobytes() for order in members.orders}, []
        for row in np.flatnonzero(costs < members.costs.max()):
            if orders[row].tobytes() not in seen:
                seen.add(orders[row].tobytes())
                enter.append(row)
        pool = np.vstack([members.orders, orders[enter]]), np.append(members.costs, costs[enter])
        return best_half(*pool, run.rng)


@dataclass(frozen=True)
class TextbookNHBSA(TextbookPGSEDA):
    """The algorithm and the settings of ``nhbsa``."""

    def step(self, model, members, run):
        n = run.problem.size
        matrix = counts(members) + 0.0002 * len(members) / n
        turns = shuffled(run.allowance(10 * n - 1), n, run.rng)
        orders, costs = evaluated(node_by_node(matrix, turns, run.rng), run)
        pool = np.vstack([members.orders, orders]), np.append(members.costs, costs)
        return best_half(*pool, run.rng)


@dataclass(frozen=True)
class TextbookRKEDA(TextbookPGSEDA):
    """The algorithm and the settings of ``rk-eda``."""

    def step(self, model, members, run):
        n = run.problem.size
        keys = np.argsort(members.orders[:n]) / (n - 1)
        sigma = 0.15 * (1 - run.evaluations / run.budget)
        noisy = run.rng.normal(keys.mean(axis=0), sigma, (run.allowance(10 * n), n))
        return best_half(*evaluated(np.argsort(noisy), run), run.rng)
