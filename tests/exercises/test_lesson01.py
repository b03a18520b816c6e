import itertools
import math

import numpy as np
import pytest

from pgseda import FlowShop
from pgseda.exercises._exercise import grade
from pgseda.exercises.lesson01 import makespan_by_hand, my_bound, my_makespan

SHOP = FlowShop([[3, 2, 5], [4, 3, 2], [1, 4, 2]])


def with_a_table(times, order, combine=max, dtype=float):
    ends = np.zeros((len(order) + 1, times.shape[1] + 1), dtype=dtype)
    for i, job in enumerate(order):
        for k in range(times.shape[1]):
            ends[i + 1, k + 1] = combine(ends[i, k + 1], ends[i + 1, k]) + times[job, k]
    return ends[-1, -1]


def never_waiting_for_a_machine(times, order):
    start = sum(times[job][0] for job in order[:-1])
    return start + sum(times[order[-1]])


def test_the_worked_solutions_agree_with_the_library():
    assert makespan_by_hand() == SHOP.makespan([2, 0, 1])
    for order in itertools.permutations(range(3)):
        assert my_bound(SHOP.times) <= my_makespan(SHOP.times, order) == SHOP.makespan(order)


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("1.1", np.float64(14)),
        ("1.2", with_a_table),
        ("1.3", lambda budget: max(n for n in range(1, 30) if math.factorial(n) <= budget)),
        ("1.4", lambda times: max(map(sum, [*times, *zip(*times, strict=True)]))),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert grade(number, answer).solved


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("1.1", SHOP.times.sum(), "side by side"),
        ("1.1", SHOP.makespan([0, 1, 2]), "job 2 goes first"),
        ("1.1", SHOP.makespan([1, 2, 0]), "first to last"),
        ("1.1", SHOP.completion_times([2, 0, 1])[-1, 1], "must still be painted"),
        ("1.2", lambda times, order: sum(map(sum, times)), "side by side"),
        ("1.2", lambda times, order: with_a_table(times, range(len(order))), "is order[i]"),
        ("1.2", lambda times, order: with_a_table(times, order.argsort()), "as a position"),
        ("1.2", never_waiting_for_a_machine, "never wait for a machine"),
        ("1.2", lambda times, order: with_a_table(times, order, dtype=int), "decimals"),
        ("1.2", lambda times, order: FlowShop(times).completion_times(order), "one number"),
        ("1.2", lambda times, order: with_a_table(times, order, combine=min), "another answer"),
        ("1.3", lambda b: next(n for n in range(1, 30) if math.factorial(n) > b), "does not fit"),
        ("1.3", lambda b: max(n for n in range(1, 30) if n == 1 or math.factorial(n) < b), "<="),
        ("1.4", lambda times: max(sum(times)), "busiest machine"),
        ("1.4", lambda times: max(map(sum, times)), "longest job"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    verdict = grade(number, answer)
    assert not verdict.solved
    assert message in verdict.message
