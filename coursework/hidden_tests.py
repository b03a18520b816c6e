"""The reference answers and the hidden tests. Students do not get this file."""

import os
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import Any

import numpy as np
from blocking_shop import EDITION, numbers_for

from pgseda.exercises import add_exercise, function_exercise, sampler_exercise, verdict


def require(number: str, answer: Any) -> None:
    """Fail Otter's test unless the answer passes. `verdict` also stops an endless function."""
    outcome = verdict(number, ... if answer is None else answer)  # None: its cell did not run
    if not outcome.solved:
        raise AssertionError(f"{outcome.status}\n{outcome.text}")


def require_personal(name: str, notebook: dict[str, Any]) -> None:
    """Fail unless the notebook's variable `name` holds this student's own answer."""
    # The marking command says whose notebook this is, which a copied notebook cannot choose.
    student_id = os.environ.get("COURSEWORK_STUDENT_ID") or notebook["student_id"]
    expected = personal_answers(student_id)[name]
    given = notebook.get(name, ...)
    if not is_the_number(given, expected):
        raise AssertionError(f"For the id {student_id}, {name} is {expected:g}, not {given!r:.40}.")


def is_the_number(given: object, expected: float) -> bool:
    """Say whether an answer is this number, be it in quotes, in an array or before a comma."""
    try:
        return np.asarray(given, dtype=float).ravel().tolist() == [expected]
    except (TypeError, ValueError, OverflowError):
        return False


@cache
def personal_answers(student_id: str, edition: str = EDITION) -> dict[str, float]:
    """Return the answers to questions 1 and 3 for one student."""
    numbers = numbers_for(student_id, edition)
    leaves = departures(numbers.by_hand, range(6))
    seven = numbers.seven_jobs.tolist()
    costs = [
        (buffered_makespan(seven, order), blocking_makespan(seven, order))
        for order in permutations(range(7))
    ]
    return {
        "hand_makespan": leaves[-1][-1],
        "hand_blocked": sum(row[-1] - row[0] for row in leaves) - numbers.by_hand.sum(),
        "best_blocking": min(blocking for _, blocking in costs),
        "best_if_ignored": min(costs)[1],
    }


def departures(times: Any, order: Sequence[int]) -> list[list[float]]:
    """Return, for each position, when its job enters the shop and when it leaves each machine."""
    machines = len(times[0])
    table = [[0.0] * (machines + 1)]
    for job in order:
        before = [*table[-1], 0.0]  # nothing blocks the last machine
        row = [before[1]]
        for machine in range(machines):
            row.append(max(row[-1] + times[job][machine], before[machine + 2]))
        table.append(row)
    return table[1:]


def blocking_makespan(times: Any, order: Sequence[int]) -> float:
    """Return when the last job leaves a shop without buffers."""
    return departures(times, order)[-1][-1]


def buffered_makespan(times: Any, order: Sequence[int]) -> float:
    """Return the usual makespan. For 5,040 orders this is quicker than loading the kernels."""
    free = [0.0] * len(times[0])
    for job in order:
        ready = 0.0
        for machine, time in enumerate(times[job]):
            ready = free[machine] = max(ready, free[machine]) + time
    return free[-1]


def weighted_matrix(selected: np.ndarray, ratio: float, epsilon: float) -> np.ndarray:
    """Return M with each order counted `ratio` times as much as the one before it."""
    weights = ratio ** np.arange(len(selected), dtype=float)
    stands = selected[:, None, :] == np.arange(selected.shape[1])[:, None]
    return np.tensordot(weights / weights.mean(), stands, axes=1) + epsilon


def certain_first_distribution(M: np.ndarray) -> dict[tuple[int, ...], float]:
    """Return the exact probability of each order under question 5's sampler."""
    distribution = {}
    for order in permutations(range(len(M))):
        free, probability = list(range(len(M))), 1.0
        while free:
            waiting = sorted(order[position] for position in free)
            shares = M[waiting] / M[np.ix_(waiting, free)].sum(axis=1, keepdims=True)
            turn = shares[:, free].max(axis=1).argmax()
            position = order.index(waiting[turn])
            probability *= shares[turn, position]
            free.remove(position)
        distribution[order] = probability
    return distribution


def _shops(rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    for jobs, machines in [(3, 3), (4, 2), (5, 3), (4, 6), (8, 4), (20, 5)]:
        yield {"times": rng.integers(1, 20, (jobs, machines)), "order": rng.permutation(jobs)}


def _unusual_shops(rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    for jobs, machines in [(1, 1), (1, 4), (5, 1), (6, 3), (7, 4)]:
        yield {"times": rng.integers(0, 12, (jobs, machines)) / 4, "order": rng.permutation(jobs)}


def _selections(rng: np.random.Generator, sizes: list[tuple[int, int, float]]) -> Iterator[Any]:
    for count, jobs, ratio in sizes:
        selected = np.array([rng.permutation(jobs) for _ in range(count)])
        yield {"selected": selected, "ratio": ratio, "epsilon": rng.integers(1, 9) / 10}


_USUAL = [(3, 4, 0.5), (6, 3, 0.8), (5, 5, 0.3), (60, 12, 0.9)]
_UNUSUAL = [(4, 3, 1.0), (4, 3, 0.0), (1, 4, 0.5), (3, 1, 0.5)]
# A queue that is fixed at the start gives other frequencies on this matrix.
_CHANGING = [[3, 1, 12, 20], [1, 6, 1, 1], [12, 20, 1, 1], [6, 12, 1, 20]]
# So does a queue by the largest weight instead of the largest share, or the other rule for ties.
_UNEVEN = [[40, 30, 20, 10], [8, 1, 1, 1], [30, 50, 10, 45], [1, 2, 1, 1]]
_TIED = [[6, 1, 1], [6, 1, 1], [1, 2, 1]]

for _number, _cases in {"hidden.21": _shops, "hidden.22": _unusual_shops}.items():
    add_exercise(_number, function_exercise("Question 2", blocking_makespan, cases=_cases))
for _number, _sizes in {"hidden.41": _USUAL, "hidden.42": _UNUSUAL}.items():
    _trials = list(_selections(np.random.default_rng(0), _sizes))
    add_exercise(_number, function_exercise("Question 4", weighted_matrix, cases=_trials))
for _number, _matrices in {"hidden.51": [_CHANGING], "hidden.52": [_UNEVEN, _TIED]}.items():
    _trials = [{"M": np.array(M, dtype=float)} for M in _matrices]
    _exact = certain_first_distribution
    add_exercise(_number, sampler_exercise("Question 5", _exact, cases=_trials, exact=_exact))
