import random

import numpy as np
import pytest

from pgseda import sequence_vector
from pgseda.exercises._exercise import grade
from pgseda.exercises.lesson03 import my_sv, sv_by_hand
from pgseda.model import interchange

M = np.array([[1, 2, 3, 2], [1, 1, 2, 4], [1, 3, 2, 2], [5, 2, 1, 0]]) + 0.4


def swapping(pick, times=lambda count: count):
    def interchanged(sv, count, rng):
        for _ in range(times(count)):
            i, j = pick(len(sv), rng)
            sv[i], sv[j] = sv[j], sv[i]
        return sv

    return interchanged


def any_two(n, rng):
    return random.randrange(n), random.randrange(n)


def overwriting(sv, count, rng):
    i, j = rng.integers(len(sv), size=2)
    sv[i] = sv[j]
    sv[j] = sv[i]
    return sv


def test_the_worked_solutions_agree_with_the_library():
    assert sv_by_hand() == my_sv(M) == list(sequence_vector(M))


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("3.1", np.array([3, 1, 0, 2])),
        ("3.2", sequence_vector),
        ("3.2", lambda M: np.argsort(-M.max(axis=1), kind="stable")),
        ("3.3", swapping(any_two)),
        ("3.3", interchange),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert grade(number, answer).solved


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("3.1", np.argsort(M.max(axis=1), kind="stable")[::-1], "lower job goes first"),
        ("3.1", np.argsort(M.max(axis=1), kind="stable"), "smallest first"),
        ("3.1", M.argmax(axis=1), "positions of the largest"),
        ("3.2", lambda M: np.argsort(M.max(axis=1), kind="stable")[::-1], "Only the ties"),
        ("3.2", lambda M: np.argsort(M.max(axis=1), kind="stable"), "smallest peak"),
        ("3.2", lambda M: np.argsort(-M.max(axis=0), kind="stable"), "columns"),
        ("3.2", lambda M: [job + 1 for job in my_sv(M)], "from 1"),
        ("3.3", swapping(lambda n, rng: rng.permutation(n)[:2]), "always differ"),
        ("3.3", swapping(any_two, times=lambda count: 1), "one interchange"),
        ("3.3", swapping(lambda n, rng: rng.integers(n - 1, size=2)), "never moves"),
        ("3.3", lambda sv, count, rng: rng.permutation(sv), "more than 1 interchange"),
        ("3.3", overwriting, "more than once"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    verdict = grade(number, answer)
    assert not verdict.solved
    assert message in verdict.message
