"""Measured values with their uncertainty, beside the paper's or against zero."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from pgseda.plots._style import INK, MUTED, RULE, axes, legend, plain, series_colour, shorten

if TYPE_CHECKING:
    import pandas as pd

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
    """Draw one named value a row, with a whisker of two standard errors on either side.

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
