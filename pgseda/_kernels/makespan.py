"""Makespans and flow times of many orders at once.

One makespan is a chain of steps that each wait for the last, so it cannot be vectorised.
Sixteen makespans can: each order takes one lane of a vector, and they advance together.
"""

from functools import partial
from typing import Any

import numpy as np

from pgseda._checks import Array
from pgseda._kernels import simd
from pgseda._kernels.jit import helper, kernel, slices
from pgseda._kernels.simd import BLOCK, LANES, Memory, Value, Variable, vectorised
from pgseda.algorithms.insertion import longest_schedule


def pack(times: Array) -> Array:
    """Arrange times as [block, job, machine in the block], in 16 bits where no schedule overflows.

    Machines of time 0 fill the last block; they delay nothing.
    """
    jobs, machines = times.shape
    narrow = times.dtype.kind == "i" and longest_schedule(times) < 2**16
    padded = np.pad(times, [(0, 0), (0, -machines % BLOCK)]).reshape(jobs, -1, BLOCK)
    return np.ascontiguousarray(padded.swapaxes(0, 1), dtype=np.uint16 if narrow else np.float64)


def costs(shop: Any, orders: Array, objective: str | None = None) -> Array:
    packed = vars(shop).get("_packed_times")
    if packed is None:
        packed = vars(shop)["_packed_times"] = pack(shop.times)
    flow_time, answers = (objective or shop.objective) == "flow-time", np.empty(len(orders))
    for part in slices(len(orders), packed.size // 32 + 1):
        _evaluate(packed, orders, flow_time, answers, part.start, part.stop)
    return answers


@vectorised
def _schedule_block(times: Memory, jobs: Memory, n: Value, ends: Memory) -> None:
    """Take 16 orders through a block of 8 machines: Algorithm 2, with one lane per order.

    ``jobs[position, lane]`` says where in `times` that job's 8 times begin. ``ends[position]``
    holds when the job left the previous block, and is updated.
    """

    def fetch(here: Memory, lane: int) -> Value:
        return (times + here[lane]).load(BLOCK)

    machines = [Variable(times.zeros()) for _ in range(BLOCK)]
    for position in n.steps(1):
        durations = simd.transposed(partial(fetch, jobs + position * LANES))
        end = (ends + position * LANES).load()
        for machine, duration in zip(machines, durations, strict=True):
            machine.value = end = end.max(machine.value) + duration
        (ends + position * LANES).store(end)


@kernel
def _evaluate(
    packed: Array, orders: Array, flow_time: bool, costs: Array, start: int, stop: int
) -> None:
    count, n = orders[:stop].shape
    jobs, ends = np.empty((n, LANES), np.uint16), np.empty(n * LANES, packed.dtype)
    for first in range(start, count, LANES):
        simd.load_group(orders[first:count], BLOCK, jobs)
        for i in range(len(ends)):
            ends[i] = 0
        for block in range(len(packed)):
            _schedule_block(packed[block], jobs, n, ends)
        _add_ends(ends, 0 if flow_time else n - 1, n, costs[first:count][:LANES])


@helper
def _add_ends(ends: Array, start: int, n: int, costs: Array) -> None:
    for lane in range(len(costs)):
        costs[lane] = 0
    for position in range(start, n):
        for lane in range(len(costs)):
            costs[lane] += ends[np.uint64(position * LANES + lane)]
