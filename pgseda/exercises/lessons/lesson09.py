"""Lesson 09, what makes it work: the error of a difference, an effect, and counting wins."""

import re
from collections.abc import Iterator

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.by_value import value_exercise
from pgseda.exercises.checking.calling import Wrong
from pgseda.exercises.checking.values import same


def error_of_difference() -> float:
    """Independent errors add as squares: the root of 0.06² + 0.08²."""
    return float(np.sqrt(0.06**2 + 0.08**2))


def my_effect(variant: np.ndarray, baseline: np.ndarray) -> tuple[float, float]:
    """Each row of each table has a squared error of its own, and all of them add up."""
    variant, baseline = np.array(variant), np.array(baseline)
    squares = 0.0
    for row in [*variant, *baseline]:
        squares += np.var(row, ddof=1) / len(row)
    effect = variant.mean() - baseline.mean()
    return effect, np.sqrt(squares) / len(variant)


def wins(table: np.ndarray) -> list[int]:
    """A row counts only if its lowest value appears in it just once."""
    counts = [0] * len(table[0])
    for row in table:
        row = list(row)
        if row.count(min(row)) == 1:
            counts[row.index(min(row))] += 1
    return counts


def _error_and_opinion(answer: object) -> tuple[object, str]:
    """Split an answer such as (0.1, "no") or "0.1, so no". The opinion may be empty."""
    if isinstance(answer, str):
        after_the_effect = re.split(r"±|\+/?-", answer)[-1]  # 0.15 ± 0.10
        number = re.search(r"\d*\.\d+", after_the_effect)
        if number:
            return float(number[0]), answer
    items = list(answer.values()) if isinstance(answer, dict) else answer
    match items:
        case [bool() | str() as opinion, error] | [error, bool() | str() as opinion]:
            return error, str(opinion)
    return answer, ""


def _without_verdict(answer: object) -> object:
    """Accept the error alone, or together with a yes or no on believing in the effect."""
    value, opinion = _error_and_opinion(answer)
    says_yes = re.search(r"\b(yes|true)\b", opinion.lower())
    says_no = re.search(r"\b(no|not|cannot|false)\b|n['’]?t\b", opinion.lower())
    if same(value, error_of_difference()) and says_yes and not says_no:
        raise Wrong(
            "The standard error is right, but look at the verdict again. Is the effect more than "
            "two standard errors away from 0?"
        )
    return value


def _studies(rng: np.random.Generator) -> Iterator[Inputs]:
    variant = np.array([[1.0, 4.0], [6.0, 10.0]])
    baseline = np.array([[1.0, 2.0], [5.0, 6.0]])
    yield {"variant": variant, "baseline": baseline}
    yield {"variant": baseline - 3, "baseline": variant - 2}  # a gain, and runs below the record
    for instances, runs in [(1, 3), (2, 3), (3, 4), (5, 3)]:
        hardness = rng.integers(5, size=(instances, 1))
        variant, baseline = hardness + rng.integers(30, size=(2, instances, runs)) / 10
        yield {"variant": variant, "baseline": baseline}


def _pooled(variant: np.ndarray, baseline: np.ndarray) -> tuple[float, float]:
    return my_effect(variant.reshape(1, -1), baseline.reshape(1, -1))


def _diagnose_effect(got: object, expected: list[float], *tables: np.ndarray) -> str | None:
    if not isinstance(got, list) or len(got) != 2:
        return "Return two numbers: the effect, and then its standard error."
    if same(got[0], expected[0]):
        return "The effect is right, but its standard error is not."
    return None


def _scaled(variant: np.ndarray, baseline: np.ndarray, effect: float, error: float) -> np.ndarray:
    """The right effect and error, each multiplied by a factor."""
    return np.multiply(my_effect(variant, baseline), [effect, error])


def _without_ddof(variant: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    runs = variant.shape[1]
    return _scaled(variant, baseline, effect=1, error=(1 - 1 / runs) ** 0.5)


def _tables(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"table": np.array([[1.0, 2.0, 3.0], [0.5, 0.5, 4.0], [2.0, 1.5, 2.0], [0.0, 3.0, 1.0]])}
    for shape in [(1, 2), (3, 2), (5, 3), (6, 4), (9, 6)]:
        yield {"table": rng.integers(8, size=shape) / 2}
    yield {
        "table": np.array([[-0.5, 0.0, 0.25], [0.1, -1.0, -1.0], [2.0, 2.0, 2.0], [1, 0.2, -0.3]])
    }
    yield {"table": np.array([[150.0, 120.0], [1.004, 1.001]])}


EXERCISES = (
    value_exercise(
        "The error of a difference",
        error_of_difference,
        hints=(
            "Square the two standard errors, and add the squares.",
            "Then take the square root. The means themselves play no part.",
        ),
        read=_without_verdict,
        example={"standard errors": [0.05, 0.12], "expected": 0.13},
        mistakes={
            "You add the errors. They partly cancel, so add their squares and take the root.": 0.14,
            "You subtract the errors. A difference is less certain than either term.": 0.02,
            "That is the sum of the squares. Now take its root.": 0.01,
            "You average the errors. A difference is less certain than either term.": 0.07,
            "That is the difference itself. The question is its standard error.": 0.15,
        },
    ),
    function_exercise(
        "An effect and its error",
        my_effect,
        hints=(
            "The effect is the mean of variant minus the mean of baseline.",
            "A row's squared standard error is np.var(row, ddof=1) / len(row).",
            "Add those for all rows of both tables, take the root, and divide by the number of "
            "instances.",
        ),
        cases=_studies,
        mistakes={
            "You pool all the runs, so differences between instances count as luck. Take each "
            "row's standard error by itself.": _pooled,
            "The sign is wrong: the effect is the variant's mean minus the baseline's.": (
                lambda variant, baseline: my_effect(baseline, variant)
            ),
            "That is the error of the sum over the instances. Divide it by their number.": (
                lambda variant, baseline: _scaled(variant, baseline, effect=1, error=len(variant))
            ),
            "You average the squares. Add them, take the root, and only then divide by the "
            "number of instances.": (
                lambda variant, baseline: _scaled(variant, baseline, 1, len(variant) ** 0.5)
            ),
            "Give np.std or np.var the argument ddof=1, as in lesson 07.": _without_ddof,
        },
        diagnose=_diagnose_effect,
    ),
    function_exercise(
        "Counting wins",
        wins,
        hints=(
            "Start with a 0 for each column. For each row, find its lowest value.",
            "If that value appears in the row exactly once, add 1 to its column's count.",
        ),
        cases=_tables,
        mistakes={
            "You give a tie to the first of the tied columns, as argmin does. Nobody wins a tie.": (
                lambda table: np.bincount(table.argmin(axis=1), minlength=table.shape[1])
            ),
            "You count a tie as a win for all who share it. Here nobody wins a tie.": (
                lambda table: (table == table.min(axis=1, keepdims=True)).sum(axis=0)
            ),
            "You look for the highest value. The lowest ARPD wins.": lambda table: wins(-table),
        },
    ),
)
