"""Check the reader's answers to the lessons' exercises.

An exercise is named by its number, such as ``"1.2"`` for the second one of lesson 01::

    check("1.2", my_makespan)   # is it right, and if not, why not?
    hint("1.2")                 # one more hint each time
    solution("1.2")             # the worked solution
    progress(1)                 # which of lesson 01's exercises are solved
    use("1.2", my_makespan)     # the function if it passes, or else the worked solution

Each lesson's exercises are the ``EXERCISES`` of one module here, ``lesson01`` and so on.
"""

from pgseda.exercises._student import check, hint, progress, solution, use

__all__ = ["check", "hint", "progress", "solution", "use"]
