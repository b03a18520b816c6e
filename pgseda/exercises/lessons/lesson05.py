"""Lesson 05, the whole algorithm: the replacement rule, how sharp M is, and the loop."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from types import SimpleNamespace

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.checking.exercise import Exercise, Part
from pgseda.exercises.checking.values import kind
from pgseda.exercises.lessons.orders import random_counts, random_orders
from pgseda.exercises.lessons.watched_loop import Orders, judge_loop, real_run, replay_loop, shops


def survivors_by_hand() -> list[int]:
    """The costs start as 10, 13 and 16.

    [1, 2, 0] costs 12, less than 16, and is new: it enters. Now the costs are 10, 12 and 13.
    [0, 1, 2] costs 10, but is a member already: it stays out.
    [2, 0, 1] costs 14. The worst member now costs 13: it stays out.
    """
    return [10, 12, 13]


def my_replace(
    selected: list[list[int]],
    costs: list[int],
    offspring: list[list[int]],
    offspring_costs: list[int],
) -> tuple[list[list[int]], list[int]]:
    """Find the worst member again for each offspring, since the previous one may have entered."""
    selected = [list(order) for order in selected]
    costs = list(costs)
    for child, cost in zip(offspring, offspring_costs, strict=True):
        worst = costs.index(max(costs))
        if cost < costs[worst] and list(child) not in selected:
            selected[worst] = list(child)
            costs[worst] = cost
    return selected, costs


def sharpness(M: np.ndarray) -> float:
    """Find the share of each row that its peak holds, and average over the rows."""
    return float(np.mean(np.max(M, axis=1) / np.sum(M, axis=1)))


def my_loop(
    times: np.ndarray, parts: "SimpleNamespace", generations: int, rng: np.random.Generator
) -> list[int]:
    """Select from a random population. Then repeat: learn, sample, evaluate and replace."""
    n = len(times)
    population = [rng.permutation(n) for _ in range(10 * n)]
    costs = [parts.makespan(times, order) for order in population]
    selected = parts.select(population, costs, 5 * n)
    costs = sorted(costs)[: 5 * n]
    for _ in range(generations):
        M = parts.matrix(selected, 0.005)
        sv = parts.sv(M)
        offspring = []
        for _ in range(10 * n):
            sv = parts.interchange(sv, n // 10, rng)
            offspring.append(parts.sample(M, sv, rng))
        offspring_costs = [parts.makespan(times, order) for order in offspring]
        selected, costs = parts.replace(selected, costs, offspring, offspring_costs)
    return selected[costs.index(min(costs))]


def _generations(rng: np.random.Generator) -> Iterator[Inputs]:
    """Try each clause of the rule alone, then with tied worst members, then all at once."""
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
        ([e, d], [16, 10]),
        ([e, d], [17, 11]),
        ([e, d, e], [9, 15, 9]),
        ([d, e], [14, 14]),
    ]:
        members = {"selected": [a, c, b], "costs": [10, 16, 13]}
        yield members | {"offspring": offspring, "offspring_costs": costs}
    for offspring, costs in [([d], [12]), ([d, e], [15, 16]), ([d, e], [12, 15])]:
        members = {"selected": [c, a, b], "costs": [16, 10, 16]}
        yield members | {"offspring": offspring, "offspring_costs": costs}
    orders = np.array(list(permutations(range(4))))
    for size, lowest in [(3, 30), (5, -30), (8, 99_990)]:
        cost = lowest + rng.permutation(len(orders))
        old = rng.permutation(len(orders))[:size]
        new = rng.integers(len(orders), size=2 * size)  # with duplicates
        members = {"selected": orders[old].tolist(), "costs": cost[old].tolist()}
        yield members | {"offspring": orders[new].tolist(), "offspring_costs": cost[new].tolist()}
    # A cost does not tell which order it belongs to.
    members = {"selected": [a, c, b], "costs": [10, 16, 13]}
    yield members | {"offspring": [d, e], "offspring_costs": [11, 11]}
    members = {"selected": [a, b, c], "costs": [10, 10, 16]}
    yield members | {"offspring": [b], "offspring_costs": [10]}


def _real_generation(rng: np.random.Generator) -> Inputs:
    orders = random_orders(rng, 300, 20).tolist()
    costs = rng.integers(1700, 2200, 300).tolist()
    members = {"selected": orders[:100], "costs": costs[:100]}
    return members | {"offspring": orders[100:], "offspring_costs": costs[100:]}


def _same_members(
    got: object, expected: object, selected: Orders, costs: list[int], *offspring: object
) -> bool:
    """The members may come in any sequence, and of two equally bad members either may leave."""
    old_members = list(zip(selected, costs, strict=True))
    try:
        return _fingerprint(got, old_members) == _fingerprint(expected, old_members)
    except (TypeError, ValueError):  # The result is not a pair of orders and costs.
        return False


def _fingerprint(result: object, old_members: list[tuple[list[int], int]]) -> object:
    """Reduce a result to its new members, the old ones' costs, and how many orders differ."""
    if not isinstance(result, list):
        return None
    orders, costs = result
    members: list[tuple[int, list[int]]] = []
    for order, cost in zip(orders, costs, strict=True):
        if (order, cost) in old_members:
            members.append((cost, []))
        else:
            members.append((cost, order))
    different_orders = {tuple(order) for order in orders}
    return sorted(members), len(different_orders)


