"""Matplotlib's axes and legends in the course's style, which never changes its global settings."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from pgseda.plots._style import INK, MUTED, PAPER, series_colour
from pgseda.plots._text import apply_fonts

DASHES = ("-", "--", "-.", ":")


def series(index: int) -> dict[str, Any]:
    """The look of a chart's `index`-th line, in which colour is not the only cue."""
    cues = {"linestyle": DASHES[index % 4], "marker": "osD^vPX*"[index % 8], "markersize": 5}
    return {"color": series_colour(index), **cues}


def plain(text: object) -> str:
    """Escape dollar signs, which would start a formula in matplotlib."""
    return str(text).replace("$", r"\$")


def axes(ax: Axes | None, size: tuple[float, float], *, title: str | None = None) -> Axes:
    """Style `ax`, or the axes of a new figure of `size` inches."""
    if ax is None:
        import matplotlib.pyplot as plt  # only here, so that widgets never need pyplot

        _, ax = plt.subplots(figsize=size, dpi=100, facecolor=PAPER, layout="constrained")
    ax.set_facecolor(PAPER)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(which="both", color=MUTED, labelcolor=INK, labelsize=9)
    for label in (ax.xaxis.label, ax.yaxis.label):
        label.set(color=INK, fontsize=10)
    if title:
        ax.set_title(plain(title), loc="left", color=INK, fontsize=11, fontweight="bold")
        apply_fonts(ax)
    # A plot on a cell's last line then shows its picture alone, without "<Axes: ...>".
    ax._ipython_display_ = lambda: None  # type: ignore[attr-defined]
    return ax


def legend(ax: Axes, handles: Mapping[str, Any], **place: Any) -> None:
    """Add a legend for `handles`: by default to the right of the data, where it hides nothing."""
    if handles:
        place = place or {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 9}
        labels = [plain(label) for label in handles]
        ax.legend(list(handles.values()), labels, frameon=False, labelcolor=INK, **place)
        apply_fonts(ax)
