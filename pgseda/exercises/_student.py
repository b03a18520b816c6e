"""The functions that a student calls."""

import inspect
import sys
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from pgseda.exercises._output import MARKS, headline, say, say_notes
from pgseda.exercises._summary import show_summary, update_summaries
from pgseda.exercises.checking.evidence import paragraph, show_on_one_line
from pgseda.exercises.checking.grading import NOT_STARTED, SOLVED, WRONG, Verdict, grade
from pgseda.exercises.checking.in_use import InUse, own_function
from pgseda.exercises.checking.values import plain
from pgseda.exercises.lessons.catalog import find, group_name, group_of
from pgseda.exercises.saved_work.folder import saved_work
from pgseda.exercises.saved_work.source import Namespace

_HELP = 'For help, run hint("{number}") or solution("{number}") in a new cell.'
_WHY_NOT_USED = {SOLVED: "is too slow", WRONG: "fails its check", NOT_STARTED: "is not here"}

_hints_given: Counter[str] = Counter()


def check(number: str, answer: object) -> None:
    """Try an answer to an exercise, and say whether it is right or what is wrong.

    The outcome is stored in the lessons' folder. A right answer that is a part of PGS-EDA is saved
    there too, in ``my_pgs_eda.py``.

    Parameters
    ----------
    number
        The exercise's number, such as ``"1.2"``.
    answer
        A value or a function, as the exercise asks.
    """
    caller = sys._getframe(1).f_globals
    check_for(caller, number, answer, _HELP)


def check_for(caller: Namespace, number: str, answer: object, where_to_get_help: str) -> Verdict:
    """Do what `check` does for a cell with the global names `caller`, and return the outcome."""
    outcome = verdict(number, answer)
    number = outcome.number
    say(f"{headline(number, outcome.status)}\n{outcome.text}")
    if outcome.status == NOT_STARTED:
        _recall_if_solved(number)
        return outcome
    saved_work().record(outcome, own_function(answer), caller)
    if outcome.status == WRONG:
        say(f"\n  {where_to_get_help.format(number=number)}")
        _recall_if_solved(number)
    update_summaries(group_of(number))
    say_notes()
    return outcome


def _recall_if_solved(number: str) -> None:
    if saved_work().stored()["exercises"].get(number) == SOLVED:
        say("  You solved this exercise before, and that still counts.")


def verdict(number: str, answer: object, seed: int = 0) -> Verdict:
    """Check an answer as `check` does, but return the outcome, and print and save nothing.

    Parameters
    ----------
    number
        The exercise's number, such as ``"1.2"``.
    answer
        A value or a function, as the exercise asks. A worked solution that `use` put in place of
        the student's counts as not started.
    seed
        Chooses the random inputs.

    Examples
    --------
    >>> verdict("1.3", lambda budget: 3).status
    'not right yet'
    """
    number = str(number)
    return grade(number, find(number), answer, seed)


def hint(number: str) -> None:
    """Show one more hint for an exercise, under those already given."""
    number = str(number)
    hints = find(number).hints
    given = min(_hints_given[number] + 1, len(hints))
    _hints_given[number] = given
    for count, text in enumerate(hints[:given], 1):
        say(f"Hint {count} of {len(hints)}\n{paragraph(text)}")
    if given < len(hints):
        say("\nRun this again for the next hint.")
    elif hints:
        say(f'\nThat was the last hint. solution("{number}") shows the worked solution.')
    else:
        say(f'This exercise has no hints. solution("{number}") shows the worked solution.')


def solution(number: str) -> None:
    """Show the worked solution of an exercise."""
    exercise = find(str(number))
    say(f"# Exercise {number}, {exercise.title}: a worked solution\n")
    try:
        say(inspect.getsource(exercise.solution).rstrip())
    except (OSError, TypeError):
        say("# Its source code is not available.")
    if exercise.by_hand:
        say(f"\n# The answer: {show_on_one_line(plain(exercise.answer))}")


def progress(lesson: int | str | None = None) -> None:
    """Show which exercises are solved. In a notebook, the list updates itself.

    Parameters
    ----------
    lesson
        A lesson's number, or the group of an instructor's exercises. By default, all the
        lessons that the student has been given.
    """
    if lesson is None:
        show_summary(None)
    else:
        show_summary(group_name(lesson))
    say_notes()


def use(number: str, answer: object = ...) -> Callable[..., Any]:
    """Return the student's function for an exercise, or else the worked solution, and say which.

    The function that is returned takes lists or arrays, leaves them unchanged, prints nothing and
    returns lists. So whatever passed its check also works in a long run.

    Parameters
    ----------
    number
        The exercise's number, such as ``"1.2"``.
    answer
        The function to use if it passes and is fast enough. Otherwise the one that is saved in
        ``my_pgs_eda.py`` is tried. None asks for the worked solution.
    """
    number = str(number)
    exercise = find(number)
    if exercise.by_hand:
        raise ValueError(
            f"Exercise {number} is answered with a value. Only a function can be used."
        )
    choice = _choose(number, answer)
    outcome = choice.outcome
    title = f"{number} {exercise.title}"
    if _is_usable(outcome) and callable(choice.function):
        which = "the version that you solved earlier" if choice.is_earlier else "yours"
        say(f"{MARKS[SOLVED]} {title}: using {which}.")
        if outcome.advice:
            say(paragraph(outcome.advice))
        say_notes()
        return InUse(number, choice.function, outcome.forms, stands_in=False)

    mark = MARKS[WRONG] if outcome.status == WRONG else MARKS[NOT_STARTED]
    reason = _WHY_NOT_USED[outcome.status]
    say(f"{mark} {title}: yours {reason}, so the worked solution stands in.")
    if outcome.status == WRONG:  # it passed in its own lesson, so the cause may be a surprise
        say(f"{outcome.text}\n")
    say_notes()
    return InUse(number, exercise.solution, exercise.given_forms(), stands_in=True)


class _Choice(NamedTuple):
    """The student's best function. `is_earlier` if a saved one replaces the one that they gave."""

    function: object
    outcome: Verdict
    is_earlier: bool = False


def _choose(number: str, answer: object) -> _Choice:
    """Choose between the answer that is given to `use`, and the one that is saved."""
    if answer is None:
        return _Choice(..., verdict(number, ...))
    function = own_function(answer)
    given = _Choice(function, verdict(number, function))
    if _is_usable(given.outcome):
        return given
    saved = saved_work().function(number)
    if saved is ... or saved is function:
        return given
    outcome = verdict(number, saved)
    if given.outcome.status == NOT_STARTED:
        return _Choice(saved, outcome)
    if _is_usable(outcome):
        return _Choice(saved, outcome, is_earlier=True)
    return given


def _is_usable(outcome: Verdict) -> bool:
    return outcome.solved and not outcome.slow
