"""Make, check, rearrange and count batches of orders."""

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.chance import HALF, below, new_state, next_bits, shuffle
from pgseda._kernels.jit import kernel
from pgseda._kernels.simd import copy_row


def random_orders(count: int, size: int, rng: np.random.Generator) -> Array:
    """Return uniformly random permutations, one a row."""
    orders = np.empty((count, size), np.int16)
    _fill_shuffled(orders, new_state(rng))
    return orders


@kernel
def _fill_shuffled(orders: Array, state: np.uint64) -> None:
    for row in range(len(orders)):
        for i in range(orders.shape[1]):
            orders[row, i] = i
        state = shuffle(orders[row], state)


def interchanged(sv: Array, count: int, swaps: int, keep: bool, rng: np.random.Generator) -> Array:
    """Return `count` copies of SV after `swaps` swaps; with `keep`, each goes on from the last."""
    rows = np.empty((count, len(sv)), np.int16)
    _interchange(sv.astype(np.int16), swaps, keep, rows, new_state(rng))
    return rows


@kernel
def _interchange(sv: Array, swaps: int, keep: bool, rows: Array, state: np.uint64) -> None:
    count, n = rows.shape
    for row in range(count):
        if keep and row:
            copy_row(rows[row - 1], rows[row])
        else:
            copy_row(sv, rows[row])
        for _ in range(swaps):
            state, bits = next_bits(state)
            a, b = below(bits, n), below(bits << HALF, n)
            rows[row, a], rows[row, b] = rows[row, b], rows[row, a]


def place(jobs: Array, positions: Array) -> Array:
    """Return the orders in which ``jobs[row, i]`` stands in ``positions[row, i]``."""
    orders = np.empty_like(jobs)
    _place(jobs, positions, orders)
    return orders


@kernel
def _place(jobs: Array, positions: Array, orders: Array) -> None:
    for row in range(len(jobs)):
        for i in range(jobs.shape[1]):
            orders[row, np.uint16(positions[row, i])] = jobs[row, i]


@kernel
def first_invalid(orders: Array) -> int:
    """Return the first row that is no permutation, or -1."""
    count, n = orders.shape
    seen = np.empty(n, np.bool_)
    for row in range(count):
        largest = np.uint16(0)
        for i in range(n):
            largest = max(largest, np.uint16(orders[row, i]))
            seen[i] = False
        if largest >= n:
            return row
        for i in range(n):
            seen[np.uint16(orders[row, i])] = True
        complete = np.True_
        for i in range(n):
            complete &= seen[i]
        if not complete:
            return row
    return -1


def count_positions(orders: Array) -> Array:
    """Return how often each job (row) stands in each position (column)."""
    counts = np.zeros((orders.shape[1],) * 2, np.int32)
    _count_positions(orders, counts)
    return counts


@kernel
def _count_positions(orders: Array, counts: Array) -> None:
    for row in range(len(orders)):
        for position in range(orders.shape[1]):
            counts[np.uint16(orders[row, position]), position] += 1


def count_neighbours(orders: Array) -> Array:
    """Return how often two jobs are neighbours, with each order read as a cycle."""
    counts = np.zeros((orders.shape[1],) * 2, np.int32)
    _count_successors(orders, counts)
    return counts + counts.T


@kernel
def _count_successors(orders: Array, counts: Array) -> None:
    for row in range(len(orders)):
        previous = np.uint16(orders[row, -1])
        for position in range(orders.shape[1]):
            job = np.uint16(orders[row, position])
            counts[previous, job] += 1
            previous = job
