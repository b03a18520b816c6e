"""Choose the best orders of a population and its offspring."""

from typing import Any

import numpy as np
from numpy import ascontiguousarray as _contiguous
from numpy.random import Generator

from pgseda._checks import Array
from pgseda._kernels.jit import helper, kernel
from pgseda._kernels.orders import FLOAT64, INT16
from pgseda._kernels.rng import HALF, below, fill_shuffled, new_state
from pgseda._kernels.simd import copy_row
from pgseda.population import Population


def merge(
    members: Any, offspring: Any, keep: int, limit: float, unique: bool, rng: Generator
) -> Any:
    # A user's `replace` may have built either population from arrays of other types.
    old, old_costs = _contiguous(members.orders, INT16), _contiguous(members.costs, FLOAT64)
    new, new_costs = _contiguous(offspring.orders, INT16), _contiguous(offspring.costs, FLOAT64)
    n = new.shape[-1]
    if old.shape != (len(old_costs), n) or new.shape != (len(new_costs), n):
        return NotImplemented
    orders, costs = np.empty((keep, n), INT16), np.empty(keep)
    kept = _survive(old, old_costs, new, new_costs, limit, unique, orders, costs, new_state(rng))
    if 0 < kept < keep:
        orders, costs = orders[:kept], costs[:kept]
    return Population(orders, costs) if kept else members


@kernel
def _survive(
    members: Array,
    member_costs: Array,
    offspring: Array,
    offspring_costs: Array,
    limit: float,
    unique: bool,
    orders: Array,
    costs: Array,
    state: int,
) -> int:
    old = count = len(members)
    # The pool holds row numbers, in which the offspring follow the members.
    pool, pool_costs = np.empty(old + len(offspring), np.uint32), np.empty(old + len(offspring))
    for row in range(old):
        pool[row], pool_costs[row] = row, member_costs[row]
    for row in range(len(offspring)):
        pool[count], pool_costs[count] = old + row, offspring_costs[row]
        count += offspring_costs[row] <= limit
    if unique and count > old:
        slots = np.zeros(4 << int(np.log2(count)), np.uint32)
        count = _drop_repeats(members, offspring, pool[:count], pool_costs, slots)
    if count == old:  # as in most late generations
        return 0
    ranking = np.empty((2, count), np.uint32)
    fill_shuffled(ranking[0], state)
    keys, starts = np.empty(count, np.uint64), np.empty(257, np.uint32)
    ranked = ranking[_sort(ranking, pool_costs.view(np.int64), keys, starts)]
    _gather(members, offspring, pool, ranked[: len(costs)], orders)
    for rank in range(min(count, len(costs))):
        costs[rank] = pool_costs[ranked[rank]]
    return min(count, len(costs))


@helper
def _gather(members: Array, offspring: Array, pool: Array, ranked: Array, orders: Array) -> None:
    old = len(members)
    for rank in range(len(ranked)):
        row = pool[ranked[rank]]
        copy_row(members[row] if row < old else offspring[row - old], orders[rank])


# Each position has its own multiplier, so that an order's hash is a sum that vectorises.
_MULTIPLIERS = np.random.default_rng(0).integers(2**32, size=2048, dtype=np.uint32)


@helper
def _drop_repeats(members: Array, offspring: Array, pool: Array, costs: Array, slots: Array) -> int:
    """Close up the offspring that repeat no earlier row, and count the rows that are left.

    `slots` is a hash table of row numbers plus 1. Orders that meet there are compared in full.
    """
    count, (old, n) = 0, members.shape
    for at, row in enumerate(pool):
        order, digest = members[row] if row < old else offspring[row - old], np.uint32(0)
        for position in range(n):
            digest = np.uint32(digest + np.uint32(order[position]) * _MULTIPLIERS[position])
        slot, repeated = np.int64(below(np.uint64(digest) << HALF, len(slots))), False
        while slots[slot] and not repeated:
            met, repeated = slots[slot] - 1, True
            other = members[met] if met < old else offspring[met - old]
            for position in range(n):
                repeated &= order[position] == other[position]
            slot = (slot + 1) & (len(slots) - 1)
        if not repeated:
            slots[slot] = row + 1
        pool[count], costs[count] = row, costs[at]
        count += row < old or not repeated
    return count


@helper
def _sort(rows: Array, bits: Array, keys: Array, starts: Array) -> int:
    """Sort the numbers in ``rows[0]`` stably by the floats with these `bits`, a byte at a time.

    They move back and forth between the two rows; return the row where they end. Makespans differ
    in only two or three of their eight bytes, and the others are skipped.
    """
    varying, side = np.uint64(0), 0
    for i in range(len(keys)):
        # With this flip, the bits of floats, negative ones too, sort as the floats do.
        keys[i] = np.uint64(bits[i] ^ (bits[i] >> 63 | -(2**63)))
        varying |= keys[i] ^ keys[0]
    for shift in range(0, 64, 8):
        if np.uint8(varying >> np.uint64(shift)):
            starts[:] = 0
            for i in range(len(keys)):
                starts[np.uint8(keys[i] >> np.uint64(shift)) + np.uint8(1)] += 1
            for byte in range(256):
                starts[byte + 1] += starts[byte]
            source, target, side = rows[side], rows[1 - side], 1 - side
            for i in range(len(keys)):
                digit = np.uint8(keys[source[i]] >> np.uint64(shift))
                target[starts[digit]] = source[i]
                starts[digit] += 1
    return side
