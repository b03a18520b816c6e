"""Average relative percentage deviation: how far above the best an algorithm's runs end."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pgseda._files import data_path
from pgseda.algorithms import PAPER_ALGORITHMS
from pgseda.instances import taillard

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

    @cached_property
    def paper(self) -> pd.DataFrame:
        """The paper's figures for the same cells, converted exactly to deviations from `best`."""
        paper = paper_arpd()
        theirs = pd.Series({name: taillard(name).bound_1993 for name in paper.index})
        # Skip other objectives, which lack this bound, and other shops with the same name.
        ratio = (theirs / self.best).where(theirs.eq(self.bound_1993))
        converted = paper.mul(ratio, axis="index").add(100 * (ratio - 1), axis="index")
        return converted.reindex_like(self.mean)


def arpd_table(results: pd.DataFrame, bound: str | int = "1993") -> pd.DataFrame:
    """Return the mean over runs of 100·(cost − best)/best, as instances × algorithms.

    Parameters
    ----------
    results
        Runs, from `compare` or `read_results`.
    bound
        What "best" is: ``"1993"`` (Taillard's upper bound, as in the paper), ``"best-known"``
        (today's) or ``"study"`` (the least cost among these runs). An instance that lacks the
        bound takes the other one or else the study's best, with a warning that says so.
    """
    summary = summarise(results, bound)
    for caveat in summary.caveats:
        warnings.warn(caveat, stacklevel=2)
    return summary.mean


def standard_errors(results: pd.DataFrame, bound: str | int = "1993") -> pd.DataFrame:
    """Return the standard error of each entry of `arpd_table`; NaN where there is one run."""
    return summarise(results, bound).error


def paper_arpd() -> pd.DataFrame:
    """Return the paper's Tables 2 to 4, labelled like `arpd_table`. They use the 1993 bounds."""
    table = pd.read_csv(data_path("paper_arpd.csv"), index_col="instance")
    return table.rename(columns=str.lower).rename_axis(columns="algorithm")


def summarise(results: pd.DataFrame, bound: str | int) -> Summary:
    """Return the means, errors and counts of the runs' deviations."""
    sources = _SOURCES.get(str(bound).lower().replace("_", "-"))
    if sources is None:
        raise ValueError(f"bound must be one of {', '.join(_SOURCES)}, not {bound!r}.")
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
    reference = results["instance"].map(best).to_numpy(dtype=float)
    costs = results["cost"].to_numpy(dtype=float)
    # Costs may be infinite, and inf − inf must count as 0.
    excess = np.subtract(costs, reference, out=np.zeros_like(costs), where=costs != reference)
    scale = np.where((reference == 0) | np.isinf(reference), 1, np.abs(reference))
    cells = results.assign(excess=excess, percent=100 / scale).groupby(["instance", "algorithm"])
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
    )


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
    unequal = mixed("budget", "instance")
    return (
        [f"The algorithms had different budgets on {_list_some(unequal)}."] if len(unequal) else []
    )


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
