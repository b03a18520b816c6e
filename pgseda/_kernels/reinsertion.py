"""The sampler of PGS-EDA+: copy a template, and move a few of its jobs."""

import numpy as np
from numpy.random import Generator

from pgseda._checks import MAX_JOBS, Array
from pgseda._kernels.jit import INT16, INT32, Maybe, is_array, kernel
from pgseda._kernels.orders import move
from pgseda._kernels.permutations import are_in_range
from pgseda._kernels.rng import HALF, below, exponential, new_state, next_bits
from pgseda._kernels.simd import copy_row
from pgseda.algorithms.pgs_eda_plus import TemplateModel


def reinsert_jobs(model: TemplateModel, width: float, count: int, rng: Generator) -> Maybe[Array]:
    templates = model.templates
    counts = model.matrix
    if not (is_array(templates, INT16, 2) and is_array(counts, INT32, 2)):
        return NotImplemented
    size, n = templates.shape
    if not (size and 0 < n <= MAX_JOBS and counts.shape == (n, n) and 0 <= width < 1e30):
        return NotImplemented
    wheels = np.empty((n, size), INT16)
    if not _fill_wheels(templates, counts, wheels):
        return NotImplemented
    orders = np.empty((count, n), INT16)
    _reinsert(templates, wheels, int(model.moves), float(width), orders, new_state(rng))
    return orders


@kernel
def _fill_wheels(templates: Array, counts: Array, wheels: Array) -> bool:
    """Give a job's wheel one slot for each count in its row, so that a spin is one look-up.

    Return False if the counts do not fill the wheels exactly, or a template has an unknown job.
    """
    n, size = wheels.shape
    for job in range(n):
        slot = 0
        for position in range(n):
            if not 0 <= counts[job, position] <= size - slot:
                return False
            for _ in range(counts[job, position]):
                wheels[job, np.uint64(slot)] = position
                slot += 1
        if slot < size:
            return False
    return are_in_range(templates)


@kernel
def _reinsert(
    templates: Array, wheels: Array, moves: int, width: float, orders: Array, state: int
) -> None:
    size, n = templates.shape
    for row in range(len(orders)):
        order = orders[row]
        state, bits = next_bits(state)
        copy_row(templates[below(bits, size)], order)
        for _ in range(moves):
            state, bits = next_bits(state)
            old = np.int64(below(bits, n))
            drawn = wheels[order[old], below(bits << HALF, size)]
            state, bits = next_bits(state)
            sign = 1 - 2 * np.int64(bits >> np.uint64(63))
            noise = sign * width * exponential(np.uint32(bits))
            within_order = min(max(drawn + noise, 0.0), n - 1.0)
            move(order, old, np.int64(within_order + 0.5))
