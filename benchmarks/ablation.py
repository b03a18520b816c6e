"""Run PGS-EDA with one ingredient changed at a time, as lesson 09 shows it.

    python -m benchmarks.ablation [--out FILE]

Runs that the file holds are not made again: name a new file to repeat them.
"""

import argparse
from pathlib import Path

import pgseda

AT_EVERY_SIZE = ["pgs-eda-random", pgseda.PGSEDA(epsilon=0.05)]
AT_50_JOBS = [*AT_EVERY_SIZE, "pgs-eda-strict"]
AT_20_JOBS = [
    *AT_50_JOBS,
    *(f"pgs-eda-{name}" for name in ("positions", "fresh", "once", "duplicates", "printed-once")),
    *(pgseda.PGSEDA(epsilon=epsilon) for epsilon in (0.0, 0.5)),
    pgseda.PGSEDA(selection=0.1),
]
ABLATIONS = [  # instances, algorithms, runs
    (pgseda.PAPER_INSTANCES[:15], AT_20_JOBS, 10),
    (pgseda.PAPER_INSTANCES[15:30], AT_50_JOBS, 10),
    (pgseda.PAPER_INSTANCES[30:], AT_EVERY_SIZE, 3),
]


def main() -> None:
    """Make the missing runs, and print each variant's mean ARPD."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=pgseda.data_path("results") / "ablation.csv")
    out = parser.parse_args().out
    for instances, variants, runs in ABLATIONS:
        means = pgseda.arpd_table(pgseda.compare(instances, variants, runs, out=out), by="jobs")
        print(means.T.to_string(float_format="{:.2f}".format), end="\n\n")


if __name__ == "__main__":
    main()
