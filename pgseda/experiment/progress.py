"""A study's progress bar, which counts work and not runs."""

import sys
from collections.abc import Sequence

from tqdm import tqdm

from pgseda.experiment.plan import Task

_QUIET_SECONDS = 3
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"


def expected_work(task: Task) -> float:
    """Return roughly the seconds that a run takes. Only the ratios between runs matter."""
    problem, budget = task.entry.problem, task.entry.budget
    # Fitted to the shipped study: Python's share, sampling, and the schedule itself.
    n, machines = problem.size, getattr(problem, "machines", 0)
    evaluation = 1e-9 * (600 + 0.07 * n**2 + 0.1 * n * machines)
    limits = [budget.seconds, budget.evaluations and budget.evaluations * evaluation]
    return min(limit for limit in limits if limit)


class Progress:
    """Shows on standard error if `show` is true or, if it is None, after a few seconds."""

    def __init__(self, tasks: Sequence[Task], stored: int, show: bool | None) -> None:
        self._done, self._count = stored, stored + len(tasks)
        hidden = show is False or not tasks or sys.stderr is None
        self._bar = tqdm(
            desc=self._label(),
            total=sum(map(expected_work, tasks)),
            bar_format=_LAYOUT,
            smoothing=0,  # the time left follows from all the work so far
            miniters=0,
            delay=0 if show else _QUIET_SECONDS,
            **({"disable": True} if hidden else {}),  # otherwise TQDM_DISABLE has the say
        )

    def advance(self, task: Task) -> None:
        self._done += 1
        self._bar.set_description_str(self._label(), refresh=False)
        # Rounding must not carry the sum past the total, which tqdm warns about.
        self._bar.update(min(expected_work(task), self._bar.total - self._bar.n))

    def close(self) -> None:
        self._bar.close()

    def _label(self) -> str:
        return f"{self._done}/{self._count} runs"
