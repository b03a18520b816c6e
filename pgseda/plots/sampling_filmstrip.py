"""The sampling animation as a still picture."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._scene import WIDTH, Box, Scene, Text
from pgseda.plots._style import MUTED, RULE
from pgseda.plots._wheel import wheel
from pgseda.plots.sampling_step import checked_step
from pgseda.trace import Trace


def sampling_filmstrip(
    trace: Trace,
    ax: Axes | None = None,
    *,
    steps: Sequence[int] | None = None,
    title: str | None = None,
) -> Axes:
    """Draw the wheel and the growing offspring at several steps of a trace.

    Parameters
    ----------
    trace
        What `trace_sampling` recorded.
    steps
        Which draws to show, counted from 1. By default six, from the first to the last.
    """
    jobs = len(trace.steps)
    spread = np.linspace(1, jobs, min(jobs, 6)).round()
    shown = [checked_step(trace, step, least=1) for step in (spread if steps is None else steps)]
    if not shown:
        raise ValueError("There is no step to draw: leave `steps` out, or name at least one.")
    columns = min(len(shown), 3 if jobs <= 12 else 2)
    width, height = WIDTH / (3 if jobs <= 12 else 2), 214
    scene = Scene(columns * width, math.ceil(len(shown) / columns) * height)
    for panel, count in enumerate(shown):
        step = trace.steps[count - 1]
        x, y = panel % columns * width, panel // columns * height
        scene.add(Box(x + 3, y + 3, width - 6, height - 6, None, RULE, radius=7))
        text = f"{count}. Job {step.job} takes position {step.position}"
        scene.add(Text(x + 14, y + 19, text, 12, align="left", bold=True, tag="step"))
        scene.add(*wheel(x + width / 2, y + 103, 52, step))
        across = min(34, (width - 24) / jobs)
        slots = parts.Grid(x + (width - across * jobs) / 2, y + 176, across, 26, 1, jobs)
        scene.add(*parts.strip(slots, step.offspring.tolist(), tag=f"offspring-{count}"))
        scene.add(*parts.ring(slots, 0, step.position))
    if columns > 1:
        key = "Slices are free positions; the hub is the draw; below is the offspring."
        scene.add(Text(6, scene.height + 9, key, 11, MUTED, "left"))
        scene.height += 18
    return draw(scene, ax, title)
