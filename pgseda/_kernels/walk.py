"""The insertion search under NEH, iterated greedy and the hybrid.

A round has three parts. *Build*: insert the jobs that wait at the end of the trial order, each
in its first best slot. *Descend*: try the jobs in a random cycle, and move one whenever its best
slot lowers the cost, until n in a row stay put. *Judge*: keep the trial or go back to the current
order, and send a few random jobs to the end.

A search that goes *sideways* takes a random one of the best slots. When a group of jobs brings
no gain, it moves the last of them even so, to drift across plateaus.

The search can pause after any pricing and go on later, so all that it remembers lies in arrays.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.chance import below, fill_shuffled, fraction, new_state, next_bits
from pgseda._kernels.jit import helper, kernel
from pgseda._kernels.simd import LANES, copy_row
from pgseda._kernels.slots import Tables, price_flow_times, price_makespans, read_lane

TRIAL, CURRENT, BEST, CYCLE = range(4)
PLACED, STAYED, TURN, ROUNDS = range(4)
UNKNOWN = 2**63 - 1


class Walk(NamedTuple):
    """The rules of a search, and where it stands."""

    flow_time: bool
    sideways: bool
    removed: int
    temperature: float
    orders: Array  # rows TRIAL, CURRENT, BEST, and the CYCLE in which the jobs are tried
    costs: Array  # of the first three, in whole units
    counts: Array  # jobs PLACED, jobs that STAYED in a row, whose TURN it is, ROUNDS to go
    chance: Array  # the random state


def begin(
    order: Array,
    placed: int,
    rounds: int,
    rules: tuple[bool, bool, int, float],
    rng: np.random.Generator,
) -> Walk:
    """Return a walk whose first round starts with ``order[:placed]`` in place.

    With no rounds, it ends once the order is built.
    """
    orders = np.array([order, order, order, rng.permutation(len(order))], np.int16)
    costs, counts = np.full(3, UNKNOWN, np.int64), np.array([placed, 0, 0, rounds], np.int64)
    return Walk(*rules, orders, costs, counts, np.array([new_state(rng)], np.uint64))


@kernel
def advance(t: Tables, walk: Walk, budget: int, pricings: int, record: int) -> int:
    """Go on until the walk ends, its `budget` of slots or its `pricings` do, or it beats `record`.

    Return the number of slots priced.
    """
    trial, cycle, costs, counts = walk.orders[TRIAL], walk.orders[CYCLE], walk.costs, walk.counts
    n, spent = len(trial), 0
    while spent < budget and pricings and (counts[PLACED] < n or counts[ROUNDS]):
        if counts[STAYED] >= n:
            _judge(walk)
            continue
        pricings -= 1
        building = counts[PLACED] < n
        count = counts[PLACED] + building
        slots = min(count, budget - spent)  # the last job may get only its first few
        job, tried = trial[count - 1] if building else cycle[counts[TURN]], 1
        if walk.flow_time:
            position = _find(trial, job)
            price_flow_times(t, trial, position, count)
        else:
            # The next 15 jobs are priced too, since most jobs stay. What was priced beyond the
            # first that moves is out of date, so it is dropped, and not counted.
            lanes = 1 if building else min(LANES, n - counts[STAYED], (budget - spent) // n)
            t.absent[0] = job
            for lane in range(1, lanes):
                turn = counts[TURN] + lane
                t.absent[lane] = cycle[np.uint64(turn - n * (turn >= n))]
            price_makespans(t, trial, count)
            while tried < lanes and t.least[tried - 1] >= costs[TRIAL]:
                tried += 1
            position = _find(trial, t.absent[tried - 1])
            read_lane(t, tried - 1, position, count)
        spent += tried * slots

        slot = _cheapest(t.prices, slots, walk)
        gain = t.prices[position] - t.prices[slot]
        moves = building or gain > 0 or (gain == 0 and walk.sideways)
        if moves:
            _move(trial, position, slot)
        costs[TRIAL] = t.prices[slot if moves else position]
        if building:
            counts[PLACED] += 1
        else:
            counts[TURN] = (counts[TURN] + tried) % n
            counts[STAYED] = 1 if gain > 0 else counts[STAYED] + tried
        if count == n and costs[TRIAL] < costs[BEST]:
            copy_row(trial, walk.orders[BEST])
            costs[BEST] = costs[TRIAL]
            if costs[BEST] < record:
                break
    return spent


@helper
def _judge(walk: Walk) -> None:
    """End a round, and unless it was the last, take jobs out for the next."""
    trial, current, costs, counts = (
        walk.orders[TRIAL],
        walk.orders[CURRENT],
        walk.costs,
        walk.counts,
    )
    state, bits = next_bits(walk.chance[0])
    gain = costs[CURRENT] - costs[TRIAL]
    if gain >= 0 or fraction(bits) < math.exp(gain / walk.temperature):
        copy_row(trial, current)
        costs[CURRENT] = costs[TRIAL]
    copy_row(current, trial)
    counts[ROUNDS] -= 1
    counts[STAYED] = counts[TURN] = 0
    for _ in range(min(walk.removed, len(trial)) if counts[ROUNDS] else 0):
        state, bits = next_bits(state)
        _move(trial, np.int64(below(bits, counts[PLACED])), len(trial) - 1)
        counts[PLACED] -= 1
    walk.chance[0] = fill_shuffled(walk.orders[CYCLE], state)


@helper
def _find(order: Array, job: Any) -> int:
    position = 0
    while order[np.uint64(position)] != job:
        position += 1
    return position


@helper
def _cheapest(prices: Array, slots: int, walk: Walk) -> Any:
    least = prices[0]
    for slot in range(slots):
        least = min(least, prices[slot])
    best = _find(prices, least)
    if walk.sideways:
        ties = 0
        for slot in range(slots):
            ties += prices[slot] == least
        walk.chance[0], bits = next_bits(walk.chance[0])
        skip = np.int64(below(bits, ties))
        while skip:
            best += 1
            skip -= prices[np.uint64(best)] == least
    return best


@helper
def _move(order: Array, source: int, target: int) -> None:
    job = order[source]
    for i in range(source, target):
        order[np.uint64(i)] = order[np.uint64(i + 1)]
    for i in range(source, target, -1):
        order[np.uint64(i)] = order[np.uint64(i - 1)]
    order[target] = job
