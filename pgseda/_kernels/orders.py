"""Make, check and count batches of orders."""

from typing import Any

import numpy as np

from pgseda._checks import MAX_JOBS, Array
from pgseda._kernels.jit import helper, kernel
from pgseda._kernels.rng import HALF, below, fill_shuffled, new_state, next_bits
from pgseda._kernels.simd import copy_row
from pgseda.algorithms import BUILT_IN_CLASSES

INT16, INT32, INT64, FLOAT64 = map(np.dtype, ["int16", "int32", "int64", "float64"])

# Each job has a random code. A row that is not a permutation has the sum of all the codes only by
# a coincidence of about 1 in 2**60, and adding is much quicker than marking each job as seen.
_CODES = np.random.default_rng(0).integers(2**64, size=MAX_JOBS + 1, dtype=np.uint64)
_CHECKSUMS = _CODES.cumsum() - _CODES


def is_array(value: Any, dtype: Any, dimensions: int) -> bool:
    """Return True if a kernel can take `value` as it is, without being compiled again."""
    return (
        type(value) is np.ndarray
        and value.dtype == dtype
        and value.ndim == dimensions
        and value.flags.carray
    )


def random_orders(count: int, size: int, rng: np.random.Generator) -> Array:
    orders = np.empty((count, size), INT16)
    _fill_shuffled(orders, new_state(rng))
    return orders


@kernel
def _fill_shuffled(orders: Array, state: np.uint64) -> None:
    for row in range(len(orders)):
        state = fill_shuffled(orders[row], state)


def model(algorithm: Any, population: Any, run: Any) -> Any:
    """Skip the int64 copy where it is known that `learn` only reads the orders."""
    if type(algorithm) not in BUILT_IN_CLASSES:
        return NotImplemented
    return algorithm.learn(algorithm.selected(population).orders)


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


def interchanged(
    sv: Any, count: int, swaps: int, accumulate: bool, rng: np.random.Generator
) -> Any:
    if not is_array(sv, INT64, 1):
        sv = np.asarray(sv)
        if sv.ndim != 1 or sv.dtype.kind not in "iu":
            return NotImplemented
        sv = np.array(sv, INT64)
    rows = np.empty((count, len(sv)), INT16)
    return rows if _interchange(sv, swaps, accumulate, rows, new_state(rng)) else NotImplemented


@kernel
def _interchange(sv: Array, swaps: int, accumulate: bool, rows: Array, state: np.uint64) -> bool:
    count, n = rows.shape
    start = np.empty(n, np.int16)
    for i in range(n):
        start[i] = sv[i]
    if not is_permutation(sv, np.zeros(n, np.bool_)):
        return False
    for row in range(count):
        if accumulate and row:
            copy_row(rows[row - 1], rows[row])
        else:
            copy_row(start, rows[row])
        for _ in range(swaps):
            state, bits = next_bits(state)
            a, b = below(bits, n), below(bits << HALF, n)
            rows[row, a], rows[row, b] = rows[row, b], rows[row, a]
    return True


@helper
def is_permutation(order: Array, seen: Array) -> bool:
    for job in order:
        if not 0 <= job < len(order) or seen[np.uint64(job)]:
            return False
        seen[np.uint64(job)] = True
    return 0 < len(order) <= MAX_JOBS


def as_orders(batch: Any, size: int | None = None, name: str = "") -> Any:
    if _is_batch(batch) and size in (None, batch.shape[1]) and _all_permutations(batch):
        return batch.astype(INT16, copy=False)
    return NotImplemented


def _is_batch(batch: Any) -> bool:
    integers = is_array(batch, INT64, 2) or is_array(batch, INT16, 2)
    return integers and 0 < batch.shape[1] <= MAX_JOBS


@kernel
def _all_permutations(orders: Array) -> bool:
    n = np.uint64(orders.shape[1])
    for row in range(len(orders)):
        checksum = np.uint64(0)
        for position in range(orders.shape[1]):
            job = np.uint64(orders[row, position])
            if job >= n:
                return False
            checksum += _CODES[job]
        if checksum != _CHECKSUMS[n]:
            return False
    return True


def count_positions(orders: Any) -> Any:
    if not _is_batch(orders):
        return NotImplemented
    counts = np.zeros((orders.shape[1],) * 2, np.int32)
    return counts if _count_positions(orders, counts) else NotImplemented


@kernel
def _count_positions(orders: Array, counts: Array) -> bool:
    n = np.uint64(orders.shape[1])
    for row in range(len(orders)):
        checksum = np.uint64(0)  # checking here costs less than a pass of its own
        for position in range(orders.shape[1]):
            job = np.uint64(orders[row, position])
            if job >= n:
                return False
            checksum += _CODES[job]
            counts[job, position] += 1
        if checksum != _CHECKSUMS[n]:
            return False
    return True


def count_neighbours(orders: Array) -> Array:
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
