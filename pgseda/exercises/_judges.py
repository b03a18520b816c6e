"""Exercises whose answer is a value, or a function that involves no chance."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from pgseda.exercises._attempt import (
    Inputs,
    NotStarted,
    Wrong,
    attempt,
    fresh,
    input_rows,
    printed_row,
    require_function,
)
from pgseda.exercises._exercise import Exercise
from pgseda.exercises._values import kind, plain, same, show


def value_exercise(
    title: str,
    solution: Callable[[], Any],
    *,
    hints: tuple[str, ...],
    example: Mapping[str, Any],
    mistakes: Mapping[str, Any],
    tolerance: float = 1e-9,
) -> Exercise:
    """Make an exercise that is answered with a number, a list or a word.

    Parameters
    ----------
    solution
        Computes the answer. Its docstring does the working.
    example
        A small case of the same kind and its ``"expected"`` answer. A failed check shows this,
        since showing the exercise's own answer would end the exercise.
    mistakes
        For each message, the wrong value that earns it.
    """

    def judge(answer: Any, rng: np.random.Generator) -> str:
        got, expected = plain(answer), plain(solution())
        if got is None or (isinstance(got, list) and ... in got):
            raise NotStarted
        if isinstance(got, str) and isinstance(expected, str):
            got, expected = got.strip().lower(), expected.lower()
        if same(got, expected, tolerance):
            return f"Yes: {show(got)}."
        named = (text for text, wrong in mistakes.items() if same(got, plain(wrong), tolerance))
        message = next(named, None) or _wrong_kind(got, expected) or "That is not the answer."
        lead = f"You gave {' '.join(show(got).split())}. {message} Here is another case, solved:"
        raise Wrong(lead, input_rows(example))

    return Exercise(title, solution, hints, judge, by_hand=True)


def function_exercise(
    title: str,
    solution: Callable[..., Any],
    *,
    hints: tuple[str, ...],
    cases: Callable[[np.random.Generator], Iterable[Inputs]],
    mistakes: Mapping[str, Callable[..., Any]],
    diagnose: Callable[..., str | None] | None = None,
    agree: Callable[..., bool] | None = None,
) -> Exercise:
    """Make an exercise that is answered with a function, to be compared with `solution`.

    Parameters
    ----------
    cases
        Yields the inputs to try, smallest first, because the first that fails is shown.
    mistakes
        For each message, a wrong function. It is named if the student's agrees with it throughout.
    diagnose
        ``diagnose(got, expected, *inputs)`` may name a mistake that `mistakes` does not.
    agree
        ``agree(got, expected, *inputs)`` replaces equality, where several answers are right.
        Both get plain values, and `got` may be of any shape.
    """

    def matches(got: Any, function: Callable[..., Any], inputs: Inputs) -> bool:
        expected = _result(function, inputs)
        return agree(got, expected, *inputs.values()) if agree else same(got, expected)

    def imitates(answer: Any, wrong: Callable[..., Any], trials: list[Inputs]) -> bool:
        for inputs in trials:
            try:
                if not matches(attempt(answer, inputs)[0], wrong, inputs):
                    return False
            except (Wrong, IndexError, ValueError):
                continue  # Wrong code often cannot run on every input.
        return True

    def judge(answer: Any, rng: np.random.Generator) -> str:
        trials = list(cases(rng))
        require_function(answer, trials[0])
        for inputs in trials:
            expected = _result(solution, inputs)
            try:
                got, printed = attempt(answer, inputs)
            except Wrong as failure:
                failure.rows["expected"] = show(expected)
                raise
            if matches(got, solution, inputs):
                continue
            named = (
                text
                for text, wrong in mistakes.items()
                if _runs(wrong, inputs) and imitates(answer, wrong, trials)
            )
            message = (
                next(named, None)
                or (diagnose(got, expected, *inputs.values()) if diagnose else None)
                or _wrong_kind(got, expected)
                or "Your function gives another answer on this input. Try it by hand."
            )
            outcome = {"expected": show(expected), "you gave": show(got)}
            raise Wrong(message, input_rows(inputs) | outcome | printed_row(printed))
        return f"Right on all {len(trials)} inputs."

    return Exercise(title, solution, hints, judge)


def _result(function: Callable[..., Any], inputs: Inputs) -> Any:
    return plain(function(*map(fresh, inputs.values())))


def _runs(function: Callable[..., Any], inputs: Inputs) -> bool:
    try:
        _result(function, inputs)
    except (IndexError, ValueError):
        return False
    return True


def _wrong_kind(got: Any, expected: Any) -> str | None:
    if kind(got) == kind(expected):
        return None
    return f"The answer should be {kind(expected)}, and yours is {kind(got)}."
