"""One run of a study: what to do, and what a worker does with it."""

import copy
import time
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pgseda.experiment.row import Row
from pgseda.flowshop import FlowShop
from pgseda.problem import Problem
from pgseda.search import solve


@dataclass(frozen=True)
class Budget:
    """What a run may spend."""

    evaluations: int | None
    seconds: float | None

    def __str__(self) -> str:
        given = ((name, value) for name, value in vars(self).items() if value is not None)
        return " ".join(f"{name}={value:.15g}" for name, value in given)


@dataclass(frozen=True)
class Entry:
    """An instance as a study knows it."""

    name: str
    problem: FlowShop | Problem
    fingerprint: str
    budget: Budget

    @property
    def objective(self) -> str:
        return self.problem.objective if isinstance(self.problem, FlowShop) else "cost"


@dataclass(frozen=True)
class Task:
    """A run that is still to be made."""

    entry: Entry
    label: str
    algorithm: Any
    settings: str
    run: int
    base_seed: int
    seed: int

    @property
    def key(self) -> tuple[str, str, int]:
        return self.entry.name, self.label, self.run


@dataclass(frozen=True)
class Failure:
    """Why a run gave no result. It is text, because not every exception survives pickling."""

    reason: str


def carry_out(task: Task) -> Row | Failure | None:
    """Make the run. None means that it was interrupted, and so is no result."""
    entry, problem = task.entry, task.entry.problem
    try:
        # A copy, so that what an algorithm remembers cannot pass from run to run.
        algorithm = copy.deepcopy(task.algorithm)
        started = time.thread_time()  # a Dask worker's other threads make other runs
        result = solve(problem, algorithm, seed=task.seed, progress=False, **vars(entry.budget))
        cpu_seconds = time.thread_time() - started
    except Exception as error:
        # numba wraps an interrupt that lands while it enters a kernel.
        return None if isinstance(error.__cause__, KeyboardInterrupt) else Failure(_explain(error))
    if result.interrupted:
        return None
    shop = problem if isinstance(problem, FlowShop) else None
    bounded = shop if entry.objective == "makespan" else None
    return Row(
        instance=entry.name,
        algorithm=task.label,
        run=task.run,
        seed=task.seed,
        evaluations=int(result.evaluations),
        cost=result.cost,
        seconds=round(result.seconds, 4),
        cpu_seconds=round(min(cpu_seconds, result.seconds), 4),  # any excess was compilation
        optimal=bool(result.optimal),
        jobs=problem.size,
        machines=None if shop is None else shop.machines,
        objective=entry.objective,
        bound_1993=None if bounded is None else bounded.bound_1993,
        best_known=None if bounded is None else bounded.best_known,
        fingerprint=entry.fingerprint,
        base_seed=task.base_seed,
        budget=str(entry.budget),
        settings=task.settings,
        order=tuple(map(int, result.order)),
    )


def _explain(error: Exception) -> str:
    """Name the error and, if it arose in the user's code, the line."""
    library = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if library not in Path(frame.filename).parents]
    where = f" (in {own[0].name}, line {own[0].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{where}"
