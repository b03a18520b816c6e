"""Choose the best orders of a population and its offspring."""

import numpy as np
from numpy.random import Generator

from pgseda._checks import MAX_JOBS, Array
from pgseda._kernels.jit import FLOAT64, INT16, Maybe, helper, kernel
from pgseda._kernels.rng import HALF, below, fill_shuffled, new_state
from pgseda._kernels.simd import copy_row
from pgseda.population import Population


def is_ascending(costs: Array) -> bool:
    return _is_ascending(np.ascontiguousarray(costs, FLOAT64))


@kernel
def _is_ascending(costs: Array) -> bool:
    falls = False
    for i in range(len(costs) - 1):
        falls |= costs[i + 1] < costs[i]
    return not falls


def merge(
    members: Population,
    offspring: Population,
    keep: int,
    limit: float,
    unique: bool,
    rng: Generator,
) -> Maybe[Population]:
    # A user's `replace` may have built either population from arrays of other types.
    old = np.ascontiguousarray(members.orders, INT16)
    old_costs = np.ascontiguousarray(members.costs, FLOAT64)
    new = np.ascontiguousarray(offspring.orders, INT16)
    new_costs = np.ascontiguousarray(offspring.costs, FLOAT64)
    if not (_are_the_same(old, members.orders) and _are_the_same(new, offspring.orders)):
        return NotImplemented
    n = new.shape[-1]
    if old.shape != (len(old_costs), n) or new.shape != (len(new_costs), n) or n > MAX_JOBS:
        return NotImplemented
    orders = np.empty((keep, n), INT16)
    costs = np.empty(keep)
    kept = _survive(old, old_costs, new, new_costs, limit, unique, orders, costs, new_state(rng))
    if kept == 0:
        return members
    if kept < keep:
        return Population(orders[:kept], costs[:kept])
    return Population(orders, costs)


def _are_the_same(converted: Array, orders: Array) -> bool:
    """Return False if the conversion to 16 bits changed a job."""
    return converted is orders or np.array_equal(converted, orders)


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
    """Fill `orders` and `costs` with the best, and return how many; 0 if no offspring enters."""
    old = count = len(members)
    # The pool holds row numbers, in which the offspring follow the members.
    pool = np.empty(old + len(offspring), np.uint32)
    pool_costs = np.empty(old + len(offspring))
    for row in range(old):
        pool[row] = row
        pool_costs[row] = member_costs[row]
    for row in range(len(offspring)):
        pool[count] = old + row
        pool_costs[count] = offspring_costs[row]
        count += offspring_costs[row] <= limit  # otherwise the next overwrites it; no branch
    if unique and count > old:
        slots = np.zeros(4 << int(np.log2(count)), np.uint32)
        count = _drop_repeats(members, offspring, pool[:count], pool_costs, slots)
    if count == old:  # as in most late generations
        return 0
    ranking = np.empty((2, count), np.uint32)
    fill_shuffled(ranking[0], state)
    keys = np.empty(count, np.uint64)
    starts = np.empty(257, np.uint32)
    side = _sort(ranking, pool_costs.view(np.int64), keys, starts)
    best = ranking[side][: len(costs)]
    _gather(members, offspring, pool, best, orders)
    for rank in range(len(best)):
        costs[rank] = pool_costs[best[rank]]
    return len(best)


@helper
def _gather(members: Array, offspring: Array, pool: Array, best: Array, orders: Array) -> None:
    old = len(members)
    for rank in range(len(best)):
        row = pool[best[rank]]
        order = members[row] if row < old else offspring[row - old]
        copy_row(order, orders[rank])


# Each position has its own multiplier, so that an order's hash is a sum that vectorises.
_MULTIPLIERS = np.random.default_rng(0).integers(2**32, size=2048, dtype=np.uint32)


@helper
def _drop_repeats(members: Array, offspring: Array, pool: Array, costs: Array, slots: Array) -> int:
    """Close up the offspring that repeat no earlier row, and count the rows that are left.

    `slots` is a hash table of row numbers plus 1. Orders that meet there are compared in full.
    """
    old, n = members.shape
    count = 0
    for at, row in enumerate(pool):
        order = members[row] if row < old else offspring[row - old]
        digest = np.uint32(0)
        for position in range(n):
            digest = np.uint32(digest + np.uint32(order[position]) * _MULTIPLIERS[position])
        slot = np.int64(below(np.uint64(digest) << HALF, len(slots)))
        repeated = False
        while slots[slot] and not repeated:
            met = slots[slot] - 1
            other = members[met] if met < old else offspring[met - old]
            repeated = True
            for position in range(n):
                repeated &= order[position] == other[position]
            slot = (slot + 1) & (len(slots) - 1)
        if not repeated:
            slots[slot] = row + 1
        pool[count] = row
        costs[count] = costs[at]
        count += row < old or not repeated
    return count


@helper
def _sort(rows: Array, bits: Array, keys: Array, starts: Array) -> int:
    """Sort the numbers in ``rows[0]`` stably by the floats with these `bits`, a byte at a time.

    They move back and forth between the two rows; return the row where they end. Makespans differ
    in only two or three of their eight bytes, and the others are skipped.
    """
    varying = np.uint64(0)
    side = 0
    for i in range(len(keys)):
        # With this flip, the bits of floats, negative ones too, sort as the floats do.
        keys[i] = np.uint64(bits[i] ^ (bits[i] >> 63 | -(2**63)))
        varying |= keys[i] ^ keys[0]
    for shift in range(0, 64, 8):
        if not np.uint8(varying >> np.uint64(shift)):
            continue
        starts[:] = 0
        for i in range(len(keys)):
            digit = np.uint8(keys[i] >> np.uint64(shift))
            starts[digit + np.uint8(1)] += 1
        for byte in range(256):
            starts[byte + 1] += starts[byte]
        source = rows[side]
        side = 1 - side
        target = rows[side]
        for i in range(len(keys)):
            digit = np.uint8(keys[source[i]] >> np.uint64(shift))
            target[starts[digit]] = source[i]
            starts[digit] += 1
    return side
