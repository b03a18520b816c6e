"""Lesson 10, your own problem: other costs, Taillard's shortcut and local search."""

from collections.abc import Iterator

import numpy as np

import pgseda
from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.lessons.orders import is_order


def flow_time_by_hand() -> int:
    """Add up when each job leaves the last machine.

             saw          drill
    job 1    1            1 + 2 = 3
    job 2    1 + 4 = 5    max(5, 3) + 3 = 8
    job 0    5 + 2 = 7    max(7, 8) + 5 = 13
    """
    return 3 + 8 + 13


def my_tardiness(times: np.ndarray, due: np.ndarray, order: np.ndarray) -> float:
    """The ends are listed by position, so put the due dates in the same order."""
    ends = pgseda.FlowShop(times).completion_times(order)[:, -1]
    return float(np.maximum(ends - np.array(due)[order], 0).sum())


def my_price(head: np.ndarray, times: np.ndarray, tail: np.ndarray) -> float:
    """Schedule the job behind the head. The tail may follow on any machine: the longest counts."""
    end = makespan = 0
    for free, time, rest in zip(head, times, tail, strict=True):
        end = max(end, free) + time
        makespan = max(makespan, end + rest)
    return makespan


def my_descent(times: np.ndarray, order: np.ndarray) -> list[int]:
    """Give each job its best slot if that is a gain, until a whole pass gains nothing."""
    shop = pgseda.FlowShop(times)
    best = [int(job) for job in order]
    improved = True
    while improved:
        improved = False
        for job in range(len(best)):
            rest = [other for other in best if other != job]
            for slot in range(len(best)):
                trial = [*rest[:slot], job, *rest[slot:]]
                if shop.makespan(trial) < shop.makespan(best):
                    best = trial
                    improved = True
    return best


def _lateness(times: np.ndarray, due: np.ndarray, order: np.ndarray) -> np.ndarray:
    ends = pgseda.FlowShop(times).completion_times(order)[:, -1]
    return ends - due[order]


def _deadlines(rng: np.random.Generator) -> Iterator[Inputs]:
    times = np.array([[4, 1], [2, 6], [5, 3]])
    order = np.array([1, 2, 0])
    yield {"times": times, "due": np.array([8, 12, 9]), "order": order}
    yield {"times": times, "due": np.array([14, 8, 11]), "order": order}  # each exactly on time
    yield {"times": times / 4, "due": np.array([0, 0.5, 9]), "order": order}
    for jobs, machines in [(1, 2), (3, 3), (4, 1), (4, 3), (6, 2), (9, 4)]:
        yield {
            "times": rng.integers(1, 10, (jobs, machines)),
            "due": rng.integers(1, 6 * (jobs + machines), jobs),
            "order": rng.permutation(jobs),
        }


def _slots(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"head": np.array([2, 8]), "times": np.array([3, 1]), "tail": np.array([9, 2])}
    yield {"head": np.array([4, 5, 7]), "times": np.array([3, 2, 1]), "tail": np.array([8, 7, 6])}
    for machines in [1, 2, 3, 3, 4, 4, 5, 8]:
        head, times, tail = rng.integers(1, 10, (3, machines))
        yield {"head": head.cumsum(), "times": times, "tail": tail.cumsum()[::-1].copy()}


def _starts(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"times": np.array([[5, 1], [3, 4], [1, 6]]), "order": np.array([0, 1, 2])}
    yield {"times": np.full((3, 2), 4), "order": np.array([2, 0, 1])}  # every order ties
    sizes = [(1, 2), (4, 3), (5, 3)] + 4 * [(8, 5)] + 5 * [(11, 6)]
    for jobs, machines in sizes:
        yield {"times": rng.integers(1, 50, (jobs, machines)), "order": rng.permutation(jobs)}
    # Only a move of the first job helps.
    yield {"times": np.array([[7, 9, 1], [6, 1, 9], [8, 9, 4]]), "order": np.array([0, 1, 2])}


