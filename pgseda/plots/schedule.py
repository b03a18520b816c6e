"""Problems and their solutions: tables of times, Gantt charts and tours."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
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
from pgseda.plots._charts import axes, legend, plain
from pgseda.plots._parts import Cells
from pgseda.plots._render import draw
from pgseda.plots._scene import LETTER, Box, Polyline, Scene, Shape, Sprite, Text
from pgseda.plots._style import INK, MUTED, PAPER, ink_on, job_colour, mix, series_colour
from pgseda.plots._text import apply_fonts, letters, number, shorten, with_drawable_names

THICK, THIN = 0.78, 0.52  # the heights of bars on and off the critical path, where rows are 1 apart
_BELOW = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2}
_IN_BAR = {"ha": "center", "va": "center_baseline", "rotation_mode": "anchor", "clip_on": True}


def processing_times(shop: ShopLike, ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw the time that each job needs on each machine."""
    shop = with_drawable_names(as_shop(shop))
    return draw(_times_scene(shop, shop.times, range(shop.jobs), "job", []), ax, title)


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
    shop = with_drawable_names(as_shop(shop))
    jobs = as_order(order, shop.jobs).tolist()
    ringed = shop.critical_path(jobs) if critical_path else [(shop.jobs - 1, shop.machines - 1)]
    scene = _times_scene(shop, shop.completion_times(jobs), jobs, "job, in order", ringed)
    return draw(scene, ax, title)


def _times_scene(
    shop: FlowShop, times: ArrayLike, jobs: Sequence[int], side: str, ringed: list[tuple[int, int]]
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
    shop = with_drawable_names(as_shop(shop))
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
        keys = [f"{job}  {shorten(names[job], 18)}".removesuffix(f"  {job}") for job in jobs]
        handles = {key: Patch(color=job_colour(job)) for key, job in zip(keys, jobs, strict=True)}
        legend(ax, handles, ncols=5, fontsize=8, handlelength=1, columnspacing=1.2, **_BELOW)
    apply_fonts(ax)
    return ax


def bars(shop: FlowShop, order: list[int], critical_path: bool) -> Iterator[Bar]:
    """Every operation of a schedule, job by job; the last one ends at the makespan."""
    ends = shop.completion_times(order).tolist()
    chain = set(shop.critical_path(order)) if critical_path else set()
    for position, job in enumerate(order):
        for machine, time in enumerate(shop.times[job].tolist()):
            end, critical = ends[position][machine], (position, machine) in chain
            height = THICK if critical or not critical_path else THIN
            yield Bar(job, machine, end - time, end, critical, height)


def _rectangles(ax: Axes, schedule: list[Bar], **paint: object) -> None:
    rows = [(bar.start, bar.end, bar.machine, bar.height / 2) for bar in schedule]
    start, end, y, half = np.transpose(rows)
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
            if room >= points * (upright if turn else 0.62 * letters(text)):
                label = ax.text((bar.start + bar.end) / 2, bar.machine, plain(text), _IN_BAR)
                ink = ink_on(job_colour(bar.job))
                label.set(color=ink, fontsize=points, rotation=turn, in_layout=False)
                break


class MovingGantt:
    """A Gantt chart inside `area`, as a scene whose bars can slide; time ends at `horizon`."""

    def __init__(self, area: Box, shop: FlowShop, horizon: float) -> None:
        left = area.x + 22 + 7 * min(12, max(map(letters, shop.machine_names or ["00"])))
        width = area.x + area.width - left
        self.shop, self.area, self.horizon, self.scale = shop, area, horizon, width / horizon
        self.rows = Cells(left, area.y, width, (area.height - 40) / shop.machines, shop.machines, 1)
        self.bar = cache(self._bar)

    def axes(self) -> list[Shape]:
        """The names of the machines, and the time axis."""
        shop, rows = self.shop, self.rows
        times = parts.ticks(0, self.horizon, int(rows.across / 70))
        axis = parts.x_axis(0, rows.across, 0, {t: t * self.scale for t in times}, "time")
        side = Text(self.area.x + 6, (rows.y + rows.bottom) / 2, "machine", 12, MUTED, upright=True)
        shapes: list[Shape] = [Sprite("time", axis, rows.x, rows.bottom + 3), side]
        for machine in parts.every(shop.machines, rows.down, 12):
            name = shorten(shop.machine_names[machine], 12) if shop.machine_names else str(machine)
            shapes.append(Text(rows.x - 6, rows.centre(machine, 0)[1], name, 11, MUTED, "right"))
        return shapes

    def schedule(self, order: list[int], critical_path: bool = False) -> list[Sprite]:
        """The bars of `order`, and a line at its makespan."""
        rows, sprites = self.rows, []
        for bar in bars(self.shop, order, critical_path):
            look = self.bar(bar.job, bar.machine, bar.critical, bar.height)
            x, y = rows.x + bar.start * self.scale, rows.centre(bar.machine, 0)[1]
            sprites.append(Sprite(f"bar-{bar.job}-{bar.machine}", look, x, y))
        end = self.end_line(number(bar.end))
        return [*sprites, Sprite("makespan", end, rows.x + bar.end * self.scale, rows.y, layer=3)]

    def _bar(self, job: int, machine: int, critical: bool, share: float) -> list[Shape]:
        """An operation that starts at (0, 0), and fills `share` of its row's height."""
        length, height = self.shop.times[job, machine] * self.scale, share * self.rows.down
        fill, edge = job_colour(job), PAPER if self.shop.jobs <= 30 else None
        shapes: list[Shape] = [Box(0, -height / 2, length, height, fill, edge, 0.7, tag="bar")]
        size = min(0.9 * height, (length - 1) / (LETTER * len(str(job))))
        if size >= parts.SMALLEST_TEXT:
            size = min(size, 13 if self.shop.jobs <= 10 else 10)
            shapes.append(Text(length / 2, 0, str(job), size, ink_on(fill)))
        if critical:
            inset = min(0.8, length / 2)  # or the next bar would cover the outline
            outline = (inset, -height / 2, length - 2 * inset, height)
            shapes.append(Box(*outline, None, INK, 1.8, tag="critical"))
        return shapes

    def end_line(self, label: str) -> list[Shape]:
        """The line that marks the makespan, from (0, 0) down to the time axis."""
        line = Polyline([(0, -4), (0, self.rows.bottom + 3 - self.rows.y)], INK, 1.2)
        return [line, Text(0, -13, label, 13, bold=True, tag="makespan")]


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
