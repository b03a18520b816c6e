"""Check answers to the lessons' exercises, and keep the student's work.

An exercise is named by its number, such as ``"1.2"`` for the second one of lesson 01::

    check("1.2", my_makespan)    # is it right, and if not, why not?
    hint("1.2")                  # one more hint each time
    solution("1.2")              # the worked solution
    progress(1)                  # which exercises of lesson 01 are solved
    use("1.2")                   # the saved function, or else the worked solution
    verdict("1.2", my_makespan)  # the outcome of the check, as data

An instructor makes an exercise with `value_exercise`, `function_exercise` or `sampler_exercise`,
and gives it a number with `add_exercise`. The course's own are in ``lesson01.py`` and so on.
"""

from pgseda.exercises._catalog import add_exercise
from pgseda.exercises._grading import Verdict, verdict
from pgseda.exercises._kinds import function_exercise, sampler_exercise, value_exercise
from pgseda.exercises._student import check, hint, progress, solution, use

__all__ = [
    "Verdict",
    "add_exercise",
    "check",
    "function_exercise",
    "hint",
    "progress",
    "sampler_exercise",
    "solution",
    "use",
    "value_exercise",
    "verdict",
]
