"""A schedule as a Gantt chart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from pgseda._checks import as_order
from pgseda.flowshop import FlowShop
from pgseda.plots._style import (
    INK,
    MUTED,
    PAPER,
    axes,
    ink_on,
    job_colour,
    number,
    plain,
    shorten,
)


class Bar(NamedTuple):
    """One job's stay on one machine."""

    job: int
    machine: int
    start: float
    end: float
    critical: bool
    height: float  # where machines are 1 apart


def gantt(
    shop: FlowShop,
    order: ArrayLike,
    ax: Axes | None = None,
    *,
    critical_path: bool = False,
    title: str | None = None,
) -> Axes:
    """Draw the schedule of `order`: one row a machine, one bar an operation, time to the right.

    Parameters
    ----------
    critical_path
        Outline the chain of operations that fixes the makespan, and slim the others.
    title
        By default, the shop's name and the makespan.
    """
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
    _rectangles(
        ax,
        schedule,
        facecolors=[job_colour(bar.job) for bar in schedule],
        edgecolors=PAPER,
        linewidths=edge,
    )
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
    """Write in each bar the job's name or, failing that, its number, if there is room."""
    points_per_time = ax.bbox.width * 72 / ax.figure.dpi / ax.get_xlim()[1]
    size, crowded = (10 if shop.jobs <= 10 else 8), shop.jobs > 30
    if crowded:  # only each job's longest bar, or the numbers would bury the chart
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
