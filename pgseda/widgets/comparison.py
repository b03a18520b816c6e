"""Explore a study: its ARPD beside the paper's, and its Bayesian ranking."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from pgseda._checks import Array, Seed
from pgseda.experiment.arpd import Summary, summarise, taillard_sizes
from pgseda.experiment.ranking import Ranking, bayesian_ranking
from pgseda.plots import _parts as parts
from pgseda.plots._parts import WIDTH
from pgseda.plots._scene import LETTER, Box, Polyline, Scene, Text
from pgseda.plots._style import INK, MUTED, PAPER, RULE, mix, series_colour
from pgseda.plots._text import number, percent, shorten
from pgseda.widgets._controls import ALL, Panel, Picture, first_seed, menu, row

_BOUNDS = ("1993", "best-known")
_MAX_K = 5
_LEFT, _RIGHT, _TOP, _BOTTOM = 66, WIDTH - 20, 46, 286
_HEIGHT = _BOTTOM + 66


@dataclass(frozen=True)
class Columns:
    """Where the columns stand, and how high a value from `low` to `high` reaches."""

    names: list[str]
    low: float
    high: float

    @property
    def pitch(self) -> float:
        """The distance from one column to the next."""
        return (_RIGHT - _LEFT) / len(self.names)

    def x(self, column: int) -> float:
        """The middle of a column."""
        return _LEFT + (column + 0.5) * self.pitch

    def y(self, value: float) -> float:
        """The height of a value."""
        return _BOTTOM - (_BOTTOM - _TOP) * (value - self.low) / (self.high - self.low)

    def scene(self, heading: str, quantity: str, key: str) -> Scene:
        """The chart without its data; `key` says what the marks will mean."""
        scene = Scene(WIDTH, _HEIGHT)
        scene.add(parts.heading(16, 18, heading), Text(_RIGHT, 18, key, 11, MUTED, "right"))
        scene.add(Text(18, (_TOP + _BOTTOM) / 2, quantity, 12, MUTED, upright=True))
        for value in parts.ticks(self.low, self.high, 6):
            y = self.y(value)
            scene.add(Polyline([(_LEFT, y), (_RIGHT, y)], RULE if value else MUTED, 0.7))
            scene.add(Text(_LEFT - 6, y, number(value, 6), 10, MUTED, "right"))
        room = int(self.pitch / (11 * LETTER))
        for column in parts.every(len(self.names), self.pitch, 12):
            name, x = self.names[column], self.x(column)
            if room >= 8:
                scene.add(Text(x, _BOTTOM + 14, shorten(name, room), 11, INK, tag="name"))
            else:
                label = shorten(name, 8)
                scene.add(Text(x, _BOTTOM + 8, label, 10, INK, "right", upright=True, tag="name"))
        return scene

    def figure(self, column: int, text: str, tag: str, line: int = 0) -> list[Text]:
        """A number under a column's name, if the columns are wide enough for that."""
        if self.pitch < 8 * 11 * LETTER:
            return []
        y = _BOTTOM + 32 + 16 * line
        return [Text(self.x(column), y, text, 11, MUTED if line else INK, bold=not line, tag=tag)]


def _size_menus(sizes: pd.DataFrame) -> list[Any]:
    """A menu of job counts and one of machine counts. A count of 0 is chosen only by "all"."""
    widths = {"jobs": 110, "machines": 140}
    return [menu(name, [ALL, *sorted(set(sizes[name]) - {0})], widths[name]) for name in widths]


def _of_size(sizes: pd.DataFrame, jobs: int | str, machines: int | str) -> list[str]:
    return [name for name, n, m in sizes.itertuples() if jobs in (ALL, n) and machines in (ALL, m)]


def filter_results(results: pd.DataFrame) -> Panel:
    """Chart the ARPD of `results`, the runs from `compare` or `read_results`.

    With all algorithms chosen, each gets a bar; with one, each instance does. The paper's figure
    is marked where it has one, and is converted when the bound is not its own.
    """
    summaries = {bound: summarise(results, bound) for bound in _BOUNDS}
    names, sizes = list(summaries["1993"].mean.columns), summaries["1993"].sizes
    algorithm = menu("algorithm", [ALL, *names], 220)
    menus = [*_size_menus(sizes), algorithm, menu("bound", _BOUNDS, 170)]

    def draw(jobs: int | str, machines: int | str, name: str, bound: str) -> Scene:
        chosen = [name] if algorithm.index else names
        return _arpd_scene(summaries[bound], _of_size(sizes, jobs, machines), chosen)

    return Panel("filter the results", row(*menus), Picture().follow(draw, *menus))


