import statistics

import numpy as np
import pandas as pd
import pytest

from pgseda.exercises._exercise import grade


def rpd(costs, best):
    return [100 * (int(cost) / best - 1) for cost in costs]


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("7.1", np.mean(rpd([510, 520, 560], 500))),
        ("7.2", lambda costs, best: statistics.stdev(rpd(costs, best)) / len(costs) ** 0.5),
        ("7.2", lambda costs, best: pd.Series(costs).sem() * 100 / best),
        ("7.3", lambda arpd, old, new: (100 + arpd) * old / new - 100),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert grade(number, answer).solved


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("7.1", 530 / 500 - 1, "multiply by 100"),
        ("7.1", 530 - 500, "units of time"),
        ("7.1", sum(rpd([510, 520, 560], 500)), "the sum"),
        ("7.2", lambda costs, best: statistics.stdev(rpd(costs, best)), "of one run"),
        ("7.2", lambda costs, best: np.std(rpd(costs, best)) / len(costs) ** 0.5, "ddof=1"),
        ("7.2", lambda costs, best: pd.Series(costs).sem(), "units of time"),
        ("7.3", lambda arpd, old, new: arpd + (old / new - 1) * 100, "do not add"),
        ("7.3", lambda arpd, old, new: (100 + arpd) * new / old - 100, "wrong way round"),
        ("7.3", lambda arpd, old, new: 100 * (old * (1 + arpd) / new - 1), "Divide it by 100"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    verdict = grade(number, answer)
    assert not verdict.solved
    assert message in verdict.message
