"""Answers that are right on most inputs. Each check must try one on which they are wrong."""

import math

import numpy as np
import pytest

from pgseda import FlowShop
from pgseda.exercises import verdict
from pgseda.exercises.lessons.catalog import find
from tests.exercises.lessons.test_lesson05 import loop_with


def on_changed_weights(number, change):
    """Return the worked solution, but let it see a changed matrix."""
    return lambda matrix, start, rng: find(number).solution(change(matrix), start, rng)


def stopping_short_of_the_budget(budget):
    return next((n - 1 for n in range(1, budget) if math.factorial(n) > budget), budget)


def with_equal_times_last(times):
    jobs = range(len(times))
    early = sorted((j for j in jobs if times[j][0] < times[j][1]), key=lambda j: times[j][0])
    late = sorted((j for j in jobs if times[j][0] > times[j][1]), key=lambda j: -times[j][1])
    return early + late + [j for j in jobs if times[j][0] == times[j][1]]


def losing_repeated_members(population, costs, count):
    cost_of = dict(zip(map(tuple, population), costs, strict=True))
    return sorted(cost_of, key=cost_of.get)[:count]


def finding_a_child_by_its_cost(selected, costs, offspring, offspring_costs):
    first_with_that_cost = [offspring[offspring_costs.index(cost)] for cost in offspring_costs]
    return find("5.2").solution(selected, costs, first_with_that_cost, offspring_costs)


def never_moving_the_first_job(times, order):
    cost = FlowShop(times).makespan
    order = list(order)
    for old, new in np.ndindex(len(order), len(order)):
        moved = order.copy()
        moved.insert(new, moved.pop(old))
        if old > 0 and cost(moved) < cost(order):
            return never_moving_the_first_job(times, moved)
    return order


def choosing_by_the_median(seen, fresh):
    chosen = np.median(seen, axis=0).argmin()
    return seen[:, chosen].mean(), fresh[:, chosen].mean()


BEST_MEMBER = "return selected[costs.index(min(costs))]"
BEST_CHILD = f"if generations: return offspring[np.argmin(offspring_costs)]\n    {BEST_MEMBER}"


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("1.3", stopping_short_of_the_budget),
        ("1.4", lambda t: t.sum(1).max() if len(t) < t.shape[1] else t.sum(0).max()),
        ("1.5", with_equal_times_last),
        ("2.1", losing_repeated_members),
        ("2.4", lambda P: [P.index(row) for row in P if sorted(row) != list(range(len(row)))]),
        ("4.1", lambda w, draw: np.argmax(np.cumsum(w / w.sum()).round(2) > draw)),
        ("4.3", on_changed_weights("4.3", np.ceil)),
        ("5.2", finding_a_child_by_its_cost),
        ("5.4", loop_with(BEST_MEMBER, BEST_CHILD)),
        ("6.3", on_changed_weights("6.3", np.ceil)),
        ("10.4", never_moving_the_first_job),
        ("11.6", choosing_by_the_median),
    ],
)
def test_an_answer_that_is_usually_right_fails(number, answer):
    outcome = verdict(number, answer)
    assert outcome.status == "not right yet"
    assert "raised" not in outcome.message


def test_one_matrix_for_all_generations_is_named():
    inside = "    for _ in range(generations):\n        M = parts.matrix(selected, 0.005)\n"
    before = "    M = parts.matrix(selected, 0.005)\n    for _ in range(generations):\n"
    assert "Learn a new M" in verdict("5.4", loop_with(inside, before)).message


@pytest.mark.parametrize("answer", ["0.15 +- 0.10, no", "0.15 ± 0.1"])
def test_an_error_may_follow_its_effect(answer):
    assert verdict("9.1", answer).solved
