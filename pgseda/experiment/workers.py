"""Run tasks in this process, on this machine's cores or on a Dask cluster."""

import copy
import os
import signal
import threading
import time
import traceback
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

from pgseda.experiment.file_format import RunRecord
from pgseda.experiment.plan import Task
from pgseda.search import solve

# A run, or why it failed (as text, since not every exception can be pickled); None if interrupted.
Outcome = RunRecord | str | None
Outcomes = Generator[tuple[Task, Outcome], None, None]

# Every core has a run of its own, so more threads would only get in each other's way.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_CONNECT_SECONDS = 15


def run_task(task: Task) -> Outcome:
    """Make the run."""
    entry, problem = task.entry, task.entry.problem
    options = {"seed": task.seed, "engine": task.engine, **vars(entry.budget)}
    try:
        # A copy, so that what an algorithm remembers cannot pass from run to run.
        algorithm = copy.deepcopy(task.algorithm)
        started = time.thread_time()  # a Dask worker's other threads make other runs
        result = solve(problem, algorithm, progress=False, **options)
        cpu_seconds = time.thread_time() - started
    except Exception as error:
        # numba wraps an interrupt that lands while it enters a kernel.
        return None if isinstance(error.__cause__, KeyboardInterrupt) else _explain(error)
    if result.interrupted:
        return None
    if result.engine != task.engine:
        return "The worker cannot use numba. Install it there, or use the plain engine."
    bounded = problem if entry.objective == "makespan" else None
    return RunRecord(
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
        machines=getattr(problem, "machines", None),
        objective=entry.objective,
        bound_1993=getattr(bounded, "bound_1993", None),
        best_known=getattr(bounded, "best_known", None),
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


def outcomes(tasks: Sequence[Task], workers: int | None, scheduler: str | None) -> Outcomes:
    """Yield each task with its outcome as it finishes. Closing the generator stops the rest."""
    if tasks and scheduler is not None:
        return _on_cluster(tasks, scheduler)
    count = min(workers or cpu_count(), len(tasks))
    if tasks and (count > 1 or (workers or 1) > 1):
        return _on_cores(tasks, count)
    return ((task, run_task(task)) for task in tasks)


def _on_cores(tasks: Sequence[Task], count: int) -> Outcomes:
    """Give each worker a pool of its own, so that a run which kills it harms no other run."""
    waiting = deque(tasks)
    running: dict[Future[Outcome], tuple[int, Task]] = {}
    pools = [_new_pool() for _ in range(count)]

    def feed(slot: int) -> None:
        if waiting:
            task = waiting.popleft()
            try:
                future = pools[slot].submit(run_task, task)
            except BrokenExecutor:
                pools[slot] = _new_pool()
                future = pools[slot].submit(run_task, task)
            running[future] = slot, task

    try:
        for slot in range(count):
            feed(slot)
        while running:
            # Without a timeout, Windows would not let Ctrl-C through.
            for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                slot, task = running.pop(future)
                error = future.exception()
                yield task, future.result() if error is None else _lost(error)
                feed(slot)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=bool(running))


def _new_pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, initializer=partial(_init_worker, os.getpid()), env=_ONE_THREAD)


def _init_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """End this process when `parent` ends. ``os.getppid`` would not notice that on Windows."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _on_cluster(tasks: Sequence[Task], address: str) -> Outcomes:
    """Hand all tasks to the scheduler, which gives those of a lost worker to another."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise ValueError(
            'A scheduler needs Dask. In the project\'s folder: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from error
    with client:
        if not client.nthreads():
            warnings.warn(f"{address} has no workers yet. Waiting for one.", stacklevel=2)
        running = {
            client.submit(run_task, task, pure=False, priority=-place): task
            for place, task in enumerate(tasks)
        }
        for future in as_completed(list(running), loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                if future.cancelled() or client.status != "running":
                    raise ConnectionError(
                        f"The scheduler at {address} was lost. Start it again, and the same "
                        "command goes on from the runs that are stored."
                    ) from error
                outcome = _lost(error)
            yield running.pop(future), outcome


def _lost(error: BaseException) -> str:
    summary = str(error).strip().partition("\n")[0].partition(". ")[0].rstrip(".")
    return f"{type(error).__name__}: {summary}. With workers=1 it needs no other process."
