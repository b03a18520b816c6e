"""Check that rows are permutations, exactly.

A row of n jobs, all below n, is a permutation if and only if every job is seen in it. Up to 256
jobs, each has a bit of its own in one vector. Beyond that, each is marked in a table.
"""

import numpy as np

from pgseda._checks import MAX_JOBS, Array
from pgseda._kernels.jit import INT16, INT64, Maybe, aligned_zeros, is_array, kernel
from pgseda._kernels.simd import LANES, Memory, Value, Variable, vectorised

_WORD = 16  # bits in a lane
_BITS = LANES * _WORD
_ROWS = 8  # checked side by side, so that no step waits for the one before


def _job_bits() -> Array:
    """Return a table in which row k has only bit k."""
    table = aligned_zeros(_BITS * LANES, np.uint16).reshape(_BITS, LANES)
    for bit in range(_BITS):
        table[bit, bit // _WORD] = 1 << bit % _WORD
    return table


_JOB_BITS = _job_bits()


def as_orders(batch: object, size: int | None = None, name: str = "") -> Maybe[Array]:
    if not (is_array(batch, INT16, 2) or is_array(batch, INT64, 2)):
        return NotImplemented
    if size in (None, batch.shape[1]) and are_permutations(batch):
        return batch.astype(INT16, copy=False)
    return NotImplemented  # the plain function says what is wrong


@kernel
def are_in_range(orders: Array) -> bool:
    """Return True if the rows' length n is within the limit, and each job is one of 0 to n - 1.

    The jobs are compared in their own type: cut to 16 bits, job 65,536 would pass for job 0.
    """
    n = orders.shape[1]
    jobs = orders.reshape(-1)
    smallest = largest = orders.dtype.type(0)
    for i in range(len(jobs)):
        smallest = min(smallest, jobs[i])
        largest = max(largest, jobs[i])
    return smallest >= 0 and largest < n <= MAX_JOBS


@kernel
def are_permutations(orders: Array) -> bool:
    """Return True if each row holds each of the jobs 0 to n - 1 once."""
    if not are_in_range(orders):
        return False
    count, n = orders.shape
    if n > _BITS:
        return _every_job_is_marked(orders)
    found = np.empty(LANES, np.uint16)
    _find_in_every_row(orders, count, _JOB_BITS, found)
    for job in range(n):  # noqa: SIM110 (numba has no generator expressions)
        if not found[job // _WORD] & _JOB_BITS[job, job // _WORD]:
            return False
    return True


@kernel
def _every_job_is_marked(orders: Array) -> bool:
    count, n = orders.shape
    last_seen_in = np.full(n, -1)
    differences = 0
    for row in range(count):
        order = orders[row]
        for position in range(n):
            last_seen_in[np.uint16(order[position])] = row
        for job in range(n):
            differences |= last_seen_in[job] ^ row
    return differences == 0


@vectorised
def _find_in_every_row(orders: Memory, count: Value, job_bits: Memory, found: Memory) -> None:
    """Set in `found` the bits of the jobs that none of the rows lacks."""
    in_every_row = Variable(found.zeros() - 1)
    for first in count.steps(_ROWS):
        rows = [(first + row).min(count - 1) for row in range(_ROWS)]
        starts = [orders + row * orders.width for row in rows]
        bits_of_rows = [Variable(found.zeros()) for _ in rows]
        for position in orders.width.steps(1):
            for order, bits in zip(starts, bits_of_rows, strict=True):
                bits.value |= (job_bits + order[position] * LANES).load()
        for bits in bits_of_rows:
            in_every_row.value &= bits.value
    found.store(in_every_row.value)
