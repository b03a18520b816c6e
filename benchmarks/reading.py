"""Time the reader on large files against a released commit: ``python -m benchmarks.reading``.

Each version reads in a process of its own, and the two take turns on the same seeded files. The
table gives the median CPU seconds, and the median of the rounds' ratios with their range. Above 1,
this checkout is the faster one. The last column shows that both versions reached the same outcome.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl

from benchmarks.against_release import ROOT, unpack
from benchmarks.speed import header, show

WORKER = """
import sys, time, openpyxl
from pgseda import read_instance
read_instance(b"Job,Saw\\nGate,5")
started = time.process_time()
try:
    outcome = f"read, sum {read_instance(sys.argv[1]).times.sum()}"
except ValueError as error:
    outcome = "refused as too large" if "the limits are" in str(error) else error
print(time.process_time() - started, outcome)
"""


def table(jobs, machines):
    times = np.random.default_rng(0).integers(1, 100, (jobs, machines)).tolist()
    headings = ["Job", *(f"M{machine}" for machine in range(machines))]
    return [headings, *([f"J{job}", *row] for job, row in enumerate(times))]


def operations(jobs, machines):
    (_, *names), *rows = table(jobs, machines)
    listed = [[job, *pair] for job, *times in rows for pair in zip(names, times, strict=True)]
    return [["Job", "Machine", "Time"], *listed]


def write(rows, path):
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
        return path
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def measure(checkout, path):
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-c", WORKER, path]
    answer = subprocess.check_output(command, cwd=checkout, env=environment, text=True)
    seconds, outcome = answer.strip().split(" ", 1)
    return float(seconds), outcome


def compare(title, released, path, rounds):
    results = [measure(checkout, path) for _ in range(rounds) for checkout in (released, ROOT)]
    old, new = np.reshape([seconds for seconds, _ in results], (rounds, 2)).T
    ratios = old / new
    ratio = f"{np.median(ratios):.1f} ({ratios.min():.1f} to {ratios.max():.1f})"
    outcomes = " / ".join(sorted({outcome for _, outcome in results}))
    show(title, f"{np.median(old):.2f}", f"{np.median(new):.2f}", ratio, outcomes)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="102e11d")
    parser.add_argument("--folder", type=Path, help="a checkout to use in place of --commit")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    files = {
        "2,000 × 200 CSV": (table(2000, 200), "table.csv"),
        "20,000 × 20 workbook": (table(20_000, 20), "table.xlsx"),
        "Operations of 30,000 jobs on 10 machines": (operations(30_000, 10), "operations.csv"),
    }
    with tempfile.TemporaryDirectory() as scratch:
        released = args.folder or unpack(args.commit, scratch)
        header("File", "Release (s)", "This checkout (s)", "Ratio", "Outcome")
        for title, (rows, name) in files.items():
            compare(title, released, write(rows, Path(scratch, name)), args.rounds)


if __name__ == "__main__":
    main()
