"""The posterior of a Bayesian ranking, as in the paper's Figures 2 to 6."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from pgseda.plots._style import INK, PAPER, RULE, axes, legend, mix, plain, series_colour, shorten

if TYPE_CHECKING:
    from pgseda.experiment import Ranking


def violins(
    ranking: "Ranking", k: int = 1, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw each algorithm's chance of a top-`k` place on a new instance.

    A violin is wide where the posterior is dense. On it are the posterior mean, the 90% credible
    interval, and a dot for the share of the instances on which the algorithm took such a place.
    """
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
