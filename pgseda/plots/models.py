"""Populations, and the models that are learnt from them: M, SV and the rivals' models."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pgseda._checks import Array, as_job_table, as_numbers, as_order, whole_number
from pgseda.algorithms import EHBSA, GMEDA, NHBSA, PGSEDA, RKEDA, UMDA, Algorithm, as_algorithm
from pgseda.algorithms.gm_eda import MallowsModel
from pgseda.algorithms.rk_eda import KeyModel
from pgseda.algorithms.weights import WeightModel
from pgseda.model import as_matrix
from pgseda.plots import _parts as parts
from pgseda.plots._parts import WIDTH, Cells
from pgseda.plots._render import draw
from pgseda.plots._scene import Box, Mosaic, Polyline, Scene, Shape, Text
from pgseda.plots._style import ACCENT, ALERT, INK, MUTED, PAPER, RULE, WASH, job_colour, mix, shade
from pgseda.plots._text import number


def population(
    orders: ArrayLike,
    ax: Axes | None = None,
    *,
    costs: ArrayLike | None = None,
    selected: int | None = None,
    highlight: ArrayLike | None = None,
    xlabel: str = "position",
    title: str | None = None,
) -> Axes:
    """Draw orders, one per row. A job that appears twice in a row is ringed.

    Parameters
    ----------
    costs
        One for each order, written beside it.
    selected
        How many rows, from the top, to bracket as selected.
    highlight
        True for each entry to keep bright, such as ``orders == 3``. The others fade.
    """
    rows = job_table(orders)
    count, jobs = rows.shape
    if selected is not None and whole_number(selected, "selected", least=1) > count:
        raise ValueError(f"{selected} orders cannot be selected from {count}.")
    lit = None if highlight is None else np.atleast_2d(np.asarray(highlight))
    if lit is not None and (lit.shape != rows.shape or lit.dtype != bool):
        raise ValueError("highlight must be True or False for each entry, as `orders == 3` is.")
    height = max(480, 13 * count) if count <= 60 else 480  # up to 60 rows keep their numbers
    grid = Cells(52, 38, min(38, 580 / jobs), min(30, height / count), count, jobs)
    scene = Scene(grid.right + 8, grid.bottom + 4)
    scene.add(*order_rows(grid, rows, range(selected or count), lit=lit, top=xlabel))
    if costs is not None:
        values = np.atleast_1d(np.asarray(costs, dtype=float))
        if values.shape != (count,):
            raise ValueError(f"There are {count} orders but {values.size} costs: give one each.")
        scene.width += 14 + 8 * max(4, *(len(number(value, 8)) for value in values))
        scene.add(*cost_column(grid, scene.width - 8, values, 8))
    if selected is not None:
        x, top, end = scene.width, grid.y + 1, grid.y + selected * grid.down - 1
        bracket = [(x, top), (x + 6, top), (x + 6, end), (x, end)]
        scene.add(Polyline(bracket, INK, 1.6, tag="selected"))
        scene.add(Text(x + 13, (top + end) / 2, "selected", 12, align="left", bold=True))
        scene.width += 78
    return draw(scene, ax, title)


def cost_column(grid: Cells, right: float, costs: Array, room: int) -> list[Text]:
    """The cost of each row of `grid`, in a column that ends at `right`."""
    return [Text(right, grid.y - 9, "cost", 12, MUTED, "right")] + [
        Text(right, grid.centre(row, 0)[1], number(costs[row], room), 12, INK, "right", tag="cost")
        for row in parts.every(grid.rows, grid.down, 13)
    ]


def job_table(orders: ArrayLike) -> Array:
    """`orders` as rows of jobs. A row may repeat a job: a picture should show such mistakes."""
    return as_job_table(np.atleast_2d(as_numbers(orders, "orders")), "The table of orders")


def order_rows(
    grid: Cells, rows: Array, bright: range, first: int = 0, lit: Any = None, top: str = "position"
) -> list[Shape]:
    """Orders numbered from `first`. Rows outside `bright` fade, as do entries that aren't `lit`."""
    lit = np.ones(rows.shape, dtype=bool) if lit is None else lit
    shapes = parts.column_numbers(grid, top)
    shapes.append(Text(grid.x - 40, (grid.y + grid.bottom) / 2, "row", 12, MUTED, upright=True))
    for row in parts.every(grid.rows, grid.down, 13):
        y = grid.centre(row, 0)[1]
        shapes.append(Text(grid.x - 7, y, str(first + row), 11, MUTED, "right"))
    if grid.font(2) < parts.SMALLEST_TEXT:
        palette = np.array([[mix(c, PAPER, 0.75), c] for c in map(job_colour, range(grid.columns))])
        colours = palette[rows, lit.astype(int)].tolist()
        return [*shapes, Mosaic(*grid.area(0, 0, grid.rows, grid.columns), colours)]
    rings: list[Shape] = []
    for row, order in enumerate(rows.tolist()):
        for position, job in enumerate(order):
            faded = first + row not in bright or not lit[row, position]
            shapes += parts.chip(grid, row, position, job, faded=faded, tag="job")
            if order.count(job) > 1 and first + row in bright:
                rings.extend(parts.ring(grid, row, position, colour=ALERT, tag="twice"))
    return shapes + rings


