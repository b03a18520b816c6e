"""Make, check and count batches of orders."""

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.chance import HALF, below, fill_shuffled, new_state, next_bits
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
        state = fill_shuffled(orders[row], state)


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


@kernel
def first_invalid(orders: Array) -> int:
    """Return the first row that is no permutation, or -1."""
    count, n = orders.shape
    seen = np.empty(2**16, np.bool_)  # room for whatever an entry may hold
    seen[:n] = False
    for row in range(count):
        for i in range(n):
            seen[np.uint16(orders[row, i])] = True
        complete = np.True_
        for i in range(n):
            complete &= seen[i]
            seen[i] = False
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
