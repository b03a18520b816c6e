"""Time the fast engine against a released commit: ``python -m benchmarks.against_release``.

Each version runs in a process of its own. The two take turns on the same seeded runs, and the
ratio of their CPU times is the median over the turns. Above 1, this checkout is the faster one.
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
    ratios = [seconds(old, *run, seed) / seconds(new, *run, seed) for seed in range(1 + turns)]
    return np.median(ratios[1:])  # the first turn compiles


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="7dba811")
    parser.add_argument("--folder", type=Path, help="a checkout to use in place of --commit")
    parser.add_argument("--turns", type=int, default=7)
    everything = [*pgseda.PAPER_ALGORITHMS, "iterated-greedy", "pgs-eda-ls"]
    parser.add_argument("--algorithms", nargs="+", default=everything)
    args = parser.parse_args()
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
            show(size(pgseda.taillard(shop)), *(f"{each:.2f}" for each in ratios))


if __name__ == "__main__":
    main()
