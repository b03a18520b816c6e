import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from pgseda import FlowShop

TOY = FlowShop([[3, 2], [1, 4], [2, 2]])
TIMES = arrays(int, array_shapes(min_dims=2, max_dims=2, max_side=5), elements=st.integers(0, 9))


def test_a_schedule_worked_out_on_paper():
    assert TOY.completion_times([1, 0, 2]).tolist() == [[1, 5], [4, 7], [6, 9]]
    assert (TOY.makespan([1, 0, 2]), TOY.flow_time([1, 0, 2])) == (9, 21)
    assert TOY.critical_path([1, 0, 2]) == [(0, 0), (0, 1), (1, 1), (2, 1)]
    assert TOY.with_objective("flow-time").cost([1, 0, 2]) == 21
    assert TOY.cost([[1, 0, 2], [0, 1, 2]]).tolist() == [9, 11]


@settings(derandomize=True, deadline=None, database=None)
@given(TIMES)
def test_the_critical_path_is_a_chain_that_adds_up_to_the_makespan(times):
    shop, order = FlowShop(times), np.arange(len(times))[::-1]
    path = shop.critical_path(order)
    assert sum(times[order[at], machine] for at, machine in path) == shop.makespan(order)
    assert {tuple(step) for step in np.diff(path, axis=0)} <= {(0, 1), (1, 0)}
    assert (path[0], len(path)) == ((0, 0), sum(times.shape) - 1)


@settings(derandomize=True, deadline=None, database=None)
@given(TIMES, st.sampled_from(["makespan", "flow-time"]))
def test_no_order_beats_the_lower_bound(times, objective):
    shop = FlowShop(times, objective=objective)
    best = shop.cost(list(itertools.permutations(range(shop.jobs)))).min()
    assert shop.lower_bound <= best
    assert shop.lower_bound == best or min(times.shape) > 1


def test_the_shop_keeps_its_own_times():
    times = np.ones((2, 2))
    shop = FlowShop(times)
    times[0, 0] = 50
    assert shop.makespan([0, 1]) == 3
    assert not shop.times.flags.writeable


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([[1, 2], [3]], "ragged: row 0 has 2, row 1 has 1"),
        ([], "empty"),
        ([[]], "empty"),
        ([1, 2], "one row per job"),
        ([[1, -2]], "-2 for job 0, machine 1"),
        ([[1], [np.nan]], "nan for job 1, machine 0"),
        ([[np.inf]], "finite"),
        ([[1, "a"]], "numbers only"),
        ([[1, None]], "numbers only, not None"),
        ([[1e308, 1e308]], "too large"),
        ([[10**400]], "larger unit"),
        (np.ones((2001, 1)), "2,001 jobs are more than"),
        (np.ones((1, 201)), "201 machines are more than"),
    ],
)
def test_bad_times(times, message):
    with pytest.raises(ValueError, match=message):
        FlowShop(times)


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([1, 2, 3], "counted from 1"),
        ([0, 1, 1], "job 1 is repeated and job 2 is missing"),
        ([0, 1], "2 jobs"),
        ([0, 1, -1], "-1, which is not a job"),
        ([0, 1, 2.5], "2.5, which is not a job"),
        ([65536, 1, 2], "65536, which is not a job"),
        ("012", "numbers only"),
    ],
)
def test_bad_orders(order, message):
    for given_order in (order, [order]):
        with pytest.raises(ValueError, match=message):
            TOY.makespan(given_order)


def test_bad_labels():
    with pytest.raises(ValueError, match="Did you mean 'flow-time'"):
        TOY.with_objective("flowtime")
    with pytest.raises(ValueError, match="job_names has 1 names; give 3"):
        FlowShop(TOY.times, job_names=["a"])
