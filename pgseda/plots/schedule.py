"""Problems and their solutions: tables of times, Gantt charts and tours."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from pgseda._checks import as_order
from pgseda.flowshop import FlowShop
from pgseda.inputs import ShopLike, as_shop
from pgseda.plots import _parts as parts
from pgseda.plots._parts import Cells
from pgseda.plots._render import draw
from pgseda.plots._scene import LETTER, Box, Polyline, Scene, Shape, Text
from pgseda.plots._style import (
    INK,
    MUTED,
    PAPER,
    axes,
    ink_on,
    job_colour,
    mix,
    number,
    plain,
    series_colour,
    shorten,
)


def processing_times(shop: ShopLike, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw the time that each job needs on each machine."""
    shop = as_shop(shop)
    return draw(_times_scene(shop, shop.times, range(shop.jobs), "job", ()), ax, title)


def completion_times(
    shop: ShopLike,
    order: ArrayLike,
    ax: Axes | None = None,
    *,
    critical_path: bool = False,
    title: str | None = None,
) -> Axes:
    """Draw when each job of `order` leaves each machine.

    The last entry, the makespan, is ringed; with `critical_path`, so is the chain that leads to it.
    """
    shop = as_shop(shop)
    jobs = as_order(order, shop.jobs).tolist()
    ringed = shop.critical_path(jobs) if critical_path else [(shop.jobs - 1, shop.machines - 1)]
    return draw(
        _times_scene(shop, shop.completion_times(jobs), jobs, "job, in order", ringed), ax, title
    )


def _times_scene(
    shop: FlowShop,
    times: ArrayLike,
    jobs: Sequence[int],
    side: str,
    ringed: Collection[tuple[int, int]],
) -> Scene:
    values = np.asarray(times, dtype=float)
    across = min(84 if shop.machine_names else 62, 620 / shop.machines)
    grid = Cells(56, 38, across, min(32, max(18, 400 / shop.jobs), 1800 / shop.jobs), *values.shape)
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
    for row, machine in ringed:
        scene.add(*parts.ring(grid, row, machine, tag="ringed"))
    if shop.job_names and grid.down >= 12:
        for row, job in enumerate(jobs):
            name = shorten(shop.job_names[job], 17)
            scene.add(Text(grid.right + 8, grid.centre(row, 0)[1], name, 11, align="left"))
    return scene


class Bar(NamedTuple):
    """One operation: a job on a machine."""

    job: int
    machine: int
    start: float
    end: float
    critical: bool
    height: float  # where machines are 1 apart


