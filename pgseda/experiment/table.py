"""Lay out ARPD in the shape of the paper's Tables 2 to 4."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pgseda.experiment.arpd import Summary, summarise
from pgseda.experiment.table_forms import Line, Table
from pgseda.instances.taillard import NAMES, taillard

__all__ = ["Table", "paper_table"]

_CREDIT = (
    "The paper's rows are from Tables 2 to 4 of Lemtenneche, Bensayah and Cheriet (2023), on the "
    "same bound: ten runs of 1000·n² evaluations."
)


def paper_table(
    data: pd.DataFrame, bound: str | int = "1993", *, errors: bool = True, paper: bool = False
) -> Table:
    """Lay out ARPD as the paper does: an instance a row, and a mean for each number of jobs.

    Parameters
    ----------
    data
        Runs, from `compare` or `read_results`; or a ready table, such as `paper_arpd` gives.
    bound
        For runs, what "best" is. See `arpd_table`.
    errors
        For runs, whether to give standard errors.
    paper
        For runs, whether to put the paper's row below each of theirs, converted to `bound`.
    """
    if not isinstance(data, pd.DataFrame):
        raise ValueError("Expected a DataFrame: runs, or a table of instances × algorithms.")
    if "cost" in data.columns:
        summary = summarise(data, bound)
        mean, error = summary.mean, summary.error if errors else summary.error * np.nan
        first = data.drop_duplicates("instance").set_index("instance")
        sizes = {name: (first["jobs"][name], first["machines"][name]) for name in mean.index}
        lines = _lines(mean, error, sizes)
        caption = _caption(summary, with_errors=bool(error.notna().any(axis=None)))
        if paper:
            lines = _with_paper(lines, _lines(summary.paper, error * np.nan, sizes))
            caption += f" {_CREDIT}{_other_budgets(data)}"
    elif paper:
        raise ValueError("Only runs say which bound they used: pass runs, or leave out `paper`.")
    else:
        mean = data.astype(float)
        sizes = {name: taillard(name).times.shape for name in mean.index if name in NAMES}
        lines, caption = _lines(mean, mean * np.nan, sizes), "ARPD, in per cent."
    return Table([str(name) for name in mean.columns], lines, caption)


def _lines(mean: pd.DataFrame, error: pd.DataFrame, sizes: Mapping[str, Any]) -> list[Line]:
    def mean_line(name: str, size: str, members: list[str]) -> Line:
        # A mean over fewer instances than its neighbours would mislead, so it stays empty.
        spread = (error.loc[members] ** 2).sum(skipna=False) ** 0.5 / len(members)
        return Line(name, size, mean.loc[members].mean(skipna=False), spread, is_mean=True)

    groups: dict[int, list[str]] = {}
    for name in mean.index:
        groups.setdefault(sizes[name][0] if name in sizes else 0, []).append(name)
    lines = []
    for jobs, members in sorted(groups.items()):
        for name in members:
            size = "×".join(str(count) for count in sizes.get(name, ()) if not pd.isna(count))
            lines.append(Line(str(name), size, mean.T[name], error.T[name]))
        if len(members) > 1 and len(groups) > 1:
            lines.append(mean_line("Mean", f"n = {jobs}" if jobs else "", members))
    return [*lines, mean_line("Mean", "all", list(mean.index))]


def _with_paper(ours: list[Line], theirs: list[Line]) -> list[Line]:
    lines = []
    for line, other in zip(ours, theirs, strict=True):
        lines += [line, *[replace(other, is_paper=True)] * bool(other.values.notna().any())]
    if len(lines) == len(ours):
        raise ValueError(
            "The paper has no figures for these runs: it gives the makespans of its six algorithms "
            "on its 45 instances. Leave out the paper's rows, or read these runs together with "
            "the shipped study 'paper'."
        )
    return lines


def _other_budgets(runs: pd.DataFrame) -> str:
    """Return a sentence of caution if these runs did not have the paper's budget."""
    if "evaluations" not in runs or (runs["evaluations"] == 1000 * runs["jobs"] ** 2).all():
        return ""
    spent = sorted({runs["evaluations"].min(), runs["evaluations"].max()})
    return f" This study's budget differs: {' to '.join(f'{n:,}' for n in spent)} evaluations."


def _caption(summary: Summary, with_errors: bool) -> str:
    fewest, most = int(summary.runs.to_numpy().min()), int(summary.runs.to_numpy().max())
    runs = f"{most} run{'s' * (most != 1)}" if fewest == most else f"{fewest} to {most} runs"
    spread = ", ± its standard error" * with_errors
    first = f"ARPD, in per cent above {summary.reference}: the mean of {runs}{spread}."
    return " ".join([first, *summary.caveats])
