"""A shop's two tables: how long each operation takes, and when it ends."""

from collections.abc import Collection, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pgseda._checks import as_order
from pgseda.flowshop import FlowShop
from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._scene import Scene, Text
from pgseda.plots._style import MUTED, PAPER, job_colour, mix, shorten


def processing_times(shop: FlowShop, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw the time that each job needs on each machine."""
    return draw(_table(shop, shop.times, range(shop.jobs), "job", ()), ax, title)


def completion_times(
    shop: FlowShop,
    order: ArrayLike,
    ax: Axes | None = None,
    *,
    critical_path: bool = False,
    title: str | None = None,
) -> Axes:
    """Draw when each job of `order` leaves each machine.

    The last entry, the makespan, is ringed; with `critical_path`, so is the chain that leads to it.
    """
    jobs = as_order(order, shop.jobs).tolist()
    ringed = shop.critical_path(jobs) if critical_path else [(shop.jobs - 1, shop.machines - 1)]
    return draw(_table(shop, shop.completion_times(jobs), jobs, "job, in order", ringed), ax, title)


def _table(
    shop: FlowShop,
    times: ArrayLike,
    jobs: Sequence[int],
    side: str,
    ringed: Collection[tuple[int, int]],
) -> Scene:
    values = np.asarray(times, dtype=float)
    across = min(84 if shop.machine_names else 62, 620 / shop.machines)
    grid = parts.Grid(
        56, 38, across, min(32, max(18, 400 / shop.jobs), 1800 / shop.jobs), *values.shape
    )
    scene = Scene(grid.right + (130 if shop.job_names else 6), max(grid.bottom + 6, 110))
    if shop.machine_names and across > 40:
        scene.add(Text((grid.x + grid.right) / 2, grid.y - 25, "machine", 12, MUTED))
        for machine, name in enumerate(shop.machine_names):
            text = shorten(name, int(across / 6.8))
            scene.add(Text(grid.centre(0, machine)[0], grid.y - 9, text, 11, MUTED))
    else:
        scene.add(*parts.column_numbers(grid, "machine"))
    tints = [[mix(job_colour(job), PAPER, 0.72)] * shop.machines for job in jobs]
    colours = tints if parts.has_numbers(grid) else parts.shades(values, values.max())
    scene.add(*parts.row_jobs(grid, jobs, side), *parts.weights(grid, values, colours, "time"))
    scene.add(
        *(part for row, machine in ringed for part in parts.ring(grid, row, machine, tag="ringed"))
    )
    if shop.job_names and grid.down >= 12:
        for row, job in enumerate(jobs):
            name = shorten(shop.job_names[job], 17)
            scene.add(Text(grid.right + 8, grid.centre(row, 0)[1], name, 11, align="left"))
    return scene
