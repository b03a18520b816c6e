"""Roulette without replacement: the one draw behind PGS-EDA, UMDA, NHBSA and EHBSA.

Each step names a row of a matrix, and draws one of the columns that are still free, in
proportion to its weight. There are two ways to do that, and both give this same distribution.

1. Draw from the whole row, in constant time by Walker's alias table, and try again if the
   column is taken. This is cheap while most of the row's weight is free.
2. Sum the free weights with vector instructions, and find where a random share of it falls.

Whether a try succeeds is unpredictable, and a CPU pays dearly for a branch that it guesses
wrong. So many offspring take each step together: all try once, those that missed are listed
without a branch and try again, and when too few succeed the rest take the second way.

Weights are held to single precision, so a probability is right to about one in a million.
"""

from typing import Any, NamedTuple

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.chance import below, fraction, new_state, next_bits
from pgseda._kernels.jit import helper, kernel, slices
from pgseda._kernels.simd import LANES, cumulate_lanes

_TOGETHER = 128  # offspring that take a step together; their free flags fit the fastest cache
_SCAN_COST = 6  # a scan takes about as long as this many tries
_ALIAS = np.uint32(2**11 - 1)  # a cell's low 11 bits name a column; the rest are a threshold


class Wheels(NamedTuple):
    """A matrix made ready for drawing: its rows, padded to whole vectors, and their alias tables."""

    weights: Array
    cells: Array


def build_wheels(matrix: Array) -> Wheels:
    """Prepare a matrix of weights. A row of zeros counts as a row of ones."""
    rows, n = matrix.shape
    wheels = Wheels(np.zeros((rows, n + -n % LANES), np.float32), np.empty((rows, n), np.uint32))
    _build(np.ascontiguousarray(matrix), *wheels)
    return wheels


@kernel
def _build(matrix: Array, weights: Array, cells: Array) -> None:
    rows, n = matrix.shape
    shares = np.empty(n)
    small, large = np.empty(n, np.uint16), np.empty(n, np.uint16)
    for row in range(rows):
        peak = total = 0.0
        for column in range(n):
            peak = max(peak, matrix[row, column])
        for column in range(n):
            shares[column] = matrix[row, column] / peak if peak else 1.0
            weights[row, column] = shares[column] * 1e30  # leaves the most room for tiny weights
        for column in range(n):
            total += shares[column]
        smalls = larges = 0
        for column in range(n):
            shares[column] *= n / total
            cells[row, column] = small[np.uint64(smalls)] = large[np.uint64(larges)] = column
            smalls += shares[column] < 1
            larges += shares[column] >= 1
        # Vose's method: a column with less than its share is topped up by one with more.
        while smalls and larges:
            larges -= 1
            giver = large[larges]
            spare = shares[giver]
            while smalls and spare >= 1:
                smalls -= 1
                taker = small[np.uint64(smalls)]
                cells[row, taker] = np.int64(shares[taker] * 2**21) << 11 | giver
                spare -= 1 - shares[taker]
            shares[giver], small[smalls] = spare, giver
            smalls += spare < 1


@helper
def spin(cells: Array, row: Any, bits: Any) -> Any:
    """Draw a column from a whole row."""
    column = below(bits, cells.shape[1])
    cell = cells[row, column]
    return column if np.uint32(bits) | _ALIAS < cell else np.uint64(cell & _ALIAS)


def draw(wheels: Wheels, rows: Array, rng: np.random.Generator) -> Array:
    """Return, for each offspring, the columns drawn by the rows ``rows[offspring]`` in turn."""
    return finish(wheels, rows, np.empty_like(rows), np.zeros(len(rows), np.int64), rng)


def finish(
    wheels: Wheels, rows: Array | None, picks: Array, given: Array, rng: np.random.Generator
) -> Array:
    """Keep the first ``given[offspring]`` columns in `picks`, and draw the others in place.

    Without `rows`, each step uses the row of the column picked just before.
    """
    for part in slices(*picks.shape):
        source, lag = (picks, 1) if rows is None else (rows, 0)
        _draw(*wheels, source[part], lag, picks[part], given[part], new_state(rng))
    return picks


@kernel
def _draw(
    weights: Array, cells: Array, rows: Array, lag: int, picks: Array, given: Array, state: Any
) -> None:
    count, n = picks.shape
    free = np.zeros((_TOGETHER, weights.shape[1]), np.int8)
    waiting = np.empty(_TOGETHER, np.uint32)
    edges = np.zeros((_TOGETHER, LANES), np.float32)
    for first in range(0, count, _TOGETHER):
        part = slice(first, first + _TOGETHER)
        state = _draw_together(
            weights, cells, rows[part], lag, picks[part], given[part], free, waiting, edges, state
        )


@helper
def _draw_together(weights, cells, rows, lag, picks, given, free, waiting, edges, state):
    count, n = picks.shape
    most_given = 0
    for child in range(count):
        most_given = max(most_given, given[child])
        for column in range(n):
            free[child, column] = -1
        for step in range(given[child]):
            free[child, np.uint16(picks[child, step])] = 0
    for s in range(n):
        step, source = np.uint64(s), np.uint64(s - lag)
        if s < most_given:
            left = 0
            for child in range(count):
                waiting[left] = child
                left += given[child] <= s
        else:
            left = count
            for child in range(count):
                waiting[child] = child
        while left:
            tried, left = left, 0
            for i in range(tried):
                child = waiting[np.uint64(i)]
                state, bits = next_bits(state)
                column = spin(cells, np.uint16(rows[child, source]), bits)
                picks[child, step] = column
                waiting[np.uint64(left)] = child
                left += 1 + free[child, column]
                free[child, column] = 0
            if (tried - left) * _SCAN_COST < tried:
                break
        for i in range(left):
            child = waiting[np.uint64(i)]
            cumulate_lanes(weights[np.uint16(rows[child, source])], free[child], edges[np.uint64(i)])
        for i in range(left):
            child = waiting[np.uint64(i)]
            state, bits = next_bits(state)
            column = _scan(weights[np.uint16(rows[child, source])], free[child], edges[np.uint64(i)], bits)
            picks[child, step] = column
            free[child, column] = 0
    return state


@helper
def _scan(weights: Array, free: Array, edges: Array, bits: Any) -> Any:
    """Draw a free column: first its lane, from the lanes' running totals, and then within it."""
    target = np.float32(fraction(bits)) * edges[LANES - 1]
    lane = np.uint64(0)
    for half in (8, 4, 2, 1):
        lane += np.uint64(half * (edges[lane + np.uint64(half - 1)] <= target))
    passed = edges[(lane - np.uint64(1)) & np.uint64(15)] * np.float32(lane > 0)
    column = lane
    for start in range(len(weights) // LANES - 1):
        at = np.uint64(start * LANES) + lane
        passed -= weights[at] * np.float32(free[at])
        column += np.uint64(LANES * (passed <= target))
    if free[column] and weights[column] > 0:
        return column
    return _scan_plainly(weights, free, fraction(bits << np.uint64(32)))


@helper
def _scan_plainly(weights: Array, free: Array, share: float) -> Any:
    """Draw where the free weights are all 0, or rounding has led `_scan` to a column without any."""
    total, vacant = 0.0, 0
    for column in range(len(weights)):
        total += weights[column] if free[column] else 0.0
        vacant -= free[column]
    target, passed = share * (total if total else vacant), 0.0
    for column in range(len(weights)):
        if free[column]:
            passed += weights[column] if total else 1.0
            if passed > target:
                break
    return np.uint64(column)
