"""How SV ranks the rows of M."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from pgseda._checks import as_order
from pgseda.model import as_matrix
from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._parts import Grid
from pgseda.plots._scene import WIDTH, Box, Scene, Text
from pgseda.plots._style import INK, MUTED, WASH, number, shade
from pgseda.plots.matrix import labelled


def sequence_vector(
    M: ArrayLike, sv: ArrayLike, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw M with each row's largest entry ringed, the rows in SV's order, and SV."""
    values = as_matrix(M)
    return draw(ranking(values, as_order(sv, len(values)).tolist()), ax, title)


def ranking(values: NDArray[np.float64], ranked: list[int], current: int | None = None) -> Scene:
    """The scene when the jobs in `ranked` have their places, with the job `current` marked."""
    jobs, peaks = len(values), values.max(axis=1)
    table = Grid(
        64, 64, min(52, 330 / jobs), min(34, max(204, min(15 * jobs, 330)) / jobs), jobs, jobs
    )
    scene = Scene(WIDTH, table.bottom + 62)
    scene.add(parts.heading(16, 18, "Each row’s peak"), *labelled(table, values, peaks.max()))
    scene.add(
        *(part for job in range(jobs) for part in parts.ring(table, job, int(values[job].argmax())))
    )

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
        scene.add(
            Box(600, y - 0.3 * table.down, length, 0.6 * table.down, shade(peaks[job], peaks.max()))
        )
        if size >= parts.SMALLEST_TEXT:
            tie = " (tie)" if (peaks == peaks[job]).sum() > 1 else ""
            text = number(peaks[job], 6) + tie
            scene.add(Text(606 + length, y, text, min(size, 12), align="left", tag="peak"))
        if job == current or (current is None and jobs <= 12):
            start = (largest.right + 4, table.centre(job, 0)[1])
            scene.add(*parts.arrow(start, (chips.x - 4, y), INK if job == current else MUTED))

    sv = Grid(64, table.bottom + 18, min(42, 720 / jobs), 34, 1, jobs)
    scene.add(Text(54, sv.centre(0, 0)[1], "SV", 13, INK, "right", bold=True))
    scene.add(*parts.strip(sv, ranked + [-1] * (jobs - len(ranked)), tag="sv"))
    if current is not None:
        scene.add(*parts.ring(largest, current, 0), *parts.ring(sv, 0, ranked.index(current)))
    return scene
