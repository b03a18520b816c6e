"""Makespans and flow times of many orders at once.

One makespan is a chain of steps that each wait for the last, so it cannot be vectorised.
Sixteen makespans can: each order takes one lane of a vector, and they advance together.
"""

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.jit import kernel, slices
from pgseda._kernels.simd import BLOCK, LANES, schedule_position


def pack(times: Array) -> Array:
    """Arrange times as [block, job, machine in the block], in 16 bits where no schedule overflows.

    Machines of time 0 fill the last block; they delay nothing.
    """
    jobs, machines = times.shape
    # A critical path enters each of its operations from a new job or from a new machine.
    longest = times.max(axis=1).sum() + times.max(axis=0).sum()
    narrow = times.dtype.kind == "i" and longest < 2**16
    padded = np.pad(times, [(0, 0), (0, -machines % BLOCK)]).reshape(jobs, -1, BLOCK)
    return np.ascontiguousarray(padded.swapaxes(0, 1), dtype=np.uint16 if narrow else np.float64)


def evaluate(packed: Array, orders: Array, flow_time: bool) -> Array:
    """Return the makespan, or the total flow time, of each order."""
    costs = np.empty(len(orders))
    for part in slices(len(orders), packed.size // 32 + 1):
        _evaluate(packed, orders[part], flow_time, costs[part])
    return costs


@kernel
def _evaluate(packed: Array, orders: Array, flow_time: bool, costs: Array) -> None:
    count, n = orders.shape
    free = np.empty(BLOCK * LANES, packed.dtype)
    ends = np.empty(n * LANES, packed.dtype)
    for first in range(0, count, LANES):
        group = orders[first : first + LANES]
        lanes = len(group)
        if lanes < LANES:  # the spare lanes of the last group schedule job 0 over and over
            group = np.zeros((LANES, n), np.int16)
            for lane in range(lanes):
                for position in range(n):
                    group[lane, position] = orders[first + lane, position]
        ends[:] = 0
        for block in range(len(packed)):
            times = packed[block]
            free[:] = 0
            for position in range(n):
                schedule_position(times, group, position, free, ends)
        for lane in range(lanes):
            total = 0.0
            for position in range(0 if flow_time else n - 1, n):
                total += ends[position * LANES + lane]
            costs[first + lane] = total
