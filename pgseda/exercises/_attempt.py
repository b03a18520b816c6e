"""Call a student's function safely, and describe what went wrong."""

import inspect
import io
import linecache
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from copy import deepcopy
from typing import Any

import numpy as np

from pgseda.exercises._values import plain, show

Inputs = Mapping[str, Any]
"""A function's arguments by name, in order. They are passed by position."""


class NotStarted(Exception):
    """The answer is still the lesson's ``...``."""


class Wrong(Exception):
    """The answer is wrong: `message` says how, and `rows` hold the labelled evidence."""

    def __init__(self, message: str, rows: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.rows = dict(rows or {})


class Crashed(Wrong):
    """The student's code raised an exception."""


def input_rows(inputs: Inputs) -> dict[str, str]:
    """Show the arguments of a call, all but its random generator."""
    return {
        name: show(value)
        for name, value in inputs.items()
        if not isinstance(value, np.random.Generator)
    }


def require_function(answer: Any, inputs: Inputs) -> None:
    """Refuse an answer that cannot be called with these arguments."""
    if not callable(answer):
        raise Wrong("Pass the function itself to check: its name, with no brackets after it.")
    try:
        inspect.signature(answer).bind(*inputs.values())
    except TypeError:
        raise Wrong(f"Your function must take the arguments ({', '.join(inputs)}).") from None
    except ValueError:
        pass  # Some built-in functions have no signature to inspect.


def fresh(value: Any) -> Any:
    """Copy an argument, so that the student's code may change it."""
    if isinstance(value, np.ndarray):
        return value.copy()
    return deepcopy(value) if isinstance(value, list | dict | set) else value


def attempt(function: Callable[..., Any], inputs: Inputs) -> tuple[Any, str]:
    """Call `function` on copies of `inputs`; return its plain result and what it printed."""
    printed = io.StringIO()
    try:
        with redirect_stdout(printed):
            got = plain(function(*map(fresh, inputs.values())))
    except NotImplementedError:
        raise NotStarted from None
    except (Exception, SystemExit) as error:
        rows = _line_at_fault(error) | input_rows(inputs) | printed_row(printed.getvalue())
        raise Crashed(f"Your code raised {type(error).__name__}: {error}"[:400], rows) from None
    if got is ...:
        raise NotStarted
    if got is None:
        message = "Your function returned None. Does it end by returning its answer?"
        raise Wrong(message, input_rows(inputs) | printed_row(printed.getvalue()))
    return got, printed.getvalue()


def printed_row(printed: str) -> dict[str, str]:
    """Show what the student's code printed, if anything."""
    return {"it printed": printed} if printed.strip() else {}


def _line_at_fault(error: BaseException) -> dict[str, str]:
    """Find the last line of the student's own that ran, which may have called a library."""
    frames = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not frame.f_globals.get("__name__", "").startswith(("pgseda.", "numpy."))
    ]
    if not frames:
        return {}
    frame, line = [pair for pair in frames if pair[0].f_globals is frames[0][0].f_globals][-1]
    source = linecache.getline(frame.f_code.co_filename, line).strip()
    return {f"your line {line}": source or f"in {frame.f_code.co_name}"}


def other_form(value: Any) -> Any:
    """Turn an array into lists, or lists of numbers into an array."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, list):
        try:
            return np.array(value)
        except ValueError:
            return value
    return value


def on_other_form(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adapt a function written for lists to arrays, or the other way round."""

    def adapted(*arguments: Any) -> Any:
        return function(*map(other_form, arguments))

    adapted.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    return adapted
