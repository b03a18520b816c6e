"""The course of a search: the spread of costs, the best cost so far, and M over time."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from pgseda._checks import Array, whole_number
from pgseda.plots._charts import DASHES, axes, legend, plain, series
from pgseda.plots._style import INK, MUTED, PAPER, WASH, mix, series_colour
from pgseda.plots._text import number
from pgseda.plots.models import matrices
from pgseda.search import Generation, Result


def cost_histogram(
    costs: ArrayLike | Mapping[str, ArrayLike],
    ax: Axes | None = None,
    *,
    marks: Mapping[str, float] | None = None,
    xlabel: str = "makespan",
    title: str | None = None,
) -> Axes:
    """Draw a histogram of costs.

    Parameters
    ----------
    costs
        The costs, or several groups of them by name. Groups are drawn as shares of their own size.
    marks
        Costs to mark with a line, by name, such as ``{"best known": 1278}``.
    """
    named = costs if isinstance(costs, Mapping) else {"": costs}
    groups = {str(name): np.asarray(values, dtype=float).ravel() for name, values in named.items()}
    if not groups or not all(group.size and np.isfinite(group).all() for group in groups.values()):
        raise ValueError("A histogram needs at least one cost in each group, and finite ones only.")
    ax = axes(ax, (7.5, 2.9), title=title)
    edges, several = _edges(np.concatenate(list(groups.values()))), len(groups) > 1
    handles: dict[str, object] = {}
    for index, (name, group) in enumerate(groups.items()):
        heights = np.histogram(group, edges)[0] * (100 / group.size if several else 1)
        colour = series_colour(index)
        fill = colour + "55" if several else mix(colour, PAPER, 0.55)
        outline = ax.stairs(heights, edges, fill=True, facecolor=fill, edgecolor=colour)
        outline.set(linewidth=1.4, linestyle=DASHES[index % 4])
        if not several:
            ax.vlines(edges[1:-1], 0, np.minimum(heights[:-1], heights[1:]), PAPER, linewidth=0.6)
        if name:
            handles[name] = outline
    for index, (name, cost) in enumerate((marks or {}).items()):
        line = ax.axvline(cost, color=INK, linewidth=1.4, linestyle=DASHES[(index + 1) % 4])
        handles[f"{name}: {number(cost)}"] = line
    ax.set(xlabel=plain(xlabel), ylabel="share of orders (%)" if several else "number of orders")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=edges[0] % 1 == 0.5))
    legend(ax, handles)
    return ax


def _edges(costs: Array) -> Array:
    """Bins that each hold equally many whole numbers; others would show false spikes."""
    bins = int(np.clip(2 * np.sqrt(costs.size), 20, 50))
    if (costs % 1).any():
        return np.histogram_bin_edges(costs, bins)
    span = np.ptp(costs) + 1
    width = np.ceil(span / bins)
    return np.asarray(costs.min() - 0.5 + width * np.arange(np.ceil(span / width) + 1))


Curve = Result | Array


def convergence(
    results: Curve | Sequence[Curve] | Mapping[str, Curve | Sequence[Curve]],
    ax: Axes | None = None,
    *,
    marks: Mapping[str, float] | None = None,
    log: bool = True,
    title: str | None = None,
) -> Axes:
    """Draw the best cost so far against the evaluations spent, one line per run.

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
    groups: dict[str, list[Curve]] = {}
    if isinstance(results, Mapping):
        groups = {str(name): _runs(runs) for name, runs in results.items()}
    else:
        for run in _runs(results):
            groups.setdefault(run.algorithm if isinstance(run, Result) else "run", []).append(run)
    histories = {name: [_history(run) for run in runs] for name, runs in groups.items()}
    if not histories or not all(histories.values()):
        raise ValueError("There is no run to draw: give at least one result of `solve`.")

    ax = axes(ax, (7.5, 3.1), title=title)
    handles: dict[str, object] = {}
    for index, (name, runs) in enumerate(histories.items()):
        for history in runs:
            (line,) = ax.step(*history.T, where="post", markevery=[-1], **series(index))
            line.set_linewidth(1.8 if len(runs) == 1 else 1.1)
            handles[name] = line
    for index, (name, cost) in enumerate((marks or {}).items()):
        dots = (0, (1 + 4 * index, 2))
        line = ax.axhline(cost, color=MUTED, linewidth=1.2, linestyle=dots, zorder=1)
        handles[f"{name}: {number(cost)}"] = line
    if log:
        ax.set_xscale("log")
        low, high = ax.get_xlim()
        if high > 10 * low:
            ax.xaxis.set_minor_formatter(NullFormatter())
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.set_xlabel("evaluations (logarithmic scale)" if log else "evaluations")
    ax.set_ylabel(f"best {_objective(groups)} so far")
    ax.grid(axis="y", color=WASH)
    legend(ax, handles)
    return ax


def _runs(runs: Curve | Sequence[Curve]) -> list[Curve]:
    if isinstance(runs, Result | np.ndarray):
        return [runs]
    if isinstance(runs, str):
        raise ValueError(f"Pass the result of a run, such as solve('ta001'), not {runs!r:.60}.")
    listed = list(runs)
    is_one_history = listed and not isinstance(listed[0], Result) and np.ndim(listed[0]) < 2
    return [np.asarray(listed)] if is_one_history else listed


def _history(run: Curve) -> Array:
    history = np.asarray(run.history if isinstance(run, Result) else run, dtype=float)
    if history.ndim != 2 or history.shape[1] != 2 or history.size == 0:
        raise ValueError(
            "A run must be a result of `solve`, or rows of (evaluations, best cost), "
            f"but this has the shape {history.shape}."
        )
    return history


def _objective(groups: Mapping[str, list[Curve]]) -> str:
    """What the results minimised, if they agree on it."""
    results = [run for runs in groups.values() for run in runs if isinstance(run, Result)]
    names = {str(getattr(result.problem, "objective", "cost")) for result in results}
    return names.pop().replace("-", " ") if len(names) == 1 else "cost"


def generations_filmstrip(
    generations: Iterable[Generation],
    ax: Axes | None = None,
    *,
    count: int = 4,
    title: str | None = None,
) -> Axes:
    """Draw M at `count` generations from the first to the last, closer together early on.

    Parameters
    ----------
    generations
        What `pgseda.generations` yields, or those of them that you want to see.
    """
    count = whole_number(count, "count", least=1)
    given = list(generations) if isinstance(generations, Iterable) else [generations]
    if not all(hasattr(generation, "model") for generation in given):
        raise ValueError("Pass the generations of a run, such as pgseda.generations('ta001').")
    learnt = [generation for generation in given if hasattr(generation.model, "matrix")]
    if not learnt:
        raise ValueError(
            "None of these generations has a matrix M. Generation 0 is random, so run for longer, "
            "and with an algorithm that learns a matrix, such as pgs-eda."
        )
    count = min(count, len(learnt))
    # Counted from the end, so that a count of 1 shows the last; never one generation twice.
    spread = np.geomspace(len(learnt), 1, count)[::-1].round().astype(int) - 1
    picks = np.maximum(spread, np.arange(count))
    named = {
        f"generation {shown.number}\nbest so far {number(shown.best_cost)}": shown.model.matrix
        for shown in (learnt[pick] for pick in picks)
    }
    return matrices(named, ax, title=title)
