"""Choose the settings of pgs-eda-plus, and test each of its ideas, outside the paper's 45 shops.

    python -m benchmarks.tune_plus [--out FILE]

Runs that the file holds are not made again: name a new file to repeat them.
"""

import argparse
import math
from pathlib import Path

import numpy as np
import pandas as pd

import pgseda
from pgseda._checks import Array
from pgseda.algorithms.pgs_eda_plus import PGSEDAPlus, TemplateModel
from pgseda.experiment import effects
from pgseda.population import Population
from pgseda.run import Run

# For each number of jobs: the instances, and the runs on each. The long runs at 100 jobs leave
# out the shops with five machines, on which early trials could not tell settings apart.
STUDIES = {
    20: ([*range(6, 11), *range(16, 21), *range(26, 31)], 3),
    50: ([*range(36, 41), *range(46, 51), *range(56, 61)], 1),
    100: ([76, 77, 86, 87], 1),
}


class NoTies(PGSEDAPlus):
    """Admit no ties."""

    def replace(
        self, population: Population, offspring: Population, rng: np.random.Generator
    ) -> Population:
        """Apply the paper's rule."""
        return self.selected(population).admit(offspring, rng)


class NoCooling(PGSEDAPlus):
    """Make √n moves from the start to the end."""

    def model(self, population: Population, run: Run) -> TemplateModel:
        """Learn as at the start of a run."""
        return self.learn(self.selected(population).orders)


class NoModel(PGSEDAPlus):
    """Learn no positions: every entry of M is the same."""

    def learn(self, selected: Array) -> TemplateModel:
        """Keep the templates, and level M."""
        model = super().learn(selected)
        size, n = model.templates.shape
        return TemplateModel(model.templates, np.full_like(model.matrix, size // n), model.moves)


def variants(jobs: int) -> dict[str, PGSEDAPlus]:
    """Return the other settings, and below 100 jobs the algorithm with one idea taken out."""
    moves = round(math.sqrt(jobs))
    settings = {
        "half the moves": PGSEDAPlus(moves=math.ceil(moves / 2)),
        "twice the moves": PGSEDAPlus(moves=2 * moves),
        "half the width": PGSEDAPlus(width=5.0),
        "twice the width": PGSEDAPlus(width=20.0),
    }
    ideas = {
        "no smoothing": PGSEDAPlus(width=0.0),
        "no ties": NoTies(),
        "√n moves throughout": NoCooling(),
        "one move throughout": PGSEDAPlus(moves=1),
        "all entries of M equal": NoModel(),
    }
    return settings | ideas if jobs < 100 else settings


def table(results: pd.DataFrame) -> pd.DataFrame:
    """Return each variant's change in ARPD at each size, and over all with its 95% margin."""
    parts = []
    for jobs in STUDIES:
        runs = results[results["jobs"] == jobs]
        labels = {variant.name: label for label, variant in variants(jobs).items()}
        parts.append(runs.assign(algorithm=runs["algorithm"].replace(labels)))
    labelled, names = pd.concat(parts), list(variants(20))
    by_size = effects(labelled, names, "pgs-eda-plus", by="jobs")["effect"].unstack()
    overall = effects(labelled, names, "pgs-eda-plus")[["effect", "margin", "verdict"]]
    return by_size.loc[names].add_suffix(" jobs").join(overall.rename(columns={"effect": "all"}))


def main() -> None:
    """Make the missing runs, and print the table."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    default = pgseda.data_path("results") / "plus_tuning.csv"
    parser.add_argument("--out", type=Path, default=default)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    for jobs, (numbers, runs) in STUDIES.items():
        instances = [f"ta{number:03}" for number in numbers]
        algorithms: list[str | PGSEDAPlus] = ["pgs-eda-plus", *variants(jobs).values()]
        pgseda.compare(instances, algorithms, runs, options.out, workers=options.workers)
    print(table(pgseda.read_results(options.out)).round(2).to_string())


if __name__ == "__main__":
    main()
