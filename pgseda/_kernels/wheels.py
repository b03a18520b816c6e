"""Spin sixteen roulette wheels at once, each over the columns that its offspring has left free.

The weights are whole counts plus one epsilon. A row is cut into 16 classes: class k holds the
columns k, k + 16, k + 32 and so on. Adding up a row's vectors then gives all the classes' weights
at once. A spin first finds its class, and then its column within the class, without a branch.
A short row is searched in one pass. It is stored class after class, and so gives the same draws.

Epsilon is kept in the low bits. An entry is ``count << shift | 1``, so that a sum holds both
the free counts and the number of free columns. The few spins that fall on epsilon's share choose
by that number, and the others by the counts.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.jit import helper
from pgseda._kernels.rng import next_fractions
from pgseda._kernels.simd import BLOCK, LANES, Memory, Value, Variable, transposed, vectorised

STRIDE = 2080  # room for a mask of the largest size; being a constant, it costs no arithmetic
SHORT = 2 * LANES
OUT_OF_RANGE, NOT_COUNTS, TOO_NARROW, DONE = range(4)


class Wheels(NamedTuple):
    """One wheel for each row of ``counts + epsilon``, and the state of sixteen offspring.

    Its fields are arrays and numbers in a kernel, but `Memory` and `Value` in vectorised code.
    """

    long: Any  # None for short rows, so that numba compiles a version of their own
    table: Any  # each row's entries class after class, and then again column by column
    n: Any
    depth: Any  # the room for one class
    shift: Any
    epsilon: Any
    free: Any  # a mask per lane by column, then one by class; for short rows, a vector per column
    edges: Any  # for short rows: where each column's slice ends
    states: Any  # of the random numbers
    room: Any  # for a vector whose numbers are then read one at a time


@helper
def fill_table(w: Wheels, matrix: Array, epsilon: float, edges: bool, places: Array) -> int:
    """Put the counts in `matrix` into a table of zeros, and return `DONE` or the reason why not.

    With `edges`, the diagonal is ignored, since a job cannot follow itself.
    """
    top_bit = 1 << (8 * w.table.itemsize - 1)  # a spin needs it for itself
    pairs = max(w.n - LANES, 0)  # in a short row, the classes that have two columns
    for column in range(w.n):
        k = column % LANES
        class_start = k + min(k, pairs) if w.n <= SHORT else k * w.depth
        places[column] = class_start + column // LANES
    for row in range(w.n):
        weights = matrix[row]
        by_class = w.table[row]
        by_column = w.table[row, w.depth * LANES :]
        ignored = row if edges else -1
        total = np.int64(0)
        wrong = int(epsilon < 0)
        for column in range(w.n):
            weight = epsilon if column == ignored else weights[column]
            # Adding 2**52 rounds to a whole number, and leaves that in the low bits.
            count = np.float64(weight - epsilon + 2.0**52).view(np.int64) & (2**30 - 1)
            wrong += np.int32(count) + epsilon != weight
            total += count
            by_column[column] = (count << w.shift) | 1
        if wrong:
            return NOT_COUNTS
        if (total << w.shift) + w.n >= top_bit:
            return TOO_NARROW
        for column in range(w.n):
            by_class[places[column]] = by_column[column]
    return DONE


@vectorised
def free_all(w: Wheels) -> None:
    """Mark all columns as free."""
    all_bits = w.free.zeros() - 1
    if w.long:
        for at in (w.depth * LANES).steps(LANES):
            for mask in range(2 * LANES):
                (w.free + at + mask * STRIDE).store(all_bits)
    else:
        for at in (w.depth * LANES * LANES).steps(LANES):
            (w.free + at).store(all_bits)


@vectorised
def take(w: Wheels, picks: Memory) -> None:
    """Mark each lane's pick as taken."""
    k = picks.load() & 15  # its class
    entry = picks.load() >> 4  # its place in the class
    if w.long:
        w.room.store(k * w.depth + entry)
        _clear(w.free, picks, STRIDE)
        _clear(w.free + LANES * STRIDE, w.room, STRIDE)
    else:
        w.room.store((k + k.min(_classes_with_two_columns(w)) + entry) * LANES)
        _clear(w.free, w.room, 1)


def _clear(masks: Memory, places: Memory, stride: int) -> None:
    """Clear ``places[lane]`` in each lane's mask. Reading 8 before writing any is quicker."""
    for half in (range(8), range(8, LANES)):
        place_of = {lane: places[lane] for lane in half}
        for lane, place in place_of.items():
            (masks + lane * stride)[place] = 0


