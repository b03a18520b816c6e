"""What must hold for each exercise of each lesson."""

import pkgutil

import numpy as np
import pytest

import pgseda
from pgseda import exercises
from pgseda.exercises._exercise import NOT_STARTED, WRONG, exercises_of, grade

LESSONS = [
    int(module.name.removeprefix("lesson"))
    for module in pkgutil.iter_modules(exercises.__path__)
    if module.name.startswith("lesson")
]
EXERCISES = {number: e for lesson in LESSONS for number, e in exercises_of(lesson).items()}


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_has_two_to_four_exercises(lesson):
    assert 2 <= len(exercises_of(lesson)) <= 4


@pytest.mark.parametrize("number", EXERCISES)
def test_the_solution_passes_when_pasted_into_a_lesson(number, capsys):
    exercise = EXERCISES[number]
    exercises.solution(number)
    cell = {"np": np, "pgseda": pgseda}
    exec(capsys.readouterr().out, cell)
    pasted = cell[exercise.solution.__name__]
    verdict = grade(number, pasted() if exercise.by_hand else pasted)
    assert verdict.solved, verdict.text


@pytest.mark.parametrize("number", EXERCISES)
def test_an_untouched_exercise_is_not_started_and_has_hints(number):
    assert grade(number, ...).status == NOT_STARTED
    assert len(EXERCISES[number].hints) >= 2


@pytest.mark.parametrize("number", EXERCISES)
def test_nonsense_is_wrong_and_never_breaks_the_check(number):
    nonsense = ["text", -7.5, float("nan"), 10**400, [], [[]], [1, [2]], {"a": 1}, {3}, object()]
    nonsense += [[None] * 3, ["a", "b", "c"], [[0], [1], [2]], [3, 4], np.zeros((2, 2, 2))]
    for value in nonsense:
        assert grade(number, value).status == WRONG
        assert grade(number, lambda *inputs, value=value: value).status == WRONG
