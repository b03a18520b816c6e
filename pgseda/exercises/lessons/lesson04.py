"""Lesson 04, position-guided sampling: the roulette wheel, Algorithm 4 and its probabilities."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_sampler import sampler_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.checking.exercise import Part
from pgseda.exercises.checking.frequencies import Distribution
from pgseda.exercises.lessons.orders import why_not_an_order


def spin(weights: np.ndarray, draw: float) -> int:
    """Lay the slices end to end, and find the first that ends beyond the draw."""
    ends = np.cumsum(weights)
    return int(np.argmax(ends > draw * ends[-1]))


def chance_by_hand() -> float:
    """Job 3's row is 0.4 0.4 1.4 1.4 3.4 1.4. Position 1 is taken, so its 0.4 leaves the wheel."""
    return 3.4 / (0.4 + 1.4 + 1.4 + 3.4 + 1.4)


def my_sample(M: np.ndarray, sv: np.ndarray, rng: np.random.Generator) -> list[int]:
    """Take the jobs in SV order. Each spins a wheel made of its row's free positions."""
    offspring = [-1] * len(sv)
    free = np.ones(len(sv))  # 1 for a free position and 0 for a taken one.
    for job in sv:
        ends = np.cumsum(M[job] * free)
        position = np.argmax(ends > rng.random() * ends[-1])
        offspring[position] = job
        free[position] = 0
    return offspring


def my_probability(M: np.ndarray, sv: np.ndarray, order: np.ndarray) -> float:
    """Replay the sampling, and multiply the chances that each wheel stops where it has to."""
    free = list(range(len(sv)))
    probability = 1.0
    for job in sv:
        position = list(order).index(job)
        probability *= M[job][position] / sum(M[job][p] for p in free)
        free.remove(position)
    return probability


def _wheels(rng: np.random.Generator) -> Iterator[Inputs]:
    for weights, draw in [([1, 3, 4], 0.3), ([1, 3, 4], 0.9), ([2, 0, 2], 0.5), ([0, 1, 1], 0.0)]:
        yield {"weights": np.array(weights, dtype=float), "draw": draw}
    for shares, draw in [([1, 1, 1, 1], 0.25), ([3, 1, 0], 0.999), ([1 / 8, 0, 1 / 8], 0.75)]:
        yield {"weights": np.array(shares, dtype=float), "draw": draw}
    for size in [1, 4, 4, 5, 6, 9]:
        random_weights = rng.integers(0, 5, size) + 0.5
        # The draw's last digit keeps it off the ends of slices, where rounding would decide.
        draw = float(rng.integers(99)) / 100 + 0.00137
        yield {"weights": random_weights, "draw": draw}
    yield {"weights": np.array([0.005, 100]), "draw": 0.00001}  # the slice of a bare ε


def _models(rng: np.random.Generator) -> Iterator[Inputs]:
    """Jobs compete for positions, so that every mistake below changes the frequencies a lot."""
    yield {"M": np.array([[6, 3, 1], [8, 1, 1], [7, 1, 2]], dtype=float), "sv": np.array([1, 2, 0])}
    M = np.array([[9, 4, 1, 1], [1, 9, 5, 1], [12, 1, 1, 1], [1, 9, 1, 3]], dtype=float)
    yield {"M": M[:, rng.permutation(4)], "sv": np.array([3, 0, 1, 2])}
    fractions = np.array([[0.9, 0.1, 0.4], [1.4, 0.05, 0.15], [0.2, 0.3, 0.5]])
    yield {"M": fractions, "sv": np.array([1, 0, 2])}


def _real_model(rng: np.random.Generator) -> Inputs:
    """Late in a run M is sharp, and two jobs often want the same position."""
    favourite = rng.permutation(20) // 2 * 2  # each even position, for two jobs
    M = 100 * np.eye(20)[favourite] + 0.005
    return {"M": M, "sv": rng.permutation(20), "rng": rng}


def _exact(M: np.ndarray, sv: np.ndarray) -> Distribution:
    orders = permutations(range(len(M)))
    return {order: my_probability(M, sv, np.array(order)) for order in orders}


def _inverted(distribution: Distribution) -> Distribution:
    """Each outcome lists the position of each job, and not the job in each position."""
    return {tuple(np.argsort(order).tolist()): chance for order, chance in distribution.items()}


def _as_drawn(M: np.ndarray, sv: np.ndarray) -> Distribution:
    """Each outcome lists the positions in the sequence in which they were drawn."""
    distribution = {}
    for order, chance in _exact(M, sv).items():
        positions = tuple(order.index(job) for job in sv)
        distribution[positions] = chance
    return distribution


def _diagnose_offspring(got: object, M: np.ndarray, sv: np.ndarray) -> str | None:
    if not isinstance(got, list) or len(got) != len(M):
        return None
    # A second job in one position leaves another position with whatever stood for "empty".
    if None in got or -1 in got or any(got.count(job) > 1 for job in got):
        return (
            "This is not an order: a job is missing. Can two jobs get the same position? Once a "
            "position is taken, it must leave the wheel of every later job."
        )
    return None


