"""Exercises that are answered with a value."""

import ast
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pgseda._checks import real_number
from pgseda.exercises.checking.calling import NotStarted, Wrong
from pgseda.exercises.checking.evidence import input_rows, show, show_on_one_line
from pgseda.exercises.checking.exercise import Exercise
from pgseda.exercises.checking.values import plain, same, wrong_kind

Read = Callable[[Any], object]
"""Picks the value out of an answer. Its argument is whatever the student wrote."""

_NUMBER_IN_TEXT = re.compile(
    r"(?P<number>-?\d*\.?\d+) *"
    r"(?:/ *(?P<divisor>[1-9]\d*))? *"
    r"(?P<percent>%|per ?cent)? *"
    r"(?:hours|units)?"
)


def value_exercise(
    title: str,
    solution: Callable[[], object],
    *,
    hints: Sequence[str] = (),
    example: Mapping[str, object] | None = None,
    mistakes: Mapping[str, object] | None = None,
    tolerance: float | None = None,
    percent: bool = False,
    read: Read | None = None,
) -> Exercise:
    """Make an exercise that is answered with a number, a list or a word.

    Parameters
    ----------
    title, hints
        A few words, and the hints in the order in which they are given.
    solution
        A function without arguments that computes the answer. Its docstring shows the working.
    example
        A small case of the same kind, with its ``"expected"`` answer. A failed check shows this,
        because showing the exercise's own answer would end the exercise.
    mistakes
        For each message, the wrong value that gets it.
    tolerance
        How far a number may be from the right one. By default, only a rounding error is allowed.
    percent
        Whether the answer is in per cent, so that ``"6%"`` means 6 and not 0.06.
    read
        ``read(answer)`` picks the value out of an answer that may hold more.
    """
    if tolerance is not None:
        tolerance = real_number(tolerance, "tolerance")
    mistakes = mistakes or {}
    judge = _ValueJudge(solution, example, mistakes, tolerance, percent, read)
    return Exercise(title, solution, hints, judge, by_hand=True, mistakes=mistakes)


@dataclass(frozen=True)
class _ValueJudge:
    """Compares an answer with the right value. `value_exercise` describes the attributes."""

    solution: Callable[[], object]
    example: Mapping[str, object] | None
    mistakes: Mapping[str, object]
    tolerance: float | None
    percent: bool
    read: Read | None

    def __call__(self, answer: object, rng: np.random.Generator) -> str:
        got = plain(answer)
        has_gaps = isinstance(got, list) and any(item is ... for item in got)
        if got is None or has_gaps:
            raise NotStarted
        if self.read:
            got = plain(self.read(got))
        expected = plain(self.solution())
        if isinstance(got, str) and not isinstance(expected, str):
            got = _value_in_text(got, self.percent)
        if self._same(got, expected):
            return f"Yes: {show(got)}."

        message = f"You gave {show_on_one_line(got)}. {self._why_wrong(got, expected)}"
        if self.example:
            raise Wrong(f"{message} Here is a solved example:", input_rows(self.example))
        raise Wrong(message)

    def _why_wrong(self, got: object, expected: object) -> str:
        for message, wrong_value in self.mistakes.items():
            if self._same(got, plain(wrong_value)):
                return message
        is_pair = isinstance(got, list) and [type(item) for item in got] == [int, int]
        if is_pair and isinstance(expected, float):  # 0,25 is the pair (0, 25)
            return "The answer is one number. Write decimals with a point, as in 0.25, not a comma."
        return wrong_kind(got, expected) or "That is not the answer."

    def _same(self, got: object, expected: object) -> bool:
        if isinstance(got, str) and isinstance(expected, str):
            return got.strip().casefold() == expected.strip().casefold()
        return same(got, expected, self.tolerance)


def _value_in_text(text: str, percent: bool) -> object:
    """Read "6%", "3/14", "14 hours" or "[1, 0, 3]". Any other text stays as it is."""
    match = _NUMBER_IN_TEXT.fullmatch(text.strip())
    if match:
        number = float(match["number"]) / float(match["divisor"] or 1)
        if match["percent"] and not percent:
            return number / 100
        return number
    try:
        return plain(ast.literal_eval(text.strip()))
    except (SyntaxError, TypeError, ValueError):
        return text
