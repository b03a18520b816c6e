"""Lesson 02, the matrix M: selecting, counting, and finding rows that are not orders."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.checking.exercise import Part
from pgseda.exercises.checking.values import kind, same
from pgseda.exercises.lessons.orders import random_orders


def my_select(population: np.ndarray, costs: np.ndarray, count: int) -> np.ndarray:
    """Rank the members from the lowest cost to the highest, and keep the first few."""
    ranking = np.argsort(costs, kind="stable")
    return np.asarray(population)[ranking[:count]]


def row_by_hand() -> list[int]:
    """Job 1 stands in positions 2, 0, 2, 3 and 2 of the five orders. Count each position."""
    positions = [2, 0, 2, 3, 2]
    return [positions.count(position) for position in range(4)]


def my_matrix(selected: np.ndarray, epsilon: float) -> np.ndarray:
    """Start every entry at epsilon. Each order then adds 1 to one entry of each job's row."""
    n = len(selected[0])
    M = np.full((n, n), float(epsilon))
    for order in selected:
        for position, job in enumerate(order):
            M[job, position] += 1
    return M


def odd_rows(population: np.ndarray) -> list[int]:
    """A row is an order exactly when sorting it gives 0, 1, ..., n - 1."""
    jobs = list(range(len(population[0])))
    return [index for index, row in enumerate(population) if sorted(row) != jobs]


def _populations(rng: np.random.Generator) -> Iterator[Inputs]:
    population = np.array([[0, 1, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]])
    yield {"population": population, "costs": np.array([14, 11, 17, 10]), "count": 2}
    yield {"population": population, "costs": np.array([12, 10, 12, 10]), "count": 3}
    yield {"population": population, "costs": np.array([11, 11, 11, 11]), "count": 2}
    for members, jobs, count, lowest in [
        (5, 4, 3, 20),
        (4, 3, 1, 0),
        (6, 4, 6, -19),
        (10, 5, 5, 99_990),
    ]:
        costs = lowest + rng.permutation(30)[:members]
        all_orders = list(permutations(range(jobs)))
        population = rng.permutation(all_orders)[:members]
        yield {"population": population, "costs": costs, "count": count}
    yield {"population": population, "costs": rng.integers(5, size=10) / 4, "count": 6}
    twins = np.array([[0, 1, 2], [2, 1, 0], [0, 1, 2]])
    yield {"population": twins, "costs": np.array([10, 12, 10]), "count": 2}


def _real_population(rng: np.random.Generator) -> Inputs:
    costs = rng.integers(1700, 2200, 200)
    return {"population": random_orders(rng, 200, 20), "costs": costs, "count": 100}


def _same_selection(
    got: object, expected: object, population: np.ndarray, costs: np.ndarray, count: int
) -> bool:
    """Members of equal cost may stand in for each other, but none may be taken twice."""
    if same(got, expected):
        return True
    got_costs = _costs_of_members(got, population, costs)
    return got_costs is not None and got_costs == _costs_of_members(expected, population, costs)


def _costs_of_members(
    rows: object, population: np.ndarray, costs: np.ndarray
) -> list[float] | None:
    """Return the cost of each row, or None unless the rows are different members."""
    members = population.tolist()
    if not isinstance(rows, list) or not all(row in members for row in rows):
        return None
    indices = [members.index(row) for row in rows]
    if len(set(indices)) < len(indices):
        return None
    return [costs[index] for index in indices]


def _describe_selection(got: object, expected: list[list[int]], *inputs: object) -> str | None:
    if not isinstance(got, list) or kind(got) != kind(expected):
        return None
    if all(got.count(row) == expected.count(row) for row in expected):
        return "These are the right orders. Now list them best first."
    return None


