"""Rewrite the manual's tables from the shipped results: ``python -m tools.tables``.

A page marks a table's place with the lines ``<!-- table: NAME -->`` and ``<!-- end -->``.
"""

import re
from collections.abc import Iterable
from functools import cache

import pandas as pd

import pgseda
from pgseda.experiment import standard_errors
from tools.lessons import ROOT

SIZES = {
    jobs: list(pgseda.PAPER_INSTANCES[15 * i : 15 * i + 15]) for i, jobs in enumerate((20, 50, 100))
}
VARIANTS = {
    "pgs-eda": "The authors' program",
    "pgs-eda-random": "Jobs choose in a random order, not by SV",
    "pgs-eda-positions": "Positions choose jobs, in a random order",
    "pgs-eda-fresh": "Interchanges on a fresh SV for each offspring",
    "pgs-eda-once": "Interchanges once a generation",
    "pgs-eda-strict": "No interchanges",
    "pgs-eda-duplicates": "Duplicates may enter",
    "pgs-eda(epsilon=0.0)": "No ε",
    "pgs-eda(epsilon=0.05)": "Ten times the ε",
    "pgs-eda(epsilon=0.5)": "A hundred times the ε",
    "pgs-eda(selection=0.1)": "S = n",
    "pgs-eda-printed": "Table 1 and the text: S = n, ε = 0.002, all N kept",
    "pgs-eda-printed-once": "The same, with interchanges once a generation",
}


@cache
def runs() -> pd.DataFrame:
    return pgseda.read_results("paper", "printed", "ablation")


def markdown(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def mean(algorithm: str, jobs: int) -> tuple[float, str]:
    """Return an algorithm's mean ARPD at one size, and the same as text with its error."""
    ours = runs().query("algorithm == @algorithm and jobs == @jobs")
    if ours.instance.nunique() < len(SIZES[jobs]):
        return float("nan"), ""
    errors = standard_errors(ours)[algorithm].to_numpy()
    value = float(pgseda.arpd_table(ours)[algorithm].mean())
    error = (errors**2).sum() ** 0.5 / len(errors)  # NaN where an instance has only one run
    return value, f"{value:.2f}" if pd.isna(error) else f"{value:.2f} ± {error:.2f}"


def means() -> str:
    def cells(algorithm: str, jobs: int) -> list[str]:
        ours, text = mean(algorithm, jobs)
        theirs = pgseda.paper_arpd()[algorithm][SIZES[jobs]].mean()
        far = abs(ours - theirs) > max(0.25, 0.2 * theirs)
        return [f"**{text}**" if far else text, f"{theirs:.2f}"]

    header = [title for jobs in SIZES for title in (f"Ours, {jobs} jobs", "The paper's")]
    rows = [
        [f"`{name}`", *(cell for jobs in SIZES for cell in cells(name, jobs))]
        for name in pgseda.PAPER_ALGORITHMS
    ]
    return markdown(["Mean ARPD", *header], rows)


def chances() -> str:
    names = list(pgseda.PAPER_ALGORITHMS)
    tables = pgseda.arpd_table(pgseda.read_results("paper"))[names], pgseda.paper_arpd()
    everything = list(pgseda.PAPER_INSTANCES)
    questions = [(f"Best, {jobs} jobs", instances, 1) for jobs, instances in SIZES.items()]
    questions += [
        (f"{top}, all", everything, k) for k, top in enumerate(["Best", "Top two", "Top three"], 1)
    ]
    rows = []
    for title, instances, k in questions:
        ours, theirs = (pgseda.bayesian_ranking(t.loc[instances], seed=0).top(k) for t in tables)
        rows.append([title, *(f"{ours[name]:.2f} ({theirs[name]:.2f})" for name in names)])
    return markdown(["Ours (from the paper's tables)", *(f"`{name}`" for name in names)], rows)


def variants() -> str:
    rows = [
        [f"`{name}`", change, *(mean(name, jobs)[1] for jobs in SIZES)]
        for name, change in VARIANTS.items()
    ]
    return markdown(["Algorithm", "Change", *(f"{jobs} jobs" for jobs in SIZES)], rows)


def extent() -> str:
    rows = []
    for name in ("paper", "printed", "ablation"):
        study = pgseda.read_results(name)
        counts = study.groupby(["jobs", "instance", "algorithm"]).size().groupby("jobs")
        spans = {jobs: sorted({each.min(), each.max()}) for jobs, each in counts}
        each_size = [" to ".join(map(str, spans.get(jobs, []))) for jobs in SIZES]
        totals = f"{len(study):,}", f"{study.evaluations.sum() / 1e9:.2f}"
        rows.append([f"`{name}.csv`", *each_size, *totals, f"{study.cpu_seconds.sum() / 60:.0f}"])
    header = ["File", "Runs a cell: 20 jobs", "50", "100", "Runs", "Billion evaluations"]
    return markdown([*header, "CPU minutes"], rows)


TABLES = {table.__name__: table for table in (means, chances, variants, extent)}


def rewritten(page: str) -> str:
    """Return a page's text with its tables made anew."""
    marked = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}\n{TABLES[found[2]]()}\n{found[3]}", page)


if __name__ == "__main__":
    for path in (ROOT / "docs").glob("*.md"):
        path.write_text(rewritten(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