def _classes_with_two_columns(w: Wheels) -> Value:
    return w.n.max(LANES) - LANES


@vectorised
def spin(w: Wheels, vacant: Value, rows: Memory, picks: Memory) -> None:
    """Spin the wheel of ``rows[lane]`` over its `vacant` free columns, into ``picks[lane]``."""
    if w.long:
        picks.store(_spin_long(w, vacant, rows))
    else:
        picks.store(_spin_short(w, vacant, rows))


def _spin_long(w: Wheels, vacant: Value, rows: Memory) -> Value:
    zeros = w.table.zeros()
    classes = _class_sums(w, rows)
    needle, field = _drop_needle(w, sum(classes, zeros), vacant)
    # Taking weights off the needle makes it wrap round, and sets its top bit, once it is passed.
    top = zeros.kind.width - 1
    chosen = zeros + LANES
    rolling = needle.value
    for weight in classes:
        rolling -= weight & field
        chosen -= rolling >> top
        needle.value = needle.value.min(rolling)  # what is left of it on entering its class

    def free_entries(lane: int) -> Value:
        mask = w.free + (LANES + lane) * STRIDE + w.room[LANES + lane]
        return (w.table + w.room[lane]).load(BLOCK).masked(mask.load(BLOCK))

    entry = Variable(zeros + w.depth)
    for at in w.depth.steps(BLOCK):
        offsets = (chosen * w.depth + at).int32()
        w.room.store(rows.load().int32() * w.table.width + offsets)
        (w.room + LANES).store(offsets)
        for weight in transposed(free_entries):
            needle.value -= weight & field
            entry.value -= needle.value >> top
    return (entry.value << 4) + chosen


def _class_sums(w: Wheels, rows: Memory) -> list[Value]:
    """Return one vector for each class: its free weight in ``rows[lane]``."""
    by_column = w.table + w.depth * LANES
    sums = [Variable(w.table.zeros()) for _ in range(LANES)]
    starts = [by_column + rows[lane] * w.table.width for lane in range(LANES)]
    for at in w.n.steps(LANES):
        for lane, row in enumerate(starts):
            is_free = (w.free + at + lane * STRIDE).load()
            sums[lane].value += (row + at).load().masked(is_free)
    totals = [total.value for total in sums]
    first = transposed(lambda lane: totals[lane].lanes(totals[lane], range(BLOCK)))
    second = transposed(lambda lane: totals[lane].lanes(totals[lane], range(BLOCK, LANES)))
    return first + second


def _spin_short(w: Wheels, vacant: Value, rows: Memory) -> Value:
    def fetch(block: Memory, lane: int) -> Value:
        return (block + w.room[lane]).load(BLOCK)

    w.room.store(rows.load().int32() * w.table.width)
    zeros = w.table.zeros()
    total = Variable(zeros)
    place = Variable(zeros)
    for at in w.n.steps(BLOCK, SHORT):
        for i, weight in enumerate(transposed(partial(fetch, w.table + at))):
            total.value += weight.masked((w.free + (at + i) * LANES).load())
            (w.edges + (at + i) * LANES).store(total.value)
    needle, field = _drop_needle(w, total.value, vacant)
    for at in w.n.steps(BLOCK, SHORT):
        edges = [(w.edges + (at + i) * LANES).load() & field for i in range(BLOCK)]
        place.value += sum((edge.exceeds(needle.value) for edge in edges), zeros + BLOCK)
    # The row is stored class after class: turn the place in it back into a column.
    found = place.value
    pairs = _classes_with_two_columns(w)
    column_in_a_pair = (found >> 1) + ((found & 1) << 4)
    return (found < pairs * 2).choose(column_in_a_pair, found - pairs)


def _drop_needle(w: Wheels, total: Value, vacant: Value) -> tuple[Variable, Value]:
    """Return a random point on each wheel, and the bits of an entry that this spin goes by."""
    counts = ((total - vacant) >> w.shift).float32()
    spun = next_fractions(w.states) * (counts + counts.like(vacant) * w.epsilon)
    counted = spun < counts  # otherwise it fell on epsilon's share
    low_bits = (total.like(1) << w.shift) - 1
    needle = Variable(spun.int32().to(total.kind) << w.shift)
    with counted.unless_everywhere():
        needle.value = counted.choose(needle.value, (next_fractions(w.states) * vacant).int32())
    return needle, counted.choose(low_bits ^ -1, low_bits)