def gantt(
    shop: ShopLike,
    order: ArrayLike,
    ax: Axes | None = None,
    *,
    critical_path: bool = False,
    title: str | None = None,
) -> Axes:
    """Draw the schedule of `order`: one row per machine and one bar per operation.

    Parameters
    ----------
    critical_path
        Outline the chain of operations that fixes the makespan, and draw the others thinner.
    title
        By default, the shop's name and the makespan.
    """
    shop = as_shop(shop)
    jobs = as_order(order, shop.jobs).tolist()
    schedule = list(bars(shop, jobs, critical_path))
    makespan = schedule[-1].end
    if title is None:
        named = "" if shop.name == "shop" else f"{shorten(shop.name, 40)}: "
        title = f"{named}makespan {number(makespan)}"
    names = shop.job_names if shop.jobs <= 40 else None
    height = 1 + min(0.42 * shop.machines, max(2.1, 0.22 * shop.machines), 9)
    height += 0.2 * -(-shop.jobs // 5) if names else 0
    ax = axes(ax, (8 if shop.jobs <= 30 else 10, height), title=title)

    edge = 0.7 if shop.jobs <= 30 else 0
    colours = [job_colour(bar.job) for bar in schedule]
    _rectangles(ax, schedule, facecolors=colours, edgecolors=PAPER, linewidths=edge)
    if critical_path:
        chain = [bar for bar in schedule if bar.critical]
        _rectangles(ax, chain, facecolors="none", edgecolors=INK, linewidths=0.7 + 1.4 * edge)
        ax.set_title("outlined: the critical path", loc="right", color=MUTED, fontsize=9)
    ax.axvline(makespan, color=INK, linewidth=1, linestyle="--")
    ax.set(xlim=(0, 1.01 * makespan or 1), ylim=(shop.machines - 0.45, -0.55))
    ax.set(xlabel="time", ylabel="machine")
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))  # no ticks at 2.5
    machines = range(0, shop.machines, -(-shop.machines // 50))
    labels = shop.machine_names or [str(machine) for machine in range(shop.machines)]
    ax.set_yticks(machines, [plain(shorten(labels[machine], 24)) for machine in machines])
    ax.tick_params(axis="y", length=0)
    _label_bars(ax, shop, schedule)
    if names:
        ax.legend(
            [Patch(color=job_colour(job)) for job in jobs],
            [plain(f"{job}  {shorten(names[job], 18)}") for job in jobs],
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=4.2,
            ncols=5,
            frameon=False,
            fontsize=8,
            labelcolor=INK,
            handlelength=1,
            columnspacing=1.2,
        )
    return ax


def bars(shop: FlowShop, order: list[int], critical_path: bool) -> Iterator[Bar]:
    """Every operation of a schedule, job by job; the last one ends at the makespan."""
    ends = shop.completion_times(order).tolist()
    chain = set(shop.critical_path(order)) if critical_path else set()
    for position, job in enumerate(order):
        for machine, time in enumerate(shop.times[job].tolist()):
            end, critical = ends[position][machine], (position, machine) in chain
            height = 0.78 if critical or not critical_path else 0.52
            yield Bar(job, machine, end - time, end, critical, height)


def _rectangles(ax: Axes, schedule: list[Bar], **paint: object) -> None:
    start, end, y, half = np.transpose(
        [(b.start, b.end, b.machine, b.height / 2) for b in schedule]
    )
    corners = [(start, y - half), (end, y - half), (end, y + half), (start, y + half)]
    ax.add_collection(PolyCollection(np.transpose(corners, (2, 0, 1)), **paint))  # type: ignore[arg-type]


def _label_bars(ax: Axes, shop: FlowShop, schedule: list[Bar]) -> None:
    """Write in each bar the job's name or its number, whichever fits."""
    points_per_time = ax.bbox.width * 72 / ax.figure.dpi / ax.get_xlim()[1]
    size, crowded = (10 if shop.jobs <= 10 else 8), shop.jobs > 30
    if crowded:  # only each job's longest bar, or the numbers would hide the chart
        by_length = sorted(schedule, key=lambda bar: bar.end - bar.start)
        schedule = list({bar.job: bar for bar in by_length}.values())
    for bar in schedule:
        room = (bar.end - bar.start) * points_per_time
        choices = [(str(bar.job), size, 0), (str(bar.job), 6.5, 0), (str(bar.job), 6, 90)]
        if shop.job_names:
            choices.insert(0, (shorten(shop.job_names[bar.job], 30), 8, 0))
        for text, points, turn in choices:
            upright = 0.5 if crowded else 0.7  # a job's only number may overlap its neighbours
            if room >= points * (upright if turn else 0.62 * len(text)):
                ax.text(
                    (bar.start + bar.end) / 2,
                    bar.machine,
                    plain(text),
                    color=ink_on(job_colour(bar.job)),
                    fontsize=points,
                    rotation=turn,
                    rotation_mode="anchor",
                    ha="center",
                    va="center_baseline",
                    clip_on=True,
                    in_layout=False,
                )
                break


def gantt_shapes(
    area: Box, shop: FlowShop, order: list[int], horizon: float, critical_path: bool
) -> list[Shape]:
    """A Gantt chart with its labels inside `area`, on a time axis that ends at `horizon`."""
    left = area.x + (104 if shop.machine_names else 40)
    width = area.x + area.width - left
    rows = Cells(left, area.y, width, (area.height - 40) / shop.machines, shop.machines, 1)
    marks = {
        time: left + width * time / horizon for time in parts.ticks(0, horizon, int(width / 70))
    }
    shapes = parts.x_axis(left, rows.right, rows.bottom + 3, marks, "time")
    shapes.append(Text(area.x + 6, (rows.y + rows.bottom) / 2, "machine", 12, MUTED, upright=True))
    for machine in parts.every(shop.machines, rows.down, 12):
        name = shorten(shop.machine_names[machine], 12) if shop.machine_names else str(machine)
        shapes.append(Text(left - 6, rows.centre(machine, 0)[1], name, 11, MUTED, "right"))

    outlines: list[Shape] = []
    for bar in bars(shop, order, critical_path):
        x, length = left + width * bar.start / horizon, width * (bar.end - bar.start) / horizon
        y = rows.centre(bar.machine, 0)[1]
        place = (x, y - bar.height * rows.down / 2, length, bar.height * rows.down)
        shapes.append(
            Box(*place, job_colour(bar.job), PAPER if shop.jobs <= 30 else None, 0.7, tag="bar")
        )
        size = min(0.9 * bar.height * rows.down, (length - 1) / (LETTER * len(str(bar.job))))
        if size >= parts.SMALLEST_TEXT:
            size = min(size, 13 if shop.jobs <= 10 else 10)
            shapes.append(Text(x + length / 2, y, str(bar.job), size, ink_on(job_colour(bar.job))))
        if bar.critical:
            outlines.append(Box(*place, None, INK, 2.2, tag="critical"))
    x = left + width * bar.end / horizon
    outlines.append(Polyline([(x, rows.y - 4), (x, rows.bottom + 3)], INK, 1.2))
    outlines.append(Text(x, rows.y - 12, number(bar.end), 12, bold=True, tag="makespan"))
    return shapes + outlines


def tours(
    towns: ArrayLike,
    orders: Mapping[str, ArrayLike],
    ax: Axes | None = None,
    *,
    title: str | None = None,
) -> Axes:
    """Draw each labelled order as a closed tour, on maps side by side.

    Parameters
    ----------
    towns
        One row of x and y for each town.
    """
    orders = orders if isinstance(orders, Mapping) else {}
    places = np.asarray(towns, dtype=float)
    if places.ndim != 2 or places.shape[1] != 2 or not places.size or not orders:
        raise ValueError("Give one row of x and y for each town, and at least one labelled order.")
    rings = [as_order(order, len(places)) for order in orders.values()]
    places = (places - places.min(axis=0)) / (np.ptp(places, axis=0).max() or 1)
    ax = axes(ax, (0.4 + 3 * len(rings), 3.2), title=title)
    for index, (label, ring) in enumerate(zip(orders, rings, strict=True)):
        x, y = (places[[*ring, ring[0]]] + [1.2 * index, 0]).T
        ax.plot(x, y, "o-", color=series_colour(index), markersize=4, mfc=INK, mec=INK)
        ax.text(1.2 * index + 0.5, places[:, 1].max() + 0.08, plain(label), ha="center", color=INK)
    ax.set(aspect="equal", ylim=(-0.05, places[:, 1].max() + 0.18))
    ax.set_axis_off()
    return ax