def _arpd_scene(summary: Summary, instances: list[str], names: list[str]) -> Scene:
    # Means are comparable only over the instances on which every chosen algorithm has run.
    ours = summary.mean.loc[instances, names].replace([np.inf, -np.inf], np.nan).dropna()
    if ours.empty:
        reason = "No instance of this size has a result for every chosen algorithm."
        return parts.captioned(Scene(WIDTH, _HEIGHT, reason))
    frames = summary.error, summary.paper, summary.runs
    errors, theirs, runs = (frame.loc[ours.index, names] for frame in frames)
    axis = 1 if len(names) == 1 else 0
    values = ours.to_numpy().mean(axis=axis)
    reach = 2 * np.sqrt((errors.to_numpy() ** 2).sum(axis=axis)) / ours.shape[axis]
    marks = theirs.to_numpy().mean(axis=axis)
    extent = np.concatenate([[0], values, values - reach, values + reach, marks])
    labels = [str(label) for label in (ours.index if axis else names)]
    chart = Columns(labels, 1.05 * np.nanmin(extent), 1.05 * np.nanmax(extent) or 1)
    key = "bar: this study; whisker: ± 2 standard errors; ◇: the paper’s"
    scene = chart.scene(f"ARPD by {'instance' if axis else 'algorithm'}", "ARPD (%)", key)
    for column, numbers in enumerate(zip(values, reach, marks, strict=True)):
        _add_bar(scene, chart, column, *numbers)

    fewest, most = int(runs.to_numpy().min()), int(runs.to_numpy().max())
    each = ("" if fewest == most else f"{fewest} to ") + counted(most, "run")
    sentence = f"Percent above {summary.reference}, on {counted(len(ours), 'instance')}"
    sentence += f" with {each} each."
    if axis:
        sentence += f" The mean is {values.mean():z.2f}"
        sentence += "." if np.isnan(marks).any() else f", and the paper’s {marks.mean():z.2f}."
    return parts.captioned(scene, " ".join([sentence, *summary.caveats]))


def _add_bar(
    scene: Scene, chart: Columns, column: int, value: float, reach: float, mark: float
) -> None:
    x, width = chart.x(column), min(0.7 * chart.pitch, 70)
    top, bottom = sorted([chart.y(value), chart.y(0)])
    fill = mix(series_colour(0), PAPER, 0.45)
    scene.add(Box(x - width / 2, top, width, bottom - top, fill, tag="bar"))
    scene.add(*chart.figure(column, f"{value:z.2f}", "ours"))
    if not np.isnan(reach):
        ends = [(x, chart.y(value - reach)), (x, chart.y(value + reach))]
        scene.add(Polyline(ends, INK, 1.6, tag="whisker"))
    if not np.isnan(mark):
        # Off the middle, so that it does not hide the whisker.
        x, y, r = x + width / 4, chart.y(mark), min(6, width / 2.5)
        diamond = [(x - r, y), (x, y - r), (x + r, y), (x, y + r)]
        scene.add(Polyline(diamond, INK, 1.3, PAPER, tag="mark"))
        scene.add(*chart.figure(column, f"◇ {mark:z.2f}", "paper", line=1))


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
    sizes = {label: taillard_sizes(frame.index) for label, frame in complete.items()}
    ks = range(1, min(_MAX_K + 1, *(frame.shape[1] for frame in frames)))
    menus = [menu("table", complete, 200), *_size_menus(pd.concat(sizes)), menu("k", ks, 80)]

    def draw(label: str, jobs: int | str, machines: int | str, k: int) -> Scene:
        if instances := tuple(_of_size(sizes[label], jobs, machines)):
            return _ranking_scene(ranking(label, instances), k, str(label))
        reason = "This table has no complete instance of this size."
        return parts.captioned(Scene(WIDTH, _HEIGHT, reason))

    return Panel("rank the algorithms", row(*menus), Picture().follow(draw, *menus))


def _ranking_scene(ranking: Ranking, k: int, label: str) -> Scene:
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
            Polyline([(x, chart.y(low)), (x, chart.y(high))], INK, 1.5, tag="interval"),
            Polyline([(x - 10, mean), (x + 10, mean)], INK, 2),
            Box(x - 4, dot - 4, 8, 8, PAPER, INK, 1.3, radius=4, tag="observed"),
            *chart.figure(column, f"{means[column]:.2f}", "mean"),
        )
    leader, (low, high) = chart.names[means.argmax()], ends[means.argmax()]
    return parts.captioned(
        scene,
        f"Judging by {counted(len(ranking.places), 'instance')}, {leader} is the likeliest "
        f"to be {goal} on a new one: {percent(means.max())}, with a 90% credible interval of "
        f"{percent(low)} to {percent(high)}.",
    )


def _violin(chart: Columns, column: int, draws: Array) -> Polyline:
    """The outline of a smoothed histogram, mirrored about the column."""
    counts, edges = np.histogram(draws, bins=40)
    density = np.convolve(counts, [1, 4, 6, 4, 1], mode="same")
    widths = min(0.4 * chart.pitch, 60) * density / density.max()
    heights = [chart.y(value) for value in (edges[:-1] + edges[1:]) / 2]
    x, side = chart.x(column), list(zip(widths.tolist(), heights, strict=True))
    outline = [(x + w, y) for w, y in side] + [(x - w, y) for w, y in reversed(side)]
    colour = series_colour(column)
    return Polyline(outline, colour, 1, mix(colour, PAPER, 0.55), tag="violin")


def counted(count: int, thing: str) -> str:
    """As in "1 run" and "2 runs"."""
    return f"{count} {thing}{'s' * (count != 1)}"
