"""The progress bar of one run."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pgseda.run import Run

_PATIENCE = 3.0  # seconds that a run may take before it gets a bar that nobody asked for
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


@contextmanager
def progress_bar(label: str, show: bool | None) -> Iterator[Callable[[Run], None] | None]:
    """Yield a function that draws a run's progress as text, which notebooks show as well."""
    if show is False or sys.stderr is None:
        yield None
        return
    bar = None
    due = 0.0 if show else _PATIENCE

    def draw(run: Run) -> None:
        nonlocal bar, due
        if run.seconds < due and not (bar and run.finished):
            return
        if bar is None:
            try:
                from tqdm import tqdm
            except ImportError:  # the core works with NumPy alone
                due = math.inf
                return
            bar = tqdm(total=1, initial=run.progress, desc=label, bar_format=_LAYOUT)
        due = run.seconds + 0.2
        bar.n = run.progress
        bar.set_postfix_str(f"best {run.improvements[-1][1]:.10g}")

    try:
        yield draw
    finally:
        if bar is not None:
            bar.close()
