"""Average relative percentage deviation: how far above the best an algorithm's runs end."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pgseda._checks import choice
from pgseda._files import data_path
from pgseda.algorithms import PAPER_ALGORITHMS
from pgseda.experiment.identity import fingerprint
from pgseda.instances import NAMES, taillard
from pgseda.search import Result

# For each bound, where an instance's reference is looked for, in order.
_SOURCES = {
    "1993": ("bound_1993", "best_known", "study"),
    "best-known": ("best_known", "bound_1993", "study"),
    "study": ("study",),
}
_WORDS = {
    "bound_1993": "Taillard's 1993 upper bound",
    "best_known": "the best-known makespan",
    "study": "the best cost in this study",
}


@dataclass(frozen=True)
class Summary:
    """Instances × algorithms tables of a study, and notes on how to read them."""

    mean: pd.DataFrame
    error: pd.DataFrame
    runs: pd.DataFrame
    reference: str
    caveats: list[str]
    best: pd.Series
    bound_1993: pd.Series
    sizes: pd.DataFrame

    def warn(self) -> None:
        """Show the caveats as warnings, to the caller of the function that calls this."""
        for caveat in self.caveats:
            warnings.warn(caveat, stacklevel=3)

    @cached_property
    def paper(self) -> pd.DataFrame:
        """The paper's figures for the same cells, converted exactly to deviations from `best`."""
        paper = paper_arpd()
        theirs = pd.Series({name: taillard(name).bound_1993 for name in paper.index})
        # Skip other objectives, which lack this bound, and other shops with the same name.
        ratio = (theirs / self.best).where(theirs.eq(self.bound_1993))
        converted = paper.mul(ratio, axis="index").add(100 * (ratio - 1), axis="index")
        return converted.reindex_like(self.mean)


def arpd_table(
    results: pd.DataFrame, bound: str | int = "1993", *, by: str | None = None
) -> pd.DataFrame:
    """Return the mean over runs of 100·(cost − best)/best, as instances × algorithms.

    Parameters
    ----------
    results
        Runs, from `compare` or `read_results`.
    bound
        What "best" is: ``"1993"`` (Taillard's upper bound, as in the paper), ``"best-known"``
        (today's) or ``"study"`` (the least cost among these runs). An instance that lacks the
        bound takes the other one or else the study's best, with a warning that says so.
    by
        ``"jobs"``, ``"machines"`` or ``"size"`` (both) gives one row per group of instances, with
        the group's mean. It is NaN for an algorithm that has not run on the whole group.
    """
    summary = summarise(results, bound)
    summary.warn()
    return _by_group(summary.mean, summary.sizes, by, mean_of_all)


def standard_errors(
    results: pd.DataFrame, bound: str | int = "1993", *, by: str | None = None
) -> pd.DataFrame:
    """Return the standard error of each entry of `arpd_table`; NaN where there is one run.

    These are errors across runs: they say how much other seeds would change the entry, on the same
    instances. For a claim about other shops, use `effects`.
    """
    summary = summarise(results, bound)
    return _by_group(summary.error, summary.sizes, by, error_of_mean)


def paper_arpd(*, by: str | None = None) -> pd.DataFrame:
    """Return the paper's Tables 2 to 4, labelled like `arpd_table`. They use the 1993 bounds."""
    table = pd.read_csv(data_path("paper_arpd.csv"), index_col="instance")
    table = table.rename(columns=str.lower).rename_axis(columns="algorithm")
    return _by_group(table, taillard_sizes(table.index), by, mean_of_all)


