"""Time the fast engine against a released commit: ``python -m benchmarks.against_release``.

Each version runs in a process of its own, and the two take turns on the same seeded runs. Where a
process's arrays happen to lie changes its speed by a few per cent, so each round starts new ones.
An entry is the ratio of the CPU times, with half the width of its 95% interval across the rounds.
Above 1, this checkout is the faster one.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from scipy import stats

import pgseda
from benchmarks.speed import header, show, size

ROOT = Path(__file__).resolve().parent.parent
BUDGETS = {"ta021": 400_000, "ta051": 300_000, "ta081": 150_000, "ta101": 50_000, "ta111": 20_000}
WORKER = """
import sys, time, pgseda
for line in sys.stdin:
    shop, algorithm, evaluations, seed = line.split()
    started = time.thread_time()
    pgseda.solve(shop, algorithm, evaluations=int(evaluations), seed=int(seed), progress=False)
    print(time.thread_time() - started, flush=True)
"""


def unpack(commit, folder):
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def start_worker(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, env=environment, **pipes)


def seconds(worker, *words):
    print(*words, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def log_ratio(old, new, shop, algorithm, seed):
    insertion = algorithm in ("iterated-greedy", "pgs-eda-ls")
    run = shop, algorithm, 10_000_000 if insertion else BUDGETS[shop], seed
    for worker in (old, new):  # load the kernels
        seconds(worker, shop, algorithm, run[2] // 3, seed)
    a, b, c, d = (seconds(worker, *run) for worker in (old, new, new, old))
    return np.log((a + d) / (b + c))


def one_round(folder, algorithms, seed):
    with start_worker(folder) as old, start_worker(ROOT) as new:
        return [log_ratio(old, new, *case, seed) for case in product(BUDGETS, algorithms)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="102e11d")
    parser.add_argument("--folder", type=Path, help="a checkout to use in place of --commit")
    parser.add_argument("--rounds", type=int, default=20)
    everything = [*pgseda.PAPER_ALGORITHMS, "iterated-greedy", "pgs-eda-ls"]
    parser.add_argument("--algorithms", nargs="+", default=everything)
    args = parser.parse_args()
    if args.rounds < 2:
        parser.error("an interval needs at least 2 rounds")
    if hasattr(os, "sched_setaffinity"):  # two cores can differ by more than the two versions
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.folder or unpack(args.commit, scratch)
        logs = [one_round(folder, args.algorithms, seed) for seed in range(args.rounds)]
    logs = np.reshape(logs, (args.rounds, len(BUDGETS), -1))
    ratios = np.exp(logs.mean(axis=0))
    margins = ratios * stats.sem(logs) * stats.t.ppf(0.975, args.rounds - 1)
    header("Size", *args.algorithms)
    for shop, *row in zip(BUDGETS, ratios, margins, strict=True):
        show(size(pgseda.taillard(shop)), *map("{:.2f} ± {:.2f}".format, *row))


if __name__ == "__main__":
    main()
