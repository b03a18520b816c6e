"""The vector loops from which `slots` prices its slots.

The two sweeps go along an order for one block of machines, whose state stays in registers.
What the next block needs to know about each position is left in `carry`. In every lane one job
is absent: it gets times of 0 there, and so delays nothing.
"""

from pgseda._kernels.simd import LANES, Memory, Value, Variable, larger, smaller, vectorised

MACHINES = 5  # in a block: their heads and the absent job's times fit AVX2's 16 registers

# What `sweep_slots` carries for a slot: when the job after it leaves the block, when the absent
# job would if it stood there, and the longest path through the absent job so far.
_NEXT, _ABSENT, SPAN = range(3)


def _at(table: Memory, row: Value, columns: int = 1, column: int = 0) -> Memory:
    """Find a vector in a table [row, column, lane]."""
    return table + (row * columns + column) * LANES


def _unless_absent(time: Value, job: Value, absent: Value) -> Value:
    return ((absent ^ job) < 1).choose(time.like(0), time)


def _times(block: Memory, job: Value, absent: Value) -> list[Value]:
    # Each time is stored twice, because spreading 32 bits over a vector is quicker than 16.
    pairs = [(block + (job * MACHINES + k) * 2).load(2) for k in range(MACHINES)]
    return [_unless_absent(pair.lanes(pair, [0, 1] * (LANES // 2)), job, absent) for pair in pairs]


def _ends(end: Value, machines: list[Variable], times: list[Value]) -> list[Value]:
    """Return when a job that arrives at `end` would leave each machine."""
    return [
        end := larger(end, free.value) + time for free, time in zip(machines, times, strict=True)
    ]


@vectorised
def sweep_tails(
    block: Memory, order: Memory, count: Value, absent: Memory, carry: Memory, tails: Memory
) -> None:
    """Schedule ``order[:count]`` backwards; ``tails[k]`` is the state after its last k jobs."""
    machines, left_out = [Variable(block.zeros()) for _ in range(MACHINES)], absent.load()
    for done in count.steps(1):
        times = _times(block, order[count - done - 1], left_out)
        ends = _ends(_at(carry, done).load(), machines, times[::-1])
        for k, end in enumerate(ends):
            machines[k].value = end
            _at(tails, done + 1, MACHINES, MACHINES - 1 - k).store(end)
        _at(carry, done).store(ends[-1])


@vectorised
def sweep_slots(
    block: Memory,
    order: Memory,
    count: Value,
    absent: Memory,
    own: Memory,
    carry: Memory,
    tails: Memory,
) -> None:
    """Schedule ``order[:count]``, and in each slot try the absent job, whose times are `own`."""
    heads, left_out = [Variable(block.zeros()) for _ in range(MACHINES)], absent.load()
    own_times = [(own + k * LANES).load() for k in range(MACHINES)]

    def price(slot: Value) -> None:
        ends = _ends(_at(carry, slot, 3, _ABSENT).load(), heads, own_times)
        span = _at(carry, slot, 3, SPAN).load()
        for k, end in enumerate(ends):
            span = larger(span, end + _at(tails, count - slot, MACHINES, k).load())
        _at(carry, slot, 3, _ABSENT).store(ends[-1])
        _at(carry, slot, 3, SPAN).store(span)

    for slot in count.steps(1):
        price(slot)
        ends = _ends(_at(carry, slot, 3, _NEXT).load(), heads, _times(block, order[slot], left_out))
        for head, end in zip(heads, ends, strict=True):
            head.value = end
        _at(carry, slot, 3, _NEXT).store(ends[-1])
    price(count)


@vectorised
def least_spans(carry: Memory, count: Value, least: Memory) -> None:
    """Write each lane's lowest makespan, of the `count` + 1 that `sweep_slots` left."""
    lowest = Variable(_at(carry, count, 3, SPAN).load())
    for slot in count.steps(1):
        lowest.value = smaller(_at(carry, slot, 3, SPAN).load(), lowest.value)
    least.store(lowest.value)


@vectorised
def clear(table: Memory, count: Value) -> None:
    """Set the first `count` vectors to 0."""
    for row in count.steps(1):
        _at(table, row).store(table.zeros())


@vectorised
def schedule_job(times: Memory, job: Value, absent: Memory, free: Memory) -> None:
    """Take one job, with these `times`, through all the machines, and update `free`."""
    end, left_out = Variable(times.zeros()), absent.load()
    for machine in times.size.steps(1):
        time = _unless_absent(left_out.like(times[machine]), job, left_out)
        end.value = larger(end.value, _at(free, machine).load()) + time
        _at(free, machine).store(end.value)