def matrix(M: ArrayLike, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw M, one row per job and one column per position; larger entries are darker."""
    values = as_matrix(M)
    jobs = len(values)
    grid = Cells(56, 38, min(50, 400 / jobs), min(36, 360 / jobs), jobs, jobs)
    scene = Scene(max(grid.right + 8, 300), grid.bottom + (4 if parts.has_numbers(grid) else 30))
    scene.add(*labelled(grid, values, values.max()))
    if not parts.has_numbers(grid):
        scene.add(*parts.shade_key(grid.right - 165, grid.bottom + 18, values.max()))
    return draw(scene, ax, title)


def matrices(
    named: Mapping[str, ArrayLike], ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw several matrices side by side, on one scale of shades.

    Parameters
    ----------
    named
        Each matrix under its heading, which may have a second line.
    """
    if not isinstance(named, Mapping) or not named:
        raise ValueError('Give each matrix a heading, as in {"before": M1, "after": M2}.')
    tables = {str(name): as_matrix(values) for name, values in named.items()}
    top = max(values.max() for values in tables.values())
    columns = len(tables) if len(tables) <= 4 else 3
    pitch = min(340, (WIDTH - 20) / columns)
    side = pitch - (50 if columns < 4 else 38)
    head = 38 + 16 * max(len(name.splitlines()) for name in tables)
    tall = min(side, 36 * max(map(len, tables.values())))
    row_height = head + tall + 10
    scene = Scene(58 + (columns - 1) * pitch + side, math.ceil(len(tables) / columns) * row_height)
    needs_key = False
    for panel, (name, values) in enumerate(tables.items()):
        jobs, y = len(values), panel // columns * row_height
        x = 54 + panel % columns * pitch
        grid = Cells(x, y + head, side / jobs, tall / jobs, jobs, jobs)
        for line, text in enumerate(name.splitlines()):
            place = (x + side / 2, y + 10 + 16 * line)
            scene.add(Text(*place, text, 12, MUTED if line else INK, bold=not line, tag="heading"))
        scene.add(*labelled(grid, values, top, "" if panel % columns else "job"))
        needs_key |= not parts.has_numbers(grid)
    if needs_key:
        scene.add(*parts.shade_key(scene.width - 170, scene.height + 6, top))
        scene.height += 16
    return draw(scene, ax, title)


def labelled(
    grid: Cells, values: Array, top: float, rows: str = "job", columns: str = "position"
) -> list[Shape]:
    """M with its positions above and its jobs on the left."""
    return [
        *parts.column_numbers(grid, columns),
        *parts.row_jobs(grid, range(grid.rows), rows),
        *parts.weights(grid, values, parts.shades(values, top)),
    ]


def sequence_vector(
    M: ArrayLike, sv: ArrayLike, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw M with each row's largest entry ringed, the rows in SV's order, and SV."""
    values = as_matrix(M)
    return draw(ranking_scene(values, as_order(sv, len(values)).tolist()), ax, title)


def ranking_scene(values: Array, ranked: list[int], current: int | None = None) -> Scene:
    """The scene when the jobs in `ranked` have their places, with the job `current` marked."""
    jobs, peaks = len(values), values.max(axis=1)
    down = min(34, max(204, min(15 * jobs, 330)) / jobs)
    table = Cells(64, 64, min(52, 330 / jobs), down, jobs, jobs)
    scene = Scene(WIDTH, table.bottom + 62)
    scene.add(parts.heading(16, 18, "Each row’s peak"), *labelled(table, values, peaks.max()))
    for job in range(jobs):
        scene.add(*parts.ring(table, job, int(values[job].argmax())))

    largest = replace(table, x=table.right + 10, across=54, columns=1)
    size = min(14, largest.font(5))
    scene.add(Text(largest.centre(0, 0)[0], table.y - 9, "peak", 11, MUTED))
    for job in range(jobs):
        scene.add(*parts.cell(largest, job, 0, WASH, number(peaks[job], 6), size, "largest"))

    chips = replace(table, x=560, across=34, columns=1)
    scene.add(parts.heading(560, 18, "Ranked, highest first"))
    scene.add(Text(577, table.y - 9, "job", 11, MUTED))
    scene.add(Text(600, table.y - 9, "peak", 11, MUTED, "left"))
    for rank in range(jobs):
        scene.add(*parts.chip(chips, rank, 0, ranked[rank] if rank < len(ranked) else -1))
    for rank, job in enumerate(ranked):
        y, length = table.centre(rank, 0)[1], 110 * peaks[job] / (peaks.max() or 1)
        fill = shade(peaks[job], peaks.max())
        scene.add(Box(600, y - 0.3 * table.down, length, 0.6 * table.down, fill))
        if size >= parts.SMALLEST_TEXT:
            tie = " (tie)" if (peaks == peaks[job]).sum() > 1 else ""
            text = number(peaks[job], 6) + tie
            scene.add(Text(606 + length, y, text, min(size, 12), align="left", tag="peak"))
        if job == current or (current is None and jobs <= 12):
            start = (largest.right + 4, table.centre(job, 0)[1])
            scene.add(*parts.arrow(start, (chips.x - 4, y), INK if job == current else MUTED))

    sv = Cells(64, table.bottom + 18, min(42, 720 / jobs), 34, 1, jobs)
    scene.add(Text(54, sv.centre(0, 0)[1], "SV", 13, INK, "right", bold=True))
    scene.add(*parts.strip(sv, ranked + [-1] * (jobs - len(ranked)), tag="sv"))
    if current is not None:
        scene.add(*parts.ring(largest, current, 0), *parts.ring(sv, 0, ranked.index(current)))
    return scene


def model(
    algorithm: str | Algorithm, learnt: Any, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw a model, one row per job: position or edge weights, mean keys, or consensus and θ.

    Parameters
    ----------
    algorithm
        One of the paper's six, by name or as an object.
    learnt
        What its ``learn`` returned, or the ``model`` of one of its generations.
    """
    scene = Scene(410, 392)
    scene.add(*model_shapes(as_algorithm(algorithm), learnt, Box(56, 38, 340, 320)))
    return draw(scene, ax, title)


def model_shapes(algorithm: Algorithm, learnt: Any, area: Box) -> list[Shape]:
    """The model inside `area`. Labels take 52 pixels to its left, 34 above and 30 below."""
    if isinstance(algorithm, RKEDA) and isinstance(learnt, KeyModel):
        return _keys(learnt, area)
    if isinstance(algorithm, GMEDA) and isinstance(learnt, MallowsModel):
        return _consensus(learnt, area)
    if isinstance(algorithm, PGSEDA | UMDA | NHBSA | EHBSA) and isinstance(learnt, WeightModel):
        return _weights(learnt, area, "neighbour" if isinstance(algorithm, EHBSA) else "position")
    raise ValueError(
        f"Cannot draw a {type(learnt).__name__} as a model of {algorithm.name}: pass one of the "
        "paper's six algorithms, and what its learn(selected) returned."
    )


def _grid(area: Box, rows: int, columns: int) -> Cells:
    return Cells(area.x, area.y, area.width / columns, area.height / rows, rows, columns)


def _weights(learnt: WeightModel, area: Box, columns: str) -> list[Shape]:
    values = np.asarray(learnt.matrix, dtype=float)
    grid, top = _grid(area, *values.shape), values.max()
    key = parts.shade_key(grid.right - 165, grid.bottom + 18, top)
    return [*labelled(grid, values, top, columns=columns), *key]


def _keys(learnt: KeyModel, area: Box) -> list[Shape]:
    grid = _grid(area, len(learnt.means), 1)
    shapes = _scale(grid, 1, "key (0 is first, 1 is last)") + parts.row_jobs(grid, range(grid.rows))
    radius = min(5, grid.down / 2)
    for job, mean in enumerate(learnt.means.tolist()):
        x, y = grid.x + mean * area.width, grid.centre(job, 0)[1]
        reach = learnt.sigma * area.width
        ends = [(max(grid.x, x - reach), y), (min(grid.right, x + reach), y)]
        shapes.append(Polyline(ends, MUTED, 1.4, tag="noise"))
        place = (x - radius, y - radius, 2 * radius, 2 * radius)
        shapes.append(Box(*place, job_colour(job), INK, radius=radius, tag="key"))
    return [*shapes, _footnote(grid, f"dot: mean key; line: ± σ = {number(learnt.sigma, 5)}")]


def _consensus(learnt: MallowsModel, area: Box) -> list[Shape]:
    grid = _grid(area, len(learnt.consensus), 1)
    top = max(0.4, 0.4 * np.ceil(learnt.theta.max(initial=0) / 0.4))
    shapes = _scale(grid, top, "θ (how firmly the job holds its place)")
    shapes += parts.row_jobs(grid, learnt.consensus.tolist(), "job, in consensus order")
    for place, theta in enumerate(learnt.theta.tolist()):
        y, length = grid.y + (place + 0.15) * grid.down, area.width * theta / top
        shapes.append(Box(grid.x, y, length, 0.7 * grid.down, ACCENT, PAPER, 0, tag="theta"))
    return [*shapes, _footnote(grid, "the last job needs no θ")]


def _scale(grid: Cells, top: float, name: str) -> list[Shape]:
    """An axis from 0 to `top` above the rows, with a rule at each quarter."""
    shapes: list[Shape] = [Text((grid.x + grid.right) / 2, grid.y - 25, name, 12, MUTED)]
    for share in (0, 0.25, 0.5, 0.75, 1):
        x = grid.x + share * grid.across
        shapes.append(Polyline([(x, grid.y), (x, grid.bottom)], RULE, 0.7))
        shapes.append(Text(x, grid.y - 9, number(share * top, 4), 10, MUTED, tag="tick"))
    return shapes


def _footnote(grid: Cells, text: str) -> Text:
    return Text(grid.right, grid.bottom + 18, text, 11, MUTED, "right")