def _descent_fault(
    got: object, expected: object, times: np.ndarray, order: np.ndarray
) -> str | None:
    """Any order will do that no move improves, and that is no worse than the start."""
    if not is_order(got, len(order)):
        return "Return the order itself, with each job once. Take a job out before inserting it."
    shop = pgseda.FlowShop(times)
    cost = shop.makespan(got)
    if cost > shop.makespan(order):
        return "Your order is worse than the one given. Move a job only if the makespan falls."
    for job in got:
        rest = [other for other in got if other != job]
        for slot in range(len(got)):
            lower = shop.makespan([*rest[:slot], job, *rest[slot:]])
            if lower < cost:
                return (
                    f"Moving job {job} to position {slot} still lowers your makespan, from {cost} "
                    f"to {lower}. Try all {len(got)} slots, and go on until no job can gain."
                )
    return None


EXERCISES = (
    value_exercise(
        "A flow time by hand",
        flow_time_by_hand,
        hints=(
            "Work out when each job leaves the drill, taking the jobs in the order 1, 2, 0.",
            "Job 1 leaves the drill at 3, and job 2 at 8. Add the three ends up.",
        ),
        example={"times": [[4, 1], [2, 6]], "order": [1, 0], "expected": 17},
        mistakes={
            "That is the makespan. The flow time adds up the ends of all three jobs.": 13,
            "That is the sum of the processing times, but waiting counts too.": 17,
            "That is the flow time of the order 0, 1, 2. Here job 1 goes first.": 28,
            "Add only the ends on the last machine: a job is done when it leaves the drill.": 37,
        },
    ),
    function_exercise(
        "Late deliveries",
        my_tardiness,
        hints=(
            "pgseda.FlowShop(times).completion_times(order)[:, -1] says when the job in each "
            "position is done.",
            "The job in position i is order[i], so it is due at due[order[i]]. It adds "
            "max(0, end - its due date).",
        ),
        cases=_deadlines,
        mistakes={
            "An early job counts as 0: it does not make up for a late one.": (
                lambda times, due, order: _lateness(times, due, order).sum()
            ),
            "due is listed by job, and the ends by position. Position i is due at due[order[i]].": (
                lambda times, due, order: my_tardiness(times, due[np.argsort(order)], order)
            ),
            "That is the number of late jobs. Add up how late they are.": (
                lambda times, due, order: (_lateness(times, due, order) > 0).sum()
            ),
            "You count early jobs as if they were late. They count as 0.": (
                lambda times, due, order: abs(_lateness(times, due, order)).sum()
            ),
        },
    ),
    function_exercise(
        "The price of a slot",
        my_price,
        hints=(
            "Go through the machines once. The job starts on each when it has left the previous "
            "one and the head is done there.",
            "With end = max(end, head[k]) + times[k], the schedule cannot finish before "
            "end + tail[k]. That holds for every machine k.",
        ),
        cases=_slots,
        mistakes={
            "You look at the last machine only. The longest path may join the tail on any.": (
                lambda head, times, tail: my_price(head, times, 0 * tail) + tail[-1]
            ),
            "Your job starts on a machine before it has left the previous one.": (
                lambda head, times, tail: (head + times + tail).max()
            ),
            "That is when the job itself ends. The tail must still follow.": (
                lambda head, times, tail: my_price(head, times, 0 * tail)
            ),
        },
    ),
    function_exercise(
        "Local search",
        my_descent,
        hints=(
            "To move a job, take it out of the list, and try it in every slot of what is left.",
            "Keep a move only if the makespan falls strictly, or the loop may never end.",
            "A move can help a job that you have already tried. Repeat until a whole "
            "pass over the jobs changes nothing.",
        ),
        cases=_starts,
        describe=_descent_fault,
        agree=lambda *outcome: _descent_fault(*outcome) is None,
    ),
)
