"""Lesson 01, the flow shop: makespans, the reach of brute force, a bound, and Johnson's rule."""

import math
from collections.abc import Iterator

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.checking.exercise import Part
from pgseda.exercises.lessons.orders import is_order, why_not_an_order


def makespan_by_hand() -> int:
    """Follow the jobs in the order 2, 0, 1. Each waits for itself and for the machine.

             saw          drill                paint
    job 2    1            1 + 4 = 5            5 + 2 = 7
    job 0    1 + 3 = 4    max(4, 5) + 2 = 7    max(7, 7) + 5 = 12
    job 1    4 + 4 = 8    max(8, 7) + 3 = 11   max(11, 12) + 2 = 14
    """
    return max(11, 12) + 2


def my_makespan(times: np.ndarray, order: np.ndarray) -> float:
    """Keep one clock for each machine: the time at which it is next free."""
    free = [0] * len(times[0])
    for job in order:
        ready = 0  # When this job left the previous machine.
        for machine, time in enumerate(times[job]):
            ready = max(ready, free[machine]) + time
            free[machine] = ready
    return free[-1]


def most_jobs(budget: int) -> int:
    """Keep adding a job while the number of orders still fits the budget."""
    jobs, orders = 1, 1
    while orders * (jobs + 1) <= budget:
        jobs += 1
        orders *= jobs
    return jobs


def my_bound(times: np.ndarray) -> float:
    """No schedule ends before its longest job does, or before its busiest machine does."""
    longest_job = np.sum(times, axis=1).max()
    busiest_machine = np.sum(times, axis=0).max()
    return float(max(longest_job, busiest_machine))


def my_johnson(times: np.ndarray) -> list[int]:
    """Give the second machine work as early as possible, and leave it little for the end."""
    jobs = range(len(times))
    early = [job for job in jobs if times[job][0] < times[job][1]]
    late = [job for job in jobs if job not in early]
    early.sort(key=lambda job: times[job][0])
    late.sort(key=lambda job: times[job][1], reverse=True)
    return early + late


def _shops_and_orders(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"times": np.array([[4, 1], [2, 6], [5, 3]]), "order": np.array([1, 2, 0])}
    for jobs, machines in [(3, 2), (3, 3), (4, 3), (2, 4), (1, 3), (4, 1), (6, 4), (9, 5)]:
        yield {"times": rng.integers(1, 10, (jobs, machines)), "order": rng.permutation(jobs)}
    yield {"times": np.array([[0, 3, 0], [2, 0, 2], [2, 2, 0]]), "order": np.array([2, 0, 1])}
    yield {"times": rng.integers(1, 40_000, (5, 2)), "order": rng.permutation(5)}
    for shape in [(4, 3), (3, 2)]:
        yield {"times": rng.integers(1, 10, shape) + 0.25, "order": rng.permutation(shape[0])}


def _real_shop(rng: np.random.Generator) -> Inputs:
    return {"times": rng.integers(1, 100, (20, 10)), "order": rng.permutation(20)}


def _diagnose_makespan(
    got: object, expected: float, times: np.ndarray, order: np.ndarray
) -> str | None:
    if isinstance(got, list):
        return "The makespan is one number: when the last job leaves the last machine."
    if times.dtype.kind == "f":
        return "You are wrong only where times have decimals. Does your table hold only integers?"
    return None


def _budgets(rng: np.random.Generator) -> Iterator[Inputs]:
    large = rng.integers(100, 10**15, 4).tolist()
    for budget in [10, 24, 23, 1, 2, 720, 719, *large, 10**20, 3]:
        yield {"budget": budget}


def _shops(rng: np.random.Generator) -> Iterator[Inputs]:
    for shape in [(3, 2), (2, 4), (3, 3), (1, 3), (4, 1), (7, 3), (3, 8)]:
        yield {"times": rng.integers(1, 10, shape)}
    yield {"times": np.array([[4, 4], [4, 4]])}
    yield {"times": np.array([[0.0, 2.5], [1.25, 0.0], [0.5, 0.25]])}
    # Neither the longest job nor the busiest machine holds the largest time.
    times = np.array([[7, 0, 0], [0, 1, 0], [0, 0, 1], [2, 4, 4]])
    yield {"times": times}
    yield {"times": times.T.copy()}


