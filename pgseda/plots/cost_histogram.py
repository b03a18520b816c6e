"""How the costs of many orders are spread."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from pgseda.plots._style import (
    INK,
    PAPER,
    axes,
    legend,
    mix,
    number,
    plain,
    series_colour,
    series_dashes,
)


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
        outline = ax.stairs(
            heights,
            edges,
            fill=True,
            facecolor=colour + "55" if several else mix(colour, PAPER, 0.55),
            edgecolor=colour,
            linewidth=1.4,
            linestyle=series_dashes(index),
        )
        if not several:
            ax.vlines(edges[1:-1], 0, np.minimum(heights[:-1], heights[1:]), PAPER, linewidth=0.6)
        if name:
            handles[name] = outline
    for index, (name, cost) in enumerate((marks or {}).items()):
        line = ax.axvline(cost, color=INK, linewidth=1.4, linestyle=series_dashes(index + 1))
        handles[f"{name}: {number(cost)}"] = line
    ax.set(xlabel=plain(xlabel), ylabel="share of orders (%)" if several else "number of orders")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=edges[0] % 1 == 0.5))
    legend(ax, handles)
    return ax


def _edges(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Bins that each hold equally many whole numbers; others would show false spikes."""
    bins = int(np.clip(2 * np.sqrt(costs.size), 20, 50))
    if (costs % 1).any():
        return np.histogram_bin_edges(costs, bins)
    span = np.ptp(costs) + 1
    width = np.ceil(span / bins)
    return np.asarray(costs.min() - 0.5 + width * np.arange(np.ceil(span / width) + 1))
