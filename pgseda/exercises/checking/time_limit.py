"""Stop a student's code that runs for too long, or that fills the memory.

A watching thread raises an exception in the thread that runs the code. Unlike a signal, this
works on Windows and outside the main thread. Unlike a second process, it works with functions
that exist only in a notebook. A browser's Python has no threads, so there the page sends a signal
at regular times. Neither can interrupt a single call into compiled code.
"""

import signal
import sys
import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable
from importlib import import_module
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

IN_BROWSER = sys.platform == "emscripten"
MEGABYTES = 200  # how much more memory the work may take; right answers take a few

_TICK = 0.05  # seconds between two looks at the work
_LONGEST_TICK = 2.0  # A longer one means that the computer was asleep.
_TIME_TO_STOP = 1.0  # Work that still runs after this has caught the exception.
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
        _raise_again_on_next_line(sys._getframe(1))  # This runs in the student's thread.


def _raise_again_on_next_line(innermost: FrameType | None) -> None:
    """After an exception, the next line is the ``except:`` itself, and so outside the ``try``."""

    def raise_again(frame: FrameType, event: str, argument: object) -> Any:
        if event == "line":
            raise CallTimeUp
        return raise_again

    for frame, _ in traceback.walk_stack(innermost):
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
    meter = _Meter(per_call, total)
    tracer = sys.gettrace()
    try:
        if IN_BROWSER:
            return _run_watched_by_signals(work, meter)
        return _run_watched_by_thread(work, meter)
    finally:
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
        self.count_from_now()

    def count_from_now(self) -> None:
        """Leave out what was used since the last look."""
        self._last_time = time.monotonic()
        self._last_megabytes = _megabytes_in_use()

    def look(self, frame: FrameType | None) -> type[TimeUp] | None:
        """Count the work, which is now in `frame`. If it has passed a limit, return the error."""
        last_time = self._last_time
        last_megabytes = self._last_megabytes
        self.count_from_now()
        if not _is_loading(frame):
            passed = min(self._last_time - last_time, _LONGEST_TICK)
            self._seconds_in_call += passed
            self._seconds += passed
            self._megabytes += self._last_megabytes - last_megabytes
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


def _megabytes_in_use() -> float:
    if IN_BROWSER:
        return float(import_module("pyodide_js")._module.HEAP8.length) / 1e6
    import psutil

    return float(psutil.Process().memory_info().rss) / 1e6


def _is_loading(innermost: FrameType | None) -> bool:
    """Say whether the work is importing a module or compiling, which is not the student's time."""
    for frame, _ in traceback.walk_stack(innermost):
        if frame.f_code is run_limited.__code__:
            break
        if module_of(frame).startswith(_LOADING):
            return True
    return False


def _run_watched_by_thread(work: Callable[[], T], meter: _Meter) -> T:
    finished = threading.Event()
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


def _watch(meter: _Meter, finished: threading.Event) -> None:
    """Stop the meter's thread if it passes a limit before it has finished."""
    error = None
    while error is None:
        if finished.wait(_TICK):
            return
        error = meter.look(sys._current_frames().get(meter.thread))
    _raise_in(meter.thread, error)
    while not finished.wait(_TIME_TO_STOP):
        _raise_in(meter.thread, _Unstoppable)


def _raise_in(thread: int, error: type[BaseException]) -> None:
    import ctypes  # not at the top, because it is slow to load in a browser

    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))


class _Watch:
    """A handler of signals, which stops the work that it interrupts if that passes a limit."""

    def __init__(self, meter: _Meter) -> None:
        self.meter = meter
        self._stopped_at: float | None = None

    def __call__(self, signal_number: int, frame: FrameType | None) -> None:
        if self._stopped_at is None:
            error = self.meter.look(frame)
            if error is not None:
                self._stopped_at = time.monotonic()
                raise error
        elif time.monotonic() - self._stopped_at >= _TIME_TO_STOP:
            self._stopped_at = time.monotonic()
            _raise_again_on_next_line(frame)
            raise CallTimeUp


def _run_watched_by_signals(work: Callable[[], T], meter: _Meter) -> T:
    outer = signal.signal(signal.SIGINT, _Watch(meter))
    try:
        return work()
    finally:
        if isinstance(outer, _Watch):  # A check inside a cell has limits of its own.
            outer.meter.count_from_now()
        signal.signal(signal.SIGINT, outer)
