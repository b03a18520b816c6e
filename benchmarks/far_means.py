"""Look into the means of the reproduction whose distance from the paper's matters most.

    python -m benchmarks.far_means [--out FILE] [--workers N]

A second implementation asks whether the library is at fault, new seeds ask whether luck is, and
other readings of NHBSA ask what the paper may have run. Runs that the file holds are not made
again: name a new file to repeat them.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import pgseda
from benchmarks.textbook import TextbookNHBSA, TextbookPGSEDA, TextbookRKEDA


@dataclass(frozen=True)
class LeftToRight(pgseda.NHBSA):
    """Fill the positions from first to last, as the paper's Section 3.3 says of NHBSA."""

    def sample(self, model, count, rng):
        return pgseda.UMDA().sample(model, count, rng)


@dataclass(frozen=True)
class AllKept(pgseda.NHBSA):
    """Keep the best N between generations, and not just the S selected."""

    def replace(self, population, offspring, rng):
        return population.pool(offspring, len(population), rng)


READINGS = {
    "nhbsa-left-to-right": LeftToRight(),
    "nhbsa-all-kept": AllKept(),
    "nhbsa(selection=0.1)": pgseda.NHBSA(selection=0.1),
    "nhbsa(bias=0.02)": pgseda.NHBSA(bias=0.02),
}
CHECKS = [  # instances, algorithms, runs
    (pgseda.PAPER_INSTANCES[:30], READINGS, 3),
    (pgseda.PAPER_INSTANCES[15:30], {"nhbsa-textbook": TextbookNHBSA()}, 10),
    (["ta081", "ta082"], {"pgs-eda-textbook": TextbookPGSEDA()}, 3),
    (pgseda.PAPER_INSTANCES[:15], {"rk-eda-textbook": TextbookRKEDA()}, 10),
    (pgseda.PAPER_INSTANCES[:15], {"pgs-eda-textbook": TextbookPGSEDA()}, 10),
    # The label is part of a run's seed, so these are independent of the runs in paper.csv.
    (pgseda.PAPER_INSTANCES[:15], {"pgs-eda-again": pgseda.PGSEDA()}, 20),
]


def main() -> None:
    """Make the missing runs, and print their ARPD."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=pgseda.data_path("results") / "far_means.csv")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    for instances, algorithms, runs in CHECKS:
        results = pgseda.compare(instances, algorithms, runs, out=args.out, workers=args.workers)
        print(pgseda.experiment.paper_table(results), end="\n\n")


if __name__ == "__main__":
    main()
