"""Makespans and flow times of many orders at once.

One makespan is a chain of steps that each wait for the last, so it cannot be vectorised.
Sixteen makespans can: each order takes one lane of a vector, and they advance together.
"""

from functools import partial
from typing import Any

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.jit import helper, kernel, slices
from pgseda._kernels.simd import (
    BLOCK,
    LANES,
    STRIDE,
    Memory,
    Value,
    Variable,
    larger,
    transposed,
    vectorised,
)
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
    """Return the makespan, or the total flow time, of each order."""
    packed = vars(shop).get("_packed_times")
    if packed is None:
        packed = vars(shop)["_packed_times"] = pack(shop.times)
    flow_time, answers = (objective or shop.objective) == "flow-time", np.empty(len(orders))
    parts = slices(len(orders), packed.size // 32 + 1)
    if len(parts) == 1:
        _evaluate(packed, orders, flow_time, answers)
        return answers
    for part in parts:
        _evaluate(packed, orders[part], flow_time, answers[part])
    return answers


@vectorised
def _schedule_block(times: Memory, jobs: Memory, n: Value, ends: Memory) -> None:
    """Take 16 orders through a block of 8 machines: Algorithm 2, with one lane per order.

    ``jobs[lane, position]`` says where in `times` that job's 8 times begin. ``ends[position]``
    holds when the job left the previous block, and is updated.
    """

    def fetch(here: Memory, lane: int) -> Value:
        return (times + here[lane * STRIDE]).load(BLOCK)

    machines = [Variable(times.zeros()) for _ in range(BLOCK)]
    for position in n.steps(1):
        durations = transposed(partial(fetch, jobs + position))
        end = (ends + position * LANES).load()
        for machine, duration in zip(machines, durations, strict=True):
            machine.value = end = larger(end, machine.value) + duration
        (ends + position * LANES).store(end)


@kernel
def _evaluate(packed: Array, orders: Array, flow_time: bool, costs: Array) -> None:
    count, n = orders.shape
    jobs = np.empty((LANES, STRIDE), np.uint16)
    ends = np.empty(n * LANES, packed.dtype)
    for first in range(0, count, LANES):
        _evaluate_group(packed, orders[first:], flow_time, costs[first:], jobs, ends)


@helper
def _evaluate_group(
    packed: Array, orders: Array, flow_time: bool, costs: Array, jobs: Array, ends: Array
) -> None:
    lanes, n = min(LANES, len(orders)), orders.shape[1]
    for lane in range(LANES):
        row = np.uint64(min(lane, lanes - 1))  # spare lanes repeat the last order
        for position in range(n):
            jobs[lane, position] = orders[row, position] * BLOCK
    for i in range(len(ends)):
        ends[i] = 0
    for block in range(len(packed)):
        _schedule_block(packed[block], jobs, n, ends)
    for lane in range(lanes):
        costs[lane] = 0
    for position in range(0 if flow_time else n - 1, n):
        for lane in range(lanes):
            costs[lane] += ends[np.uint64(position * LANES + lane)]
