"""What any of the paper's six algorithms has learnt."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pgseda.algorithms import EHBSA, GMEDA, NHBSA, PGSEDA, RKEDA, UMDA, Algorithm, as_algorithm
from pgseda.algorithms.gm import MallowsModel
from pgseda.algorithms.rk import KeyModel
from pgseda.algorithms.weights import WeightModel
from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._parts import Grid
from pgseda.plots._scene import Box, Line, Scene, Shape, Text
from pgseda.plots._style import ACCENT, INK, MUTED, PAPER, RULE, job_colour, number


def model(
    algorithm: str | Algorithm, learnt: Any, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw a model, one row a job: position or edge weights, mean keys, or consensus and θ.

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


def _grid(area: Box, rows: int, columns: int) -> Grid:
    return Grid(area.x, area.y, area.width / columns, area.height / rows, rows, columns)


def _weights(learnt: WeightModel, area: Box, columns: str) -> list[Shape]:
    values = np.asarray(learnt.matrix, dtype=float)
    grid = _grid(area, *values.shape)
    return [
        *parts.column_numbers(grid, columns),
        *parts.row_jobs(grid, range(grid.rows)),
        *parts.weights(grid, values, parts.shades(values, values.max())),
        *parts.shade_key(grid.right - 165, grid.bottom + 18, values.max()),
    ]


def _keys(learnt: KeyModel, area: Box) -> list[Shape]:
    grid = _grid(area, len(learnt.means), 1)
    shapes = [
        *_scale(grid, 1, "key (0 is first, 1 is last)"),
        *parts.row_jobs(grid, range(grid.rows)),
    ]
    radius = min(5, grid.down / 2)
    for job, mean in enumerate(learnt.means.tolist()):
        x, y = grid.x + mean * area.width, grid.centre(job, 0)[1]
        reach = learnt.sigma * area.width
        ends = [(max(grid.x, x - reach), y), (min(grid.right, x + reach), y)]
        shapes.append(Line(ends, MUTED, 1.4, tag="noise"))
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


def _scale(grid: Grid, top: float, name: str) -> list[Shape]:
    """An axis from 0 to `top` above the rows, with a rule at each quarter."""
    shapes: list[Shape] = [Text((grid.x + grid.right) / 2, grid.y - 25, name, 12, MUTED)]
    for share in (0, 0.25, 0.5, 0.75, 1):
        x = grid.x + share * grid.across
        shapes.append(Line([(x, grid.y), (x, grid.bottom)], RULE, 0.7))
        shapes.append(Text(x, grid.y - 9, number(share * top, 4), 10, MUTED, tag="tick"))
    return shapes


def _footnote(grid: Grid, text: str) -> Text:
    return Text(grid.right, grid.bottom + 18, text, 11, MUTED, "right")
