"""Lesson 05, the whole algorithm: the replacement rule, and how sharp a model is."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from pgseda.exercises._attempt import Inputs
from pgseda.exercises._judges import function_exercise, value_exercise
from pgseda.exercises._values import kind


def survivors_by_hand() -> list[int]:
    """The costs start as 10, 13 and 16.

    [1, 2, 0] costs 12, less than 16, and is new: it enters. Now the costs are 10, 12 and 13.
    [0, 1, 2] costs 10, but is a member already: it stays out.
    [2, 0, 1] costs 14. The worst member now costs 13: it stays out.
    """
    return [10, 12, 13]


def my_replace(
    population: list[list[int]],
    costs: list[int],
    offspring: list[list[int]],
    offspring_costs: list[int],
) -> tuple[list[list[int]], list[int]]:
    """Look for the worst member afresh each time, since an entry may have changed it."""
    population, costs = [list(order) for order in population], list(costs)
    for child, cost in zip(offspring, offspring_costs, strict=True):
        worst = costs.index(max(costs))
        if cost < costs[worst] and list(child) not in population:
            population[worst], costs[worst] = list(child), cost
    return population, costs


def sharpness(M: np.ndarray) -> float:
    """Find the share of each row that its peak holds, and average over the rows."""
    return float(np.mean(np.max(M, axis=1) / np.sum(M, axis=1)))


def _generations(rng: np.random.Generator) -> Iterator[Inputs]:
    """Try each clause of the rule alone, then all at once. The worst member is never tied."""
    a, b, c, d, e = [0, 1, 2], [1, 0, 2], [2, 1, 0], [1, 2, 0], [2, 0, 1]
    for offspring, costs in [
        ([d], [12]),
        ([d], [19]),
        ([d], [16]),
        ([a], [10]),
        ([d], [13]),
        ([d, e], [12, 14]),
        ([d, e], [12, 11]),
        ([d, d], [11, 11]),
    ]:
        members = {"population": [a, c, b], "costs": [10, 16, 13]}
        yield members | {"offspring": offspring, "offspring_costs": costs}
    orders = np.array(list(permutations(range(4))))
    for size in (3, 5, 8):
        cost = 30 + rng.permutation(len(orders))
        old, new = rng.permutation(len(orders))[:size], rng.integers(len(orders), size=2 * size)
        members = {"population": orders[old].tolist(), "costs": cost[old].tolist()}
        yield members | {"offspring": orders[new].tolist(), "offspring_costs": cost[new].tolist()}


def _same_members(got: Any, expected: Any, *inputs: Any) -> bool:
    """The members may come in any sequence, so long as each keeps its cost."""
    try:
        return sorted(zip(*got, strict=True)) == sorted(zip(*expected, strict=True))
    except (TypeError, ValueError):
        return False


def _replace_wrongly(fault: str, population: Any, costs: Any, offspring: Any, new: Any) -> Any:
    """Apply the rule with one of its clauses broken."""
    before, first_worst = list(population), costs.index(max(costs))
    for child, cost in zip(offspring, new, strict=True):
        worst = first_worst if fault == "stale worst" else costs.index(max(costs))
        better = {"ties": cost <= costs[worst], "always": True}.get(fault, cost < costs[worst])
        duplicate = {
            "duplicates": False,
            "old duplicates": child in before,
            "equal costs": cost in costs,
        }.get(fault, child in population)
        if better and not duplicate:
            population[worst] = child
            if fault != "stale costs":
                costs[worst] = cost
    return population, costs


_FAULTS = {
    "ties": "An offspring that only equals the worst member entered. It must be strictly better.",
    "always": "An offspring entered without being better than the worst member.",
    "duplicates": "A duplicate entered. An offspring that is already a member stays out.",
    "old duplicates": "The same offspring entered twice. Once it is in, its twin is a duplicate.",
    "equal costs": "Equal costs do not make a duplicate. Compare the orders themselves.",
    "stale worst": "The worst member changes when an offspring enters. Find it again each time.",
    "stale costs": "The offspring entered, but its cost did not. Update costs too.",
}


def _diagnose_replacement(got: Any, expected: Any, *inputs: Any) -> str:
    if not (isinstance(got, list) and len(got) == 2 and kind(got[0]).startswith("a table")):
        return "Return two things: first the population, then its costs."
    if len(got[0]) != len(expected[0]):
        return "The population must keep its size: when an offspring enters, the worst leaves."
    return "These are not the members that the rule leaves, each with its own cost."


def _matrices(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"M": np.array([[3.0, 1.0, 0.0], [1.0, 1.0, 2.0], [0.0, 2.0, 2.0]])}
    for jobs, selected in [(3, 1), (4, 6), (5, 9), (8, 20)]:
        yield {"M": sum(np.eye(jobs)[rng.permutation(jobs)] for _ in range(selected)) + 0.4}


EXERCISES = (
    value_exercise(
        "Replacement by hand",
        survivors_by_hand,
        hints=(
            "Take the offspring one at a time, and ask two things of each. Is it strictly better "
            "than the worst member? Is it new?",
            "The first offspring enters and the member of cost 16 leaves. Who is the worst now?",
        ),
        example={"costs": [5, 9], "new offspring": [7, 8], "expected": [5, 7]},
        mistakes={
            "The second offspring is a member already, so it stays out.": [10, 10, 12],
            "When the third offspring comes, the worst cost is 13, and no longer 16.": [10, 12, 14],
            "The third offspring, at 14, is worse than every member by then.": [10, 13, 14],
            "Those are the right costs. Now list them lowest first.": [10, 13, 12],
        },
    ),
    function_exercise(
        "The replacement rule",
        my_replace,
        hints=(
            "Loop over zip(offspring, offspring_costs). Inside the loop, find the index of the "
            "worst member: costs.index(max(costs)).",
            "With lists of lists, child in population says whether it is a duplicate. (With NumPy "
            "arrays it does not: there it asks whether any one entry matches.)",
            "If the child passes both tests, overwrite population[worst] and costs[worst]. End "
            "with return population, costs.",
        ),
        cases=_generations,
        mistakes={text: partial(_replace_wrongly, fault) for fault, text in _FAULTS.items()},
        diagnose=_diagnose_replacement,
        agree=_same_members,
    ),
    function_exercise(
        "How sharp is M?",
        sharpness,
        hints=(
            "For one job, the share is the largest entry of its row divided by the row's sum.",
            "M.max(axis=1) and M.sum(axis=1) give those for all the rows. Divide, and average.",
        ),
        cases=_matrices,
        mistakes={
            "That is the share of each row. Return their mean.": (
                lambda M: M.max(axis=1) / M.sum(axis=1)
            ),
            "That is the sum of the shares. Divide it by the number of jobs.": (
                lambda M: sharpness(M) * len(M)
            ),
            "That is the mean peak. Divide each peak by its row's sum first.": (
                lambda M: M.max(axis=1).mean()
            ),
            "That is the sharpest row alone. Average over all the rows.": (
                lambda M: (M.max(axis=1) / M.sum(axis=1)).max()
            ),
            "You take the peaks of the columns. Jobs are rows: use axis=1.": (
                lambda M: sharpness(M.T)
            ),
        },
    ),
)