def _two_machine_shops(rng: np.random.Generator) -> Iterator[Inputs]:
    # Many orders are optimal in a random shop. In each of the first three, only one is.
    yield {"times": np.array([[5, 6], [6, 5], [7, 1], [8, 9]])}
    yield {"times": np.array([[5, 6], [7, 9], [4, 3], [1, 5], [8, 1]])}
    yield {"times": np.array([[7, 1], [12, 11], [13, 6], [1, 11], [10, 11], [15, 16]]) / 4}
    yield {"times": np.array([[3, 5]])}
    yield {"times": np.array([[4, 4], [4, 4], [4, 4]])}
    yield {"times": np.array([[3, 0], [2, 1], [9, 4]])}  # no early job
    for jobs in (3, 5, 7, 8, 12, 30):
        # No two times are equal, so a mistake gives the same order however it breaks ties.
        yield {"times": rng.permutation(2 * jobs).reshape(jobs, 2)}
    # Job 0 has two equal times. It may not go last in one shop, nor first in the other. Whether
    # it counts as early or late changes the makespan of none of the mistakes below.
    yield {"times": np.array([[3, 3], [11, 2], [8, 4]])}
    yield {"times": np.array([[5, 5], [6, 11], [2, 7]])}


def _is_as_short(got: object, expected: list[int], times: np.ndarray) -> bool:
    """Any order with the same makespan is as good."""
    if not is_order(got, len(times)):
        return False
    return my_makespan(times, np.array(got, int)) == my_makespan(times, np.array(expected))


def _describe_order(got: object, expected: list[int], times: np.ndarray) -> str | None:
    if not is_order(got, len(times)):
        return why_not_an_order(got, len(times)) or "Return an order: a list with each job once."
    yours = my_makespan(times, np.array(got, int))
    best = my_makespan(times, np.array(expected))
    return f"Your order has the makespan {yours:g}, but {best:g} is possible."


def _in_two_groups(times: np.ndarray, early_keys: np.ndarray, late_keys: np.ndarray) -> np.ndarray:
    """Johnson's two groups, each sorted by its keys, smallest first."""
    is_late = times[:, 0] >= times[:, 1]
    return np.lexsort((np.where(is_late, late_keys, early_keys), is_late))


