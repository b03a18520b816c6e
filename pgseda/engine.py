"""The two engines, and the one place where they differ.

A function marked `compiled_twin` exists twice. The plain engine runs it as it is written. The
fast engine runs its compiled twin from ``pgseda._kernels``. The two draw from the same
distribution, but they use random numbers differently, so a seed gives a different run on each.
"""

import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from importlib import import_module
from typing import Any, TypeVar, cast

from pgseda._checks import choice

ENGINES = ("fast", "plain")
Function = TypeVar("Function", bound=Callable[..., Any])

_engine = ContextVar("engine", default="fast")
_twin_modules: list[str] = []


def compiled_twin(name: str) -> Callable[[Function], Function]:
    """Let the fast engine call ``pgseda._kernels.<name>`` in place of the decorated function.

    A twin returns NotImplemented for arguments that it cannot handle. The plain body then runs.
    """
    module, _, function = f"pgseda._kernels.{name}".rpartition(".")
    _twin_modules.append(module)

    @cache
    def find_twin() -> Any:
        return _numba_works() and getattr(import_module(module), function)

    def decorate(plain: Function) -> Function:
        @wraps(plain)
        def call(*arguments: Any, **options: Any) -> Any:
            if _engine.get() == "fast" and (twin := find_twin()):
                answer = twin(*arguments, **options)
                if answer is not NotImplemented:
                    return answer
            return plain(*arguments, **options)

        return cast(Function, call)

    return decorate


def available_engine(engine: str) -> str:
    """Return the engine that will run when `engine` is asked for."""
    return "fast" if choice(engine, "engine", ENGINES) == "fast" and _numba_works() else "plain"


@contextmanager
def use_engine(engine: str) -> Iterator[None]:
    """Run the code in a ``with`` block on this engine. Other threads are not affected."""
    token = _engine.set(available_engine(engine))
    try:
        yield
    finally:
        _engine.reset(token)


@cache
def _numba_works() -> bool:
    try:
        return all(map(import_module, _twin_modules))  # now, and not while a run is timed
    except Exception as error:  # a broken numba can raise almost anything
        warnings.warn(
            f"numba cannot be used ({error}), so pgseda runs on its plain engine. That is slower, "
            "and a seed gives a different run. For the fast engine, install a working numba.",
            stacklevel=2,
        )
        return False


class _CompileTime(threading.local):
    seconds = 0.0


compile_time = _CompileTime()  # how long this thread has waited for numba


def clock() -> float:
    """Return the seconds on a clock that stands still while this thread compiles."""
    return time.perf_counter() - compile_time.seconds