def _diagnose_selection(
    got: object, expected: list[list[int]], population: np.ndarray, costs: np.ndarray, count: int
) -> str | None:
    if not isinstance(got, list):
        return None
    are_indices = all(type(item) is int and 0 <= item < len(population) for item in got)
    if are_indices and _same_selection(
        population[got].tolist(), expected, population, costs, count
    ):
        return "Those are the indices of the best orders. Return the orders themselves."
    return None


def _selections(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"selected": np.array([[1, 2, 0], [1, 0, 2]]), "epsilon": 0.4}
    for count, jobs, epsilon in [(4, 3, 0.1), (1, 4, 0.5), (3, 4, 0.0), (5, 2, 2.0), (9, 6, 0.005)]:
        yield {"selected": random_orders(rng, count, jobs), "epsilon": epsilon}
    yield {"selected": np.tile([1, 0], (300, 1)), "epsilon": 0.005}


def _real_selection(rng: np.random.Generator) -> Inputs:
    return {"selected": random_orders(rng, 100, 20), "epsilon": 0.005}


def _diagnose_matrix(
    got: object, expected: list[list[float]], selected: np.ndarray, epsilon: float
) -> str | None:
    if isinstance(got, list) and len(got) != len(expected):
        return "M has one row per job and one column per position, for any number of orders."
    return None


def _epsilon_only_for_zeros(selected: np.ndarray, epsilon: float) -> np.ndarray:
    counts = my_matrix(selected, 0)
    return np.where(counts == 0, epsilon, counts)


def _one_shared_row(selected: np.ndarray, epsilon: float) -> np.ndarray:
    count, jobs = selected.shape
    return np.full((jobs, jobs), count + epsilon)


def _damaged(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"population": np.array([[0, 1, 2], [2, 2, 0], [1, 0, 2], [1, 1, 1]])}
    yield {"population": np.array([[2, 0, 1], [1, 2, 3]])}
    yield {"population": np.array([[0, 1, -1], [2, 0, 1], [-1, 0, 1]])}
    yield {"population": np.array([[1, 0, 3, 2], [0, 0, 3, 3], [-1, 1, 2, 4], [0, 1, 2, 9]])}
    yield {"population": np.array([[1, 2, 3], [0, 1, 3], [2, 1, 0]])}
    yield {"population": np.array([[0, 1, 1, 3], [3, 2, 1, 0], [3, -2, 1, 0]])}
    yield {"population": random_orders(rng, 3, 4)}
    for jobs in (4, 5, 7):
        population = random_orders(rng, 6, jobs)
        rows = rng.permutation(6)[:2]
        population[rows, 0] = population[rows, -1]
        yield {"population": population}
    yield {"population": np.array([[0, 1, 0, 2], [0, 1, 2, 3], [0, 1, 0, 2]])}


def _same_indices(got: object, expected: list[object], population: np.ndarray) -> bool:
    """The indices may come in any sequence, or as a set."""
    if not isinstance(got, list | set | frozenset) or len(got) != len(expected):
        return False
    return all(list(got).count(index) == expected.count(index) for index in expected)


def _rows_with_a_repeat(population: np.ndarray) -> list[int]:
    return [index for index, row in enumerate(population) if len(set(row)) < len(row)]


def _rows_with_a_repeat_or_a_large_job(population: np.ndarray) -> list[int]:
    too_large = [index for index, row in enumerate(population) if max(row) >= len(row)]
    return sorted({*_rows_with_a_repeat(population), *too_large})


def _rows_with_a_wrong_sum(population: np.ndarray) -> list[int]:
    right_sum = sum(range(population.shape[1]))
    return [index for index, row in enumerate(population) if sum(row) != right_sum]


