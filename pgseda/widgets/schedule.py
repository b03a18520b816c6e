"""Reorder the jobs by hand, and watch the schedule follow."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pgseda._checks import as_order
from pgseda.flowshop import FlowShop
from pgseda.inputs import ShopLike, as_shop
from pgseda.plots import _parts as parts
from pgseda.plots._scene import WIDTH, Box, Scene, Text
from pgseda.plots._style import INK, MUTED, ink_on, job_colour, number, shorten
from pgseda.plots.schedule import gantt_shapes
from pgseda.widgets._controls import Panel, Picture, button, check_size, row


def reorder_jobs(shop: ShopLike, order: ArrayLike | None = None) -> Panel:
    """Pick a job and move it; the Gantt chart, the critical path and the makespan follow.

    Parameters
    ----------
    order
        The order to start from; by default 0, 1, 2, ...
    """
    shop = as_shop(shop)
    check_size(shop.jobs)
    jobs: list[int] = as_order(range(shop.jobs) if order is None else order, shop.jobs).tolist()
    best, picked, previous = jobs.copy(), jobs[0], shop.makespan(jobs)
    rng = np.random.default_rng(0)
    # A time axis that holds nearly any order stays still, so that a shorter schedule looks shorter.
    horizon = shop.makespan(rng.permuted(np.tile(jobs, (200, 1)), axis=1)).max() or 1
    picture = Picture()

    def show() -> None:
        nonlocal best, previous
        makespan = shop.makespan(jobs)
        if makespan < shop.makespan(best):
            best = jobs.copy()
        sentence = _sentence(makespan, previous, shop.makespan(best))
        previous = makespan
        label_chips()
        picture.show(_scene(shop, jobs, 1.02 * max(horizon, makespan), picked, sentence))

    def label_chips() -> None:
        for chip, job in zip(chips, jobs, strict=True):
            chip.description, chip.tooltip = str(job), f"Pick {_name(shop, job)}"
            chip.style.button_color = job_colour(job)
            chip.style.text_color = ink_on(job_colour(job))
            chip.style.font_weight = "bold"
            edge = f"var(--jp-ui-font-color0, {INK})" if job == picked else "transparent"
            chip.layout.border = f"3px solid {edge}"

    def pick(position: int) -> None:
        nonlocal picked
        picked = jobs[position]
        show()

    def move(by: int) -> None:
        position = jobs.index(picked)
        jobs.insert(max(position + by, 0), jobs.pop(position))
        show()

    def take(new: list[int]) -> None:
        jobs[:] = new
        show()

    width = 48 if shop.jobs <= 14 else 35
    chips = [button("", partial(pick, place), width=width) for place in range(shop.jobs)]
    for chip in chips:
        chip.layout.padding, chip.layout.height = "0", "34px"
        chip.add_class("pgseda-job")
    moves = row(
        button("Earlier", lambda: move(-1), "arrow-left", 100),
        button("Later", lambda: move(1), "arrow-right", 100),
        button("Shuffle", lambda: take(rng.permutation(shop.jobs).tolist()), "random", 100),
        button("Best so far", lambda: take(best), "star", 120),
    )
    show()
    return Panel("reorder the jobs", row(*chips), moves, picture)


def _name(shop: FlowShop, job: int) -> str:
    return f"job {job}" + (f" ({shorten(shop.job_names[job], 30)})" if shop.job_names else "")


def _sentence(makespan: float, previous: float, best: float) -> str:
    change = "shorter" if makespan < previous else "longer"
    change = f", {number(abs(makespan - previous))} {change} than before"
    return (
        f"The makespan is {number(makespan)}{change if makespan != previous else ''}. "
        f"Your best so far is {number(best)}. Pick a job above, and move it earlier or later."
    )


def _scene(shop: FlowShop, jobs: list[int], horizon: float, picked: int, sentence: str) -> Scene:
    chart = Box(14, 54, WIDTH - 44, 40 + min(42 * shop.machines, max(190, 14 * shop.machines), 400))
    scene = Scene(WIDTH, chart.y + chart.height + parts.CAPTION_HEIGHT)
    held = f"Picked: {_name(shop, picked)}, in position {jobs.index(picked)}"
    scene.add(parts.heading(16, 18, held))
    scene.add(Text(WIDTH - 16, 18, "outlined: the critical path", 12, MUTED, "right"))
    scene.add(*gantt_shapes(chart, shop, jobs, horizon, critical_path=True))
    parts.caption(scene, sentence)
    return scene
