"""Spin sixteen roulette wheels at once, each over the columns that its offspring has left free.

The weights are whole counts plus one epsilon. A row is cut into 16 classes: class k holds the
columns k, k + 16, k + 32 and so on. Adding up a row's vectors then gives all the classes' weights
at once. A spin first finds its class, and then its column within the class, without a branch.

Epsilon is kept in the low bits. An entry is ``count << shift | 1``, so that a sum holds both
the free counts and the number of free columns. The few spins that fall on epsilon's share choose
by that number, and the others by the counts.
"""

from typing import Any, NamedTuple

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.jit import kernel
from pgseda._kernels.rng import next_fractions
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


def build_wheels(matrix: Array, epsilon: float, edges: bool = False) -> Wheels | None:
    """Prepare int32 counts, or floats that include `epsilon`; None if those are not counts.

    With `edges`, the diagonal is ignored, since a job cannot follow itself.
    """
    global _last
    # Most generations of a small shop have the same M as the one before. Comparing the contents,
    # and not the object, notices an edit.
    key, last = (matrix.tobytes("A"), matrix.strides, epsilon, edges), _last
    if last[0] != key:
        _last = last = key, _build(np.ascontiguousarray(matrix), epsilon, edges)
    return last[1]


_last: tuple[Any, Wheels | None] = (None, None)


def _build(matrix: Array, epsilon: float, edges: bool) -> Wheels | None:
    n = len(matrix)
    vectors = -(-n // LANES)
    depth, shift = vectors + -vectors % BLOCK, vectors.bit_length()
    counts = np.empty((n, n), np.int32)
    included = epsilon if matrix.dtype.kind == "f" else 0.0
    heaviest = (_recover_counts(matrix, included, edges, counts) << shift) + n
    if not (0 < heaviest < 2**31 and epsilon >= 0):
        return None
    table = _table(counts, depth, shift, _NARROW if heaviest < 2**15 else _WIDE)
    return Wheels(table, depth, shift, min(epsilon, 1e30))


@kernel
def _recover_counts(matrix: Array, epsilon: float, edges: bool, counts: Array) -> int:
    """Fill `counts`, and return the largest sum of a row; or a huge number, if there are none."""
    n, weights, flat = len(matrix), matrix.reshape(-1), counts.reshape(-1)
    wrong = 0
    for i in range(n * n):
        # Adding 2**52 rounds to a whole number, and leaves that in the low bits.
        count = np.int32(np.float64(weights[i] - epsilon + 2.0**52).view(np.int64) & 2**30 - 1)
        flat[i] = count
        wrong += count + epsilon != weights[i]
    for job in range(n if edges else 0):
        wrong -= counts[job, job] + epsilon != matrix[job, job]
        counts[job, job] = 0
    heaviest = 0
    for row in range(n):
        total = 0
        for column in range(n):
            total += counts[row, column]
        heaviest = max(heaviest, total)
    return 2**31 if wrong else heaviest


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
    """Mark all columns as free.

    ``free[lane]`` masks them by column and ``free[16 + lane]`` by class. `spin` works in row 32.
    """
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
    states: Memory,
    room: Memory,
    picks: Memory,
) -> None:
    """Spin the wheel of the row ``picks[lane]``, and put the column that it draws there instead.

    Each lane has `vacant` columns free. From `_class_sums` on, a vector's lanes are offspring.
    """
    zeros, starts = table.zeros(), picks.load().to(INT32) * table.width
    room.store(starts)
    classes = _class_sums(table, depth, free, room)

    counts = ((sum(classes, zeros) - vacant) >> shift).to(FLOAT32)
    spun = next_fractions(states) * (counts + counts.like(vacant) * epsilon)
    counted = spun < counts
    low_bits = (zeros + 1 << shift) - 1
    field = counted.choose(zeros - 1 - low_bits, low_bits)  # the bits that this spin goes by
    needle = Variable(spun.to(INT32).to(zeros.kind) << shift)
    with counted.unless_everywhere():
        needle.value = counted.choose(needle.value, (next_fractions(states) * vacant).to(INT32))

    # Taking weights off the needle makes it wrap round, and sets its top bit, once it is passed.
    top, chosen = zeros.kind.width - 1, zeros + LANES
    rolling = needle.value
    for weight in classes:
        rolling -= weight & field
        chosen -= rolling >> top
        needle.value = smaller(needle.value, rolling)  # what is left of it on entering its class

    def free_entries(lane: int) -> Value:
        mask = free + (LANES + lane) * STRIDE + room[LANES + lane]
        return (table + room[lane]).load(BLOCK) & mask.load(BLOCK)

    entry = Variable(zeros + depth)
    for at in depth.steps(BLOCK):
        offsets = (chosen * depth + at).to(INT32)
        room.store(starts + offsets)
        (room + LANES).store(offsets)
        for weight in transposed(free_entries):
            needle.value -= weight & field
            entry.value -= needle.value >> top
    picks.store((entry.value << 4) + chosen)


def _class_sums(table: Memory, depth: Value, free: Memory, starts: Memory) -> list[Value]:
    """Return one vector for each class: its free weight in the row at ``starts[lane]``."""
    by_column, sums = table + depth * LANES, free + 2 * LANES * STRIDE
    for half in (range(8), range(8, LANES)):  # as many at a time as there are registers for
        rows = {lane: by_column + starts[lane] for lane in half}
        totals = {lane: Variable(table.zeros()) for lane in half}
        for at in (table.width - depth * LANES).steps(LANES):
            for lane in half:
                totals[lane].value += (rows[lane] + at).load() & (free + at + lane * STRIDE).load()
        for lane in half:
            (sums + lane * LANES).store(totals[lane].value)
    first = transposed(lambda lane: (sums + lane * LANES).load(BLOCK))
    return first + transposed(lambda lane: (sums + BLOCK + lane * LANES).load(BLOCK))
