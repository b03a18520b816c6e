"""Print a study's ARPD table and its Bayesian ranking."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="results files, or a shipped study such as paper")
    add(
        "--bound",
        choices=["1993", "best-known", "study"],
        default="1993",
        help="what ARPD is measured against (default: 1993, as in the paper)",
    )
    add("--paper", action="store_true", help="put the paper's row below each of the study's")
    add("--seed", type=int, default=0, help="of the ranking's ties and sampler (default: 0)")
    add("--html", type=Path, metavar="FILE", help="write one self-contained page with figures")
    add("--csv", type=Path, metavar="FILE", help="write the table as CSV")
    add("--latex", type=Path, metavar="FILE", help="write the table as LaTeX")


def run(args: argparse.Namespace) -> int:
    from pgseda.cli._report_page import chances, page
    from pgseda.experiment import bayesian_ranking, paper_table, read_results
    from pgseda.experiment.arpd import summarise

    results = read_results(*args.files)
    for target in filter(None, [args.html, args.csv, args.latex]):
        _refuse_results_file(target)
    table = paper_table(results, args.bound, paper=args.paper)
    arpd = summarise(results, args.bound).mean
    rankable = arpd.shape[1] > 1 and not arpd.dropna().empty
    ranking = bayesian_ranking(arpd, args.seed) if rankable else None
    print(table, end="\n\n")
    if ranking is None:
        print("No ranking: it needs two algorithms, and an instance on which all have run.")
    else:
        print(f"Chances on a new instance (instances ranked: {len(ranking.places)})")
        print(chances(ranking).to_string())
    if args.csv:
        table.to_csv(args.csv)
    if args.latex:
        table.to_latex(args.latex)
    if args.html:
        title = ", ".join(Path(file).name for file in args.files)
        args.html.write_text(page(title, results, table, ranking, args.seed), encoding="utf-8")
    return 0


def _refuse_results_file(target: Path) -> None:
    """Keep a slip such as ``--csv study.csv`` from replacing hours of runs."""
    from pgseda.experiment.sheet import has_header

    if target.is_file() and has_header(target.read_bytes()):
        raise ValueError(f"{target} holds a study's runs. Write the report to another file.")
