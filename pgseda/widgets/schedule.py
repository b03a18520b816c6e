"""Reorder the jobs by hand, and watch the schedule follow."""

import math
from typing import Any

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from pgseda._checks import as_order
from pgseda.flowshop import FlowShop
from pgseda.inputs import ShopLike, as_shop
from pgseda.plots import _parts as parts
from pgseda.plots._parts import NARROW, WIDTH, Cells
from pgseda.plots._render import to_elements
from pgseda.plots._scene import Box, Frame, Polyline, Scene, Sprite, Text
from pgseda.plots._style import ACCENT, MUTED, ink_on, job_colour
from pgseda.plots._text import number, shorten
from pgseda.plots.schedule import THICK, THIN, MovingGantt
from pgseda.widgets._controls import Panel, check_size
from pgseda.widgets._live import Live, pack


class Reordering(Panel):
    """The widget of `reorder_jobs`."""

    @property
    def order(self) -> list[int]:
        """The order that the reader has made."""
        return list(self.children[0].order)


class _Dragging(Live):
    order = traitlets.List().tag(sync=True)  # type: ignore[var-annotated]


def reorder_jobs(shop: ShopLike, order: ArrayLike | None = None) -> Reordering:
    """Drag the jobs into another order; the Gantt chart, the critical path and the makespan follow.

    The widget's ``order`` is the order on the screen.

    Parameters
    ----------
    order
        The order to start from; by default 0, 1, 2, ...
    """
    shop = as_shop(shop)
    check_size(shop.jobs)
    jobs: list[int] = as_order(range(shop.jobs) if order is None else order, shop.jobs).tolist()
    # A time axis that holds nearly any order stays still, so that a shorter schedule looks shorter.
    others = np.random.default_rng(0).permuted(np.tile(jobs, (200, 1)), axis=1)
    horizon = 1.02 * float(shop.makespan(np.vstack([jobs, others])).max()) or 1
    live = _Dragging("reorder", lambda narrow: _film(shop, jobs, horizon, narrow))
    live.order = jobs

    def still() -> Scene:
        return parts.captioned(_layout(shop, live.order, horizon, narrow=False)[0])

    return Reordering("reorder the jobs", live, still=still)


def _layout(
    shop: FlowShop, order: list[int], horizon: float, narrow: bool
) -> tuple[Scene, MovingGantt, list[tuple[float, float]]]:
    """The scene of `order`, its chart, and the middle of each place in the row of jobs."""
    width = NARROW if narrow else WIDTH
    columns = min(shop.jobs, 10 if narrow else 25)
    rows = math.ceil(shop.jobs / columns)
    across = min(110 if shop.job_names else 56, (width - 24) / columns)
    grid = Cells(12, 34, across, 44 if rows == 1 else 36, rows, columns)
    slots = [grid.centre(*divmod(position, columns)) for position in range(shop.jobs)]
    height = 40 + min(42 * shop.machines, max(190, 14 * shop.machines), 400)
    chart = MovingGantt(Box(10, grid.bottom + 34, width - 44, height), shop, horizon)
    makespan = shop.makespan(order)
    scene = Scene(width, grid.bottom + 54 + height, f"The makespan is {number(makespan)}.")
    scene.add(parts.heading(14, 18, "Drag a job to another place"))
    if not narrow:
        keys = "Keys: ↑ ↓ select a job, ← → move it"
        scene.add(Text(width - 14, 18, keys, 11, MUTED, "right"))
    key = "outlined: the critical path; dashed: your best so far"
    scene.add(Text(width - 14, scene.height - 12, key, 11, MUTED, "right"))
    scene.add(*chart.axes(), *chart.schedule(order, critical_path=True))
    best = Polyline([(0, 0), (0, height - 37)], ACCENT, 1.4, dashed=True)
    scene.add(Sprite("best", [best], chart.rows.x + makespan * chart.scale, chart.rows.y, layer=2))
    for job, place in zip(order, slots, strict=True):
        chip = parts.moving_chip(job, grid.across - 2, grid.down - 2)
        if shop.job_names and across > 60:
            name, ink = shorten(shop.job_names[job], int(across / 7)), ink_on(job_colour(job))
            chip[1:] = Text(0, -7, str(job), 14, ink, bold=True), Text(0, 9, name, 10.5, ink)
        scene.add(Sprite(f"job-{job}", chip, *place, layer=4, tag="pgseda-job"))
    ring = parts.ring(Cells(-grid.across / 2, -grid.down / 2, grid.across, grid.down, 1, 1), 0, 0)
    scene.add(Sprite("picked", ring[-1:], *slots[0], layer=5, tag="pgseda-picked"))
    return scene, chart, slots


def _film(shop: FlowShop, order: list[int], horizon: float, narrow: bool) -> dict[str, Any]:
    """One frame, and what js/reorder.js needs to rearrange it for any other order."""
    scene, chart, slots = _layout(shop, order, horizon, narrow)

    def looks(job: int, machine: int) -> list[str]:
        kinds = [(False, THIN), (True, THICK)]
        return [to_elements(chart.bar(job, machine, *kind)) for kind in kinds]

    names = [f" ({shorten(name, 30)})" for name in shop.job_names or ()] or [""] * shop.jobs
    return pack([Frame(scene, "start", 0)]) | {
        "order": order,
        "times": shop.times.tolist(),
        "names": [f"job {job}{name}" for job, name in enumerate(names)],
        "slots": slots,
        "left": chart.rows.x,
        "scale": chart.scale,
        "horizon": horizon,
        "bars": [[looks(job, k) for k in range(shop.machines)] for job in range(shop.jobs)],
        "endLine": to_elements(chart.end_line("{}")),
    }
