"""Call a student's function on lists or arrays, and describe what went wrong."""

import inspect
import io
import linecache
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from pgseda.exercises.checking.arguments import (
    Form,
    Forms,
    Inputs,
    copy_as,
    copy_of,
    has_changed,
)
from pgseda.exercises.checking.evidence import Rows, input_rows, printed_row, show
from pgseda.exercises.checking.time_limit import TimeUp, module_of, start_call
from pgseda.exercises.checking.values import plain

Function = Callable[..., object]
"""A student's function or a worked solution. Its arguments depend on the exercise."""

_MOST_PRINTED = 10_000
_LONGEST_MESSAGE = 400


class NotStarted(Exception):
    """The answer is still the lesson's ``...``."""


class Wrong(Exception):
    """The answer is wrong: `message` says how, and `rows` hold the labelled evidence."""

    def __init__(self, message: str, rows: Rows | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.rows = dict(rows or {})


class Crashed(Wrong):
    """The student's code raised an exception."""


class ReturnedNone(Wrong):
    """The student's function ended without a result."""


class ChangedArgument(Wrong):
    """The student's code changed an argument."""


class Printed(io.StringIO):
    """Collect the start of what is printed, so that an endless loop cannot fill the memory."""

    def write(self, text: str) -> int:
        if self.tell() < _MOST_PRINTED:
            super().write(text)
        return len(text)


@contextmanager
def silenced() -> Iterator[None]:
    """Keep what a student's code prints or displays off the screen."""
    with redirect_stdout(Printed()), redirect_stderr(Printed()), _displays_as_prints():
        yield


@contextmanager
def _displays_as_prints() -> Iterator[None]:
    """Make IPython's ``display`` print, so that a failed check can show it as evidence."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        yield
        return

    def publish(data: dict[str, object], *arguments: object, **options: object) -> None:
        print(data.get("text/plain", ""))

    publisher = shell.display_pub
    originals = publisher.publish, publisher.clear_output
    publisher.publish = publish
    publisher.clear_output = lambda wait=False: None
    try:
        yield
    finally:
        publisher.publish, publisher.clear_output = originals


@dataclass(frozen=True)
class Adapted:
    """A function, and the forms in which it needs its arguments."""

    function: Function
    forms: Forms = ()


class Returned(NamedTuple):
    """What a call returned, as a plain value, and what it printed."""

    value: object
    printed: str


def require_function(answer: object, inputs: Inputs) -> Adapted:
    """Return the answer as a function. Refuse it if it cannot take these arguments."""
    if isinstance(answer, Adapted):
        adapted = answer
    elif callable(answer):
        adapted = Adapted(answer)
    else:
        raise Wrong("Pass the function itself to check: its name, with no brackets after it.")
    try:
        signature = inspect.signature(adapted.function, follow_wrapped=False)
        signature.bind(*inputs.values())
    except TypeError:
        raise Wrong(f"Your function must take the arguments ({', '.join(inputs)}).") from None
    except ValueError:
        pass  # Some built-in functions have no signature to inspect.
    return adapted


def call(answer: Adapted, inputs: Inputs, in_place: bool = False) -> Returned:
    """Call a function on copies of `inputs`.

    Raise `Wrong` if it fails, returns nothing, or changes an argument without `in_place`.
    """
    pairs = zip_longest(inputs.items(), answer.forms[: len(inputs)])
    arguments = {name: _argument(value, form) for (name, value), form in pairs}
    output = Printed()

    def evidence() -> Rows:
        return input_rows(inputs) | printed_row(output.getvalue())

    start_call()
    try:
        with redirect_stdout(output):
            got = plain(answer.function(*arguments.values()))
    except NotImplementedError:
        raise NotStarted from None
    except Wrong as wrong:  # from a function that the judge gave to the student's code
        wrong.rows = _line_at_fault(wrong) | wrong.rows
        raise
    except TimeUp as error:
        error.rows = _line_at_fault(error) | evidence()
        raise
    except (Exception, SystemExit) as error:
        message = f"Your code raised {type(error).__name__}: {error}"
        rows = _line_at_fault(error) | evidence() | _arrays_row(error, arguments)
        raise Crashed(message[:_LONGEST_MESSAGE], rows) from None

    if got is ...:
        raise NotStarted
    if not in_place:
        _require_unchanged(inputs, arguments)
    if got is None:
        message = "Your function returned None. Does it end by returning its answer?"
        raise ReturnedNone(message, evidence())
    return Returned(got, output.getvalue())


def _argument(value: object, form: Form) -> object:
    """Copy an input. Only lists and arrays change form, and an array keeps its type of number."""
    if isinstance(value, np.ndarray) and form == "list":
        return plain(value)
    if isinstance(value, list) and form != "list":
        return copy_as(value, form)
    return copy_of(value)


def _require_unchanged(inputs: Inputs, arguments: Inputs) -> None:
    for name, after in arguments.items():
        if has_changed(inputs[name], after):
            raise ChangedArgument(
                f"Your function changes its argument {name}, which the caller still needs. Work on "
                f"a copy, such as np.array({name}). A row or a slice of an array is not a copy.",
                input_rows(inputs) | {f"{name} afterwards": show(plain(after))},
            )


def _arrays_row(error: BaseException, arguments: Inputs) -> Rows:
    """Name the arrays if they may have caused the error, since the evidence shows them as lists."""
    arrays = [name for name, value in arguments.items() if type(value) is np.ndarray]
    if arrays and isinstance(error, TypeError | AttributeError):
        return {"NumPy arrays": ", ".join(arrays)}
    return {}


def _line_at_fault(error: BaseException) -> Rows:
    """Find the last line of the student's own code that ran, which may have called a library."""
    steps = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not module_of(frame).startswith(("pgseda.", "numpy."))
    ]
    if not steps:
        return {}
    first_frame, _ = steps[0]
    own_steps = [(frame, line) for frame, line in steps if frame.f_globals is first_frame.f_globals]
    frame, line = own_steps[-1]
    line = line or frame.f_code.co_firstlineno  # the jump back in a loop may have no line
    source = linecache.getline(frame.f_code.co_filename, line).strip()
    return {f"your line {line}": source or f"in {frame.f_code.co_name}"}
