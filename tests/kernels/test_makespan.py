import numpy as np
import pytest

from pgseda import FlowShop


def algorithm_2(times, order):
    """The paper's Algorithm 2, returning when each job leaves the last machine."""
    table = [[0] * (len(times[0]) + 1) for _ in range(len(order) + 1)]
    for i, job in enumerate(order, 1):
        for k, time in enumerate(times[job], 1):
            table[i][k] = max(table[i - 1][k], table[i][k - 1]) + time
    return [row[-1] for row in table[1:]]


@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (2, 8), (7, 9), (20, 5), (300, 17)])
@pytest.mark.parametrize("scale", [0, 1, 0.137, 700, 10**9])
def test_batches_agree_with_algorithm_2(jobs, machines, scale):
    rng = np.random.default_rng(jobs)
    shop = FlowShop(rng.integers(0, 100, (jobs, machines)) * scale)
    orders = [rng.permutation(jobs) for _ in range(19)]
    ends = [algorithm_2(shop.times.tolist(), order) for order in orders]
    assert shop.makespan(orders).tolist() == [row[-1] for row in ends]
    assert shop.flow_time(orders).tolist() == pytest.approx([sum(row) for row in ends], rel=1e-14)
    assert shop.makespan(orders[0]) == ends[0][-1]
    assert shop.flow_time(orders[0]) == shop.flow_time(orders)[0]


@pytest.mark.parametrize("time", [21845, 21846, 32767, 32768, 65535, 65536])
def test_times_near_the_end_of_16_bits_do_not_overflow(time):
    assert FlowShop([[time]] * 3).makespan([[0, 1, 2]]) == 3 * time
    assert FlowShop([[time // 3]] * 2).makespan([[0, 1]]) == time // 3 * 2
