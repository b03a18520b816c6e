"""Compile kernels once, keep them interruptible, and keep compilation off the clock."""

import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event

_SOURCES = zlib.crc32(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))
_WHOLE = [slice(None)]
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}

# Having freed one large block, glibc's allocator keeps smaller ones for reuse. Otherwise it hands
# each generation's arrays back to the system, and the page faults cost a fifth of a run.
np.empty(2**24, np.uint8)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and cache it on disk if anywhere is writable."""
    # numba notices a change only in the function's own file, not in the helpers that it calls.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(nogil=True, **_OPTIONS)(function)


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call, and that allocates nothing.

    It is inlined, and does not count references to its arrays, which would cost more than
    its work.
    """
    return numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


def slices(count: int, work_each: int) -> list[slice]:
    """Cut `count` rows into calls of a fraction of a second: Ctrl-C acts only between calls."""
    rows = max(1, 2**22 // work_each)
    if count <= rows:
        return _WHOLE
    return [slice(start, start + rows) for start in range(0, count, rows)]


class _CompilerTime(event.TimingListener):
    """Add up the time that numba spends compiling, or loading from its cache."""

    total = 0.0

    def on_end(self, happening: event.Event) -> None:
        super().on_end(happening)
        if self.done:
            self.total = self.duration


_COMPILER = _CompilerTime()
event.register("numba:compiler_lock", _COMPILER)


def clock() -> float:
    """Return seconds on a clock that stands still while numba compiles."""
    return time.perf_counter() - _COMPILER.total
