"""Rewrite the manual's tables from the shipped results: ``python -m tools.tables``.

A page marks a table's place with the lines ``<!-- table: NAME -->`` and ``<!-- end -->``.
"""

import re
from collections.abc import Iterable
from functools import cache

import pandas as pd

import pgseda
from benchmarks import tune_plus
from pgseda.experiment import count_wins, effects, friedman_test, standard_errors
from tools.lessons import ROOT

SIZES = {
    jobs: list(pgseda.PAPER_INSTANCES[15 * i : 15 * i + 15]) for i, jobs in enumerate((20, 50, 100))
}
VARIANTS = {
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
RIVALS = {
    "pl-eda": "Plackett–Luce EDA",
    "nhbsa-wt": "NHBSA with a template",
    "ehbsa-wt": "EHBSA with a template",
}
FAR_SIZES = ["20×10", "50×10", "100×20"]
READINGS = {
    "nhbsa": "Ours",
    "nhbsa-textbook": "Ours, second implementation",
    "nhbsa-left-to-right": "Positions filled from left to right, as in the paper's Section 3.3",
    "nhbsa(selection=0.1)": "S = n, as in its Table 1",
    "nhbsa-all-kept": "The best N kept between generations",
    "nhbsa(bias=0.02)": "A hundred times the bias",
}


@cache
def runs() -> pd.DataFrame:
    return pgseda.read_results("paper", "printed", "ablation", "far_means", "rivals")


def markdown(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


@cache
def by_group(by: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    return pgseda.arpd_table(runs(), by=by), standard_errors(runs(), by=by)


def mean(algorithm: str, group: int | str) -> tuple[float, str]:
    """Return a mean ARPD at a number of jobs or a size, and the same as text with its error."""
    means, errors = by_group("size" if isinstance(group, str) else "jobs")
    value, error = means[algorithm][group], errors[algorithm][group]
    return value, "" if pd.isna(value) else f"{value:.2f} ± {error:.2f}"


def effect_cells(algorithm: str) -> list[str]:
    """Return the mean ARPD and the effect against PGS-EDA at each number of jobs."""
    cells = dict.fromkeys(SIZES, "")
    for row in effects(runs(), algorithm, by="jobs").reset_index().to_dict("records"):
        low, high = row["effect"] - row["margin"], row["effect"] + row["margin"]
        text = f"{row['ARPD']:.2f} ({low:+z.2f} to {high:+z.2f})"
        cells[row["jobs"]] = text if row["verdict"] == "unclear" else f"**{text}**"
    return list(cells.values())


def papers_mean(algorithm: str, jobs: int) -> float:
    return float(pgseda.paper_arpd()[algorithm][SIZES[jobs]].mean())


def means() -> str:
    def cells(algorithm: str, jobs: int) -> list[str]:
        ours, text = mean(algorithm, jobs)
        theirs = papers_mean(algorithm, jobs)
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


def ranks() -> str:
    rows = []
    ours = pgseda.arpd_table(pgseda.read_results("paper"))
    for source, table in {"Ours": ours, "The paper's tables": pgseda.paper_arpd()}.items():
        test, wins = friedman_test(table), count_wins(table[:30]).loc["pgs-eda"]
        rows.append(
            [
                source,
                ", ".join(f"`{name}` {rank:.2f}" for name, rank in test.ranks.items()),
                f"{test.critical_difference:.2f}",
                f"{wins['alone']} ({wins['tied']})",
            ]
        )
    wins_title = "PGS-EDA's wins (ties) at 20 and 50 jobs"
    return markdown(["", "Mean ranks", "Critical difference", wins_title], rows)


def against_pgs_eda(algorithms: dict[str, str], about: str) -> str:
    rows = [["`pgs-eda`", "The baseline", *(f"{mean('pgs-eda', jobs)[0]:.2f}" for jobs in SIZES)]]
    rows += [[f"`{name}`", text, *effect_cells(name)] for name, text in algorithms.items()]
    return markdown(["Algorithm", about, *(f"{jobs} jobs" for jobs in SIZES)], rows)


def variants() -> str:
    return against_pgs_eda(VARIANTS, "Change")


def rivals() -> str:
    return against_pgs_eda(RIVALS, "What it is")


def smallest() -> str:
    names = ["pgs-eda", "pgs-eda-again", "pgs-eda-textbook"]
    header = ["PGS-EDA", "Ours", "Ours, new seeds", "Second implementation", "The paper's"]
    row = ["20 jobs", *(mean(name, 20)[1] for name in names), f"{papers_mean('pgs-eda', 20):.2f}"]
    return markdown(header, [row])


def epsilon() -> str:
    names = ["pgs-eda", "pgs-eda(epsilon=0.05)"]
    paper = pd.concat([pgseda.paper_arpd(by="jobs"), pgseda.paper_arpd(by="size").loc[FAR_SIZES]])
    rows = []
    for group in paper.index:
        title = group if group in FAR_SIZES else f"{group} jobs"
        cells = [mean(name, group)[1] for name in names]
        rows.append([title, *cells, f"{paper.loc[group, 'pgs-eda']:.2f}"])
    return markdown(["PGS-EDA", "ε = 0.005", "ε = 0.05", "The paper's"], rows)


def largest() -> str:
    names = ["pgs-eda", "pgs-eda-textbook", "pgs-eda-printed"]
    values, errors = pgseda.arpd_table(runs()), standard_errors(runs())

    def cell(instance: str, name: str) -> str:
        value, error = values[name][instance], errors[name][instance]
        return "" if pd.isna(value) else f"{value:.2f} ± {error:.2f}"

    theirs = pgseda.paper_arpd()["pgs-eda"]
    rows = [
        [instance, *(cell(instance, name) for name in names), f"{theirs[instance]:.2f}"]
        for instance in SIZES[100][-5:]
    ]
    header = ["100×20", "`pgs-eda`", "Second implementation", "`pgs-eda-printed`", "The paper's"]
    return markdown(header, rows)


def random_keys() -> str:
    ours = [mean(name, 20)[1] for name in ("rk-eda", "rk-eda-textbook")]
    theirs = papers_mean("rk-eda", 20)
    header = ["RK-EDA", "Ours", "Second implementation", "The paper's"]
    return markdown(header, [["20 jobs", *ours, f"{theirs:.2f}"]])


def readings() -> str:
    rows = [[text, mean(name, 20)[1], mean(name, 50)[1]] for name, text in READINGS.items()]
    theirs = [f"{papers_mean('nhbsa', jobs):.2f}" for jobs in (20, 50)]
    return markdown(["NHBSA", "20 jobs", "50 jobs"], [*rows, ["The paper's rows", *theirs]])


def extent() -> str:
    rows = []
    for name in ("paper", "printed", "ablation", "far_means", "rivals", "plus"):
        study = pgseda.read_results(name)
        totals = f"{len(study):,}", f"{study.evaluations.sum() / 1e9:.2f}"
        rows.append([f"`{name}.csv`", *totals, f"{study.cpu_seconds.sum() / 3600:.2f}"])
    return markdown(["File", "Runs", "Billion evaluations", "CPU hours"], rows)


def plus() -> str:
    results, ours, others = (
        pgseda.read_results("paper", "plus"),
        "pgs-eda-plus",
        ["pgs-eda", "rk-eda"],
    )
    rows = []
    for group, instances in [*SIZES.items(), ("All", list(pgseda.PAPER_INSTANCES))]:
        part = results[results["instance"].isin(instances)]
        arpd = pgseda.arpd_table(part).mean()
        gaps = [effects(part, ours, other).iloc[0] for other in others]
        cells = [f"{g['effect']:+.2f} ± {g['margin']:.2f} ({g['better on']})" for g in gaps]
        rows.append([str(group), *(f"{arpd[name]:.2f}" for name in [ours, *others]), *cells])
    names = [f"`{name}`" for name in [ours, *others]]
    return markdown(["Jobs", *names, *(f"Against {name}" for name in names[1:])], rows)


def plus_variants() -> str:
    rows = []
    for label, row in tune_plus.table(pgseda.read_results("plus_tuning")).iterrows():
        cells = ["" if pd.isna(value) else f"{value:+z.2f}" for value in row.iloc[:3]]
        rows.append([str(label), *cells, f"{row['all']:+z.2f} ± {row['margin']:.2f}"])
    return markdown(
        ["Change", *(f"{jobs} jobs" for jobs in SIZES), "All, with its 95% margin"], rows
    )


TABLES = {
    table.__name__: table
    for table in (
        means,
        chances,
        ranks,
        rivals,
        smallest,
        epsilon,
        largest,
        random_keys,
        readings,
        variants,
        extent,
        plus,
        plus_variants,
    )
}


def rewritten(page: str) -> str:
    """Return a page's text with its tables made anew."""
    marked = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}\n{TABLES[found[2]]()}\n{found[3]}", page)


if __name__ == "__main__":
    for path in (ROOT / "docs").glob("*.md"):
        path.write_text(rewritten(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
