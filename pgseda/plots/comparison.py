"""Comparisons of algorithms: estimates, effects, ARPD curves and rankings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from pgseda.plots._charts import axes, legend, plain, series
from pgseda.plots._style import INK, MUTED, PAPER, RULE, mix, series_colour
from pgseda.plots._text import apply_fonts, shorten

if TYPE_CHECKING:
    import pandas as pd

    from pgseda.experiment import FriedmanTest, Ranking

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
    means = np.array(list(ours.values()), dtype=float)
    reach = 2 * np.array([spread[name] for name in ours], dtype=float)
    ax, dots, whisker = _whiskers(list(map(str, ours)), means, reach, ax, title, xlabel)
    handles = {"ours": dots} | ({"± 2 standard errors": whisker} if any(np.isfinite(reach)) else {})
    if theirs:
        marks, rows = [theirs.get(name, np.nan) for name in ours], range(len(ours))
        (handles["the paper's"],) = ax.plot(marks, rows, "D", color=INK, markerfacecolor="none")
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


def effects(table: "pd.DataFrame", ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw the rows of `experiment.effects`, each with its 95% interval across instances."""
    if not {"effect", "margin"} <= set(getattr(table, "columns", [])) or table.empty:
        raise ValueError("Expected the table that experiment.effects returns.")
    names = [str(name) for name in table.index]
    if table.index.nlevels == 2:
        unit = "" if table.index.names[1] == "size" else f" {table.index.names[1]}"
        names = [f"{name}, {group}{unit}" for name, group in table.index]
    xlabel = "change in ARPD (left is better)"
    ax, dots, interval = _whiskers(names, table["effect"], table["margin"], ax, title, xlabel)
    legend(ax, {"effect": dots, "95% interval\nacross instances": interval})
    return ax


def _whiskers(
    names: list[str], values: Any, reach: Any, ax: Axes | None, title: str | None, xlabel: str
) -> tuple[Axes, Any, Any]:
    """Draw one value per row. Return the axes, and the legend's handles for a dot and a whisker."""
    rows, colour = np.arange(len(names)), series_colour(0)
    ax = axes(ax, (7.5, 0.28 * len(rows) + (1.3 if title else 1)), title=title)
    ax.axvline(0, color=MUTED, linewidth=1)
    ax.hlines(rows, values - reach, values + reach, color=colour, linewidth=1.6)
    (dots,) = ax.plot(values, rows, "o", color=colour, markersize=5.5)
    ax.set_yticks(rows, [plain(shorten(name, 44)) for name in names])
    ax.set(xlabel=plain(xlabel), ylim=(len(rows) - 0.4, -0.6))
    ax.grid(axis="x", color=RULE, linewidth=0.5)
    return ax, dots, ax.plot([], [], color=colour, linewidth=1.6)[0]


def arpd_curves(
    curves: "pd.DataFrame", ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw the table of `experiment.arpd_curves`: ARPD against evaluations, one line per column."""
    if not hasattr(curves, "columns") or curves.index.name != "evaluations":
        raise ValueError("Expected the table that experiment.arpd_curves(runs) returns.")
    ax = axes(ax, (7.5, 3.4), title=title)
    handles = {}
    for index, (name, values) in enumerate(curves.items()):
        (handles[shorten(str(name), 30)],) = ax.plot(values, markevery=0.15, **series(index))
    ax.set(xscale="log", xlabel="evaluations (logarithmic scale)", ylabel="mean ARPD so far (%)")
    ax.set_ylim(bottom=min(0, ax.get_ylim()[0]))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.grid(color=RULE, linewidth=0.5)
    legend(ax, handles)
    return ax


def critical_difference(
    test: "FriedmanTest", ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw the mean ranks of `experiment.friedman_test`, best on the left (Demšar's diagram).

    A thick bar joins each group of algorithms that the test cannot tell apart.
    """
    if not hasattr(test, "critical_difference"):
        raise ValueError("Expected the result of experiment.friedman_test(arpd).")
    ranks, count = test.ranks, len(test.ranks)
    first_name = 0.55 * len(test.groups) + 1  # heights count down from the axis, in lines of text
    ruler = first_name + (count + 1) // 2 + 0.3
    ax = axes(ax, (7.5, 0.24 * ruler + (1.3 if title else 1)), title=title)
    centred: dict[str, Any] = {"va": "center", "color": INK}
    reach = max(count, 1 + test.critical_difference)
    for place, (name, rank) in enumerate(ranks.items()):
        left = place < count / 2
        x, y = (1, first_name + place) if left else (count, first_name + count - 1 - place)
        ax.plot([rank, rank, x], [0, y, y], color=MUTED, linewidth=1)
        label = plain(f"{shorten(str(name), 30)} ({rank:.2f})")
        offset, side = ((-5, 0), "right") if left else ((5, 0), "left")
        ax.annotate(label, (x, y), offset, textcoords="offset points", ha=side, **centred)
    for level, group in enumerate(test.groups, start=1):
        ends = ranks[group].agg(["min", "max"])
        ax.plot(ends, [0.55 * level] * 2, color=series_colour(0), linewidth=4, gid="group")
    ax.plot([1, 1 + test.critical_difference], [ruler] * 2, "|-", color=INK, gid="ruler")
    note = f"critical difference at {100 * test.alpha:g}%: {test.critical_difference:.2f}"
    ax.text(1, ruler + 0.4, note, va="top", fontsize=9, color=INK)
    ax.set(xlim=(0.97, reach + 0.03), ylim=(ruler + 1.2, 0), xticks=range(1, count + 1), yticks=[])
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set(visible=True, color=MUTED, bounds=(1, count))
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.set_xlabel(f"mean rank over {test.instances} instances (1 is best)")
    apply_fonts(ax)
    return ax
