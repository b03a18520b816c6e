"""What an order would cost with one of its jobs moved, for every slot at once.

Makespans come from Taillard's acceleration (EJOR 47(1), 1990). Without the job, work out the
heads (when each machine is done with the jobs before a slot) and the tails (how long the jobs
after it take from each machine on). A slot's makespan is then m steps away, not n·m. Each lane
of a vector does this for another job, so sixteen jobs cost no more than one.

Flow time has no such shortcut. There each lane schedules another slot of the same job.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.jit import helper
from pgseda._kernels.simd import LANES, copy_row
from pgseda._kernels.sweeps import (
    MACHINES,
    SPAN,
    clear,
    least_spans,
    schedule_job,
    sweep_slots,
    sweep_tails,
)

_NOBODY = 2**16 - 1


def whole_times(times: Array) -> tuple[Array, Fraction]:
    """Return the times as integers, in the fewest bits that hold a schedule, and their scale.

    Integers add up alike in any order, so rounding can never pass for an improvement. Times that
    no power of ten makes whole are scaled as far as the sums allow, and rounded.
    """
    room = 2**62 // len(times)  # a flow time adds up n ends
    longest = _longest(times)
    for scale in map(Fraction, (1, 10, 100, 1000, 10_000)):
        whole = np.round(scaled := times * float(scale))
        if longest * scale < room and (abs(whole - scaled) <= 1e-14 * scaled).all():
            break
    else:
        power = room.bit_length() - 1 - math.frexp(longest)[1]
        whole, scale = np.round(np.ldexp(times.astype(float), power)), Fraction(2) ** power
    longest = _longest(whole)
    kind = np.uint16 if longest < 2**16 else np.uint32 if longest < 2**32 else np.int64
    return whole.astype(kind), scale


def _longest(times: Array) -> float:
    """A critical path enters each of its operations from a new job or from a new machine."""
    return float(times.max(axis=1).sum() + times.max(axis=0).sum())


class Tables(NamedTuple):
    """A shop's times, and room to price slots in."""

    times: Array  # [job, machine]
    blocks: Array  # the same as [block, job, machine in the block], each twice; zeros fill up
    absent: Array  # [lane]: the job that the lane leaves out
    least: Array  # [lane]: the makespan with that job in its best slot
    own: Array  # [machine in the block, lane]: that job's times
    tails: Array  # [block, jobs in the tail, machine in the block, lane]
    carry: Array  # [slot, 3, lane]: see `sweeps`
    free: Array  # [2, machine, lane]: for flow times, when each machine is free
    totals: Array  # [lane]: flow times
    prices: Array  # [slot]: the answer, for one job


def tables(times: Array) -> Tables:
    """Return the tables for times that come from `whole_times`."""
    n, m = times.shape
    blocks = np.pad(times, [(0, 0), (0, -m % MACHINES)]).reshape(n, -1, MACHINES).swapaxes(0, 1)
    shapes = [(), (), (MACHINES,), (len(blocks), n + 1, MACHINES), (n + 1, 3), (2, m)]
    room = [_aligned((*shape, LANES), times.dtype) for shape in shapes]
    wide = [np.zeros(length, np.int64) for length in (LANES, n + LANES)]
    return Tables(times, blocks.repeat(2, axis=2), *room, *wide)


def _aligned(shape: tuple[int, ...], dtype: Any) -> Array:
    """Return zeros that start on a cache line, so that no vector straddles two."""
    raw = np.zeros(math.prod(shape) + 64, dtype)
    return raw[-raw.ctypes.data % 64 // raw.itemsize :][: math.prod(shape)].reshape(shape)


@helper
def price_makespans(t: Tables, order: Array, count: int) -> None:
    """Price every slot of ``order[:count]`` for the jobs of ``t.absent``, and fill ``t.least``."""
    clear(t.carry, count)
    for block in range(len(t.blocks) - 1, -1, -1):
        sweep_tails(t.blocks[block], order, count, t.absent, t.carry, t.tails[block])
    clear(t.carry, 3 * (count + 1))
    for block in range(len(t.blocks)):
        times = t.blocks[block]
        for lane in range(LANES):
            own = times[np.uint16(t.absent[lane])]
            for machine in range(MACHINES):
                t.own[machine, lane] = own[2 * machine]
        sweep_slots(times, order, count, t.absent, t.own, t.carry, t.tails[block])
    least_spans(t.carry, count, t.least)


@helper
def read_lane(t: Tables, lane: int, position: int, count: int) -> None:
    """Copy a lane's makespans to ``t.prices``. The slots on either side of its job are one."""
    for slot in range(count):
        t.prices[slot] = t.carry[np.uint64(slot + (slot > position)), SPAN, np.uint64(lane)]


@helper
def price_flow_times(t: Tables, order: Array, position: int, count: int) -> None:
    """Fill ``t.prices`` with the flow times of ``order[:count]`` when `position` is moved."""
    mover, m = np.uint16(order[position]), t.times.shape[1]
    free, ends = t.free[0], t.free[0, m - 1]
    # The jobs ahead of all 16 slots are scheduled only once.
    shared, shared_total = t.free[1], np.int64(0)
    clear(shared, m)
    for first in range(0, count, LANES):
        copy_row(shared, free)
        for lane in range(LANES):
            t.totals[lane], t.absent[lane] = shared_total, mover
        for slot in range(first, count):
            lane = slot - first
            if lane < LANES:
                t.absent[lane] = _NOBODY
                schedule_job(t.times[mover], mover, t.absent, free)
                t.absent[lane] = mover
                t.totals[lane] += ends[lane]
            if slot < count - 1:
                job = np.uint16(order[np.uint64(slot + (slot >= position))])
                schedule_job(t.times[job], job, t.absent, free)
                for each in range(LANES):
                    t.totals[each] += ends[each]
                if lane < LANES and first + LANES < count:
                    schedule_job(t.times[job], job, t.absent, shared)
                    shared_total += np.int64(shared[m - 1, 0])
        for lane in range(LANES):
            t.prices[first + lane] = t.totals[lane]
