"""The Bayesian ranking, for a choice of table, instances and k."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd

from pgseda._checks import Array, Seed
from pgseda.experiment.ranking import Ranking, bayesian_ranking
from pgseda.instances.taillard import NAMES, taillard
from pgseda.plots import _parts as parts
from pgseda.plots._scene import Box, Line, Scene
from pgseda.plots._style import INK, PAPER, mix, percent, series_colour, shorten
from pgseda.widgets._columns import Columns, counted, nothing_chosen
from pgseda.widgets._inputs import first_seed
from pgseda.widgets._menus import Sizes, menu
from pgseda.widgets._panel import Panel, Picture, on_change, row

_MOST_K = 5


def rank_algorithms(tables: Mapping[str, pd.DataFrame], seed: Seed = 0) -> Panel:
    """Draw each algorithm's chance of a top-k place, on Taillard's instances of a chosen size.

    Parameters
    ----------
    tables
        ARPD tables under their labels, such as ``{"the paper's": paper_arpd()}``. An instance
        with a missing entry is left out.
    """
    frames = list(tables.values()) if isinstance(tables, Mapping) else []
    if not frames or not all(isinstance(frame, pd.DataFrame) for frame in frames):
        raise ValueError('Give ARPD tables with their labels, as in {"ours": arpd_table(runs)}.')
    complete, seed = {label: frame.dropna() for label, frame in tables.items()}, first_seed(seed)

    @cache
    def ranking(label: str, instances: tuple[str, ...]) -> Ranking:
        return bayesian_ranking(complete[label].loc[list(instances)], seed)

    for label, frame in complete.items():  # a table that cannot be ranked must fail here
        ranking(label, tuple(frame.index))
    names = [name for frame in complete.values() for name in frame.index]
    sizes = Sizes({name: _size(name) for name in names})
    ks = range(1, min(_MOST_K + 1, *(frame.shape[1] for frame in frames)))
    table, k, picture = menu("table", complete, 200), menu("k", ks, 80), Picture()

    def show() -> None:
        chosen = set(sizes.chosen())
        if instances := tuple(name for name in complete[table.value].index if name in chosen):
            picture.show(_scene(ranking(table.value, instances), k.value, str(table.value)))
        else:
            picture.show(nothing_chosen("This table has no complete instance of this size."))

    on_change(show, table, *sizes.menus, k)
    show()
    return Panel("rank the algorithms", row(table, *sizes.menus, k), picture)


def _size(name: str) -> tuple[int | None, int | None]:
    return (taillard(name).jobs, taillard(name).machines) if name in NAMES else (None, None)


def _scene(ranking: Ranking, k: int, label: str) -> Scene:
    draws, ends = ranking.draws(k), ranking.interval(k).to_numpy()
    means, seen = ranking.top(k).to_numpy(), ranking.observed(k).to_numpy()
    goal = "the best" if k == 1 else f"in the top {k}"
    chart = Columns([str(name) for name in draws.columns], 0, 1)
    key = "dash: mean; line: 90% interval; dot: observed"
    scene = chart.scene(f"Table: {shorten(label, 40)}", f"chance of being {goal}", key)
    for column, name in enumerate(draws.columns):
        x, (low, high) = chart.x(column), ends[column]
        mean, dot = chart.y(means[column]), chart.y(seen[column])
        scene.add(
            _violin(chart, column, draws[name].to_numpy()),
            Line([(x, chart.y(low)), (x, chart.y(high))], INK, 1.5, tag="interval"),
            Line([(x - 10, mean), (x + 10, mean)], INK, 2),
            Box(x - 4, dot - 4, 8, 8, PAPER, INK, 1.3, radius=4, tag="observed"),
            *chart.figure(column, f"{means[column]:.2f}", "mean"),
        )
    leader, (low, high) = chart.names[means.argmax()], ends[means.argmax()]
    parts.caption(
        scene,
        f"Judging by {counted(len(ranking.places), 'instance')}, {leader} is the likeliest "
        f"to be {goal} on a new one: {percent(means.max())}, with a 90% credible interval of "
        f"{percent(low)} to {percent(high)}.",
    )
    return scene


def _violin(chart: Columns, column: int, draws: Array) -> Line:
    """The outline of a smoothed histogram, mirrored about the column."""
    counts, edges = np.histogram(draws, bins=40)
    density = np.convolve(counts, [1, 4, 6, 4, 1], mode="same")
    widths = min(0.4 * chart.pitch, 60) * density / density.max()
    heights = [chart.y(value) for value in (edges[:-1] + edges[1:]) / 2]
    x, side = chart.x(column), list(zip(widths.tolist(), heights, strict=True))
    outline = [(x + w, y) for w, y in side] + [(x - w, y) for w, y in reversed(side)]
    colour = series_colour(column)
    return Line(outline, colour, 1, mix(colour, PAPER, 0.55), tag="violin")
