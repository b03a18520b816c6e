"""Run PGS-EDA with one ingredient changed at a time, as lesson 09 shows it.

    python -m benchmarks.ablation [--out FILE]

Runs that the file holds are not made again: name a new file to repeat them.
"""

import argparse
from pathlib import Path

import pgseda

AT_50_JOBS = ["pgs-eda-random", "pgs-eda-strict"]
AT_20_JOBS = [
    *AT_50_JOBS,
    *(f"pgs-eda-{name}" for name in ("positions", "fresh", "once", "duplicates", "printed-once")),
    *(pgseda.PGSEDA(epsilon=epsilon) for epsilon in (0.0, 0.05, 0.5)),
    pgseda.PGSEDA(selection=0.1),
]


def main() -> None:
    """Make the missing runs, and print each variant's mean ARPD."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=pgseda.data_path("results") / "ablation.csv")
    out = parser.parse_args().out
    for jobs, first, variants in [(20, 0, AT_20_JOBS), (50, 15, AT_50_JOBS)]:
        results = pgseda.compare(pgseda.PAPER_INSTANCES[first : first + 15], variants, out=out)
        means = pgseda.arpd_table(results).mean().rename_axis(f"Mean ARPD at {jobs} jobs")
        print(means.to_string(float_format="{:.2f}".format), end="\n\n")


if __name__ == "__main__":
    main()
