"""The few steps that numba cannot express, written in LLVM's portable instructions.

Each function here runs at compile time and emits code, so its Python loops are unrolled.
LLVM maps the vectors onto whatever the CPU has (AVX2, SSE or NEON), with the same results.
"""

from collections.abc import Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16  # numbers in one vector
BLOCK = 8  # machines whose times are fetched together

_I32, _I64, _I128 = ir.IntType(32), ir.IntType(64), ir.IntType(128)


class _Vectors:
    """A few vector operations on the arrays that an intrinsic was given."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.builder = builder
        self.arguments = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else context.cast(builder, value, kind, types.intp)
            for kind, value in zip(signature.args, arguments, strict=True)
        ]

    def load(self, data: Any, index: Any, length: int = LANES) -> Any:
        return self.builder.load(self._pointer(data, index, length), align=1)

    def store(self, vector: Any, data: Any, index: Any) -> None:
        self.builder.store(vector, self._pointer(data, index, LANES), align=1)

    def pick(self, first: Any, second: Any, lanes: Iterable[int]) -> Any:
        """Return the given lanes of two vectors laid end to end."""
        lanes = list(lanes)
        return self.builder.shuffle_vector(first, second, ir.VectorType(_I32, len(lanes))(lanes))

    def _pointer(self, data: Any, index: Any, length: int) -> Any:
        vector = ir.VectorType(data.type.pointee, length)
        return self.builder.bitcast(self.builder.gep(data, [index]), vector.as_pointer())


@intrinsic
def multiply_and_fold(typing: Any, left: Any, right: Any) -> Any:
    """Return the high half of a 128-bit product xor its low half."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.mul(*(builder.zext(value, _I128) for value in arguments))
        return builder.trunc(builder.xor(product, builder.lshr(product, _I128(64))), _I64)

    return types.uint64(types.uint64, types.uint64), emit


@intrinsic
def copy_row(typing: Any, source: Any, target: Any) -> Any:
    """Copy one contiguous row to another, with none of the checks that a slice would compile."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, target = _Vectors(context, builder, signature, arguments).arguments
        row = context.make_array(signature.args[0])(context, builder, arguments[0])
        cgutils.raw_memcpy(builder, target, source, row.nitems, row.itemsize)
        return context.get_dummy_value()

    return types.void(source, target), emit


@intrinsic
def schedule_position(typing: Any, times: Any, orders: Any, at: Any, free: Any, ends: Any) -> Any:
    """Take the job in position `at` of 16 orders through a block of 8 machines.

    ``times[job]`` holds the block's 8 times, and `orders` has 16 rows. ``free[machine]`` says
    when each machine is free, and ``ends[at]`` when the job left the previous block, with one
    lane an order. Both are updated.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Vectors(context, builder, signature, arguments)
        times, orders, at, free, ends = v.arguments
        shape = context.make_array(signature.args[1])(context, builder, arguments[1]).shape
        jobs = builder.extract_value(shape, 1)

        def fetch(lane: int) -> Any:
            job = builder.load(builder.gep(orders, [builder.add(at, builder.mul(jobs, _I64(lane)))]))
            return v.load(times, builder.mul(builder.zext(job, _I64), _I64(BLOCK)), BLOCK)

        # One load fetches an order's 8 times. Interleaving the vectors three times transposes
        # them, from one vector for each pair of orders to one vector for each machine.
        rows = [v.pick(fetch(lane), fetch(lane + 8), range(LANES)) for lane in range(8)]
        low = [half + i + side for half in (0, 8) for i in range(4) for side in (0, LANES)]
        high = [lane + 4 for lane in low]
        for _ in range(3):
            rows = [v.pick(rows[i], rows[i + 4], lanes) for i in range(4) for lanes in (low, high)]

        whole = isinstance(signature.args[0].dtype, types.Integer)
        compare = builder.icmp_unsigned if whole else builder.fcmp_ordered
        add = builder.add if whole else builder.fadd
        end = v.load(ends, builder.mul(at, _I64(LANES)))
        for machine, time in enumerate(rows):
            ready = v.load(free, _I64(machine * LANES))
            end = add(builder.select(compare(">", end, ready), end, ready), time)
            v.store(end, free, _I64(machine * LANES))
        v.store(end, ends, builder.mul(at, _I64(LANES)))
        return context.get_dummy_value()

    return types.void(times, orders, at, free, ends), emit


@intrinsic
def cumulate_lanes(typing: Any, weights: Any, free: Any, edges: Any) -> Any:
    """Sum the free weights of a row 16 at a time, and write the lanes' running total to `edges`.

    Lane k sums the entries k, k + 16, k + 32 and so on. `free` is -1 (all bits set) where an
    entry counts and 0 elsewhere. The row's length is a multiple of 16.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Vectors(context, builder, signature, arguments)
        weights, free, edges = v.arguments
        width = context.make_array(signature.args[0])(context, builder, arguments[0]).nitems
        bits, zeros = ir.VectorType(_I32, LANES), ir.VectorType(ir.FloatType(), LANES)(None)
        sums = cgutils.alloca_once_value(builder, zeros)
        with cgutils.for_range_slice(builder, _I64(0), width, _I64(LANES)) as (start, _):
            mask = builder.sext(v.load(free, start), bits)
            kept = builder.and_(builder.bitcast(v.load(weights, start), bits), mask)
            builder.store(builder.fadd(builder.load(sums), builder.bitcast(kept, zeros.type)), sums)
        total = builder.load(sums)
        for shift in (1, 2, 4, 8):
            shifted = v.pick(zeros, total, range(LANES - shift, 2 * LANES - shift))
            total = builder.fadd(total, shifted)
        v.store(total, edges, _I64(0))
        return context.get_dummy_value()

    return types.void(weights, free, edges), emit


@intrinsic
def order_lanes(typing: Any, keys: Any, low: Any, high: Any) -> Any:
    """Compare 16 floats from index `low` with 16 from `high`, and put the smaller ones first."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        v = _Vectors(context, builder, signature, arguments)
        keys, low, high = v.arguments
        a, b = v.load(keys, low), v.load(keys, high)
        v.store(builder.select(builder.fcmp_ordered("<", a, b), a, b), keys, low)
        v.store(builder.select(builder.fcmp_ordered(">", a, b), a, b), keys, high)
        return context.get_dummy_value()

    return types.void(keys, low, high), emit
