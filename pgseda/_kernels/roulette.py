"""Roulette without replacement: the one draw behind PGS-EDA, UMDA, NHBSA and EHBSA.

An offspring is filled in n turns. Each turn spins one row of a matrix over the columns that
are still free. One offspring's turns depend on each other, so sixteen take their turns together.

A spin uses 24 random bits, so each probability is right to about one in ten million.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from pgseda._checks import Array
from pgseda._kernels import wheels
from pgseda._kernels.jit import aligned_zeros, kernel, slices
from pgseda._kernels.orders import FLOAT64, INT16, is_array
from pgseda._kernels.rng import below, fill_bits, fraction, new_state, next_bits
from pgseda._kernels.simd import BLOCK, LANES, load_group
from pgseda.model import as_matrix
from pgseda.orders import as_orders

# Whose turn it is, and whose wheel is spun.
JOBS_CHOOSE = 0  # a job's turn: its wheel gives it a position
POSITIONS_CHOOSE = 1  # a position's turn: its wheel gives it a job
NEIGHBOURS_CHOOSE = 2  # a position's turn: the wheel of the job placed last gives it a job

_NOTHING_KEPT = np.empty(0, np.int64)
# numba tells the type of an array much faster than it reads a dtype.
_NARROW, _WIDE = np.empty(0, np.uint16), np.empty(0, np.uint32)


def place_jobs(matrix: Any, turns: Array, rng: Generator, epsilon: float | None = None) -> Any:
    """Use the wheels for counts plus an epsilon, and draw from other weights one at a time."""
    if epsilon is not None:
        orders = draw(matrix, epsilon, JOBS_CHOOSE, turns, rng)
        if orders is not NotImplemented:
            return orders
    matrix, turns = as_matrix(matrix, size=turns.shape[1]), as_orders(turns, name="the turns")
    least = matrix.min()
    counts = np.rint(np.minimum(matrix - least, 2**20))
    if least < 2**20 and counts.sum(axis=1).max() < 2**20 and (counts + least == matrix).all():
        return draw(matrix, least, JOBS_CHOOSE, turns, rng)
    orders = np.empty_like(turns)
    scaled = matrix / 4096 if matrix.max() > 1e300 else matrix  # so that no sum overflows
    for part in slices(len(turns), matrix.size // 16 + 1):
        _draw_one_by_one(scaled, turns[part], orders[part], new_state(rng))
    return orders


def fill_positions(model: Any, turns: Array, rng: Generator, templates: Any = None) -> Any:
    return draw(model.matrix, model.epsilon, POSITIONS_CHOOSE, turns, rng, templates)


def follow_edges(model: Any, turns: Array, rng: Generator, templates: Any) -> Any:
    return draw(model.matrix, model.epsilon, NEIGHBOURS_CHOOSE, turns, rng, templates)


def draw(
    matrix: Any, epsilon: float, who: int, turns: Array, rng: Generator, templates: Any = None
) -> Any:
    """Return one offspring for each row of `turns`, if the matrix is counts plus `epsilon`.

    The templates are overwritten.
    """
    if not is_array(turns, INT16, 2):
        turns = as_orders(turns, name="the turns")
    count, n = turns.shape
    if not is_array(matrix, FLOAT64, 2) or matrix.shape != (n, n):
        matrix = as_matrix(matrix, size=n)
    if who == POSITIONS_CHOOSE:
        matrix = matrix.T.copy()
    orders, kept = templates or (np.empty((count, n), INT16), _NOTHING_KEPT)
    long = n > wheels.SHORT or None
    # Each slice starts from a new random state, so their size is part of what a seed means.
    for part in slices(count, n * (2 * n + -n % 16 + -n % 128) // 512 + 1):
        task = matrix, float(epsilon), who, turns, kept, orders, part.start, part.stop
        outcome = _draw(_NARROW, long, *task, state := new_state(rng))
        if outcome == wheels.TOO_NARROW:
            outcome = _draw(_WIDE, long, *task, state)
        if outcome != wheels.DONE:
            return NotImplemented
    return orders


@kernel
def _draw(
    kind: Array,
    long: bool | None,
    matrix: Array,
    epsilon: float,
    who: int,
    turns: Array,
    kept: Array,
    orders: Array,
    start: int,
    stop: int,
    state: int,
) -> int:
    count, n = turns[:stop].shape
    vectors = -(-n // LANES)
    depth = vectors if long is None else vectors + -vectors % BLOCK
    shift = math.frexp(n if long is None else vectors)[1]
    # An odd number of vectors per row keeps the rows from all competing for one part of the cache.
    table = np.zeros((n, (depth + vectors | 1) * LANES), kind.dtype)
    free, edges = np.empty((2 * LANES, wheels.STRIDE), np.int16), np.empty(32 * LANES, kind.dtype)
    states, room = aligned_zeros(4 * LANES, np.uint32), aligned_zeros(2 * LANES, np.uint32)
    fill_bits(states.view(np.uint64), state)
    w = wheels.Wheels(long, table, n, depth, shift, min(epsilon, 1e30), free, edges, states, room)
    places = np.empty(n, np.uint16)
    outcome = wheels.fill_table(w, matrix, epsilon, who == NEIGHBOURS_CHOOSE, places)
    if outcome != wheels.DONE:
        return outcome
    # For each step and lane: whose turn it is, and what it draws. Row -1 comes before any draw.
    turn, picks = np.empty((n, LANES), np.uint16), np.zeros((n, LANES), np.uint16)
    for first in range(start, count, LANES):
        lanes, most_kept = min(LANES, count - first), 0
        load_group(turns[first:count], 1, turn)
        for lane in range(lanes if len(kept) else 0):
            most_kept = max(most_kept, kept[first + lane])
        wheels.free_all(w)
        for step in range(n):
            rows = picks[step - 1] if who == NEIGHBOURS_CHOOSE else turn[step]
            wheels.spin(w, n - step, rows, picks[step])
            for lane in range(lanes if step < most_kept else 0):
                if step < kept[first + lane]:
                    picks[step, lane] = orders[first + lane, turn[step, lane]]
            wheels.take(w, picks[step])
        jobs, positions = (turn, picks) if who == JOBS_CHOOSE else (picks, turn)
        for lane in range(lanes):
            order = orders[first + lane]
            for step in range(n):
                order[positions[step, lane]] = jobs[step, lane]
    return wheels.DONE


@kernel
def _draw_one_by_one(matrix: Array, turns: Array, orders: Array, state: int) -> None:
    count, n = orders.shape
    free, edges = np.empty(n, np.uint16), np.empty(n)
    for row in range(count):
        jobs = turns[row]
        for position in range(n):
            free[position] = position
        for step in range(n):
            vacant, total = n - step, 0.0
            for i in range(vacant):
                total += matrix[jobs[step], free[i]]
                edges[i] = total
            state, bits = next_bits(state)
            chosen = 0 if total else np.int64(below(bits, vacant))
            for i in range(vacant - 1 if total else 0):
                chosen += edges[i] / total <= fraction(bits)
            orders[row, free[chosen]] = jobs[step]
            free[chosen] = free[vacant - 1]
