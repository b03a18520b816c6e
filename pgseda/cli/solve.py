"""Find a good order for a Taillard instance, or for the shop in a file."""

import argparse
import csv
import json
import os
import tempfile
from pathlib import Path

import pgseda
from pgseda.cli import INTERRUPTED
from pgseda.cli._options import add_instance_options, add_run_options, load_instance
from pgseda.flowshop import FlowShop
from pgseda.inputs import as_initial
from pgseda.search import Result

PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_REPORTED = ("algorithm", "seed", "engine", "cost", "evaluations", "optimal", "interrupted")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``pgseda solve``."""
    add = parser.add_argument
    add("source", metavar="INSTANCE", help="ta001 to ta120, or a text, CSV or xlsx file")
    add("--algorithm", default="pgs-eda", metavar="NAME", help="such as neh (default: pgs-eda)")
    add("--seed", type=int, help="repeats a run (default: drawn, and printed)")
    add(
        "--initial",
        nargs="+",
        action="append",
        metavar="JOB",
        help="an order to start from: job names, or numbers from 0, separated by spaces or commas; "
        "repeat the option to give several orders",
    )
    add_run_options(parser)
    add_instance_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as JSON")
    add("--gantt", type=Path, metavar="FILE", help=f"save a Gantt chart ({', '.join(PICTURES)})")
    add("--schedule", type=Path, metavar="FILE", help="save each operation's start and end (CSV)")


def run(args: argparse.Namespace) -> int:
    """Solve, print the result, then save what was asked for, after Ctrl-C too."""
    _check_outputs(args)
    shop = load_instance(args.source, args).with_objective(args.objective)
    initial = as_initial(list(map(_split_jobs, args.initial)), shop) if args.initial else None
    before = None if initial is None else min(map(shop.cost, initial))
    result = pgseda.solve(
        shop,
        args.algorithm,
        seed=args.seed,
        evaluations=args.evaluations,
        seconds=args.seconds,
        engine=args.engine,
        initial=initial,
    )
    print((_as_json if args.json else _as_text)(shop, result, before), flush=True)
    if args.schedule:
        pgseda.write_schedule(shop, result.order, args.schedule)
    if args.gantt:
        _save_gantt(shop, result, args.gantt)
    return INTERRUPTED if result.interrupted else 0


def _split_jobs(words: list[str]) -> list[str]:
    """Several words are one job each. A single word is the whole order, as a line of CSV."""
    if len(words) > 1:
        return [word.removesuffix(",") for word in words]
    return next(csv.reader(words, skipinitialspace=True)) if "," in words[0] else words[0].split()


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail, or destroy something, after a long run."""
    if args.gantt and args.gantt.suffix.lower() not in PICTURES:
        raise ValueError(f"--gantt {args.gantt}: end the name in one of {', '.join(PICTURES)}.")
    taken = {"the instance's own file": Path(args.source)}
    for option, path in (("--gantt", args.gantt), ("--schedule", args.schedule)):
        if path is None:
            continue
        for owner, other in taken.items():
            if _same_file(path, other):
                raise ValueError(f"{option} {path} would overwrite {owner}. Choose another name.")
        taken[f"the file of {option}"] = path
        if path.is_dir():
            raise ValueError(f"{option} {path} is a folder. Name a file.")
        if not path.parent.is_dir():
            raise ValueError(f"{option} {path}: there is no folder {path.parent}. Make it first.")
        try:
            # Opening it shows more than permissions do: Windows locks a file that Excel has open.
            with path.open("ab") if path.exists() else tempfile.TemporaryFile(dir=path.parent):
                pass
        except OSError as error:
            raise ValueError(f"{option} {path} cannot be written: {error.strerror}.") from None


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _as_json(shop: FlowShop, result: Result, before: float | None) -> str:
    facts = {
        "instance": shop.name,
        **{name: getattr(shop, name) for name in ("jobs", "machines", "objective")},
        **{name: getattr(result, name) for name in _REPORTED},
        "order": result.order.tolist(),
    }
    return json.dumps(facts if before is None else facts | {"initial_cost": before})


def _as_text(shop: FlowShop, result: Result, before: float | None) -> str:
    stopped = ", then interrupted" if result.interrupted else ""
    lines = {
        "instance": f"{shop.name} (jobs: {shop.jobs}, machines: {shop.machines})",
        "algorithm": f"{result.algorithm}, seed {result.seed}",
        "engine": result.engine,
        "evaluations": f"{result.evaluations:,} in {result.seconds:.2f} s{stopped}",
        shop.objective.replace("-", " "): f"{result.cost:.15g}{_verdict(shop, result)}",
        "order": " ".join(map(str, result.order)),
    }
    if shop.job_names:
        lines["by name"] = ", ".join(shop.job_names[job] for job in result.order)
    if before is not None:
        lines["saved"] = f"{before - result.cost:.15g}, from {before:.15g} for the initial order"
    return "\n".join(f"{label:<13}{text}" for label, text in lines.items())


def _verdict(shop: FlowShop, result: Result) -> str:
    if result.optimal:
        return " (optimal: no order is better)"
    if shop.objective != "makespan" or not shop.best_known:
        return ""
    mark = "the optimum" if shop.proven_optimal else "the best known"
    gap = 100 * (result.cost - shop.best_known) / shop.best_known
    if gap == 0:
        return f" (equal to {mark})"
    return f" ({abs(gap):.2f}% {'above' if gap > 0 else 'below'} {mark}, {shop.best_known:.15g})"


def _save_gantt(shop: FlowShop, result: Result, path: Path) -> None:
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")  # needs no screen
    figure = pgseda.plots.gantt(shop, result.order).figure
    figure.savefig(path, dpi=150)
    plt.close(figure)
