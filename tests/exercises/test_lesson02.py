import numpy as np
import pytest

from pgseda import position_matrix
from pgseda.exercises._exercise import grade
from pgseda.exercises.lesson02 import my_matrix, row_by_hand

FIVE = np.array([[3, 0, 1, 2], [1, 0, 2, 3], [0, 3, 1, 2], [3, 0, 2, 1], [3, 2, 1, 0]])


def counts(selected):
    jobs = range(len(selected[0]))
    return np.array([[list(selected[:, p]).count(job) for p in jobs] for job in jobs])


def with_shared_rows(selected, epsilon):
    M = [[epsilon] * len(selected[0])] * len(selected[0])
    for order in selected:
        for position, job in enumerate(order):
            M[job][position] += 1
    return M


def test_the_worked_solutions_agree_with_the_library():
    assert row_by_hand() == position_matrix(FIVE)[1].tolist()
    assert np.allclose(my_matrix(FIVE, 0.4), position_matrix(FIVE, 0.4))


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("2.1", lambda P, costs, count: sorted(P, key=lambda x: costs[P.index(x)])[:count]),
        ("2.2", (1, 0, 3, 1)),
        ("2.3", lambda selected, epsilon: counts(selected) + epsilon),
        ("2.4", lambda P: np.flatnonzero((np.sort(P) != np.arange(P.shape[1])).any(axis=1))),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert grade(number, answer).solved


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("2.1", lambda P, costs, count: P[costs.argsort()[::-1][:count]], "highest costs"),
        ("2.1", lambda P, costs, count: costs.argsort()[:count], "indices"),
        ("2.1", lambda P, costs, count: P[costs <= sorted(costs)[count - 1]], "best first"),
        ("2.2", counts(FIVE)[:, 1], "jobs in position 1"),
        ("2.2", counts(FIVE)[0], "row of job 0"),
        ("2.2", np.argsort(FIVE)[:, 1], "Now count"),
        ("2.3", lambda selected, epsilon: counts(selected).T + epsilon, "rows are positions"),
        ("2.3", lambda selected, epsilon: counts(selected), "ε is missing"),
        ("2.3", lambda selected, epsilon: counts(selected).T, "missing, and your rows"),
        ("2.3", lambda selected, epsilon: (counts(selected) + epsilon).astype(int), "integers"),
        ("2.3", lambda selected, epsilon: counts(selected) + 0.4, "always 0.4"),
        ("2.3", with_shared_rows, "all one list"),
        ("2.4", lambda P: [i for i, x in enumerate(P) if len(set(x)) != len(x)], "not exist"),
        ("2.4", lambda P: [x for x in P if set(x) != set(range(len(x)))], "their indices"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    verdict = grade(number, answer)
    assert not verdict.solved
    assert message in verdict.message
