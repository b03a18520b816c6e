"""Carry out tasks in this process, on this machine's cores or on a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

from pgseda.experiment.row import Row
from pgseda.experiment.task import Failure, Task, carry_out

Outcomes = Generator[tuple[Task, Row | Failure | None], None, None]

# Every core has a run of its own, so more threads would only get in each other's way.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_CONNECT_SECONDS = 15


def outcomes(tasks: Sequence[Task], workers: int | None, scheduler: str | None) -> Outcomes:
    """Yield each task with its outcome as it finishes. Closing the generator stops the rest."""
    if tasks and scheduler is not None:
        return _on_cluster(tasks, scheduler)
    count = min(workers or cpu_count(), len(tasks))
    if tasks and (count > 1 or (workers or 1) > 1):
        return _on_cores(tasks, count)
    return ((task, carry_out(task)) for task in tasks)


def _on_cores(tasks: Sequence[Task], count: int) -> Outcomes:
    """Give each worker a pool of its own, so that a run which kills it takes no other along."""
    waiting = deque(tasks)
    running: dict[Future[Row | Failure | None], tuple[int, Task]] = {}
    pools = [_new_pool() for _ in range(count)]

    def feed(slot: int) -> None:
        if waiting:
            task = waiting.popleft()
            try:
                future = pools[slot].submit(carry_out, task)
            except BrokenExecutor:
                pools[slot] = _new_pool()
                future = pools[slot].submit(carry_out, task)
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
    return ProcessPoolExecutor(1, initializer=_obey, initargs=(os.getpid(),), env=_ONE_THREAD)


def _obey(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # only there does an orphan get a new parent
        threading.Thread(target=watch, daemon=True).start()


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
            client.submit(carry_out, task, pure=False, priority=-place): task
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


def _lost(error: BaseException) -> Failure:
    summary = str(error).strip().partition("\n")[0].partition(". ")[0].rstrip(".")
    return Failure(f"{type(error).__name__}: {summary}. With workers=1 it needs no other process.")
