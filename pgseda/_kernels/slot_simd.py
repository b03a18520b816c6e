"""The vector loops from which slots are priced, written as in `simd`.

The two sweeps go along an order for one block of machines, whose state stays in registers.
What the next block needs to know about each position is left in `carry`. In every lane one job
is absent: it gets times of 0 there, and so delays nothing.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pgseda._kernels.simd import LANES, _Vectors

MACHINES = 5  # in a block: their heads and the absent job's times fit AVX2's 16 registers

_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _Lanes(_Vectors):
    """Vectors of the type of the first argument, which holds times."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        super().__init__(context, builder, signature, arguments)
        self.number = self.arguments[0].type.pointee
        self.zeros = ir.VectorType(self.number, LANES)(None)

    def index(self, row: Any, width: int, column: int = 0) -> Any:
        return self.builder.add(self.builder.mul(row, _I64(width)), _I64(column))

    def get(self, data: Any, row: Any, width: int = 1, column: int = 0) -> Any:
        """Load a vector from a table [row, column, lane]."""
        return self.load(data, self.index(row, width * LANES, column * LANES))

    def put(self, vector: Any, data: Any, row: Any, width: int = 1, column: int = 0) -> None:
        self.store(vector, data, self.index(row, width * LANES, column * LANES))

    def item(self, data: Any, index: Any) -> Any:
        return self.builder.load(self.builder.gep(data, [index]))

    def spread(self, number: Any) -> Any:
        """Return a vector filled with copies of a number's bits."""
        copies = LANES * self.number.width // number.type.width
        first = self.builder.insert_element(
            ir.VectorType(number.type, copies)(None), number, _I32(0)
        )
        return self.builder.bitcast(self.pick(first, first, [0] * copies), self.zeros.type)

    def later(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned(">", a, b), a, b)

    def present(self, job: Any, absent: Any) -> Any:
        """Return a mask whose bits are set in the lanes that do not leave `job` out."""
        jobs = self.spread(self.builder.trunc(job, self.number))
        return self.builder.sext(self.builder.icmp_unsigned("!=", absent, jobs), self.zeros.type)

    def times(self, times: Any, order: Any, position: Any, absent: Any) -> list[Any]:
        """Return the block's times for the job in a position."""
        job = self.builder.zext(self.item(order, position), _I64)
        present = self.present(job, absent)
        # Each time is stored twice: 32 bits spread over a vector as they load, but 16 do not.
        pairs = self.builder.bitcast(times, ir.IntType(2 * self.number.width).as_pointer())
        row = [self.item(pairs, self.index(job, MACHINES, k)) for k in range(MACHINES)]
        return [self.builder.and_(self.spread(pair), present) for pair in row]

    def schedule(self, end: Any, free: list[Any], times: list[Any]) -> list[Any]:
        """Return when a job that arrives at `end` leaves each machine."""
        return [
            end := self.builder.add(self.later(end, self.builder.load(ready)), time)
            for ready, time in zip(free, times, strict=True)
        ]

    def variables(self, count: int) -> list[Any]:
        return [cgutils.alloca_once_value(self.builder, self.zeros) for _ in range(count)]


@intrinsic
def sweep_tails(
    typing: Any, times: Any, order: Any, count: Any, absent: Any, carry: Any, tails: Any
) -> Any:
    """Schedule ``order[:count]`` backwards; ``tails[k]`` is the state after its last k jobs."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Lanes(context, builder, signature, arguments)
        times, order, count, absent, carry, tails = v.arguments
        absent, free = v.get(absent, _I64(0)), v.variables(MACHINES)
        with cgutils.for_range(builder, count) as loop:
            jobs = builder.add(loop.index, _I64(1))
            row = v.times(times, order, builder.sub(count, jobs), absent)
            ends = v.schedule(v.get(carry, loop.index), free, row[::-1])
            for k, end in enumerate(ends):
                builder.store(end, free[k])
                v.put(end, tails, jobs, MACHINES, MACHINES - 1 - k)
            v.put(ends[-1], carry, loop.index)
        return context.get_dummy_value()

    return types.void(times, order, count, absent, carry, tails), emit


@intrinsic
def sweep_slots(
    typing: Any, times: Any, order: Any, count: Any, absent: Any, own: Any, carry: Any, tails: Any
) -> Any:
    """Schedule ``order[:count]``, and in each slot try the absent job, whose times are `own`.

    ``carry[slot]`` has three vectors: when the job after the slot leaves the block, when the
    absent job would, and the longest path through the absent job so far.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Lanes(context, builder, signature, arguments)
        times, order, count, absent, own, carry, tails = v.arguments
        absent, heads = v.get(absent, _I64(0)), v.variables(MACHINES)
        own = [v.get(own, _I64(k)) for k in range(MACHINES)]

        def price(slot: Any) -> None:
            ends, span = v.schedule(v.get(carry, slot, 3, 1), heads, own), v.get(carry, slot, 3, 2)
            for k, end in enumerate(ends):
                tail = v.get(tails, builder.sub(count, slot), MACHINES, k)
                span = v.later(span, builder.add(end, tail))
            v.put(ends[-1], carry, slot, 3, 1)
            v.put(span, carry, slot, 3, 2)

        with cgutils.for_range(builder, count) as loop:
            price(slot := loop.index)
            ends = v.schedule(v.get(carry, slot, 3), heads, v.times(times, order, slot, absent))
            for end, head in zip(ends, heads, strict=True):
                builder.store(end, head)
            v.put(ends[-1], carry, slot, 3)
        price(count)
        return context.get_dummy_value()

    return types.void(times, order, count, absent, own, carry, tails), emit


@intrinsic
def least_spans(typing: Any, carry: Any, count: Any, least: Any) -> Any:
    """Write each lane's lowest makespan, of the `count` + 1 that `sweep_slots` left."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Lanes(context, builder, signature, arguments)
        carry, count, least = v.arguments
        lowest = cgutils.alloca_once_value(builder, v.get(carry, count, 3, 2))
        with cgutils.for_range(builder, count) as loop:
            new, old = v.get(carry, loop.index, 3, 2), builder.load(lowest)
            builder.store(builder.select(builder.icmp_unsigned("<", new, old), new, old), lowest)
        v.put(builder.load(lowest), least, _I64(0))
        return context.get_dummy_value()

    return types.void(carry, count, least), emit


@intrinsic
def clear(typing: Any, rows: Any, count: Any) -> Any:
    """Set the first `count` vectors to 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Lanes(context, builder, signature, arguments)
        with cgutils.for_range(builder, v.arguments[1]) as loop:
            v.put(v.zeros, v.arguments[0], loop.index)
        return context.get_dummy_value()

    return types.void(rows, count), emit


@intrinsic
def schedule_job(typing: Any, times: Any, job: Any, machines: Any, absent: Any, free: Any) -> Any:
    """Take one job, with these `times`, through all the machines, and update `free`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Lanes(context, builder, signature, arguments)
        times, job, machines, absent, free = v.arguments
        present, (end,) = v.present(job, v.get(absent, _I64(0))), v.variables(1)
        with cgutils.for_range(builder, machines) as loop:
            time = builder.and_(v.spread(v.item(times, loop.index)), present)
            builder.store(v.schedule(v.get(free, loop.index), [end], [time])[0], end)
            v.put(builder.load(end), free, loop.index)
        return context.get_dummy_value()

    return types.void(times, job, machines, absent, free), emit
