"""The five functions that a student calls."""

import inspect
import io
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from pgseda.exercises._attempt import fresh
from pgseda.exercises._exercise import NOT_STARTED, SOLVED, WRONG, exercises_of, find, grade
from pgseda.exercises._values import paragraph, plain, show

_MARKS = {SOLVED: "✓", WRONG: "✗", NOT_STARTED: "○"}

# All of this lasts as long as the kernel. The notebook is the record: Run All brings it back.
_status: dict[str, str] = {}
_hints_given: Counter[str] = Counter()
_progress_displays: dict[int, Any] = {}


def check(number: str, answer: Any) -> None:
    """Try an answer to an exercise, and say whether it is right or what is wrong.

    Parameters
    ----------
    number
        The exercise's number, such as ``"1.2"``.
    answer
        A value or a function, as the exercise asks.
    """
    number = str(number)
    verdict = grade(number, answer)
    lines = [_headline(number, verdict.status), verdict.text]
    if verdict.status == WRONG:
        lines += ["", f'  For help, run hint("{number}") or solution("{number}") in a new cell.']
    print("\n".join(lines))
    if verdict.status != _status.get(number, NOT_STARTED):
        _status[number] = verdict.status
        lesson = int(number.partition(".")[0])
        if lesson in _progress_displays:
            _progress_displays[lesson].update({"text/plain": _summary(lesson)}, raw=True)


def hint(number: str) -> None:
    """Show one more hint for an exercise, under those already given."""
    number = str(number)
    hints = find(number).hints
    given = _hints_given[number] = min(_hints_given[number] + 1, len(hints))
    for count, text in enumerate(hints[:given], 1):
        print(f"Hint {count} of {len(hints)}\n{paragraph(text)}")
    if given < len(hints):
        print("\nRun this again for the next hint.")
    else:
        print(f'\nThat was the last hint. solution("{number}") shows the worked solution.')


def solution(number: str) -> None:
    """Show the worked solution of an exercise."""
    exercise = find(str(number))
    print(f"# Exercise {number}, {exercise.title}: a worked solution\n")
    print(inspect.getsource(exercise.solution), end="")
    if exercise.by_hand:
        print("\n# The answer:", " ".join(show(plain(exercise.answer)).split()))


def progress(lesson: int) -> None:
    """Show which of a lesson's exercises are solved. In a notebook, the list keeps up to date."""
    text = _summary(lesson)
    if "ipykernel" in sys.modules:
        from IPython.core.getipython import get_ipython
        from IPython.display import display

        if get_ipython() is not None:
            _progress_displays[int(lesson)] = display(
                {"text/plain": text}, raw=True, display_id=True
            )
            return
    print(text)


def use(number: str, answer: Any) -> Callable[..., Any]:
    """Return the student's function if it passes, or else the worked solution, and say which.

    The function is called as the check calls it: on copies of its arguments, with its printing
    silenced, and with its result turned into lists. So whatever passed also works in a long run.
    """
    number = str(number)
    exercise = find(number)
    if exercise.by_hand:
        raise ValueError(
            f"Exercise {number} is answered with a value. Only a function can be used."
        )
    verdict = grade(number, answer)
    function = verdict.passed if verdict.solved else exercise.solution
    whose = {
        SOLVED: "using yours.",
        WRONG: "yours fails its check, so the worked solution stands in.",
        NOT_STARTED: "yours is not here, so the worked solution stands in.",
    }
    print(f"{_MARKS[verdict.status]} {number} {exercise.title}: {whose[verdict.status]}")
    if verdict.status == WRONG:  # it passed in its own lesson, so the cause may be a surprise
        print(verdict.text, end="\n\n")

    def call(*arguments: Any) -> Any:
        with redirect_stdout(io.StringIO()):
            return plain(function(*map(fresh, arguments)))

    return call


def _headline(number: str, status: str) -> str:
    return f"{_MARKS[status]} Exercise {number}, {find(number).title}: {status}"


def _summary(lesson: int) -> str:
    statuses = {number: _status.get(number, NOT_STARTED) for number in exercises_of(lesson)}
    solved = list(statuses.values()).count(SOLVED)
    lines = [f"  {_headline(number, status)}" for number, status in statuses.items()]
    return "\n".join([f"Lesson {int(lesson):02}: {solved} of {len(statuses)} solved", *lines])
