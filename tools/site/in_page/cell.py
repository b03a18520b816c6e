"""Run the text of an editor, as a notebook would run that cell."""

import ast
import io
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NamedTuple, NoReturn

import numpy as np

import pgseda
from pgseda import exercises
from pgseda.exercises._student import check_for
from pgseda.exercises.checking.grading import Verdict
from pgseda.exercises.checking.time_limit import MEGABYTES, MemoryFull, TimeUp, run_limited
from pgseda.exercises.saved_work.statements import statements_in
from tools.site.in_page.cells_above import Cell, Names, compiled, file_name, provide
from tools.site.in_page.output import PrintToPage, Send, error, note

CELL_SECONDS = 20.0  # not counting its checks, which have limits of their own

_HELP = "For help, open the hints below."
_NEEDS_JUPYTERLAB = re.compile(
    r"\b(plots|widgets|experiment|reader|matplotlib|plt|pandas|pd|scipy|numba|IPython|display)\b"
)
_TOO_SLOW_HERE = (
    "Your code needs the result of this line of the lesson, which is too much work for this page. "
    "It runs in JupyterLab."
)
_MOST_STEPS_SHOWN = 4


class Checked(NamedTuple):
    """An answer that the cell gave to `check`, and its verdict."""

    answer: object
    outcome: Verdict


def run_cell(cell: Cell, lesson_text: str, above: list[Cell], send: Send) -> list[Checked]:
    """Run a cell, send all that it shows, and return what it had checked.

    `lesson_text` is what the cell held before the student changed it.
    """
    if_it_fails: list[str] = []
    checked: list[Checked] = []
    file = file_name(cell, len(above))

    def check(number: str, answer: object) -> None:
        with redirect_stdout(io.StringIO()) as printed:
            outcome = check_for(sys._getframe(1).f_globals, number, answer, _HELP)
        send({"kind": "verdict", "status": outcome.status, "text": printed.getvalue()})
        checked.append(Checked(answer, outcome))

    def work() -> None:
        source = cell["source"]
        compile(source, file, "exec")  # so that no statement runs if a later one is not valid
        names = _first_names()
        provided = provide(names, statements_in(source), above)
        if_it_fails.extend(provided.if_it_fails)
        for text in provided.notes:
            send(note(text))
        _execute(source, file, names)

    screen = PrintToPage(send)
    try:
        with _as_the_check(check), redirect_stdout(screen), redirect_stderr(screen):
            run_limited(work, CELL_SECONDS, CELL_SECONDS)
    except BaseException as failure:  # `sys.exit` does not end a notebook either
        send(error(*describe(failure, file)))
        has_failed = True
    else:
        has_failed = not all(each.outcome.solved for each in checked)
        if not checked:
            send(note(_why_not_checked(cell["source"], lesson_text)))
    if has_failed:
        for text in if_it_fails:
            send(note(text))
    return checked


def _why_not_checked(source: str, lesson_text: str) -> str:
    if re.search(r"^[ \t]+check\(", source, re.MULTILINE):
        return (
            "Nothing was checked. The line with check is indented, so it is inside the block "
            "above it. Remove the spaces before it."
        )
    last_line = lesson_text.strip().rpartition("\n")[2]
    return f"Nothing was checked. To check your answer, end the cell with {last_line}"


@contextmanager
def _as_the_check(check: object) -> Iterator[None]:
    """Let ``from pgseda.exercises import check`` give this function too."""
    original = exercises.check
    vars(exercises)["check"] = check
    try:
        yield
    finally:
        exercises.check = original


def _first_names() -> Names:
    names: Names = {"__name__": "__main__", "np": np, "pgseda": pgseda, "input": _no_input}
    for name in ("check", "hint", "progress", "solution", "use"):
        names[name] = getattr(exercises, name)
    return names


def _execute(source: str, file: str, names: Names) -> None:
    history = names["_ih"]
    assert isinstance(history, list)
    history.append(source)

    nodes = [statement.node for statement in statements_in(source)]
    for node in nodes:
        if node is nodes[-1] and isinstance(node, ast.Expr):
            value = eval(compile(ast.Expression(node.value), file, "eval"), names)
            if value is not None:
                print(repr(value))
        else:
            exec(compiled(node, file), names)


def _no_input(prompt: object = "") -> NoReturn:
    raise EOFError("input does not work in this page. Write the value in the code")


def describe(failure: BaseException, file: str) -> tuple[str, int | None]:
    """Return an error with the student's own lines, and its line in the cell called `file`."""
    if isinstance(failure, SyntaxError) and failure.filename == file:
        return _syntax_error(failure), failure.lineno

    steps = traceback.extract_tb(failure.__traceback__)
    if isinstance(failure, TimeUp):
        slow_line = _line_of_lesson_before_cell(steps, file)
        if slow_line:
            return f"{_TOO_SLOW_HERE}\n{slow_line}", None

    line_in_cell = None
    shown = []
    for step in steps:
        if step.filename == file:
            line_in_cell = step.lineno
            shown.append(f"Line {step.lineno}:  {step.line}")
        elif step.filename.startswith("<exercise"):
            shown.append(f"In {step.filename[1:-1]}, line {step.lineno}:  {step.line}")
    once_each = dict.fromkeys(shown[-_MOST_STEPS_SHOWN:])  # a recursion repeats its lines
    return "\n".join([*once_each, _reason(failure)]), line_in_cell


def _line_of_lesson_before_cell(steps: traceback.StackSummary, file: str) -> str | None:
    """Return the lesson's line that was running, if the cell itself had not yet begun."""
    for step in steps:
        if step.filename == file:
            break
        if step.filename.startswith("<cell"):
            return step.line
    return None


def _syntax_error(failure: SyntaxError) -> str:
    lines = []
    if failure.text:
        start = f"Line {failure.lineno}:  "
        code = failure.text.strip()
        margin = len(failure.text) - len(failure.text.lstrip())
        column = max((failure.offset or 1) - 1 - margin, 0)
        lines += [start + code, " " * (len(start) + column) + "^"]
    lines.append(f"{type(failure).__name__}: {failure.msg}")
    return "\n".join(lines)


def _reason(failure: BaseException) -> str:
    if isinstance(failure, MemoryFull):
        return (
            f"Your code was stopped because it filled {MEGABYTES} MB of memory. Is there a loop "
            "that never ends, and that keeps adding to a list?"
        )
    if isinstance(failure, TimeUp):
        return (
            f"Your code was stopped after {CELL_SECONDS:g} seconds. Is there a loop that never "
            "ends? Work that really takes longer needs JupyterLab."
        )
    # With its traceback, Python suggests the name that a mistyped one may mean.
    lines = traceback.TracebackException.from_exception(failure).format_exception_only()
    reason = "".join(lines).strip()[:1000]
    is_missing = isinstance(failure, ImportError | NameError | AttributeError)
    if is_missing and _NEEDS_JUPYTERLAB.search(str(failure)):
        # Pyodide's own advice is to install a package, which cannot be done here.
        return f"{reason.splitlines()[0]}\nThis page has only NumPy and the core of pgseda."
    return reason
