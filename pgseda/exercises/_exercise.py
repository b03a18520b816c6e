"""What an exercise is, where to find one, and how an answer is graded."""

import importlib
import importlib.util
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pgseda.exercises._attempt import Crashed, NotStarted, Wrong, on_other_form
from pgseda.exercises._values import paragraph, table


@dataclass(frozen=True)
class Exercise:
    """One exercise.

    Attributes
    ----------
    title
        A few words, as in the lesson's heading.
    solution
        The worked solution, whose source the student is shown. It may use ``np`` and ``pgseda``.
    hints
        From a nudge to nearly the answer.
    judge
        ``judge(answer, rng)`` raises `Wrong` or `NotStarted`, or returns a sentence on what passed.
    by_hand
        Whether the answer is a value, which ``solution()`` computes.
    """

    title: str
    solution: Callable[..., Any]
    hints: tuple[str, ...]
    judge: Callable[[Any, np.random.Generator], str]
    by_hand: bool = False

    @property
    def answer(self) -> Any:
        """What the worked solution would pass to ``check``."""
        return self.solution() if self.by_hand else self.solution


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. `passed` is the answer, in the form in which it passed."""

    status: str
    message: str
    evidence: str = ""
    passed: Any = None

    @property
    def solved(self) -> bool:
        """Whether the answer is right."""
        return self.status == SOLVED

    @property
    def text(self) -> str:
        """The message and its evidence, laid out for the student."""
        return "\n\n".join(filter(None, [paragraph(self.message), self.evidence]))


SOLVED, WRONG, NOT_STARTED = "solved", "not right yet", "not started"


def exercises_of(lesson: int | str) -> dict[str, Exercise]:
    """Return a lesson's exercises by number: "1.1", "1.2" and so on."""
    if re.fullmatch("[0-9]{1,2}", str(lesson)):
        module = f"{__package__}.lesson{int(lesson):02}"
        if importlib.util.find_spec(module):
            listed = importlib.import_module(module).EXERCISES
            return {f"{int(lesson)}.{i}": exercise for i, exercise in enumerate(listed, 1)}
    raise ValueError(f"There are no exercises for lesson {lesson!r}. Give a number from 1 to 10.")


def find(number: str) -> Exercise:
    """Return the exercise with this number."""
    if not re.fullmatch(r"[1-9][0-9]?\.[0-9]+", number):
        raise ValueError('Name the exercise by its number first, as in check("1.2", my_makespan).')
    exercises = exercises_of(int(number.partition(".")[0]))
    if number not in exercises:
        raise ValueError(f"There is no exercise {number}. That lesson has {', '.join(exercises)}.")
    return exercises[number]


def grade(number: str, answer: Any, seed: int = 0) -> Verdict:
    """Judge an answer, on inputs drawn from `seed`, without printing or recording anything."""
    exercise = find(number)
    try:
        if answer is ...:
            raise NotStarted
        try:
            return Verdict(SOLVED, exercise.judge(answer, np.random.default_rng(seed)), "", answer)
        except Wrong as wrong:
            if not inspect.isfunction(answer):
                raise
            return _second_chance(exercise, answer, seed, wrong)
    except NotStarted:
        return Verdict(NOT_STARTED, "Put your answer in place of the ... and run the cell again.")
    except Wrong as wrong:
        return Verdict(WRONG, wrong.message, table(wrong.rows))


def _second_chance(exercise: Exercise, answer: Any, seed: int, first: Wrong) -> Verdict:
    """Code written for lists is as right as code written for arrays: try the other form."""
    adapted = on_other_form(answer)
    try:
        message = exercise.judge(adapted, np.random.default_rng(seed))
    except Wrong as second:
        ran_only_now = isinstance(first, Crashed) and not isinstance(second, Crashed)
        raise (second if ran_only_now else first) from None
    note = " Your code needs lists in place of arrays, or the reverse, and that is fine."
    return Verdict(SOLVED, message + note, "", adapted)
