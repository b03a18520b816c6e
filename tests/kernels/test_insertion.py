"""The insertion kernels against plain twins that schedule every candidate from scratch."""

import math
from fractions import Fraction

import numpy as np
import pytest

from pgseda._kernels.slots import tables, whole_times
from pgseda._kernels.walk import BEST, CURRENT, CYCLE, PLACED, ROUNDS, TRIAL, advance, begin


def plain_cost(times, order, flow_time):
    free, total = [0] * len(times[0]), 0
    for job in order:
        end = 0
        free = [end := max(end, ready) + time for ready, time in zip(free, times[job], strict=True)]
        total += end
    return total if flow_time else free[-1]


def wyrand(state):
    while True:
        state = (state + 0xA0761D6478BD642F) % 2**64
        product = state * (state ^ 0xE7037ED1A0B428DB)
        yield product >> 64 ^ product % 2**64


def plain_walk(times, order, cycle, state, rounds, flow_time, sideways, removed, temperature):
    """Iterated greedy, one job at a time. Return the best and current orders, and slots priced."""
    n, bits, priced = len(order), wyrand(state), []

    def cost(order):
        return plain_cost(times, order, flow_time)

    def below(limit):
        return (next(bits) >> 32) * limit >> 32

    def inserted(job, order):
        rest = [other for other in order if other != job]
        priced.append(len(rest) + 1)
        options = [[*rest[:slot], job, *rest[slot:]] for slot in range(len(rest) + 1)]
        costs = list(map(cost, options))
        return [option for option, value in zip(options, costs, strict=True) if value == min(costs)]

    def one(options):
        return options[below(len(options)) if sideways else 0]

    trial, waiting, best, current = [], order, None, None
    for left in reversed(range(rounds)):
        for job in waiting:
            trial = one(inserted(job, trial))
        stayed = turn = group = 0
        while stayed < n:
            best = min(best or trial, trial, key=cost)
            options = inserted(cycle[turn % n], trial)
            turn, stayed, group = turn + 1, stayed + 1, group + 1
            if cost(options[0]) < cost(trial):
                trial, stayed, group = one(options), 1, 0
            elif sideways and (flow_time or group == 16 or stayed == n):
                trial, group = one(options), 0
        draw, worse = (next(bits) >> 11) / 2**53, cost(trial) - cost(current or trial)
        if worse <= 0 or draw < math.exp(-worse / temperature):
            current = trial
        trial = current.copy()
        waiting = [trial.pop(below(len(trial))) for _ in range(min(removed, n) if left else 0)]
        cycle = [0] * (n % 2)
        for word in [next(bits) for _ in range(n // 2)]:
            for half in (word >> 32, word % 2**32):
                other = half * (len(cycle) + 1) >> 32
                cycle.append(len(cycle))
                cycle[-1], cycle[other] = cycle[other], cycle[-1]
    return best, current, sum(priced)


@pytest.mark.parametrize("flow_time", [False, True])
@pytest.mark.parametrize("sideways", [False, True])
@pytest.mark.parametrize(
    ("jobs", "machines", "top", "rounds"),
    [
        *[
            (1, 3, 9, 3),
            (2, 1, 9, 3),
            (3, 5, 2, 9),
            (9, 6, 30, 40),
            (16, 4, 99, 4),
            (17, 11, 99, 3),
        ],
        *[(35, 3, 99, 2), (20, 3, 3_000, 2), (18, 7, 10**6, 2), (18, 7, 10**12, 2)],
    ],
)
def test_the_walk_is_its_plain_twin_however_it_is_paused(
    jobs, machines, top, rounds, sideways, flow_time
):
    rng = np.random.default_rng(jobs)
    times, order = rng.integers(0, top, (jobs, machines)), rng.permutation(jobs)
    rules, room = (flow_time, sideways, 4, top / 5), tables(whole_times(times)[0])
    walks = [begin(order, 0, rounds, rules, np.random.default_rng(1)) for _ in range(2)]
    start = walks[0].orders[CYCLE].tolist(), int(walks[0].chance[0])
    best, current, priced = plain_walk(times.tolist(), order.tolist(), *start, rounds, *rules)

    for walk, (pricings, record) in zip(walks, [(10**9, 0), (1, 2**62)], strict=True):
        spent = 0
        while walk.counts[ROUNDS]:
            spent += advance(room, walk, 10**9, pricings, record)
        assert (walk.orders[BEST].tolist(), walk.orders[CURRENT].tolist()) == (best, current)
        assert walk.costs[BEST] == plain_cost(times.tolist(), best, flow_time)
        assert spent == priced


@pytest.mark.parametrize("flow_time", [False, True])
def test_a_budget_that_ends_within_a_job_prices_only_its_first_slots(flow_time):
    rng = np.random.default_rng(0)
    times = rng.integers(1, 99, (20, 6))
    for slots in range(1, 21):
        *rest, job = order = rng.permutation(20).tolist()
        walk = begin(order, 19, 0, (flow_time, False, 4, 0.0), rng)
        assert advance(tables(whole_times(times)[0]), walk, slots, 99, 0) == slots
        options = [[*rest[:slot], job, *rest[slot:]] for slot in range(slots)]
        expected = min(options, key=lambda order: plain_cost(times.tolist(), order, flow_time))
        assert (walk.orders[TRIAL].tolist(), walk.counts[PLACED]) == (expected, 20)


@pytest.mark.parametrize(
    ("times", "kind", "scale"),
    [
        ([[0, 0]], np.uint16, 1),
        ([[1.1, 0.07], [3, 2]], np.uint16, 100),
        ([[30_000, 30_000], [30_000, 30_000]], np.uint32, 1),
        ([[3 * 10**9, 1]], np.int64, 1),
    ],
)
def test_whole_times_are_exact_where_they_can_be(times, kind, scale):
    whole, found = whole_times(np.array(times))
    assert (whole.dtype, found) == (kind, scale)
    assert (whole / scale).tolist() == times


@pytest.mark.parametrize("size", [1e-310, 1e-9, 1, 1e17, 1e280])
def test_other_times_keep_their_proportions_and_leave_room_for_a_flow_time(size):
    times = np.random.default_rng(0).uniform(0.5, 1, (30, 4)) * size
    whole, scale = whole_times(times)
    assert plain_cost(whole.tolist(), range(30), True) < 2**63
    for time, rounded in zip(times.flat, whole.flat, strict=True):
        assert abs(int(rounded) / (Fraction(time) * scale) - 1) < 1e-14
