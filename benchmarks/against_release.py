"""Time the fast engine against a released commit: ``python -m benchmarks.against_release``.

Each version runs in a process of its own. The two take turns on the same seeded runs, and each
goes first equally often. An entry is the median ratio of their CPU times, plus or minus half the
width of its 95% bootstrap interval. Above 1, this checkout is the faster one.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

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


def start_worker(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, env=environment, **pipes)


def seconds(worker, *words):
    print(*words, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def ratio(old, new, shop, algorithm, turns):
    insertion = algorithm in ("iterated-greedy", "pgs-eda-ls")
    run = shop, algorithm, 10_000_000 if insertion else BUDGETS[shop]
    ratios = []
    for seed in range(1 + turns):
        times = {
            each: seconds(each, *run, seed) for each in ([old, new] if seed % 2 else [new, old])
        }
        ratios.append(times[old] / times[new])
    ratios = ratios[1:]  # the first turn compiles
    medians = np.median(np.random.default_rng(0).choice(ratios, (2000, turns)), axis=1)
    return f"{np.median(ratios):.2f} ± {np.ptp(np.percentile(medians, [2.5, 97.5])) / 2:.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="7dba811")
    parser.add_argument("--folder", type=Path, help="a checkout to use in place of --commit")
    parser.add_argument("--turns", type=int, default=40)
    everything = [*pgseda.PAPER_ALGORITHMS, "iterated-greedy", "pgs-eda-ls"]
    parser.add_argument("--algorithms", nargs="+", default=everything)
    args = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):  # two cores can differ by more than the two versions
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with ExitStack() as stack:
        folder = args.folder or stack.enter_context(tempfile.TemporaryDirectory())
        if not args.folder:
            archive = subprocess.check_output(["git", "archive", args.commit], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(folder, filter="data")
        old, new = (stack.enter_context(start_worker(each)) for each in (folder, ROOT))
        header("Size", *args.algorithms)
        for shop in BUDGETS:
            ratios = [ratio(old, new, shop, name, args.turns) for name in args.algorithms]
            show(size(pgseda.taillard(shop)), *ratios)


if __name__ == "__main__":
    main()
