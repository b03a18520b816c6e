"""A population of orders."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from pgseda._checks import as_numbers, as_table, order_fault, whole_number
from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._parts import Grid
from pgseda.plots._scene import Line, Mosaic, Scene, Shape, Text
from pgseda.plots._style import ALERT, INK, MUTED, PAPER, job_colour, mix, number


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
    """Draw orders, one a row. A job that stands twice in a row is ringed.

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
    grid = Grid(52, 38, min(38, 580 / jobs), min(30, height / count), count, jobs)
    scene = Scene(grid.right + 8, grid.bottom + 4)
    scene.add(*order_rows(grid, rows, range(selected or count), lit=lit, xlabel=xlabel))
    if costs is not None:
        values = np.atleast_1d(np.asarray(costs, dtype=float))
        if values.shape != (count,):
            raise ValueError(f"There are {count} orders but {values.size} costs; give one each.")
        scene.width += 14 + 8 * max(4, *(len(number(value, 8)) for value in values))
        scene.add(Text(scene.width - 8, grid.y - 9, "cost", 12, MUTED, "right"))
        for row in parts.every(count, grid.down, 13):
            y, text = grid.centre(row, 0)[1], number(values[row], 8)
            scene.add(Text(scene.width - 8, y, text, 12, INK, "right", tag="cost"))
    if selected is not None:
        x, top, end = scene.width, grid.y + 1, grid.y + selected * grid.down - 1
        scene.add(Line([(x, top), (x + 6, top), (x + 6, end), (x, end)], INK, 1.6, tag="selected"))
        scene.add(Text(x + 13, (top + end) / 2, "selected", 12, align="left", bold=True))
        scene.width += 78
    return draw(scene, ax, title)


def job_table(orders: ArrayLike) -> NDArray[np.int64]:
    """`orders` as rows of jobs. A row may repeat a job: a picture should show such faults."""
    rows = as_table(np.atleast_2d(as_numbers(orders, "orders")), "orders", "member", "position")
    for index, row in enumerate(rows):
        if not np.isin(row, np.arange(len(row))).all():
            raise ValueError(f"Row {index} of the orders {order_fault(row, len(row))}.")
    return rows.astype(np.int64)


def order_rows(
    grid: Grid,
    rows: NDArray[np.int64],
    bright: range,
    first: int = 0,
    *,
    lit: NDArray[np.bool_] | None = None,
    xlabel: str = "position",
) -> list[Shape]:
    """Orders numbered from `first`. Rows outside `bright` fade, as do entries that aren't `lit`."""
    lit = np.ones(rows.shape, dtype=bool) if lit is None else lit
    shapes = parts.column_numbers(grid, xlabel)
    shapes.append(Text(grid.x - 40, (grid.y + grid.bottom) / 2, "row", 12, MUTED, upright=True))
    for row in parts.every(grid.rows, grid.down, 13):
        shapes.append(
            Text(grid.x - 7, grid.centre(row, 0)[1], str(first + row), 11, MUTED, "right")
        )
    if grid.font(2) < parts.SMALLEST_TEXT:
        colours = [
            [
                job_colour(job) if on else mix(job_colour(job), PAPER, 0.75)
                for job, on in zip(order, ons, strict=True)
            ]
            for order, ons in zip(rows.tolist(), lit.tolist(), strict=True)
        ]
        return [*shapes, Mosaic(*grid.area(0, 0, grid.rows, grid.columns), colours)]
    rings: list[Shape] = []
    for row, order in enumerate(rows.tolist()):
        for position, job in enumerate(order):
            faded = first + row not in bright or not lit[row, position]
            shapes += parts.chip(grid, row, position, job, faded=faded, tag="job")
            if order.count(job) > 1 and first + row in bright:
                rings.extend(parts.ring(grid, row, position, colour=ALERT, tag="twice"))
    return shapes + rings