EXERCISES = (
    function_exercise(
        "Selection",
        my_select,
        hints=(
            "costs[i] belongs to population[i]. You need the indices of the lowest costs.",
            "np.argsort(costs) lists the indices from the lowest cost to the highest. Keep the "
            "first count of them, and index the population with those.",
        ),
        cases=_populations,
        agree=_same_selection,
        describe=_describe_selection,
        diagnose=_diagnose_selection,
        part=Part("select", _real_population),
        mistakes={
            "When costs tie, you take the same order twice: index(cost) always finds the first.": (
                lambda population, costs, count: [
                    population[list(costs).index(cost)] for cost in sorted(costs)[:count]
                ]
            ),
            "You keep the highest costs. The best orders have the lowest.": (
                lambda population, costs, count: my_select(population, -costs, count)
            ),
            "Those are the best costs. Return the orders that have them.": (
                lambda population, costs, count: np.sort(costs)[:count]
            ),
            "You keep the first members, whatever their costs.": (
                lambda population, costs, count: population[:count]
            ),
        },
    ),
    value_exercise(
        "A row of counts by hand",
        row_by_hand,
        hints=(
            "Find the number 1 in each order, and note its position, counting from 0.",
            "In the first order, [3, 0, 1, 2], job 1 is in position 2. That adds one to the third "
            "of your four counts. The counts must add up to 5.",
        ),
        example={"selected": [[1, 2, 0], [1, 0, 2]], "job": 0, "expected": [0, 1, 1]},
        mistakes={
            "That counts the jobs in position 1. Count the positions of job 1.": [3, 0, 1, 1],
            "Those are job 1's five positions. Now count how often each occurs.": [2, 0, 2, 3, 2],
            "That is the row of job 0. Jobs count from 0, and job 1 is written 1.": [1, 3, 0, 1],
            "That is one of the orders. Count how often job 1 is in each position.": [1, 0, 2, 3],
        },
    ),
    function_exercise(
        "The matrix M",
        my_matrix,
        hints=(
            "M is n by n, where n is the length of one order. Start with epsilon in every entry.",
            "Loop over the orders. Within one, enumerate(order) gives each position and its job.",
            "For each such pair, add 1 to M[job][position].",
        ),
        cases=_selections,
        mistakes={
            "Your rows are positions. M has one row for each job: M[job][position].": (
                lambda selected, epsilon: my_matrix(selected, epsilon).T
            ),
            "ε is missing: add it to every entry. (An array of integers would round it away.)": (
                lambda selected, epsilon: np.floor(my_matrix(selected, epsilon))
            ),
            "ε is missing: add it to every entry.": lambda selected, _: my_matrix(selected, 0),
            "ε is missing, and your rows are positions. M has one row for each job.": (
                lambda selected, _: my_matrix(selected, 0).T
            ),
            "You put ε only where the count is 0. It is added to every entry.": (
                _epsilon_only_for_zeros
            ),
            "Your ε is always 0.4. Use the argument epsilon.": (
                lambda selected, epsilon: my_matrix(selected, 0.4)
            ),
            "Your rows are all one list, as in [[...] * n] * n. Make a new list for each row.": (
                _one_shared_row
            ),
        },
        diagnose=_diagnose_matrix,
        part=Part("matrix", _real_selection),
    ),
    function_exercise(
        "The odd rows",
        odd_rows,
        hints=(
            "An order of n jobs holds each of 0, 1, ..., n - 1 exactly once.",
            "Compare sorted(row) with list(range(n)), and collect the indices where they differ.",
        ),
        cases=_damaged,
        agree=_same_indices,
        mistakes={
            "You miss a negative job. The jobs are 0 to n - 1.": _rows_with_a_repeat_or_a_large_job,
            "You look only at the sum of a row, but a wrong row can have the right sum.": (
                _rows_with_a_wrong_sum
            ),
            "You count the rows from 1. Count them from 0.": (
                lambda population: [index + 1 for index in odd_rows(population)]
            ),
            "Those are the rows themselves. Return their indices.": (
                lambda population: population[odd_rows(population)]
            ),
            "Those are the rows that are orders. Return the others.": (
                lambda population: np.delete(np.arange(len(population)), odd_rows(population))
            ),
            "You catch a repeated job, but not a job that does not exist.": _rows_with_a_repeat,
        },
    ),
)
