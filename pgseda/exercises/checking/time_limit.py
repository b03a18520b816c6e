"""Stop a student's code that runs for too long, or that fills the memory.

A watching thread raises an exception in the thread that runs the code. Unlike a signal, this
works on Windows and outside the main thread. Unlike a second process, it works with functions
that exist only in a notebook. It cannot interrupt a single call into compiled code.
"""

import ctypes
import sys
import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

import psutil

T = TypeVar("T")

MEGABYTES = 200  # how much more memory the work may take; right answers take a few

_TICK = 0.05  # seconds between two looks at the work
_LONGEST_TICK = 2.0  # A longer one means that the computer was asleep.
_LOADING = ("importlib._bootstrap", "numba.core.")
_calls_started: Counter[int] = Counter()  # by thread


class TimeUp(BaseException):
    """The work took too long. It is not an `Exception`, so ``except Exception`` lets it pass.

    Attributes
    ----------
    rows
        Labelled evidence on where the work was stopped.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[str, str] = {}


class CallTimeUp(TimeUp):
    """A single call took too long."""


class MemoryFull(TimeUp):
    """The work took too much memory."""


class _Unstoppable(CallTimeUp):
    """Sent when the first exception was caught by a bare ``except:`` inside the loop."""

    def __init__(self) -> None:
        super().__init__()

        # This runs in the student's thread. It raises again on the next line, which is the
        # `except:` itself, and so outside the `try`.
        def raise_again(frame: FrameType, event: str, argument: object) -> Any:
            if event == "line":
                raise CallTimeUp
            return raise_again

        for frame, _ in traceback.walk_stack(sys._getframe(1)):
            if module_of(frame).startswith("pgseda.exercises."):
                break
            frame.f_trace = raise_again
        sys.settrace(lambda *event: None)


def module_of(frame: FrameType) -> str:
    """Return the name of the module whose code runs in this frame."""
    return str(frame.f_globals.get("__name__"))


def start_call() -> None:
    """Restart the clock for a single call."""
    _calls_started[threading.get_ident()] += 1


def run_limited(work: Callable[[], T], per_call: float, total: float) -> T:
    """Return ``work()``, or raise `TimeUp` if it passes a limit of seconds or of memory."""
    finished = threading.Event()
    tracer = sys.gettrace()
    meter = _Meter(per_call, total)
    watcher = threading.Thread(target=_watch, args=(meter, finished), daemon=True)
    watcher.start()
    try:
        return work()
    finally:
        try:
            finished.set()
            watcher.join()
        finally:  # the exception may arrive just as the work ends
            finished.set()
            if sys.gettrace() is not tracer:
                sys.settrace(tracer)


class _Meter:
    """Count the seconds and the memory that a thread's work takes."""

    def __init__(self, per_call: float, total: float) -> None:
        self.thread = threading.get_ident()
        self._per_call = per_call
        self._total = total
        self._call = _calls_started[self.thread]
        self._seconds_in_call = 0.0
        self._seconds = 0.0
        self._megabytes = 0.0
        self._last_time = time.monotonic()
        self._last_megabytes = _megabytes_in_use()

    def look(self) -> type[TimeUp] | None:
        """Count what was used since the last look. If a limit is passed, return its exception."""
        now = time.monotonic()
        megabytes = _megabytes_in_use()
        if not _is_loading(self.thread):
            passed = min(now - self._last_time, _LONGEST_TICK)
            self._seconds_in_call += passed
            self._seconds += passed
            self._megabytes += megabytes - self._last_megabytes
        self._last_time = now
        self._last_megabytes = megabytes
        if self._call != _calls_started[self.thread]:
            self._call = _calls_started[self.thread]
            self._seconds_in_call = 0.0

        if self._megabytes >= MEGABYTES:
            return MemoryFull
        if self._seconds_in_call >= self._per_call:
            return CallTimeUp
        if self._seconds >= self._total:
            return TimeUp
        return None


def _watch(meter: _Meter, finished: threading.Event) -> None:
    """Stop the meter's thread if it passes a limit before it has finished."""
    error = None
    while error is None:
        if finished.wait(_TICK):
            return
        error = meter.look()
    _raise_in(meter.thread, error)
    while not finished.wait(1):
        _raise_in(meter.thread, _Unstoppable)


def _megabytes_in_use() -> float:
    return float(psutil.Process().memory_info().rss) / 1e6


def _is_loading(thread: int) -> bool:
    """Say whether the work is importing a module or compiling, which is not the student's time."""
    innermost = sys._current_frames().get(thread)
    for frame, _ in traceback.walk_stack(innermost):
        if frame.f_code is run_limited.__code__:
            break
        if module_of(frame).startswith(_LOADING):
            return True
    return False


def _raise_in(thread: int, error: type[BaseException]) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))
