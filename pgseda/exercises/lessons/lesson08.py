"""Lesson 08, which is best: the chance of a ranking, and of a top-two place."""

from collections.abc import Iterator

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_value import value_exercise


def ranking_by_hand() -> float:
    """B wins among all three with chance 0.3. Then A meets only C, and wins with 0.5 / 0.7."""
    return 0.3 * 0.5 / (0.5 + 0.2)


def ranking_probability(weights: np.ndarray, ranking: np.ndarray) -> float:
    """For each place, divide its algorithm's weight by the total of those not yet placed."""
    probability = 1.0
    for place, algorithm in enumerate(ranking):
        probability *= weights[algorithm] / sum(weights[other] for other in ranking[place:])
    return probability


def top_two(weights: np.ndarray, i: int) -> float:
    """Either i comes first, or some other j does and i then wins among the rest."""
    others = [j for j in range(len(weights)) if j != i]
    second = sum(weights[j] * weights[i] / (1 - weights[j]) for j in others)
    return float(weights[i] + second)


def _weights(count: int, rng: np.random.Generator) -> np.ndarray:
    """Weights in whole hundredths, none of them 0, that add up to 1."""
    shares = rng.dirichlet(np.full(count, 3))
    hundredths = 1 + rng.multinomial(100 - count, shares)
    return hundredths / 100


def _rankings(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"weights": np.array([0.6, 0.3, 0.1]), "ranking": np.array([1, 2, 0])}
    yield {"weights": np.array([0.4, 0.2, 0.4]), "ranking": np.array([2, 0, 1])}
    for count in [2, 3, 4, 4, 6]:
        yield {"weights": _weights(count, rng), "ranking": rng.permutation(count)}


def _contenders(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"weights": np.array([0.5, 0.3, 0.2]), "i": 1}
    yield {"weights": np.array([0.4, 0.2, 0.4]), "i": 2}
    for count in [2, 3, 4, 6, 6]:
        yield {"weights": _weights(count, rng), "i": int(rng.integers(count))}


EXERCISES = (
    value_exercise(
        "A ranking by hand",
        ranking_by_hand,
        hints=(
            "There are two spins. The first is among A, B and C, and must stop on B.",
            "The second is among A and C only, whose weights add up to 0.7. Multiply the chances.",
        ),
        example={"weights of A, B, C": [0.6, 0.3, 0.1], "ranking": "A, B, C", "expected": 0.45},
        mistakes={
            "You multiply the original weights. Once B is placed, it leaves the wheel.": 0.03,
            "B must leave the wheel before the second spin, so A's share grows.": 0.15,
            "That is the chance that B comes first. A must then beat C as well.": 0.3,
            "Give three decimals. And is your second factor A's share of what is left?": 0.21,
            "That is a percentage. Give a probability between 0 and 1.": 21.43,
        },
        tolerance=0.002,
    ),
    function_exercise(
        "The chance of a ranking",
        ranking_probability,
        hints=(
            "Go down the ranking. At each place, the wheel holds that place's algorithm and all "
            "that come after it.",
            "The factor for place t is weights[ranking[t]] over the sum of the weights of "
            "ranking[t:]. Multiply the factors.",
        ),
        cases=_rankings,
        mistakes={
            "You multiply the original weights. Divide each by the weight that is still on "
            "the wheel.": lambda weights, ranking: weights.prod(),
            "You read ranking[i] as the place of algorithm i. It is the algorithm in place i.": (
                lambda weights, ranking: ranking_probability(weights, np.argsort(ranking))
            ),
            "You start from the last place. ranking[0] is the best, and is drawn first.": (
                lambda weights, ranking: ranking_probability(weights, ranking[::-1])
            ),
            "You take the algorithms as 0, 1, 2, ... Take them in the order of ranking.": (
                lambda weights, ranking: ranking_probability(weights, np.sort(ranking))
            ),
        },
    ),
    function_exercise(
        "In the top two",
        top_two,
        hints=(
            "There are two ways to be in the top two, and they exclude each other: first, or "
            "second. Add their chances.",
            "For i to be second, some other j is first, with chance weights[j]. Then i wins a "
            "wheel whose weights add up to 1 - weights[j]. Add that up over every j but i.",
        ),
        cases=_contenders,
        mistakes={
            "That is the chance of being exactly second. Add the chance of being first.": (
                lambda weights, i: top_two(weights, i) - weights[i]
            ),
            "The winner must leave the wheel before the second spin: divide by 1 - weights[j].": (
                lambda weights, i: weights[i] * (2 - weights[i])
            ),
            "You let i be both first and second. Leave j = i out of the sum.": (
                lambda weights, i: top_two(weights, i) + weights[i] ** 2 / (1 - weights[i])
            ),
            "Two places do not simply double the chance: that could exceed 1. Go through the "
            "cases of who comes first. If j does, j's weight leaves the wheel, and not "
            "i's.": lambda weights, i: 2 * weights[i],
        },
    ),
)
