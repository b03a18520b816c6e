"""PGS-EDA as the paper prints it, in plain NumPy: the yardstick that speed is measured against.

It makes one offspring at a time with ``Generator.choice`` (Algorithm 4), and works out one
makespan at a time (Algorithm 2). The settings are those of ``pgs-eda``.
"""

import bisect

import numpy as np

import pgseda


def makespan(times, order):
    ends = [0] * len(times[0])  # plain lists, which are quicker here than NumPy's scalars
    for job in order:
        end = 0
        for machine, time in enumerate(times[job]):
            ends[machine] = end = max(end, ends[machine]) + time
    return ends[-1]


def offspring(matrix, sv, rng):
    order, free = np.empty(len(sv), int), np.ones(len(sv))
    for job in sv:
        weights = matrix[job] * free
        position = rng.choice(len(sv), p=weights / weights.sum())
        order[position], free[position] = job, 0
    return order


def run(times, rng):
    """Yield the makespan of each offspring, without end."""
    n, times = len(times), times.tolist()
    first = [rng.permutation(n).tolist() for _ in range(10 * n)]
    members = sorted((makespan(times, order), order) for order in first)[: 5 * n]
    while True:
        matrix = pgseda.position_matrix([order for _, order in members], 0.005)
        sv = pgseda.sequence_vector(matrix)
        for _ in range(10 * n):
            sv = pgseda.interchange(sv, n // 10, rng)
            order = offspring(matrix, sv, rng).tolist()
            cost = makespan(times, order)
            if cost < members[-1][0] and (cost, order) not in members:
                members.pop()
                bisect.insort(members, (cost, order))
            yield cost