EXERCISES = (
    value_exercise(
        "A makespan by hand",
        makespan_by_hand,
        hints=(
            "Draw a table with a row for each job, in the order 2, 0, 1, and a column for each "
            "machine. Write in it when each operation ends.",
            "Job 2 never waits: it leaves the machines at 1, 5 and 7. Job 0 leaves the saw at 4, "
            "but the drill is busy until 5.",
        ),
        example={"times": [[4, 1], [2, 6]], "order": [1, 0], "expected": 9},
        mistakes={
            "That is the sum of all the times, but the machines work side by side.": 26,
            "That is the makespan of the order 0, 1, 2. Here job 2 goes first.": 16,
            "That is the order 1, 2, 0. The list names the jobs, first to last: 2, 0, 1.": 18,
            "That is when the last job leaves the drill. It must still be painted.": 11,
            "Job 1 cannot be painted as soon as it is drilled: job 0 is still there.": 13,
        },
    ),
    function_exercise(
        "The makespan",
        my_makespan,
        hints=(
            "Take the jobs in the given order, and each job through the machines in turn. "
            "times[job][machine] is how long one operation takes.",
            "An operation starts at the later of two moments: when its job left the previous "
            "machine, and when its machine finished the previous job.",
            "Keep a list called free, with the time at which each machine is next free. For each "
            "job, start with ready = 0, and on each machine set both ready and free[machine] to "
            "max(ready, free[machine]) + times[job][machine].",
        ),
        cases=_shops_and_orders,
        mistakes={
            # Two different mistakes give this result on every input, so the message names both.
            "Your result is always the total of the times, as if the machines never worked side "
            "by side. Either the code sums them, or it reads index k - 1 when k is 0: in Python, "
            "index -1 is the last machine, so each job waits until the one before has left.": (
                lambda times, order: times.sum()
            ),
            "You take the jobs as 0, 1, 2, ... The job in position i is order[i].": (
                lambda times, order: my_makespan(times, np.sort(order))
            ),
            "You read order[job] as a position. In fact, order[position] gives a job.": (
                lambda times, order: my_makespan(times, np.argsort(order))
            ),
            "Your jobs never wait for a machine, but it must finish the previous job first.": (
                lambda times, order: times[order[:-1], 0].sum() + times[order[-1]].sum()
            ),
            "Your machines never wait for a job, but it must leave the previous machine first.": (
                lambda times, order: times[order[0], :-1].sum() + times[:, -1].sum()
            ),
        },
        diagnose=_diagnose_makespan,
        part=Part("makespan", _real_shop, calls=200),
    ),
    function_exercise(
        "The reach of brute force",
        most_jobs,
        hints=(
            "n jobs have n! orders, and math.factorial(n) computes it.",
            "Start from n = 1, and add 1 while (n + 1)! is at most the budget.",
        ),
        cases=_budgets,
        mistakes={
            "That is the first size that does not fit. Give the last that does.": (
                lambda budget: most_jobs(budget) + 1
            ),
            "A budget of exactly n! is enough for n jobs: compare with <=, not <.": (
                lambda budget: most_jobs(budget - 1)
            ),
            "That is the number of orders. Give the number of jobs.": (
                lambda budget: math.factorial(most_jobs(budget))
            ),
        },
    ),
    function_exercise(
        "A lower bound",
        my_bound,
        hints=(
            "A row of times belongs to a job, and a column to a machine.",
            "times.sum(axis=1) gives each job's total and times.sum(axis=0) each machine's. "
            "The makespan is at least every one of them.",
        ),
        cases=_shops,
        mistakes={
            "That is the busiest machine. In this shop, one job takes even longer.": (
                lambda times: times.sum(axis=0).max()
            ),
            "That is the longest job. In this shop, one machine has even more work.": (
                lambda times: times.sum(axis=1).max()
            ),
            "Both limits hold at once, so take the larger of the two.": (
                lambda times: min(times.sum(axis=0).max(), times.sum(axis=1).max())
            ),
        },
    ),
    function_exercise(
        "Johnson's rule",
        my_johnson,
        hints=(
            "Make two lists of job numbers. A job is early if times[job][0] < times[job][1], and "
            "late otherwise.",
            "sorted(early, key=lambda job: times[job][0]) sorts jobs by their first time. With "
            "reverse=True, the largest comes first.",
            "Sort the late jobs by their second time, largest first. Return early + late.",
        ),
        cases=_two_machine_shops,
        agree=_is_as_short,
        describe=_describe_order,
        mistakes={
            "Your late jobs are the wrong way round. The shortest second time goes last.": (
                lambda times: _in_two_groups(times, times[:, 0], times[:, 1])
            ),
            "Your early jobs are the wrong way round. The shortest first time goes first.": (
                lambda times: _in_two_groups(times, -times[:, 0], -times[:, 1])
            ),
            "You sort the late jobs by their first time. Sort them by their second.": (
                lambda times: _in_two_groups(times, times[:, 0], -times[:, 0])
            ),
            "You sort all the jobs by their first time. Split them into two groups first.": (
                lambda times: np.argsort(times[:, 0], kind="stable")
            ),
            "Your order is backwards. Start with the jobs that are quick on the first machine.": (
                lambda times: my_johnson(times)[::-1]
            ),
        },
    ),
)