def arpd_curves(runs: Iterable[Result], bound: str | int = "1993") -> pd.DataFrame:
    """Return the mean ARPD of the best orders so far, as evaluations × algorithms.

    Parameters
    ----------
    runs
        Results of `solve`, with every algorithm on the same instances. A run that has ended keeps
        its final cost.
    bound
        As in `arpd_table`.
    """
    runs = list(runs) if isinstance(runs, Iterable) else [runs]
    if not runs or not all(isinstance(run, Result) for run in runs):
        raise ValueError(
            "Expected a list of results of `solve`. A study keeps only each run's final cost, "
            "so it cannot give curves."
        )
    final = pd.DataFrame([_describe(run) for run in runs])
    if final.groupby("instance")["fingerprint"].nunique().max() > 1:  # as with unnamed shops
        final["instance"] += " " + final["fingerprint"]
    summary = summarise(final, bound)
    summary.warn()
    if (summary.runs == 0).any(axis=None):
        raise ValueError("Curves are comparable only if every algorithm has run on every instance.")
    first, last = max(run.history[0, 0] for run in runs), max(run.evaluations for run in runs)
    steps = np.unique(np.geomspace(first, last, 100).round().astype(int))
    costs = [run.history[np.searchsorted(run.history[:, 0], steps, "right") - 1, 1] for run in runs]
    excess, percent = _deviation(np.array(costs), final[["instance"]].map(summary.best.get))
    deviations = pd.DataFrame(excess * percent, columns=pd.Index(steps, name="evaluations"))
    per_instance = deviations.groupby([final["algorithm"], final["instance"]]).mean()
    return per_instance.groupby("algorithm").mean().T[summary.mean.columns]


def _describe(run: Result) -> dict[str, Any]:
    """Return the columns of a study's row that `summarise` reads."""
    problem = run.problem
    row = {"instance": problem.name, "algorithm": run.algorithm, "cost": run.cost}
    names = ("bound_1993", "best_known", "objective")
    facts = {name: getattr(problem, name, None) for name in names}
    return row | facts | {"fingerprint": fingerprint(problem)}


def _deviation(costs: ArrayLike, best: ArrayLike) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return cost − best, and the factor that turns it into a percentage."""
    costs, best = np.asarray(costs, dtype=float), np.asarray(best, dtype=float)
    # Costs may be infinite, and inf − inf must count as 0.
    excess = np.subtract(costs, best, out=np.zeros_like(costs), where=costs != best)
    return excess, 100 / np.where((best == 0) | np.isinf(best), 1, np.abs(best))


def summarise(results: pd.DataFrame, bound: str | int) -> Summary:
    """Return the means, errors and counts of the runs' deviations."""
    sources = _SOURCES[choice(str(bound).lower().replace("_", "-"), "bound", _SOURCES)]
    caveats = _check(results)
    known = results.groupby("instance", sort=False).agg(
        bound_1993=("bound_1993", "min"), best_known=("best_known", "min"), study=("cost", "min")
    )
    bound_1993 = known["bound_1993"].astype(float)
    known = known[list(sources)].astype(float)
    best = known.bfill(axis="columns").iloc[:, 0]
    source = known.notna().idxmax(axis="columns")
    used = [name for name in sources if (source == name).any()]
    for name in used:
        if name != sources[0]:
            lack = "no known bound" if name == "study" else "no such bound"
            names = _list_some(source.index[source == name])
            caveats.append(f"With {lack} for {names}, ARPD is measured against {_WORDS[name]}.")
    if (best == 0).any():
        names = _list_some(best.index[best == 0])
        caveats.append(f"The best cost of {names} is 0, so its deviations are divided by 1.")
    excess, factor = _deviation(results["cost"], results["instance"].map(best))
    cells = results.assign(excess=excess, percent=factor).groupby(["instance", "algorithm"])
    sizes = results.drop_duplicates("instance").set_index("instance")
    shape: dict[str, Any] = {"index": _instances(results), "columns": _algorithms(results)}
    # Scaling after averaging keeps equal totals exactly equal, so ties stay ties.
    percent = cells["percent"].first()
    return Summary(
        mean=(cells["excess"].mean() * percent).unstack().reindex(**shape),
        error=(cells["excess"].sem() * percent).unstack().reindex(**shape),
        runs=cells.size().unstack().reindex(**shape).fillna(0).astype(int),
        reference=_WORDS[used[0]],
        caveats=caveats,
        best=best,
        bound_1993=bound_1993,
        sizes=sizes.reindex(shape["index"], columns=["jobs", "machines"]).fillna(0).astype(int),
    )


def taillard_sizes(names: pd.Index) -> pd.DataFrame:
    """Return the jobs and machines of each instance, or 0 if it is not one of Taillard's."""
    shapes = [taillard(name).times.shape if name in NAMES else (0, 0) for name in names]
    return pd.DataFrame(shapes, index=names, columns=["jobs", "machines"])


def size_label(jobs: int, machines: int) -> str:
    """Return a size such as ``20×5``, without the parts that are unknown."""
    return "×".join(str(count) for count in (jobs, machines) if count)


