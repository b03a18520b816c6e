"""Run the three EDAs that the paper describes but does not run, at the paper's budget.

    python -m benchmarks.rivals [--out FILE]

Runs that the file holds are not made again: name a new file to repeat them.
"""

import argparse
from pathlib import Path

import pgseda

# The instances, the algorithms, and the runs of each algorithm on each instance.
STUDIES = [
    (pgseda.PAPER_INSTANCES[:30], ["pl-eda", "nhbsa-wt", "ehbsa-wt"], 10),
    (pgseda.PAPER_INSTANCES[30:], ["nhbsa-wt", "ehbsa-wt"], 3),
]


def main() -> None:
    """Make the missing runs, and print each algorithm's mean ARPD by size."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=pgseda.data_path("results") / "rivals.csv")
    out = parser.parse_args().out
    for instances, algorithms, runs in STUDIES:
        results = pgseda.compare(instances, algorithms, runs, out)
        print(pgseda.arpd_table(results, by="jobs").round(2).to_string(), end="\n\n")


if __name__ == "__main__":
    main()
