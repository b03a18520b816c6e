"""Make, check and count batches of orders."""

from typing import Any

import numpy as np
from numpy.random import Generator

from pgseda._checks import MAX_JOBS, Array, as_order
from pgseda._kernels.jit import helper, kernel
from pgseda._kernels.rng import HALF, below, fill_shuffled, new_state, next_bits
from pgseda._kernels.simd import copy_row

INT16, INT32, INT64, FLOAT64 = map(np.dtype, ["int16", "int32", "int64", "float64"])


def is_array(value: Any, dtype: Any, dimensions: int) -> bool:
    """Return True if a kernel can take `value` as it is, without being compiled again."""
    return (
        type(value) is np.ndarray
        and value.dtype == dtype
        and value.ndim == dimensions
        and value.flags.carray
    )


def random_orders(count: int, size: int, rng: Generator) -> Array:
    orders = np.empty((count, size), INT16)
    _fill_shuffled(orders, new_state(rng))
    return orders


@kernel
def _fill_shuffled(orders: Array, state: int) -> None:
    for row in range(len(orders)):
        state = fill_shuffled(orders[row], state)


def sequence_vector(model: Any) -> Any:
    if not is_array(model.matrix, FLOAT64, 2):
        return NotImplemented
    peaks = np.empty(len(model.matrix))
    return peaks.argsort(kind="stable") if _negated_peaks(model.matrix, peaks) else NotImplemented


@kernel
def _negated_peaks(matrix: Array, peaks: Array) -> bool:
    # Floats that are not negative compare as their bits do, and integers vectorise.
    bits, peak_bits = matrix.view(np.uint64), peaks.view(np.uint64)
    for row in range(len(matrix)):
        peak = np.uint64(0)
        for column in range(matrix.shape[1]):
            peak = max(peak, bits[row, column])
        if peak >= np.uint64(0x7FF0000000000000):  # negative, infinite or NaN
            return False
        peak_bits[row] = peak
        peaks[row] = -peaks[row]
    return 0 < len(matrix) == matrix.shape[1]


def interchanged(sv: Any, count: int, swaps: int, accumulate: bool, rng: Generator) -> Any:
    if not (is_array(sv, INT64, 1) and 0 < len(sv) <= MAX_JOBS):
        sv = as_order(sv, np.size(sv), "SV")
    rows = np.empty((count, len(sv)), INT16)
    return rows if _interchange(sv, swaps, accumulate, rows, new_state(rng)) else NotImplemented


@kernel
def _interchange(sv: Array, swaps: int, accumulate: bool, rows: Array, state: int) -> bool:
    (count, n), start = rows.shape, sv.astype(np.int16)
    if not check_and_count(sv.reshape(1, -1), None, False):
        return False
    for row in range(count):
        copy_row(rows[row - 1] if accumulate and row else start, rows[row])
        for _ in range(swaps):
            state, bits = next_bits(state)
            a, b = below(bits, n), below(bits << HALF, n)
            rows[row, a], rows[row, b] = rows[row, b], rows[row, a]
    return True


@helper
def move(order: Array, source: int, target: int) -> None:
    """Take the job out of the position `source`, and insert it at `target`."""
    job = order[source]
    for i in range(source, target):
        order[np.uint64(i)] = order[np.uint64(i + 1)]
    for i in range(source, target, -1):
        order[np.uint64(i)] = order[np.uint64(i - 1)]
    order[target] = job


def as_orders(batch: Any, size: int | None = None, name: str = "") -> Any:
    if _is_batch(batch) and size in (None, batch.shape[1]) and check_and_count(batch, None, False):
        return batch.astype(INT16, copy=False)
    return NotImplemented


def count_positions(orders: Any, neighbours: bool = False) -> Any:
    if not _is_batch(orders):
        return NotImplemented
    counts = np.zeros((orders.shape[1],) * 2, INT32)
    return counts if check_and_count(orders, counts, neighbours) else NotImplemented


def count_neighbours(orders: Any) -> Any:
    counts = count_positions(orders, neighbours=True)
    return counts if counts is NotImplemented else counts + counts.T


def _is_batch(batch: Any) -> bool:
    integers = is_array(batch, INT16, 2) or is_array(batch, INT64, 2)
    return integers and 0 < batch.shape[1] <= MAX_JOBS


@kernel
def check_and_count(orders: Array, counts: Array | None, neighbours: bool) -> bool:
    """Return True if all rows are permutations. Count each job's positions or predecessors."""
    # Adding up the jobs' codes is much quicker than marking each job as seen. A row with one wrong
    # job never has the right sum, and any other only by a coincidence of about 1 in 2**32.
    n, expected = orders.shape[1], np.uint32(0)
    for position in range(n):
        expected = np.uint32(expected + _code(position))
    for row in range(len(orders)):
        order, checksum, unknown = orders[row], np.uint32(0), np.False_
        for position in range(n):
            unknown |= (order[position] < 0) | (order[position] >= n)
            checksum = np.uint32(checksum + _code(order[position]))
        if unknown or checksum != expected:
            return False
        if counts is not None:
            previous = np.uint16(order[-1])
            for position in range(n):
                job = np.uint16(order[position])
                counts[job, previous if neighbours else np.uint16(position)] += 1
                previous = job
    return True


@helper
def _code(job: int) -> Any:
    bits = np.uint32(np.uint32(job) * np.uint32(0x9E3779B1))
    bits = np.uint32(np.uint32(bits ^ bits >> np.uint32(15)) * np.uint32(0x85EBCA77))
    return np.uint32(bits ^ bits >> np.uint32(13))
