import numpy as np
import pytest

from pgseda import FlowShop
from pgseda.engine import use_engine


@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (2, 8), (7, 9), (20, 5), (300, 17)])
@pytest.mark.parametrize("scale", [0, 1, 0.137, 700, 10**9])
def test_batches_agree_with_the_plain_body_and_with_single_orders(jobs, machines, scale):
    rng = np.random.default_rng(jobs)
    shop = FlowShop(rng.integers(0, 100, (jobs, machines)) * scale)
    orders = [rng.permutation(jobs) for _ in range(19)]
    with use_engine("plain"):
        makespans, flow_times = shop.makespan(orders).tolist(), shop.flow_time(orders).tolist()
    assert shop.makespan(orders).tolist() == makespans == list(map(shop.makespan, orders))
    assert shop.flow_time(orders).tolist() == flow_times == list(map(shop.flow_time, orders))


@pytest.mark.parametrize("time", [21845, 21846, 32767, 32768, 65535, 65536])
def test_times_near_the_end_of_16_bits_do_not_overflow(time):
    assert FlowShop([[time]] * 3).makespan([[0, 1, 2]]) == 3 * time
    assert FlowShop([[time // 3]] * 2).makespan([[0, 1]]) == time // 3 * 2
