"""The best cost so far, as a run spends its evaluations."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, StrMethodFormatter
from numpy.typing import NDArray

from pgseda.plots import _style as style
from pgseda.search import Result

Run = Result | NDArray[Any]


def convergence(
    results: Run | Sequence[Run] | Mapping[str, Run | Sequence[Run]],
    ax: Axes | None = None,
    *,
    marks: Mapping[str, float] | None = None,
    log: bool = True,
    title: str | None = None,
) -> Axes:
    """Draw the best cost so far against the evaluations spent, one line a run.

    Parameters
    ----------
    results
        A `Result`, a list of them (grouped by algorithm), or a dictionary from a name to either.
        An array with rows (evaluations, best cost) can stand for a result.
    marks
        Costs to mark with a line, by name, such as ``{"best known": 1278}``.
    log
        Whether the evaluations are on a logarithmic axis.
    """
    groups: dict[str, list[Run]] = {}
    if isinstance(results, Mapping):
        groups = {str(name): _runs(runs) for name, runs in results.items()}
    else:
        for run in _runs(results):
            groups.setdefault(run.algorithm if isinstance(run, Result) else "run", []).append(run)
    histories = {name: [_history(run) for run in runs] for name, runs in groups.items()}
    if not histories or not all(histories.values()):
        raise ValueError("There is no run to draw: give at least one result of `solve`.")

    ax = style.axes(ax, (7.5, 3.1), title=title)
    handles: dict[str, object] = {}
    for index, (name, runs) in enumerate(histories.items()):
        for history in runs:
            (handles[name],) = ax.plot(
                *history.T,
                drawstyle="steps-post",
                color=style.series_colour(index),
                linestyle=style.series_dashes(index),
                linewidth=1.8 if len(runs) == 1 else 1.1,
                marker=style.series_marker(index),
                markevery=[-1],
                markersize=5,
            )
    for index, (name, cost) in enumerate((marks or {}).items()):
        dots = (0, (1 + 4 * index, 2))
        line = ax.axhline(cost, color=style.MUTED, linewidth=1.2, linestyle=dots, zorder=1)
        handles[f"{name}: {style.number(cost)}"] = line
    if log:
        ax.set_xscale("log")
        low, high = ax.get_xlim()
        if high > 10 * low:
            ax.xaxis.set_minor_formatter(NullFormatter())
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.set_xlabel("evaluations (logarithmic scale)" if log else "evaluations")
    ax.set_ylabel(f"best {_objective(groups)} so far")
    ax.grid(axis="y", color=style.WASH)
    style.legend(ax, handles)
    return ax


def _runs(runs: Run | Sequence[Run]) -> list[Run]:
    if isinstance(runs, Result | np.ndarray):
        return [runs]
    listed = list(runs)
    is_one_history = listed and not isinstance(listed[0], Result) and np.ndim(listed[0]) < 2
    return [np.asarray(listed)] if is_one_history else listed


def _history(run: Run) -> NDArray[np.float64]:
    history = np.asarray(run.history if isinstance(run, Result) else run, dtype=float)
    if history.ndim != 2 or history.shape[1] != 2 or history.size == 0:
        raise ValueError(
            "A run must be a result of `solve`, or rows of (evaluations, best cost), "
            f"but this has the shape {history.shape}."
        )
    return history


def _objective(groups: Mapping[str, list[Run]]) -> str:
    """What the results minimised, if they agree on it."""
    results = [run for runs in groups.values() for run in runs if isinstance(run, Result)]
    names = {str(getattr(result.problem, "objective", "cost")) for result in results}
    return names.pop().replace("-", " ") if len(names) == 1 else "cost"
