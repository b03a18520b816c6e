"""Comparisons of algorithms: estimates with their errors, and Bayesian rankings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from pgseda.plots._style import (
    INK,
    MUTED,
    PAPER,
    RULE,
    axes,
    legend,
    mix,
    plain,
    series_colour,
    shorten,
)

if TYPE_CHECKING:
    import pandas as pd

    from pgseda.experiment import Ranking

Named: TypeAlias = "Mapping[str, float] | pd.Series"


def estimates(
    values: Named,
    errors: Named,
    ax: Axes | None = None,
    *,
    paper: "Named | None" = None,
    xlabel: str = "ARPD (%)",
    title: str | None = None,
) -> Axes:
    """Draw one named value per row, with a whisker of two standard errors on either side.

    Parameters
    ----------
    values, errors
        Dicts or Series with the same names. An error of NaN gives no whisker.
    paper
        The paper's figures, for any of those names.
    """
    ours, spread, theirs = dict(values), dict(errors), {} if paper is None else dict(paper)
    if not ours or not ours.keys() <= spread.keys():
        raise ValueError("Give at least one named value, and a standard error under each name.")
    rows = np.arange(len(ours))
    means = np.array(list(ours.values()), dtype=float)
    reach = 2 * np.array([spread[name] for name in ours], dtype=float)
    ax = axes(ax, (7.5, 0.28 * len(rows) + (1.3 if title else 1)), title=title)
    ax.axvline(0, color=MUTED, linewidth=1)
    ax.hlines(rows, means - reach, means + reach, color=series_colour(0), linewidth=1.6)
    (dots,) = ax.plot(means, rows, "o", color=series_colour(0), markersize=5.5)
    handles = {"ours": dots}
    if np.isfinite(reach).any():
        (handles["± 2 standard errors"],) = ax.plot([], [], color=series_colour(0), linewidth=1.6)
    if theirs:
        marks = [theirs.get(name, np.nan) for name in ours]
        (handles["the paper's"],) = ax.plot(marks, rows, "D", color=INK, markerfacecolor="none")
    ax.set_yticks(rows, [plain(shorten(str(name), 40)) for name in ours])
    ax.set(xlabel=plain(xlabel), ylim=(len(rows) - 0.4, -0.6))
    ax.grid(axis="x", color=RULE, linewidth=0.5)
    legend(ax, handles)
    return ax


def violins(
    ranking: "Ranking", k: int = 1, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw each algorithm's chance of a top-`k` place on a new instance.

    A violin is wide where the posterior is dense. On it are the posterior mean, the 90% credible
    interval, and a dot for the share of the instances on which the algorithm took such a place.
    """
    if not hasattr(ranking, "draws"):
        raise ValueError(f"Pass the result of bayesian_ranking(table), not {ranking!r:.60}.")
    draws, ends = ranking.draws(k), ranking.interval(k)
    names = [shorten(str(name), 30) for name in draws.columns]
    places = np.arange(len(names))
    ax = axes(ax, (max(7.5, 0.7 * len(names) + 2), 3.4), title=title)
    for place, values in enumerate(draws.to_numpy().T):
        if np.ptp(values) > 1e-9:  # a certainty has no density to draw
            ax.violinplot(values, [place], widths=0.8, showextrema=False)
            colour = series_colour(place)
            ax.collections[-1].set(facecolor=mix(colour, PAPER, 0.55), edgecolor=colour, alpha=1)
    ax.vlines(places, ends["low"], ends["high"], color=INK, linewidth=1.2)
    (means,) = ax.plot(places, ranking.top(k), "_", color=INK, markersize=14, markeredgewidth=1.6)
    (dots,) = ax.plot(places, ranking.observed(k), "o", color=INK, markerfacecolor=PAPER)
    (interval,) = ax.plot([], [], "|", color=INK, markersize=12, markeredgewidth=1.2)
    legend(ax, {"mean": means, "90% interval": interval, "observed": dots})
    crowded = len(names) * max(map(len, names)) > 50
    slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(places, [plain(name) for name in names], **slant)  # type: ignore[arg-type]
    ax.set(xlim=(-0.6, len(names) - 0.4), ylim=(-0.03, 1.03), xlabel="algorithm")
    ax.set_ylabel("chance of being the best" if k == 1 else f"chance of being in the top {k}")
    ax.grid(axis="y", color=RULE, linewidth=0.5)
    return ax
