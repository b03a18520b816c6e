"""A study's ARPD beside the paper's, filtered by size, algorithm and bound."""

import numpy as np
import pandas as pd

from pgseda.experiment.arpd import Summary, summarise
from pgseda.plots import _parts as parts
from pgseda.plots._scene import Box, Line, Scene
from pgseda.plots._style import INK, PAPER, mix, series_colour
from pgseda.widgets._columns import Columns, counted, nothing_chosen
from pgseda.widgets._menus import ALL, Sizes, menu
from pgseda.widgets._panel import Panel, Picture, on_change, row

_BOUNDS = ("1993", "best-known")


def filter_results(results: pd.DataFrame) -> Panel:
    """Chart the ARPD of `results`, the runs from `compare` or `read_results`.

    With all algorithms chosen, each gets a bar; with one, each instance does. The paper's figure
    is marked where it has one, and is converted when the bound is not its own.
    """
    summaries = {bound: summarise(results, bound) for bound in _BOUNDS}
    table = summaries["1993"].mean
    facts = results.drop_duplicates("instance").set_index("instance").loc[table.index]
    counts = facts[["jobs", "machines"]].fillna(0).astype(int).to_numpy().tolist()
    sizes = Sizes(dict(zip(table.index, map(tuple, counts), strict=True)))
    algorithm, bound = menu("algorithm", [ALL, *table.columns], 220), menu("bound", _BOUNDS, 170)
    picture = Picture()

    def show() -> None:
        names = list(table.columns) if algorithm.index == 0 else [algorithm.value]
        picture.show(_scene(summaries[bound.value], sizes.chosen(), names))

    on_change(show, *sizes.menus, algorithm, bound)
    show()
    return Panel("filter the results", row(*sizes.menus, algorithm, bound), picture)


def _scene(summary: Summary, instances: list[str], names: list[str]) -> Scene:
    # Means are comparable only over the instances on which every chosen algorithm has run.
    ours = summary.mean.loc[instances, names].replace([np.inf, -np.inf], np.nan).dropna()
    if ours.empty:
        return nothing_chosen("No instance of this size has a result for every chosen algorithm.")
    errors, theirs, runs = (
        frame.loc[ours.index, names] for frame in (summary.error, summary.paper, summary.runs)
    )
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
    sentence = f"Per cent above {summary.reference}, on {counted(len(ours), 'instance')}"
    sentence += f" with {each} each."
    if axis:
        sentence += f" The mean is {values.mean():z.2f}"
        sentence += "." if np.isnan(marks).any() else f", and the paper’s {marks.mean():z.2f}."
    parts.caption(scene, " ".join([sentence, *summary.caveats]))
    return scene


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
        scene.add(Line(ends, INK, 1.6, tag="whisker"))
    if not np.isnan(mark):
        # Off the middle, so that it does not hide the whisker.
        x, y, r = x + width / 4, chart.y(mark), min(6, width / 2.5)
        scene.add(
            Line([(x - r, y), (x, y - r), (x + r, y), (x, y + r)], INK, 1.3, PAPER, tag="mark")
        )
        scene.add(*chart.figure(column, f"◇ {mark:z.2f}", "paper", line=1))