def instance_groups(sizes: pd.DataFrame, by: str | None) -> dict[Any, list[str]]:
    """Return the instances with each number of jobs, number of machines or size, smallest first."""
    if by is None:
        return {"all": list(sizes.index)}
    if by not in ("jobs", "machines", "size"):
        raise ValueError(f'by must be "jobs", "machines" or "size", not {by!r}.')
    ordered = sizes.sort_values(["jobs", "machines"] if by == "size" else by, kind="stable")
    groups: dict[Any, list[str]] = {}
    for name, jobs, machines in ordered.itertuples():
        keys = {"jobs": jobs, "machines": machines, "size": size_label(jobs, machines)}
        groups.setdefault(keys[by], []).append(name)
    return groups


def mean_of_all(table: pd.DataFrame) -> pd.Series:
    """Return each column's mean. One over fewer instances would mislead, so it stays empty."""
    return table.mean(skipna=False)


def error_of_mean(errors: pd.DataFrame) -> pd.Series:
    """Return the standard error of each column's mean, given the independent errors of its rows."""
    return (errors**2).sum(skipna=False) ** 0.5 / len(errors)


def complete_rows(arpd: pd.DataFrame) -> pd.DataFrame:
    """Check a table that is to be ranked, and drop the instances that have a missing entry."""
    try:
        scores = pd.DataFrame(arpd).astype(float)
    except (TypeError, ValueError):
        raise ValueError(
            "A ranking needs a table of numbers, instances × algorithms, as arpd_table gives."
        ) from None
    if scores.shape[1] < 2:
        raise ValueError("A ranking needs at least two algorithms.")
    complete = scores.dropna()
    if complete.empty:
        raise ValueError("A ranking needs an instance on which every algorithm has a result.")
    if len(complete) < len(scores):
        warnings.warn(
            f"The ranking leaves out {len(scores) - len(complete)} of {len(scores)} instances, "
            "on which some algorithm has no result.",
            stacklevel=3,
        )
    return complete


def _by_group(table: pd.DataFrame, sizes: pd.DataFrame, by: str | None, merge: Any) -> pd.DataFrame:
    if by is None:
        return table
    groups = instance_groups(sizes, by).items()
    return pd.DataFrame({name: merge(table.loc[rows]) for name, rows in groups}).T.rename_axis(by)


def _check(results: pd.DataFrame) -> list[str]:
    """Refuse runs that must not be averaged together; return warnings about smaller problems."""
    needed = {"instance", "algorithm", "cost", "bound_1993", "best_known"}
    if not isinstance(results, pd.DataFrame) or not needed <= set(results.columns):
        raise ValueError("Expected the runs that compare or read_results returns.")
    if results.empty:
        raise ValueError("There are no finished runs yet.")

    def mixed(column: str, *by: str) -> pd.Index:
        if column not in results:
            return pd.Index([])
        kinds = results.groupby(list(by))[column].nunique()
        return kinds.index[kinds > 1].get_level_values(-1).unique()

    for column, by, what in [
        ("fingerprint", ["instance"], "different instances"),
        ("objective", ["instance"], "different objectives"),
        ("settings", ["instance", "algorithm"], "different settings"),
        ("budget", ["instance", "algorithm"], "different budgets"),
    ]:
        if len(names := mixed(column, *by)):
            raise ValueError(f"The runs of {_list_some(names)} have {what}. Make separate tables.")
    unequal = _list_some(mixed("budget", "instance"))
    return [f"The algorithms had different budgets on {unequal}."] if unequal else []


def _instances(results: pd.DataFrame) -> pd.Index:
    names = pd.Index(results["instance"].unique(), name="instance")
    return names.sort_values() if names.str.fullmatch(r"ta\d{3}").all() else names


def _algorithms(results: pd.DataFrame) -> pd.Index:
    """Return the paper's algorithms in its order, and then the others as they come."""
    present = list(results["algorithm"].unique())
    first = [name for name in PAPER_ALGORITHMS if name in present]
    return pd.Index(list(dict.fromkeys(first + present)), name="algorithm")


def _list_some(names: pd.Index) -> str:
    more = f" and {len(names) - 4} more" if len(names) > 4 else ""
    return ", ".join(map(str, names[:4])) + more
