"""The look of every figure: colours, number formats and styled axes.

Every picture has its own opaque white background, so it looks the same in a light and a dark
notebook. The style is set on each axes, never in matplotlib's global settings.
"""

from collections.abc import Mapping
from typing import Any
from unicodedata import east_asian_width

from matplotlib.axes import Axes

from pgseda.plots._fonts import apply_fonts

PAPER = "#ffffff"
INK = "#1f2430"
MUTED = "#5b6372"
RULE = "#c9cdd6"
WASH = "#f1f2f5"
ALERT = "#c23b00"
ACCENT = "#3b2f80"

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
_HUES = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7")
_SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK)
_MARKERS = "osD^vPX*"
_DASHES = ("-", "--", "-.", ":")


def channels(colour: str) -> tuple[int, int, int]:
    """Red, green and blue of ``#rrggbb``, from 0 to 255."""
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)


def mix(colour: str, other: str, share: float) -> str:
    """The colour that lies `share` of the way from `colour` to `other`."""
    pairs = zip(channels(colour), channels(other), strict=True)
    return "#" + "".join(f"{round(a + share * (b - a)):02x}" for a, b in pairs)


_JOBS = (
    *_HUES,
    *(mix(hue, PAPER, 0.55) for hue in _HUES),
    *(mix(hue, "#000000", 0.42) for hue in _HUES),
)


def job_colour(job: int) -> str:
    """A job's colour in every picture: seven hues, plain, light and dark, and then repeated."""
    return _JOBS[job % len(_JOBS)]


def series_colour(index: int) -> str:
    """The colour of a chart's `index`-th algorithm or run."""
    return _SERIES[index % len(_SERIES)]


def series_marker(index: int) -> str:
    """The marker that goes with `series_colour`, so that colour is not the only cue."""
    return _MARKERS[index % len(_MARKERS)]


def series_dashes(index: int) -> str:
    """The line style that goes with `series_colour`."""
    return _DASHES[index % len(_DASHES)]


def shade(value: float, top: float) -> str:
    """The colour of a weight between 0 and `top`, on a curve that keeps small weights visible."""
    share = min(max(value / top, 0.0), 1.0) ** 0.8 if top > 0 else 0.0
    if share < 0.5:
        return mix("#f5f4fb", "#b0a8dc", 2 * share)
    return mix("#b0a8dc", ACCENT, 2 * share - 1)


def ink_on(colour: str) -> str:
    """Dark or white, whichever has more contrast with `colour`."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in channels(colour))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.215 else PAPER


def number(value: float, room: int = 16) -> str:
    """`value` without needless digits, rounded to `room` characters where that is possible."""
    if value % 1 == 0:
        return f"{value:.0f}"
    for decimals in (4, 3, 2, 1):
        # The factor rounds every half down: 7.005 and 8.005 would otherwise go different ways.
        text = f"{value * (1 - 1e-15):.{decimals}f}".rstrip("0").rstrip(".")
        if len(text) <= room:
            break
    else:
        text = f"{value:.0f}"
    return "≈0" if float(text) == 0 else text


def percent(share: float) -> str:
    """A probability in whole percent, which shows 0% and 100% only when they are exact."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def letters(text: str) -> int:
    """The width of `text` in letters. A Chinese, Japanese or Korean character counts as two."""
    return len(text) + sum(east_asian_width(character) in "WF" for character in text)


def shorten(text: str, room: int) -> str:
    """`text` on one line, at most `room` letters wide."""
    text = " ".join(text.split())
    if letters(text) <= room:
        return text
    text = text[:room]
    while len(text) > 1 and letters(text) >= room:
        text = text[:-1]
    return text + "…"


def plain(text: object) -> str:
    """Escape dollar signs, which would start a formula in matplotlib."""
    return str(text).replace("$", r"\$")


def _show_nothing() -> None:
    """Stand in for IPython's display of an axes, whose figure the notebook shows anyway."""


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
    ax._ipython_display_ = _show_nothing  # type: ignore[attr-defined]
    return ax


def legend(ax: Axes, handles: Mapping[str, Any]) -> None:
    """Add a legend for `handles` to the right of the data, where it hides nothing."""
    if handles:
        ax.legend(
            list(handles.values()),
            [plain(label) for label in handles],
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize=9,
            labelcolor=INK,
        )
        apply_fonts(ax)
