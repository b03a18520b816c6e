"""Observed frequencies against exact probabilities."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pgseda.plots._style import INK, PAPER, axes, legend, mix, plain, series_colour


def frequencies(
    observed: ArrayLike,
    exact: ArrayLike,
    ax: Axes | None = None,
    *,
    labels: Iterable[object] | None = None,
    xlabel: str = "offspring",
    title: str | None = None,
) -> Axes:
    """Draw how often each outcome came, as a bar, and its exact probability, as a marker.

    Parameters
    ----------
    observed, exact
        One share, from 0 to 1, for each outcome.
    labels
        A name or an order for each outcome; shown for up to 40 outcomes.
    """
    seen, expected = np.asarray(observed, dtype=float), np.asarray(exact, dtype=float)
    if seen.ndim != 1 or seen.shape != expected.shape or seen.size == 0:
        raise ValueError(
            "observed and exact must each hold one share an outcome, "
            f"but their shapes are {seen.shape} and {expected.shape}."
        )
    if seen.max() > 1:
        raise ValueError("observed must hold shares: divide the counts by the number of samples.")
    places, few = np.arange(seen.size), seen.size <= 40
    names = [_name(label) for label in (places if labels is None else labels)]
    if len(names) != seen.size:
        raise ValueError(f"There are {seen.size} outcomes but {len(names)} labels; give one each.")
    turned = few and seen.size * max(map(len, names)) > 70
    ax = axes(ax, (7.5, 3.5 if turned else 2.9), title=title)
    colour = mix(series_colour(0), PAPER, 0.45)
    if few:
        bars: object = ax.bar(places, seen, 0.72, color=colour)
        ax.set_xticks(places, names, rotation=90 if turned else 0)
    else:
        bars = ax.stairs(seen, np.arange(seen.size + 1) - 0.5, fill=True, color=colour)
    (markers,) = ax.plot(places, expected, "D", color=INK, markersize=5 if few else 1.5)
    ax.set(xlabel=plain(xlabel), ylabel="share of samples", ylim=(0, None))
    legend(ax, {"observed": bars, "exact": markers})
    return ax


def _name(label: object) -> str:
    if isinstance(label, Iterable) and not isinstance(label, str):
        label = " ".join(map(str, label))
    return plain(label)
