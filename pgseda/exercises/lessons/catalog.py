"""Find exercises by number: the course's own, and those that an instructor adds."""

import re

from pgseda.exercises.checking.exercise import Exercise, Part
from pgseda.exercises.lessons import (
    lesson01,
    lesson02,
    lesson03,
    lesson04,
    lesson05,
    lesson06,
    lesson07,
    lesson08,
    lesson09,
    lesson10,
    lesson11,
    lesson12,
)

LESSONS = {
    "1": lesson01,
    "2": lesson02,
    "3": lesson03,
    "4": lesson04,
    "5": lesson05,
    "6": lesson06,
    "7": lesson07,
    "8": lesson08,
    "9": lesson09,
    "10": lesson10,
    "11": lesson11,
    "12": lesson12,
}

_NUMBER = re.compile(r"[A-Za-z0-9_-]+\.[0-9]+")
_added: dict[str, Exercise] = {}


def add_exercise(number: str, exercise: Exercise) -> None:
    """Make an exercise of your own known to `check`, `hint`, `solution`, `progress` and `verdict`.

    Parameters
    ----------
    number
        A group and a number, such as ``"lab2.1"``. Adding the same number again replaces the
        exercise. The numbers of the course's own exercises cannot be used.
    exercise
        Made by `value_exercise`, `function_exercise` or `sampler_exercise`.
    """
    if not isinstance(number, str) or not _NUMBER.fullmatch(number):
        raise ValueError(f'{number!r} is not an exercise number. Give one such as "lab2.1".')
    if not isinstance(exercise, Exercise):
        raise TypeError(
            "Make the exercise with value_exercise, function_exercise or sampler_exercise."
        )
    lesson, _, index = number.partition(".")
    group = group_name(lesson)
    number = f"{group}.{index}"
    if number in _course_exercises(group):
        raise ValueError(
            f'The course already has an exercise {number}. Use a group of your own: "lab2.1".'
        )
    _added[number] = exercise


def group_name(lesson: int | str) -> str:
    """Return the part of an exercise's number that names this lesson: "3" for 3 or "03"."""
    if str(lesson).isdecimal():
        return str(int(lesson))
    return str(lesson)


def group_of(number: str) -> str:
    """Return the lesson, or the instructor's group, that an exercise belongs to."""
    return number.partition(".")[0]


def groups() -> list[str]:
    """Return the lessons that have exercises, and then the instructor's groups."""
    added = [group_of(number) for number in _added]
    return list(dict.fromkeys([*LESSONS, *added]))  # each once


def exercises_of(lesson: int | str) -> dict[str, Exercise]:
    """Return a lesson's exercises by number: "1.1", "1.2" and so on."""
    group = group_name(lesson)
    added = {number: each for number, each in _added.items() if group_of(number) == group}
    exercises = _course_exercises(group) | added
    if exercises:
        return exercises
    raise ValueError(
        f"There are no exercises for lesson {lesson}. Choose from {', '.join(groups())}. "
        "If your instructor wrote them, first run the cell that imports them."
    )


def find(number: str) -> Exercise:
    """Return the exercise with this number."""
    if not _NUMBER.fullmatch(number):
        raise ValueError('Give the exercise\'s number first, as in check("1.2", my_makespan).')
    exercises = exercises_of(group_of(number))
    if number not in exercises:
        raise ValueError(f"There is no exercise {number}. That lesson has {', '.join(exercises)}.")
    return exercises[number]


def parts() -> dict[str, Part]:
    """Return the parts of the student's own PGS-EDA, by the numbers of their exercises."""
    return {
        number: exercise.part
        for lesson in LESSONS
        for number, exercise in _course_exercises(lesson).items()
        if exercise.part
    }


def _course_exercises(group: str) -> dict[str, Exercise]:
    if group not in LESSONS:
        return {}
    exercises = LESSONS[group].EXERCISES
    return {f"{group}.{index}": exercise for index, exercise in enumerate(exercises, 1)}
