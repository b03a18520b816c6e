"""A study's progress bar, which counts work and not runs."""

import time
from collections.abc import Sequence

from pgseda._progress import ProgressBar
from pgseda.experiment.plan import Task


def expected_work(task: Task) -> float:
    """Return roughly the seconds that a run takes. Only the ratios between runs matter."""
    problem, budget = task.entry.problem, task.entry.budget
    # Fitted to the shipped study: Python's share, sampling, and the schedule itself.
    n, machines = problem.size, getattr(problem, "machines", 0)
    evaluation = 1e-9 * (600 + 0.07 * n**2 + 0.1 * n * machines)
    limits = [budget.seconds, budget.evaluations and budget.evaluations * evaluation]
    return min(limit for limit in limits if limit)


class StudyProgress(ProgressBar):
    """The bar for the `tasks` that remain, after `stored` runs."""

    def __init__(self, tasks: Sequence[Task], stored: int, show: bool | None) -> None:
        super().__init__(show if tasks else False)
        self._done, self._count = stored, stored + len(tasks)
        self._work, self._total = 0.0, sum(map(expected_work, tasks))
        self._update()

    def advance(self, task: Task) -> None:
        """Count a task as done."""
        self._done += 1
        self._work += expected_work(task)
        self._update()

    def _update(self) -> None:
        seconds = time.time() - self._started
        if self.is_due(seconds) or (self.visible and self._done == self._count):
            self.draw(seconds, self._work / self._total, f"{self._done}/{self._count} runs")
