"""Spin sixteen roulette wheels at once, each over the columns that its offspring has left free.

The weights are whole counts plus one epsilon. A row is cut into 16 classes: class k holds the
columns k, k + 16, k + 32 and so on. Adding up a row's vectors then gives all the classes' weights
at once. A spin first finds its class, and then its column within the class, without a branch.

Epsilon rides along in the low bits. An entry is ``count << shift | 1``, so that a sum holds both
the free counts and the number of free columns. The few spins that fall on epsilon's share choose
by that number, and the others by the counts.
"""

from typing import NamedTuple

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.chance import next_fractions
from pgseda._kernels.jit import kernel
from pgseda._kernels.simd import (
    BLOCK,
    FLOAT32,
    INT32,
    LANES,
    STRIDE,
    Memory,
    Value,
    Variable,
    smaller,
    transposed,
    vectorised,
)

# numba tells the type of an array much faster than it reads a dtype.
_NARROW, _WIDE = np.empty(0, np.uint16), np.empty(0, np.uint32)


class Wheels(NamedTuple):
    """One wheel for each row of ``counts + epsilon``.

    A row of `table` holds its entries class after class, and then again column by column.
    """

    table: Array
    depth: int  # the room for one class
    shift: int
    epsilon: float


def build_wheels(counts: Array, epsilon: float) -> Wheels:
    """Prepare a square matrix of int32 counts."""
    n = len(counts)
    vectors = -(-n // LANES)
    depth, shift = vectors + -vectors % BLOCK, vectors.bit_length()
    kind = _NARROW if (_heaviest_row(counts) << shift) + n < 2**15 else _WIDE
    return Wheels(_table(counts, depth, shift, kind), depth, shift, min(epsilon, 1e30))


@kernel
def _heaviest_row(counts: Array) -> int:
    heaviest = 0
    for row in range(len(counts)):
        total = 0
        for column in range(len(counts)):
            total += counts[row, column]
        heaviest = max(heaviest, total)
    return heaviest


@kernel
def _table(counts: Array, depth: int, shift: int, kind: Array) -> Array:
    n = len(counts)
    # Unlike NumPy's arrays, numba's begin at an address from which vectors load fastest.
    table = np.zeros((n, depth * LANES + n + -n % LANES), kind.dtype)
    for row in range(n):
        by_class, by_column = table[row], table[row, depth * LANES :]
        for column in range(n):
            by_column[column] = counts[row, column] << shift | 1
        for column in range(n):
            by_class[np.uint64((column & 15) * depth + (column >> 4))] = by_column[column]
    return table


@vectorised
def free_all(depth: Value, free: Memory) -> None:
    """Mark all columns as free: ``free[lane]`` masks by column, ``free[16 + lane]`` by class."""
    for at in (depth * LANES).steps(LANES):
        for row in range(2 * LANES):
            (free + at + row * STRIDE).store(free.zeros() - 1)


@vectorised
def take(depth: Value, free: Memory, picks: Memory, room: Memory) -> None:
    """Mark each lane's pick as taken."""
    columns = picks.load()
    room.store((columns & 15) * depth + (columns >> 4))
    for places, masks in ((picks, free), (room, free + LANES * STRIDE)):
        for half in (range(8), range(8, LANES)):
            for lane, place in [(lane, places[lane]) for lane in half]:
                (masks + lane * STRIDE)[place] = 0


@vectorised
def spin(
    table: Memory,
    depth: Value,
    shift: Value,
    epsilon: Value,
    free: Memory,
    vacant: Value,
    rows: Memory,
    states: Memory,
    room: Memory,
    picks: Memory,
) -> None:
    """Draw ``picks[lane]`` on the wheel ``rows[lane]``, from that lane's `vacant` free columns."""
    zeros, starts = table.zeros(), rows.load().to(INT32) * table.width
    room.store(starts)
    sums, by_column = free + 2 * LANES * STRIDE, table + depth * LANES
    for half in (range(8), range(8, LANES)):  # as many at a time as there are registers for
        rows_of = {lane: by_column + room[lane] for lane in half}
        totals = {lane: Variable(zeros) for lane in half}
        for at in (table.width - depth * LANES).steps(LANES):
            for lane in half:
                totals[lane].value += (rows_of[lane] + at).load() & (free + at + lane * STRIDE).load()
        for lane in half:
            (sums + lane * LANES).store(totals[lane].value)
    classes = [
        vector
        for half in (0, BLOCK)
        for vector in transposed(lambda lane: (sums + (lane * LANES + half)).load(BLOCK))
    ]

    # From here on, each lane of a vector is one offspring.
    counts = ((sum(classes, zeros) - vacant) >> shift).to(FLOAT32)
    throw = next_fractions(states) * (counts + counts.like(vacant) * epsilon)
    counted = throw < counts
    low_bits = (zeros + 1 << shift) - 1
    field = counted.choose(zeros - 1 - low_bits, low_bits)
    target = Variable(throw.to(INT32).to(zeros.kind) << shift)
    with counted.unless_everywhere():
        again = (next_fractions(states) * vacant).to(INT32)
        target.value = counted.choose(target.value, again)

    # Taking weights off the ball makes it wrap round, and sets its top bit, once it is passed.
    top, passed = zeros.kind.width - 1, zeros
    ball = within = target.value
    for weight in classes:
        ball -= weight & field
        passed += ball >> top
        within = smaller(within, ball)
    chosen = zeros + LANES - passed

    left, beyond = Variable(within), Variable(zeros)
    for at in depth.steps(BLOCK):
        offsets = (chosen * depth + at).to(INT32)
        room.store(starts + offsets)
        (room + LANES).store(offsets)

        def free_weights(lane: int) -> Value:
            mask = free + (LANES + lane) * STRIDE + room[LANES + lane]
            return (table + room[lane]).load(BLOCK) & mask.load(BLOCK)

        for weight in transposed(free_weights):
            left.value -= weight & field
            beyond.value += left.value >> top
    picks.store(((zeros + depth - beyond.value) << 4) + chosen)
