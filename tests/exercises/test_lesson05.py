import operator

import numpy as np
import pytest

from pgseda.exercises._exercise import grade
from pgseda.exercises.lesson05 import my_replace, survivors_by_hand

BY_HAND = (
    [[0, 1, 2], [1, 0, 2], [2, 1, 0]],
    [10, 13, 16],
    [[1, 2, 0], [0, 1, 2], [2, 0, 1]],
    [12, 10, 14],
)


def by_pooling(population, costs, offspring, offspring_costs):
    pool = dict(zip(map(tuple, population + offspring), costs + offspring_costs, strict=True))
    best = sorted(pool, key=pool.get)[: len(population)]
    return best, [pool[order] for order in best]


def on_arrays(better=operator.lt, duplicate=lambda P, costs, x, cost: (x == P).all(axis=1).any()):
    def replace(population, costs, offspring, offspring_costs):
        for child, cost in zip(offspring, offspring_costs, strict=True):
            worst = costs.argmax()
            if better(cost, costs[worst]) and not duplicate(population, costs, child, cost):
                population[worst], costs[worst] = child, cost
        return population, costs

    return replace


def finding_the_worst_once(population, costs, offspring, offspring_costs):
    worst = np.argmax(costs)
    for child, cost in zip(offspring, offspring_costs, strict=True):
        if cost < costs[worst] and child not in population:
            population[worst], costs[worst] = child, cost
    return population, costs


def test_the_costs_by_hand_follow_the_rule():
    assert survivors_by_hand() == sorted(my_replace(*BY_HAND)[1])


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("5.1", by_pooling(*BY_HAND)[1]),
        ("5.2", by_pooling),
        ("5.2", on_arrays()),
        ("5.3", lambda M: sum(max(row) / sum(row) for row in M) / len(M)),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert grade(number, answer).solved


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("5.1", sorted(BY_HAND[1] + BY_HAND[3])[:3], "a member already"),
        ("5.1", [10, 12, 14], "no longer 16"),
        ("5.2", on_arrays(better=operator.le), "strictly better"),
        ("5.2", on_arrays(duplicate=lambda P, costs, x, cost: False), "A duplicate entered"),
        ("5.2", on_arrays(duplicate=lambda P, costs, x, cost: cost in costs), "Equal costs"),
        ("5.2", finding_the_worst_once, "Find it again"),
        ("5.2", lambda *inputs: my_replace(*inputs)[0], "two things"),
        ("5.2", lambda P, costs, new, new_costs: (P + new, costs + new_costs), "keep its size"),
        ("5.3", lambda M: [max(row) / sum(row) for row in M], "their mean"),
        ("5.3", lambda M: M.max() / M[0].sum(), "sharpest row"),
        ("5.3", lambda M: np.mean(M.max(axis=0) / M.sum(axis=0)), "columns"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    verdict = grade(number, answer)
    assert not verdict.solved
    assert message in verdict.message
