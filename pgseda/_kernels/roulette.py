"""Roulette without replacement: the one draw behind PGS-EDA, UMDA, NHBSA and EHBSA.

An offspring is filled in n turns. Each turn spins one row of a matrix over the columns that
are still free. One offspring's turns depend on each other, so sixteen take their turns together.

A spin uses 24 random bits, so each probability is right to about one in ten million.
"""

from typing import Any

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.jit import kernel, slices
from pgseda._kernels.orders import FLOAT64, INT16, INT32, is_array
from pgseda._kernels.rng import below, fill_bits, fraction, new_state, next_bits
from pgseda._kernels.simd import (
    BLOCK,
    LANES,
    STRIDE,
    Memory,
    Value,
    copy_row,
    transposed,
    vectorised,
)
from pgseda._kernels.wheels import Wheels, build_wheels, free_all, spin, take
from pgseda.algorithms.weights import Templates
from pgseda.orders import as_orders

# Whose turn it is, and whose wheel is spun.
JOBS_CHOOSE = 0  # a job's turn: its wheel gives it a position
POSITIONS_CHOOSE = 1  # a position's turn: its wheel gives it a job
NEIGHBOURS_CHOOSE = 2  # a position's turn: the wheel of the job placed last gives it a job

_NOTHING_KEPT = np.empty(0, np.int64)


def place_jobs(
    matrix: Any, turns: Array, rng: np.random.Generator, epsilon: float | None = None
) -> Any:
    """Use the wheels for counts plus an epsilon, and draw from other weights one at a time."""
    if not is_array(turns, INT16, 2):
        turns = as_orders(turns, name="the turns")
    if (matrix := _as_square(matrix, turns)) is None:
        return NotImplemented
    if epsilon is not None and (wheels := build_wheels(matrix, float(epsilon))):
        return draw(wheels, JOBS_CHOOSE, turns, rng)
    least, most = float(matrix.min()), matrix.max()
    if not 0 <= least <= most < np.inf:
        return NotImplemented
    small = least < 2**20 and np.rint(np.minimum(matrix - least, 2**20)).sum(axis=1).max() < 2**20
    if small and (wheels := build_wheels(matrix, least)):
        return draw(wheels, JOBS_CHOOSE, turns, rng)
    orders = np.empty_like(turns)
    scaled = matrix / 4096 if most > 1e300 else matrix  # so that no sum overflows
    for part in slices(len(turns), matrix.size // 16 + 1):
        _draw_one_by_one(scaled, turns[part], orders[part], new_state(rng))
    return orders


def fill_positions(
    model: Any, turns: Array, rng: np.random.Generator, templates: Templates | None = None
) -> Any:
    wheels = _wheels_of(model, turns, POSITIONS_CHOOSE)
    return draw(wheels, POSITIONS_CHOOSE, turns, rng, templates) if wheels else NotImplemented


def follow_edges(model: Any, turns: Array, rng: np.random.Generator, templates: Templates) -> Any:
    wheels = _wheels_of(model, turns, NEIGHBOURS_CHOOSE)
    return draw(wheels, NEIGHBOURS_CHOOSE, turns, rng, templates) if wheels else NotImplemented


def _wheels_of(model: Any, turns: Array, who: int) -> Wheels | None:
    """If M has never been read, nobody has edited it, and the counts can be used as they are."""
    n, edges = turns.shape[1], who == NEIGHBOURS_CHOOSE
    unread = "matrix" not in vars(model) and is_array(model.counts, INT32, 2)
    table = model.counts if unread else _as_square(model.matrix, turns)
    if table is None or table.shape != (n, n):
        return None
    return build_wheels(table if edges else table.T, float(model.epsilon), edges)


def _as_square(matrix: Any, turns: Array) -> Any:
    """Return the matrix as floats, or None if it is not a table with a row for each turn."""
    if not is_array(matrix, FLOAT64, 2):
        if not isinstance(matrix, np.ndarray) or matrix.dtype.kind not in "iuf":
            return None
        matrix = np.array(matrix, FLOAT64, order="C")
    return matrix if matrix.shape == (turns.shape[1], turns.shape[1]) else None


def draw(
    wheels: Wheels,
    who: int,
    turns: Array,
    rng: np.random.Generator,
    templates: Templates | None = None,
) -> Array:
    """Return one offspring for each row of `turns`. The templates are overwritten."""
    orders, kept = templates or (np.empty(turns.shape, INT16), _NOTHING_KEPT)
    parts = slices(len(turns), wheels.table.size // 512 + 1)
    if len(parts) == 1:  # the usual case, in which slicing would be a cost worth saving
        _draw(*wheels, who, turns, kept, orders, new_state(rng))
        return orders
    for part in parts:
        _draw(*wheels, who, turns[part], kept[part], orders[part], new_state(rng))
    return orders


@kernel
def _draw(
    table: Array,
    depth: int,
    shift: int,
    epsilon: float,
    who: int,
    turns: Array,
    kept: Array,
    orders: Array,
    state: Any,
) -> None:
    count, n = turns.shape
    free = np.empty((2 * LANES + 1, STRIDE), table.dtype)
    room, words = np.empty(2 * LANES, np.uint32), np.empty(2 * LANES, np.uint64)
    fill_bits(words, state)
    states = words.view(np.uint32)
    # A group's turns and offspring are worked on here. Spare lanes repeat the last offspring.
    ours, made = np.empty((LANES, STRIDE), np.uint16), np.empty((LANES, STRIDE), np.uint16)
    coming, picks = np.zeros((BLOCK, LANES), np.uint16), np.zeros(LANES, np.uint16)
    for first in range(0, count, LANES):
        lanes, most_kept = min(LANES, count - first), 0
        for lane in range(LANES):
            copy_row(turns[min(first + lane, count - 1)], ours[lane])
        for lane in range(lanes if len(kept) else 0):
            most_kept = max(most_kept, kept[first + lane])
        free_all(depth, free)
        for step in range(n):
            if step % BLOCK == 0:
                _next_turns(ours, step, coming)
            turn = coming[step % BLOCK]
            if who != NEIGHBOURS_CHOOSE:
                copy_row(turn, picks)
            spin(table, depth, shift, epsilon, free, n - step, states, room, picks)
            for lane in range(lanes if step < most_kept else 0):
                if step < kept[first + lane]:
                    picks[lane] = orders[first + lane, turn[lane]]
            take(depth, free, picks, room)
            if who == JOBS_CHOOSE:
                _scatter(turn, picks, made)
            else:
                _scatter(picks, turn, made)
        for lane in range(lanes):
            copy_row(made[lane][:n], orders[first + lane])


@vectorised
def _next_turns(ours: Memory, step: Value, coming: Memory) -> None:
    """Fetch the group's next 8 turns, one vector per step."""
    for i, turn in enumerate(transposed(lambda lane: (ours + step + lane * STRIDE).load(BLOCK))):
        (coming + i * LANES).store(turn)


@vectorised
def _scatter(values: Memory, columns: Memory, table: Memory) -> None:
    """Set ``table[lane, columns[lane]] = values[lane]``."""
    for first in range(0, LANES, 4):
        for lane, column, value in [(i, columns[i], values[i]) for i in range(first, first + 4)]:
            (table + lane * STRIDE)[column] = value


@kernel
def _draw_one_by_one(matrix: Array, turns: Array, orders: Array, state: Any) -> None:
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
