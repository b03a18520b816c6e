"""Studies on real worker processes, which are interrupted, killed and lost."""

import json
import os
import signal
import socket
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

import pgseda
from pgseda import Problem, compare, read_results

TIMES = ["seconds", "cpu_seconds"]
PATIENCE = 600
STUDY = {"instances": ["ta001", "ta002"], "runs": 4, "evaluations": 500}
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

# As in a notebook, the class lives in a __main__ that no worker can import. While the file `hold`
# exists, every run after the third stalls, and leaves its process id once those three are stored.
# Runs are counted as they begin, because a cluster's workers can get far ahead of the file.
NOTEBOOK = textwrap.dedent("""
    import contextlib, itertools, os, time
    import numpy as np
    import pgseda

    class Held(pgseda.EDA):
        def start(self, run):
            for self._ticket in itertools.count():
                with contextlib.suppress(FileExistsError):
                    (FOLDER / f"{self._ticket}.ticket").touch(exist_ok=False)
                    return super().start(run)

        def learn(self, selected):
            while (FOLDER / "hold").exists() and self._ticket >= 3:
                if (FOLDER / "r.csv").read_bytes().count(b"\\n") > 3:
                    (FOLDER / f"{os.getpid()}.pid").touch()
                time.sleep(0.1)
            return selected[0]

        def sample(self, model, count, rng):
            return rng.permuted(np.tile(model, (count, 1)), axis=1)
""")


def held(folder):
    names = {"__name__": "__main__", "FOLDER": folder}
    exec(compile(NOTEBOOK, "<cell>", "exec"), names)
    return names["Held"]()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def stalled(folder, count=2):
    wait_for(lambda: len(list(folder.glob("*.pid"))) >= count)
    return [int(path.stem) for path in folder.glob("*.pid")]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def start(stack, *arguments, **options):
    process = stack.enter_context(subprocess.Popen([sys.executable, *arguments], **options))
    stack.callback(process.kill)
    return process


def start_held_study(stack, folder):
    (folder / "hold").touch()
    script = (
        f"import pathlib; FOLDER = pathlib.Path({str(folder)!r})\n{NOTEBOOK}\n"
        f"results = pgseda.compare(algorithms=Held(), out=FOLDER / 'r.csv', workers=2, **{STUDY})\n"
        "print(results.attrs['interrupted'], len(results))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return start(stack, "-c", script, start_new_session=True, **pipes)


def assert_complete(folder):
    """The file holds each run once, as one undisturbed process makes it."""
    expected = compare(algorithms=held(folder), workers=1, **STUDY)
    stored = read_results(folder / "r.csv").sort_values(["instance", "run"], ignore_index=True)
    assert stored.drop(columns=TIMES).equals(expected.drop(columns=TIMES))
    assert (folder / "r.csv").read_bytes().count(b"\n") == 1 + 8


def resume_and_check(folder):
    before = (folder / "r.csv").read_bytes()
    assert 3 <= len(read_results(folder / "r.csv")) < 8
    (folder / "hold").unlink()
    compare(algorithms=held(folder), out=folder / "r.csv", workers=1, **STUDY)
    assert (folder / "r.csv").read_bytes().startswith(before)
    assert_complete(folder)
    assert not list(folder.glob("*lock"))


def test_results_do_not_depend_on_the_workers(tmp_path):
    study = STUDY | {
        "instances": ["ta001", Problem(6, lambda order: float(order @ order[::-1]))],
        "algorithms": ["pgs-eda", held(tmp_path)],
    }
    one, two = (compare(**study, workers=count).drop(columns=TIMES) for count in [1, 2])
    assert len(one) == 16
    assert one.equals(two)


@posix
def test_a_second_writer_is_refused_and_kill_9_loses_nothing(tmp_path):
    with ExitStack() as stack:
        process = start_held_study(stack, tmp_path)
        workers = stalled(tmp_path)
        with pytest.raises(ValueError, match="Another study is writing"):
            compare(algorithms=held(tmp_path), out=tmp_path / "r.csv", **STUDY)
        process.send_signal(signal.SIGKILL)
        wait_for(lambda: all(map(is_gone, workers)))
    resume_and_check(tmp_path)


def test_a_worker_notices_its_parent_s_end_without_being_given_a_new_parent():
    # As on Windows, where getppid never changes: here the watched process is not the real parent.
    worker_code = (
        "import sys, time; from pgseda.experiment.workers import _init_worker\n"
        "_init_worker(int(sys.argv[1])); time.sleep(1); print('alive', flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        parent = start(stack, "-c", "input()", **pipes)
        worker = start(stack, "-c", worker_code, str(parent.pid), **pipes)
        assert worker.stdout.readline() == "alive\n"
        parent.kill()
        assert worker.wait(PATIENCE) == 1


@posix
def test_ctrl_c_stops_the_workers_and_keeps_the_finished_runs(tmp_path):
    with ExitStack() as stack:
        process = start_held_study(stack, tmp_path)
        workers = stalled(tmp_path)
        os.killpg(process.pid, signal.SIGINT)  # a terminal signals the whole group
        printed, complaints = process.communicate(timeout=PATIENCE)
    assert printed.split() == ["True", str(len(read_results(tmp_path / "r.csv")))]
    assert "Traceback" not in complaints
    assert all(map(is_gone, workers))
    resume_and_check(tmp_path)


def test_a_run_that_kills_its_worker_fails_alone():
    class Crash(pgseda.EDA):
        def learn(self, selected):
            os._exit(1)

        def sample(self, model, count, rng):
            raise NotImplementedError

    with pytest.warns(UserWarning, match="Run 0 of Crash on ta001"):
        results = compare("ta001", [Crash(), "umda", "pgs-eda"], runs=1, evaluations=500, workers=2)
    assert list(results.algorithm) == ["umda", "pgs-eda"]


@pytest.mark.filterwarnings("ignore:.*no workers yet")
def test_a_dask_cluster_outlives_a_killed_worker(tmp_path):
    pytest.importorskip("distributed", reason="needs the extra `cluster`")
    (tmp_path / "hold").touch()
    card = tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", str(card)]

    def address():
        try:
            return json.loads(card.read_text(encoding="utf-8"))["address"]
        except (OSError, ValueError):
            return None

    with ThreadPoolExecutor(1) as background, ExitStack() as stack:
        start(stack, "-m", "dask", "scheduler", "--port", "0", *local, cwd=tmp_path)
        scheduler = wait_for(address)
        alone = ["--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path)]
        workers = [start(stack, "-m", "dask", "worker", *alone, *local) for _ in range(2)]
        options = {"algorithms": held(tmp_path), "out": tmp_path / "r.csv", **STUDY}
        study = background.submit(compare, scheduler=scheduler, **options)
        stalled(tmp_path)  # both are in the middle of a run
        assert 3 <= len(read_results(tmp_path / "r.csv")) < 8
        workers[0].kill()
        workers[0].wait()
        (tmp_path / "hold").unlink()
        assert study.result(PATIENCE).attrs["failures"] == []
    assert_complete(tmp_path)


def test_an_address_with_no_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed", reason="needs the extra `cluster`")
    monkeypatch.setattr("pgseda.experiment.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:  # ours, so that nothing else can be at this port
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ValueError, match=f"No Dask scheduler answers at {address}"):
            compare(algorithms="umda", scheduler=address, **STUDY)


def test_a_scheduler_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match=r"\[cluster\]"):
        compare(algorithms="umda", scheduler="unused", **STUDY)
