"""Round trips through towns on a map."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pgseda._checks import as_order
from pgseda.plots._style import INK, axes, plain, series_colour


def tours(
    towns: ArrayLike,
    orders: Mapping[str, ArrayLike],
    ax: Axes | None = None,
    *,
    title: str | None = None,
) -> Axes:
    """Draw each labelled order as a closed tour, on maps side by side.

    Parameters
    ----------
    towns
        One row of x and y for each town.
    """
    places = np.asarray(towns, dtype=float)
    if places.ndim != 2 or places.shape[1] != 2 or not places.size or not orders:
        raise ValueError("Give one row of x and y for each town, and at least one labelled order.")
    rings = [as_order(order, len(places)) for order in orders.values()]
    places = (places - places.min(axis=0)) / (np.ptp(places, axis=0).max() or 1)
    ax = axes(ax, (0.4 + 3 * len(rings), 3.2), title=title)
    for index, (label, ring) in enumerate(zip(orders, rings, strict=True)):
        x, y = (places[[*ring, ring[0]]] + [1.2 * index, 0]).T
        ax.plot(x, y, "o-", color=series_colour(index), markersize=4, mfc=INK, mec=INK)
        ax.text(1.2 * index + 0.5, places[:, 1].max() + 0.08, plain(label), ha="center", color=INK)
    ax.set(aspect="equal", ylim=(-0.05, places[:, 1].max() + 0.18))
    ax.set_axis_off()
    return ax
