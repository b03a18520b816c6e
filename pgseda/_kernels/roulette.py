"""Roulette without replacement: the one draw behind PGS-EDA, UMDA, NHBSA and EHBSA.

An offspring is filled in n turns. Each turn spins one row of a matrix over the columns that
are still free. One offspring's turns depend on each other, so sixteen take their turns together.

A spin uses 24 random bits, so each probability is right to about one in ten million.
"""

import math
from functools import cache

import numpy as np
from numpy.random import Generator

from pgseda._checks import Array
from pgseda._kernels import wheels
from pgseda._kernels.jit import (
    FLOAT64,
    INT16,
    Maybe,
    aligned_zeros,
    is_array,
    kernel,
    round_up,
    slices,
)
from pgseda._kernels.permutations import are_in_range
from pgseda._kernels.rng import below, fill_bits, fraction, new_state, next_bits
from pgseda._kernels.simd import BLOCK, LANES, load_group
from pgseda.algorithms.weights import Templates, WeightModel
from pgseda.model import as_matrix
from pgseda.orders import as_orders

# Whose turn it is, and whose wheel is spun.
JOBS_CHOOSE = 0  # a job's turn: its wheel gives it a position
POSITIONS_CHOOSE = 1  # a position's turn: its wheel gives it a job
NEIGHBOURS_CHOOSE = 2  # a position's turn: the wheel of the job placed last gives it a job

_NOTHING_KEPT = np.empty(0, np.int64)
# numba tells the type of an array much faster than it reads a dtype.
_NARROW = np.empty(0, np.uint16)
_WIDE = np.empty(0, np.uint32)
_MOST_COUNTS = 2**20  # in a row of the matrix, if its epsilon has to be guessed


def place_jobs(
    matrix: Array, turns: Array, rng: Generator, epsilon: float | None = None
) -> Maybe[Array]:
    """Use the wheels for counts plus an epsilon, and draw from other weights one at a time."""
    if epsilon is not None:
        drawn = draw(matrix, epsilon, JOBS_CHOOSE, turns, rng)
        if drawn is not NotImplemented:
            return drawn
    matrix = as_matrix(matrix, size=turns.shape[1])
    turns = as_orders(turns, name="the turns")
    if _is_counts_plus(matrix.min(), matrix):
        return draw(matrix, matrix.min(), JOBS_CHOOSE, turns, rng)
    if matrix.max() > 1e300:
        matrix = matrix / 4096  # so that no sum overflows
    orders = np.empty_like(turns)
    for part in slices(len(turns), matrix.size // 16 + 1):
        _draw_one_by_one(matrix, turns[part], orders[part], new_state(rng))
    return orders


def _is_counts_plus(epsilon: float, matrix: Array) -> bool:
    counts = np.rint(np.minimum(matrix - epsilon, _MOST_COUNTS))
    is_small = epsilon < _MOST_COUNTS and counts.sum(axis=1).max() < _MOST_COUNTS
    return is_small and (counts + epsilon == matrix).all()


def fill_positions(
    model: WeightModel, turns: Array, rng: Generator, templates: Templates | None = None
) -> Maybe[Array]:
    return draw(model.matrix, model.epsilon, POSITIONS_CHOOSE, turns, rng, templates)


def follow_edges(
    model: WeightModel, turns: Array, rng: Generator, templates: Templates
) -> Maybe[Array]:
    return draw(model.matrix, model.epsilon, NEIGHBOURS_CHOOSE, turns, rng, templates)


def draw(
    matrix: Array,
    epsilon: float,
    who: int,
    turns: Array,
    rng: Generator,
    templates: Templates | None = None,
) -> Maybe[Array]:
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
    if templates:
        orders, kept = templates
    else:
        orders = np.empty((count, n), INT16)
        kept = _NOTHING_KEPT
    long = True if n > wheels.SHORT else None  # see `Wheels.long`
    for part in slices(count, _work_per_offspring(n)):
        state = new_state(rng)
        task = matrix, float(epsilon), who, turns, kept, orders, part.start, part.stop, state
        outcome = _draw(_NARROW, long, *task)
        if outcome == wheels.TOO_NARROW:
            outcome = _draw(_WIDE, long, *task)
        if outcome != wheels.DONE:
            return NotImplemented
    return orders


@cache
def _work_per_offspring(n: int) -> int:
    """Each slice starts from a new random state, so seeds depend on this. Never change it."""
    return n * (round_up(n, 16) + round_up(n, 128)) // 512 + 1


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
    if not are_in_range(turns[start:stop]):
        return wheels.OUT_OF_RANGE
    count, n = turns[:stop].shape
    vectors = round_up(n, LANES) // LANES
    if long is None:
        depth = vectors
        most_in_a_sum = n
    else:
        depth = round_up(vectors, BLOCK)
        most_in_a_sum = vectors
    shift = math.frexp(most_in_a_sum)[1]  # the bits that count the free columns
    # An odd number of vectors per row keeps the rows from all competing for one part of the cache.
    vectors_per_row = (depth + vectors) | 1
    table = np.zeros((n, vectors_per_row * LANES), kind.dtype)
    free = np.empty((2 * LANES, wheels.STRIDE), np.int16)
    edges = np.empty(wheels.SHORT * LANES, kind.dtype)
    states = aligned_zeros(4 * LANES, np.uint32)
    room = aligned_zeros(2 * LANES, np.uint32)
    fill_bits(states.view(np.uint64), state)
    w = wheels.Wheels(long, table, n, depth, shift, min(epsilon, 1e30), free, edges, states, room)
    places = np.empty(n, np.uint16)
    outcome = wheels.fill_table(w, matrix, epsilon, who == NEIGHBOURS_CHOOSE, places)
    if outcome != wheels.DONE:
        return outcome
    # For each step and lane: whose turn it is, and what it draws. Row -1 comes before any draw.
    turn = np.empty((n, LANES), np.uint16)
    picks = np.zeros((n, LANES), np.uint16)
    for first in range(start, count, LANES):
        lanes = min(LANES, count - first)
        load_group(turns[first:count], 1, turn)
        most_kept = 0
        if len(kept):
            for lane in range(lanes):
                most_kept = max(most_kept, kept[first + lane])
        wheels.free_all(w)
        for step in range(n):
            rows = picks[step - 1] if who == NEIGHBOURS_CHOOSE else turn[step]
            wheels.spin(w, n - step, rows, picks[step])
            if step < most_kept:
                for lane in range(lanes):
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
    free = np.empty(n, np.uint16)
    edges = np.empty(n)
    for row in range(count):
        jobs = turns[row]
        for position in range(n):
            free[position] = position
        for step in range(n):
            vacant = n - step
            total = 0.0
            for i in range(vacant):
                total += matrix[jobs[step], free[i]]
                edges[i] = total
            state, bits = next_bits(state)
            chosen = 0
            if total == 0:
                chosen += int(np.int64(below(bits, vacant)))
            else:
                for i in range(vacant - 1):
                    chosen += edges[i] / total <= fraction(bits)
            orders[row, free[chosen]] = jobs[step]
            free[chosen] = free[vacant - 1]
