"""What happens when every job draws its position on its own."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._scene import Scene, Text
from pgseda.plots._style import ALERT, MUTED


def placements(positions: ArrayLike, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw each job under the position it drew, with clashes and empty positions named.

    Parameters
    ----------
    positions
        ``positions[job]`` is the position that the job drew.
    """
    drawn = np.asarray(positions)
    jobs = drawn.size
    if drawn.ndim != 1 or jobs == 0 or not np.isin(drawn, np.arange(jobs)).all():
        raise ValueError("Give one position for each of the n jobs, from 0 to n - 1.")
    piles = [np.flatnonzero(drawn == position).tolist() for position in range(jobs)]
    grid = parts.Grid(34, 38, min(58, 760 / jobs), 34, max(map(len, piles)), jobs)
    scene = Scene(grid.right + 6, grid.bottom + 24)
    scene.add(
        *parts.column_numbers(grid), Text(28, grid.centre(0, 0)[1], "job", 12, MUTED, "right")
    )
    for position, pile in enumerate(piles):
        for row, job in enumerate(pile or [-1]):
            scene.add(*parts.chip(grid, row, position, job, tag=f"at-{position}"))
        if len(pile) > 1:
            scene.add(*parts.ring(grid, 0, position, rows=len(pile), colour=ALERT))
        if len(pile) != 1 and grid.across > 34:
            x, y = grid.centre(max(len(pile), 1), position)
            word, colour = ("clash", ALERT) if pile else ("empty", MUTED)
            scene.add(Text(x, y - 5, word, 11, colour, bold=bool(pile), tag="fault"))
    return draw(scene, ax, title)