def _offspring(rng: np.random.Generator) -> Iterator[Inputs]:
    M = np.array([[6, 3, 1], [8, 1, 1], [7, 1, 2]], dtype=float)
    yield {"M": M, "sv": np.array([1, 2, 0]), "order": np.array([1, 2, 0])}
    for n in [3, 4, 4, 1, 5, 6]:
        M = rng.integers(0, 5, (n, n)) + 0.4
        yield {"M": M, "sv": rng.permutation(n), "order": rng.permutation(n)}


EXERCISES = (
    function_exercise(
        "A roulette wheel",
        spin,
        hints=(
            "Divide the weights by their sum, and lay the shares end to end from 0 to 1. "
            "np.cumsum gives the point at which each slice ends.",
            "Return the index of the first slice whose end is greater than the draw.",
        ),
        cases=_wheels,
        mistakes={
            "You always take the largest weight. The draw must decide.": (
                lambda weights, draw: weights.argmax()
            ),
            "The weights need not add up to 1. Divide them by their sum first.": (
                lambda weights, draw: np.argmax(weights.cumsum() > draw)
            ),
            "A draw on a boundary belongs to the slice that starts there, and never to one of "
            'weight 0. Use draw < end, not draw <= end, or give np.searchsorted side="right".': (
                lambda weights, draw: np.argmax(weights.cumsum() >= draw * weights.sum())
            ),
            "That is the weight of the slice. Return its index.": (
                lambda weights, draw: weights[spin(weights, draw)]
            ),
        },
    ),
    value_exercise(
        "A chance by hand",
        chance_by_hand,
        hints=(
            "Only job 3's row matters, and only its entries in the five free positions.",
            "Divide the entry in position 4 by the sum of those five entries.",
        ),
        example={"row": [1.0, 5.0, 3.0], "taken": [1], "position": 2, "expected": 0.75},
        mistakes={
            "You divided by the whole row, but position 1 has left the wheel.": 3.4 / 8.4,
            "You used the bare counts. The weights include ε, which is 0.4 here.": 3 / 7,
            "The free positions are not equally likely: each has its weight in M.": 1 / 5,
            "That is the weight. Divide it by the weight of all the free positions.": 3.4,
            "That is a percentage. Give a probability between 0 and 1.": 42.5,
            "That is close, but give three decimals.": 0.42,
            "That is close, but give three decimals. Do your weights include ε?": 0.43,
        },
        tolerance=0.0006,
    ),
    sampler_exercise(
        "The sampler",
        my_sample,
        hints=(
            "Keep the offspring, with a slot for each position, and a record of which positions "
            "are still free. Loop over the jobs in sv.",
            "A job's wheel is a copy of its row of M, with the taken positions set to 0. Your "
            "spin(weights, rng.random()) picks a position, and so does "
            "rng.choice(n, p=weights / weights.sum()).",
            "After each spin, set offspring[position] = job and mark the position as taken.",
        ),
        cases=_models,
        exact=_exact,
        mistakes={
            "You return each job's position. An order lists each position's job: "
            "offspring[position] = job.": lambda M, sv: _inverted(_exact(M, sv)),
            "You list the positions as they were drawn. Put each job in the position that it "
            "drew: offspring[position] = job.": _as_drawn,
            "You place the jobs as 0, 1, 2, ... Take them in the order of sv.": (
                lambda M, sv: _exact(M, np.sort(sv))
            ),
            "Every free position is equally likely in your sampler. Weight them by M[job].": (
                lambda M, sv: _exact(np.ones_like(M), sv)
            ),
            "You spin over a column of M. A job's weights are its row, M[job].": (
                lambda M, sv: _exact(M.T, sv)
            ),
            "You use the row of the job's place in sv. Use the job's own row, M[job].": (
                lambda M, sv: _exact(M[np.argsort(sv)], sv)
            ),
            "You choose a job for each position. Here each job, in turn, chooses a position.": (
                lambda M, sv: _inverted(_exact(M.T, np.sort(sv)))
            ),
        },
        describe=lambda got, M, sv: why_not_an_order(got, len(M)),
        diagnose=_diagnose_offspring,
        part=Part("sample", _real_model, calls=200),
    ),
    function_exercise(
        "The chance of an offspring",
        my_probability,
        hints=(
            "Go through the jobs in sv as the sampler does, but look up each job's position in "
            "order, where the sampler would draw it.",
            "Each job gives a factor: M[job][position], over the sum of its row on the positions "
            "still free. Multiply the factors.",
        ),
        cases=_offspring,
        mistakes={
            "You divide by the whole row. Divide by its sum over the free positions only.": (
                lambda M, sv, order: np.prod(M[order, np.arange(len(M))] / M[order].sum(axis=1))
            ),
            "You take order[job] as the job's position. Look up where the job stands in order.": (
                lambda M, sv, order: my_probability(M, sv, np.argsort(order))
            ),
            "You take the jobs as 0, 1, 2, ... Take them in the order of sv.": (
                lambda M, sv, order: my_probability(M, np.sort(sv), order)
            ),
            "You take the offspring's jobs from left to right. Take them in the order of sv.": (
                lambda M, sv, order: my_probability(M, order, order)
            ),
        },
    ),
)
