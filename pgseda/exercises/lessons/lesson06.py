"""Lesson 06, five rivals: random keys, Kendall's distance and a walk along edges."""

from collections.abc import Iterator
from itertools import combinations, permutations

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_sampler import sampler_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.checking.frequencies import Distribution
from pgseda.exercises.lessons.orders import why_not_an_order


def order_from_keys() -> list[int]:
    """The keys of jobs 0 to 3 are 0.45, 0.95, 0.05 and 0.55. The lowest key goes first."""
    keys = np.array([0.25, 0.75, 0.25, 0.75]) + np.array([0.2, 0.2, -0.2, -0.2])
    return sorted(range(4), key=lambda job: keys[job])


def kendall(a: np.ndarray, b: np.ndarray) -> int:
    """Take each pair of jobs as it stands in a, and count it if b has it the other way round."""
    position_in_b = np.argsort(b)
    distance = 0
    for i in range(len(a)):
        for j in range(i + 1, len(a)):
            if position_in_b[a[i]] > position_in_b[a[j]]:
                distance += 1
    return distance


def walk(E: np.ndarray, first: int, rng: np.random.Generator) -> list[int]:
    """The latest job spins a wheel made of its row of E, with the jobs already used set to 0."""
    order = [first]
    while len(order) < len(E):
        weights = np.array(E[order[-1]], dtype=float)
        weights[order] = 0
        order.append(int(rng.choice(len(E), p=weights / weights.sum())))
    return order


def _pairs_of_orders(rng: np.random.Generator) -> Iterator[Inputs]:
    for a, b in [([0, 1, 2], [2, 1, 0]), ([1, 2, 0, 3], [2, 0, 3, 1]), ([1, 0], [1, 0])]:
        yield {"a": np.array(a), "b": np.array(b)}
    for n in [4, 5, 1, 6, 9]:
        yield {"a": rng.permutation(n), "b": rng.permutation(n)}


def _edge_models(rng: np.random.Generator) -> Iterator[Inputs]:
    """The jobs have very different favourites, so that a wrong row changes the frequencies."""
    E = np.array([[0, 9, 3, 1], [9, 0, 1, 6], [3, 1, 0, 8], [1, 6, 8, 0]], dtype=float)
    yield {"E": E, "first": 2}
    names = rng.permutation(4)
    yield {"E": E[np.ix_(names, names)], "first": int(rng.choice([0, 1, 3]))}
    yield {"E": np.array([[0, 0.1, 0.9], [0.1, 0, 0.5], [0.9, 0.5, 0]]), "first": 0}


def _exact(E: np.ndarray, first: int) -> Distribution:
    walks = [order for order in permutations(range(len(E))) if order[0] == first]
    return {order: _chance_of_walk(E, list(order)) for order in walks}


def _chance_of_walk(E: np.ndarray, order: list[int]) -> float:
    chance = 1.0
    for position in range(1, len(order)):
        weights = E[order[position - 1]]
        unused = order[position:]
        chance *= weights[order[position]] / weights[unused].sum()
    return chance


def _describe_walk(got: object, E: np.ndarray, first: int) -> str | None:
    if not isinstance(got, list) or len(got) != len(E):
        return None
    if any(got.count(job) > 1 for job in got):
        return "A job came twice. Once a job is in the order, it must leave every later wheel."
    return why_not_an_order(got, len(E)) or f"The walk must start from first, which is job {first}."


EXERCISES = (
    value_exercise(
        "An order from keys",
        order_from_keys,
        hints=(
            "Add each job's noise to its mean key. Job 0 gets 0.25 + 0.2 = 0.45.",
            "List the job numbers, starting with the job whose key is now the lowest.",
        ),
        example={"mean keys": [0.5, 0.0, 1.0], "noise": [0.3, 0.1, -0.4], "expected": [1, 2, 0]},
        mistakes={
            "That is each job's position. An order lists the job in each position.": [1, 3, 0, 2],
            "You left out the noise. Add it to the mean keys before you sort.": [0, 2, 1, 3],
            "Those are the keys. List the jobs that they belong to.": [0.05, 0.45, 0.55, 0.95],
            "Those are the noisy keys. Now sort the jobs by them.": [0.45, 0.95, 0.05, 0.55],
        },
    ),
    function_exercise(
        "Kendall's distance",
        kendall,
        hints=(
            "Loop over all pairs of positions i < j. In a, the job a[i] comes before a[j].",
            "Look up where those two jobs stand in b, with list(b).index(job) or np.argsort(b). "
            "Count the pair if a[j] comes first there.",
        ),
        cases=_pairs_of_orders,
        mistakes={
            "You count the positions that differ. Count the pairs of jobs that changed sides.": (
                lambda a, b: (a != b).sum()
            ),
            "You count each pair twice, once from each of its jobs.": (
                lambda a, b: 2 * kendall(a, b)
            ),
            "You compare the jobs' numbers. Compare their positions: where does each stand in b?": (
                lambda a, b: kendall(np.argsort(a), np.argsort(b))
            ),
            "You count the pairs on which the orders agree. Count those on which they differ.": (
                lambda a, b: len(list(combinations(a, 2))) - kendall(a, b)
            ),
            "You add up how far each job has moved. Count the pairs of jobs that changed sides.": (
                lambda a, b: np.abs(np.argsort(a) - np.argsort(b)).sum()
            ),
        },
    ),
    sampler_exercise(
        "A walk along the edges",
        walk,
        hints=(
            "Start with order = [first], and add one job at a time until it holds them all.",
            "The wheel is a copy of the latest job's row, E[order[-1]], with the weights of the "
            "jobs already in order set to 0.",
            "rng.choice(len(E), p=weights / weights.sum()) spins it.",
        ),
        cases=_edge_models,
        exact=_exact,
        mistakes={
            "You always use the first job's row. Use the row of the job that you added last.": (
                lambda E, first: _exact(np.tile(E[first], (len(E), 1)), first)
            ),
            "Every unused job is equally likely in your walk. Use the latest job's weights.": (
                lambda E, first: _exact(np.ones_like(E), first)
            ),
        },
        describe=_describe_walk,
        draws=600,
    ),
)
