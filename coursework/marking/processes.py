"""Mark each notebook in a process of its own, several at a time, and keep the results."""

import hashlib
import importlib.metadata
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import psutil

import pgseda
from marking.questions import COURSEWORK, MASTER, tested_questions
from marking.result import PROGRESS_FILE, RESULT_FILE, Result

# A limit on processor time is fair on a busy computer. Code that only waits needs one on the clock.
CLOCK_FACTOR = 10
MOST_GIGABYTES = 2  # An endless loop that fills a list must not bring the computer down.
_HELPERS = COURSEWORK / "blocking_shop.py"
_LIBRARY = Path(pgseda.__file__).resolve().parent
_PROGRAM = "import sys; sys.path[:1] = sys.argv[1:]; from marking.scoring import main; main()"


@dataclass(frozen=True)
class Job:
    """A notebook, and whose numbers it is marked on. Without an id, it is marked on nobody's."""

    content: bytes
    student_id: str
    edition: str
    other_editions: tuple[str, ...] = ()  # which the student may have had instead

    @property
    def file_name(self) -> str:
        """A name for the result, which changes with anything that could change a mark."""
        parts = [tests_fingerprint(), self.student_id, self.edition, *self.other_editions]
        return hashlib.sha256(json.dumps(parts).encode() + self.content).hexdigest()[:32] + ".json"


@cache
def tests_fingerprint() -> str:
    """Return a hash of the tests, the code that runs them, and the installed packages."""
    files = [MASTER, *COURSEWORK.glob("*.py"), *COURSEWORK.glob("marking/*.py")]
    files += _LIBRARY.rglob("*.py")
    packages = [f"{each.name} {each.version}" for each in importlib.metadata.distributions()]
    digest = hashlib.sha256(json.dumps([sys.version, sorted(set(packages))]).encode())
    for file in sorted(files):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def kept_result(job: Job, folder: Path) -> Result | None:
    """Return the result that an earlier run kept in `folder`, if there is one."""
    return _read_result(folder / job.file_name)


def run_jobs(
    jobs: list[Job], folder: Path, seconds: float, workers: int
) -> Generator[tuple[Job, Result], None, None]:
    """Yield each job's result as it comes, and keep it in `folder`."""
    stop = threading.Event()
    with ThreadPoolExecutor(workers) as pool:
        try:
            pending = {pool.submit(run_job, job, seconds, stop): job for job in jobs}
            while pending:
                # On Windows, Ctrl-C cannot end a wait that has no timeout.
                for future in wait(pending, timeout=0.2, return_when="FIRST_COMPLETED").done:
                    job = pending.pop(future)
                    _keep(job, future.result(), folder)
                    yield job, future.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def _keep(job: Job, result: Result, folder: Path) -> None:
    """Keep a result, unless it has a gap that another try or more time may fill."""
    expected = [each for each in tested_questions() if job.student_id or not each.personal]
    if len(result.scores) == len(expected):
        (folder / job.file_name).write_text(json.dumps(asdict(result)), encoding="utf-8")


def _read_result(file: Path) -> Result | None:
    try:
        return Result(**json.loads(file.read_bytes()))
    except (OSError, ValueError, TypeError):  # missing, or cut short
        return None


def run_job(job: Job, seconds: float, stop: threading.Event) -> Result:
    """Mark one notebook in an empty folder. Whatever goes wrong with it becomes a note."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        (scratch / MASTER.name).write_bytes(job.content)
        (scratch / _HELPERS.name).write_text(_helpers_in(job.edition), encoding="utf-8")
        log = scratch / "marking-errors.txt"
        with log.open("wb") as errors:
            process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, str(COURSEWORK), str(_LIBRARY.parent)],
                cwd=scratch,
                env=_environment(job, scratch),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
            )
            limit = _wait(process, seconds, stop)
        if result := _read_result(scratch / RESULT_FILE):
            return result
        place = _last_line(scratch / PROGRESS_FILE) or "its start"
        if limit:
            return Result(notes=[f"not marked: it reached its {limit} in {place}"])
        cause = _last_line(log) or f"exit status {process.returncode}"
        return Result(notes=[f"not marked: it crashed in {place}: {cause}"])


def _helpers_in(edition: str) -> str:
    """Return `blocking_shop.py` as the student had it, since a notebook may compute its answers."""
    source = _HELPERS.read_text(encoding="utf-8")
    if not edition:
        return source
    return re.sub(r"(?m)^EDITION\b.*", lambda _: f"EDITION = {edition!r}", source)


def _environment(job: Job, scratch: Path) -> dict[str, str]:
    return os.environ | {
        "COURSEWORK_STUDENT_ID": job.student_id,
        "COURSEWORK_OTHER_EDITIONS": json.dumps(job.other_editions),
        "IPYTHONDIR": str(scratch),
        "TMPDIR": str(scratch),
        "MPLBACKEND": "agg",
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONHASHSEED": "0",  # so that a notebook that loops over a set always gets one mark
        "PYTHONUTF8": "1",
    }


def _last_line(file: Path) -> str:
    with suppress(OSError, IndexError):
        return file.read_text("utf-8", "replace").strip().splitlines()[-1][:200]
    return ""


def _wait(process: subprocess.Popen[bytes], seconds: float, stop: threading.Event) -> str:
    """Wait for the process, and name the limit that it reached, if any. Leave nothing running."""
    deadline = time.monotonic() + CLOCK_FACTOR * seconds
    used: dict[psutil.Process, float] = {}  # by the notebook, and by any process that it starts
    try:
        while process.poll() is None:
            with suppress(psutil.Error):  # one of them has just ended
                first = psutil.Process(process.pid)
                for member in [first, *first.children(recursive=True)]:
                    used[member] = sum(member.cpu_times()[:2])
                    if member.memory_info().rss > MOST_GIGABYTES * 2**30:
                        return f"memory limit ({MOST_GIGABYTES:g} GB)"
            if stop.is_set() or sum(used.values()) > seconds or time.monotonic() > deadline:
                return f"time limit (--seconds {seconds:g})"
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
        return ""
    finally:
        for member in used:
            with suppress(psutil.Error):
                member.kill()
        process.kill()
        process.wait()
