"""Run every algorithm on every instance several times."""

import os
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pgseda._checks import Seed, as_rng, whole_number
from pgseda._progress import ProgressBar
from pgseda.engine import available_engine
from pgseda.experiment.file_format import RunRecord
from pgseda.experiment.identity import SEED_LIMIT
from pgseda.experiment.plan import Instances, Limits, Task, plan, refuse_other_settings
from pgseda.experiment.results import as_frame, distinct
from pgseda.experiment.store import StudyStore, only_writer
from pgseda.experiment.workers import Outcomes, outcomes


def compare(
    instances: Instances,
    algorithms: Any,
    runs: int = 10,
    out: str | os.PathLike[str] | None = None,
    seed: Seed = 0,
    evaluations: int | Callable[[Any], int] | None = None,
    seconds: float | Callable[[Any], float] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
    engine: str = "fast",
) -> pd.DataFrame:
    """Run every algorithm on every instance `runs` times.

    Parameters
    ----------
    instances
        Taillard names, files, shops or problems; or a dict from labels to these.
    algorithms
        Names or objects; or a dict from labels to these.
    runs
        Runs of each algorithm on each instance. A stored study can be given more later.
    out
        A CSV file that takes each run as it finishes. Runs that it holds are not made again.
    seed
        The base seed. A run's own seed follows from it, the two names and the run's number.
    evaluations, seconds
        Each run's budget, or a function of the instance that gives it. Default: 1000·n².
    workers
        Processes to use; by default one per core. With 1, the runs are made in this process.
    scheduler
        The address of a Dask scheduler, whose workers then make the runs.
    progress
        Whether to show a bar. By default it appears after a few seconds.
    engine
        ``"fast"`` or ``"plain"``, as in `solve`. A results file holds the runs of one engine.

    Returns
    -------
    pandas.DataFrame
        One row per finished run. A run that fails gives a warning, and is listed in
        ``attrs["failures"]``. Ctrl-C returns the runs so far and sets ``attrs["interrupted"]``.
    """
    if workers is not None:
        workers = whole_number(workers, "workers", least=1)
        if scheduler is not None:
            raise ValueError("A scheduler has its own workers. Give workers or scheduler.")
    limits = Limits(evaluations, seconds)
    tasks = plan(instances, algorithms, runs, _base_seed(seed), limits, available_engine(engine))
    done: dict[tuple[str, str, int], RunRecord] = {}
    failures: list[tuple[Task, str]] = []
    store = None
    with ExitStack() as stack:
        if out is not None:
            path = Path(out).expanduser()
            stack.enter_context(only_writer(path))
            store = StudyStore(path)
            refuse_other_settings(store.rows, tasks, limits, str(path))
            done = distinct(store.rows)
            store.prepare()
        # Run number by run number, so that a study cut short has an entry in every cell.
        waiting = sorted((task for task in tasks if task.key not in done), key=lambda t: t.run)
        bar = stack.enter_context(closing(ProgressBar(progress if waiting else False)))
        finished = stack.enter_context(closing(outcomes(waiting, workers, scheduler)))
        interrupted = False
        try:
            for task, outcome in _with_bar(finished, bar, waiting, len(tasks)):
                if outcome is None:
                    raise KeyboardInterrupt
                if isinstance(outcome, str):
                    _note_failure(task, outcome, failures)
                else:
                    if store is not None:
                        store.add(outcome)
                    done[task.key] = outcome
        except KeyboardInterrupt:
            interrupted = True
    results = as_frame(done[task.key] for task in tasks if task.key in done)
    results.attrs["interrupted"] = interrupted
    results.attrs["failures"] = [_describe(task, reason) for task, reason in failures]
    if interrupted or len(failures) > 1:
        cause = "The study was interrupted" if interrupted else f"{len(failures)} runs failed"
        cure = "" if out is None else " The same command makes the rest."
        warnings.warn(f"{cause}: {len(results)} of {len(tasks)} are done.{cure}", stacklevel=2)
    return results


def _with_bar(finished: Outcomes, bar: ProgressBar, waiting: list[Task], count: int) -> Outcomes:
    """Pass the outcomes on, and show the share of the work that is done, not of the runs."""
    work, total = 0.0, sum(task.work for task in waiting)
    for done in range(count - len(waiting), count + 1):
        if bar.is_due(seconds := time.time() - bar.started, finished=done == count):
            bar.draw(seconds, work / total, f"{done}/{count} runs")
        for task, outcome in islice(finished, 1):
            work += task.work
            yield task, outcome


def _base_seed(seed: Seed) -> int:
    if seed is None or isinstance(seed, np.random.Generator):
        return int(as_rng(seed).integers(SEED_LIMIT))
    seed = whole_number(seed, "seed")
    if seed >= 10**15:
        raise ValueError("A study's seed has at most 15 digits, which is all a spreadsheet keeps.")
    return seed


def _note_failure(task: Task, reason: str, failures: list[tuple[Task, str]]) -> None:
    """Warn at once, but not again for each run of a cell that fails in the same way."""
    if all((other.key[:2], why) != (task.key[:2], reason) for other, why in failures):
        warnings.warn(_describe(task, reason), stacklevel=3)
    failures.append((task, reason))


def _describe(task: Task, reason: str) -> str:
    instance, algorithm, run = task.key
    return f"Run {run} of {algorithm} on {instance} (seed {task.seed}) failed. {reason}"
