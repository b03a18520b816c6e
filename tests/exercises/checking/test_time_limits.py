"""Endless loops are stopped, and right answers that are too slow get advice."""

import itertools
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pgseda.exercises import check, use, verdict
from pgseda.exercises.checking import grading
from pgseda.exercises.checking.time_limit import TimeUp, run_limited, start_call
from pgseda.exercises.lessons.lesson01 import my_makespan
from pgseda.exercises.lessons.lesson04 import my_probability


@pytest.fixture
def _impatient(monkeypatch):
    monkeypatch.setattr(grading, "CALL_SECONDS", 0.3)


def spinning(budget):
    while budget:
        pass


def printing(budget):
    while True:
        print("still here")


def catching_everything(budget):
    while True:
        try:
            time.sleep(0.01)
        except:  # noqa: E722
            continue


def yielding_nothing(budget):
    return (n for n in itertools.count() if n < 0)


@pytest.mark.usefixtures("_impatient")
@pytest.mark.parametrize("answer", [spinning, printing, catching_everything, yielding_nothing])
def test_an_endless_loop_is_stopped_and_shown(answer):
    stdout, tracer = sys.stdout, sys.gettrace()
    outcome = verdict("1.3", answer)
    assert "loop that never ends" in outcome.message
    assert "your line" in outcome.evidence
    assert "budget 10" in " ".join(outcome.evidence.split())
    assert (sys.stdout, sys.gettrace()) == (stdout, tracer)


@pytest.mark.usefixtures("_impatient")
def test_the_limit_needs_no_signal_and_so_works_in_any_thread():
    with ThreadPoolExecutor() as pool:
        assert "never ends" in pool.submit(verdict, "1.3", spinning).result().message


def test_an_endless_loop_that_fills_a_list_is_stopped_by_its_memory():
    filled = []

    def filling(budget):
        while True:
            filled.append(b"x" * 1_000_000)
            time.sleep(0.001)

    outcome = verdict("1.3", filling)
    assert "filled 200 MB of memory" in outcome.message
    assert "your line" in outcome.evidence
    assert len(filled) < 1000  # the time limit alone would allow several thousand


def test_many_quick_calls_are_stopped_by_the_total_limit_only():
    def work():
        while True:
            start_call()

    with pytest.raises(TimeUp) as stopped:
        run_limited(work, per_call=0.2, total=0.5)
    assert stopped.type is TimeUp


def test_importing_a_library_is_not_counted(tmp_path, monkeypatch):
    (tmp_path / "slow_library.py").write_text("import time\ntime.sleep(1.5)\nready = True\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert run_limited(lambda: __import__("slow_library").ready, per_call=1, total=1)


def recursive_makespan(times, order):
    def end(i, k):
        if i < 0 or k < 0:
            return 0
        return max(end(i - 1, k), end(i, k - 1)) + times[order[i]][k]

    return end(len(order) - 1, len(times[0]) - 1)


def test_a_recursive_makespan_passes_with_advice_and_is_not_used_in_a_run(capsys, monkeypatch):
    monkeypatch.setattr(grading, "GENERATION_SECONDS", 0.5)
    check("1.2", recursive_makespan)
    out = " ".join(capsys.readouterr().out.split())
    assert out.startswith("✓")
    assert "too slow for a real run" in out
    makespan = use("1.2")
    assert "yours is too slow, so the worked solution stands in" in capsys.readouterr().out
    assert makespan(np.ones((20, 20)), range(20)) == 39


def test_a_slow_answer_does_not_replace_a_fast_one(capsys, monkeypatch):
    check("1.2", my_makespan)
    with monkeypatch.context() as patch:
        patch.setattr(grading, "GENERATION_SECONDS", 0.5)
        check("1.2", recursive_makespan)
    use("1.2")
    out = " ".join(capsys.readouterr().out.split())
    assert "your earlier answer there is faster" in out
    assert out.endswith("using yours.")


def test_a_sampler_that_lists_every_order_is_too_slow(monkeypatch):
    monkeypatch.setattr(grading, "GENERATION_SECONDS", 0.5)

    def by_listing(M, sv, rng):
        left = rng.random()
        for order in itertools.permutations(range(len(M))):
            if (left := left - my_probability(M, sv, order)) < 0:
                break
        return order

    outcome = verdict("4.3", by_listing)
    assert (outcome.solved, outcome.slow) == (True, True)


def test_an_ordinary_answer_is_not_slow():
    assert not verdict("1.2", my_makespan).slow


def test_a_part_that_fails_on_20_jobs_does_not_pass():
    outcome = verdict("1.2", lambda times, order: my_makespan(times[:10], order))
    assert "not on a real one with 20 jobs" in outcome.message