def _replace_wrongly(
    fault: str, selected: Orders, costs: list[int], offspring: Orders, offspring_costs: list[int]
) -> tuple[Orders, list[int]]:
    """Apply the rule with one of its clauses broken."""
    first_members = list(selected)
    worst = costs.index(max(costs))
    for child, cost in zip(offspring, offspring_costs, strict=True):
        if fault != "stale worst":
            worst = costs.index(max(costs))

        if fault == "ties":
            is_better = cost <= costs[worst]
        else:
            is_better = fault == "always" or cost < costs[worst]

        if fault == "old duplicates":
            is_new = child not in first_members
        elif fault == "equal costs":
            is_new = cost not in costs
        else:
            is_new = fault == "duplicates" or child not in selected

        if is_better and is_new:
            selected[worst] = child
            if fault != "stale costs":
                costs[worst] = cost
    return selected, costs


_FAULTS = {
    "ties": "An offspring that only equals the worst member entered. It must be strictly better.",
    "always": "An offspring entered without being better than the worst member.",
    "duplicates": "A duplicate entered. An offspring that is already a member stays out.",
    "old duplicates": "The same offspring entered twice. Once it is in, its copy is a duplicate.",
    "equal costs": "Equal costs do not make a duplicate. Compare the orders themselves.",
    "stale worst": "The worst member changes when an offspring enters. Find it again each time.",
    "stale costs": "The offspring entered, but its cost did not. Update costs too.",
}


def _describe_replacement(got: object, expected: list[list[object]], *inputs: object) -> str:
    if not (isinstance(got, list) and len(got) == 2 and kind(got[0]).startswith("a table")):
        return "Return two things: first the selected orders, then their costs."
    if len(got[0]) != len(expected[0]):
        return "The number of members must stay the same: when an offspring enters, one leaves."
    return "These are not the members that the rule leaves, each with its own cost."


def _matrices(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"M": np.array([[3.0, 1.0, 0.0], [1.0, 1.0, 2.0], [0.0, 2.0, 2.0]])}
    yield {"M": np.array([[0, 4, 4], [6, 1, 1], [2, 3, 3]]) + 0.005}
    yield {"M": np.array([[0, 5, 5], [7, 2, 1], [3, 3, 4]]) + 0.4}
    for jobs, selected in [(3, 1), (4, 6), (5, 9), (8, 20)]:
        yield {"M": random_counts(rng, selected, jobs) + 0.4}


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
            "With lists of lists, child in selected says whether it is a duplicate. (With NumPy "
            "arrays it does not: there it asks whether any one entry matches.)",
            "If the child passes both tests, overwrite selected[worst] and costs[worst]. End "
            "with return selected, costs.",
        ),
        cases=_generations,
        mistakes={text: partial(_replace_wrongly, fault) for fault, text in _FAULTS.items()},
        describe=_describe_replacement,
        agree=_same_members,
        in_place=True,
        part=Part("replace", _real_generation),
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
    Exercise(
        "The generation loop",
        my_loop,
        hints=(
            "Start without the loop. Make 10 * n orders with rng.permutation(n), evaluate each "
            "with parts.makespan, and keep 5 * n with parts.select. They come best first, so "
            "their costs are sorted(costs)[: 5 * n].",
            "In each generation, learn M and SV once. Then an inner loop runs 10 * n times: "
            "sv = parts.interchange(sv, n // 10, rng), and then one parts.sample(M, sv, rng).",
            "Evaluate the offspring, and keep both results of the replacement: selected, costs = "
            "parts.replace(selected, costs, offspring, offspring_costs). At the end, return the "
            "member whose cost is min(costs).",
        ),
        judge=partial(judge_loop, replace=my_replace),
        cases=shops,
        part=Part("loop", real_run),
        replay=partial(replay_loop, replace=my_replace),
    ),
)
