"""The matrix M, alone or several side by side."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from pgseda.model import as_matrix
from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._parts import Grid
from pgseda.plots._scene import WIDTH, Scene, Shape, Text
from pgseda.plots._style import INK, MUTED


def matrix(M: ArrayLike, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw M, one row a job and one column a position; darker is heavier."""
    values = as_matrix(M)
    jobs = len(values)
    grid = Grid(56, 38, min(50, 400 / jobs), min(36, 360 / jobs), jobs, jobs)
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
        raise ValueError(
            'Give the matrices with their headings, as in {"before": M1, "after": M2}.'
        )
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
        grid = Grid(x, y + head, side / jobs, tall / jobs, jobs, jobs)
        for line, text in enumerate(name.splitlines()):
            place = (x + side / 2, y + 10 + 16 * line)
            scene.add(Text(*place, text, 12, MUTED if line else INK, bold=not line, tag="heading"))
        scene.add(*labelled(grid, values, top, "" if panel % columns else "job"))
        needs_key |= not parts.has_numbers(grid)
    if needs_key:
        scene.add(*parts.shade_key(scene.width - 170, scene.height + 6, top))
        scene.height += 16
    return draw(scene, ax, title)


def labelled(grid: Grid, values: NDArray[np.float64], top: float, rows: str = "job") -> list[Shape]:
    """M with its positions above and its jobs on the left."""
    return [
        *parts.column_numbers(grid),
        *parts.row_jobs(grid, range(grid.rows), rows),
        *parts.weights(grid, values, parts.shades(values, top)),
    ]
