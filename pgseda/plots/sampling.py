"""Position-guided sampling: one step, a filmstrip, a GIF, and checks of what a sampler draws."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from PIL import Image

from pgseda._checks import real_number, whole_number
from pgseda.plots import _parts as parts
from pgseda.plots._charts import axes, legend, plain
from pgseda.plots._parts import WIDTH, Cells
from pgseda.plots._render import draw, to_bitmaps
from pgseda.plots._scene import Box, Frame, Scene, Sprite, Text, between
from pgseda.plots._storyboard import Storyboard, Wheel, slice_colours
from pgseda.plots._style import ALERT, INK, MUTED, PAPER, RULE, job_colour, mix, series_colour
from pgseda.trace import Trace

_MOST_SHOTS = 450  # about how many images a GIF may have, as each takes time to draw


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
    grid = Cells(34, 38, min(58, 760 / jobs), 34, max(map(len, piles)), jobs)
    scene = Scene(grid.right + 6, grid.bottom + 24)
    scene.add(*parts.column_numbers(grid))
    scene.add(Text(28, grid.centre(0, 0)[1], "job", 12, MUTED, "right"))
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


def frequencies(
    observed: ArrayLike,
    exact: ArrayLike,
    ax: Axes | None = None,
    *,
    labels: Iterable[object] | None = None,
    xlabel: str = "offspring",
    title: str | None = None,
) -> Axes:
    """Draw how often each outcome occurred, as a bar, and its exact probability, as a marker.

    Parameters
    ----------
    observed, exact
        One share, from 0 to 1, for each outcome.
    labels
        A name or an order for each outcome; shown for up to 40 outcomes.
    """
    seen, expected = np.asarray(observed, dtype=float), np.asarray(exact, dtype=float)
    if seen.ndim != 1 or seen.shape != expected.shape or seen.size == 0:
        raise ValueError(
            "observed and exact must each hold one share per outcome, "
            f"but their shapes are {seen.shape} and {expected.shape}."
        )
    if seen.max() > 1:
        raise ValueError("observed must hold shares: divide the counts by the number of samples.")
    places, few = np.arange(seen.size), seen.size <= 40
    names = [_name(label) for label in (places if labels is None else labels)]
    if len(names) != seen.size:
        raise ValueError(f"There are {seen.size} outcomes but {len(names)} labels: give one each.")
    turned = few and seen.size * max(map(len, names)) > 70
    ax = axes(ax, (7.5, 3.5 if turned else 2.9), title=title)
    colour = mix(series_colour(0), PAPER, 0.45)
    if few:
        bars: object = ax.bar(places, seen, 0.72, color=colour)
        ax.set_xticks(places, names, rotation=90 if turned else 0)
    else:
        bars = ax.stairs(seen, np.arange(seen.size + 1) - 0.5, fill=True, color=colour)
    (markers,) = ax.plot(places, expected, "D", color=INK, markersize=5 if few else 1.5)
    ax.set(xlabel=plain(xlabel), ylabel="share of samples", ylim=(0, None))
    legend(ax, {"observed": bars, "exact": markers})
    return ax


def _name(label: object) -> str:
    if isinstance(label, Iterable) and not isinstance(label, str):
        label = " ".join(map(str, label))
    return plain(label)


def sampling_step(
    trace: Trace, step: int, ax: Axes | None = None, *, title: str | None = None
) -> Axes:
    """Draw the sampler after it has placed `step` jobs: SV, M, the wheel and the offspring.

    Parameters
    ----------
    trace
        What `trace_sampling` recorded.
    step
        From 0, before the first draw, to the number of jobs.
    """
    step = _checked_step(trace, step, least=0)
    return draw(Storyboard(trace).still(step), ax, title)


def _job_count(trace: Trace) -> int:
    if not isinstance(trace, Trace):
        raise ValueError(f"Pass the result of trace_sampling(M, sv), not {trace!r:.60}.")
    return len(trace.steps)


def _checked_step(trace: Trace, step: int, least: int) -> int:
    if (step := whole_number(step, "step", least)) > _job_count(trace):
        raise ValueError(f"The trace places {len(trace.steps)} jobs, so it has no step {step}.")
    return step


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
    jobs = _job_count(trace)
    spread = np.linspace(1, jobs, min(jobs, 6)).round()
    shown = [_checked_step(trace, step, least=1) for step in (spread if steps is None else steps)]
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
        wheel = Wheel(x + width / 2, y + 103, 54)
        fills = slice_colours(trace.matrix)[step.job]
        fills[step.position] = job_colour(step.job)
        scene.add(*wheel.slices(step.probabilities, fills, step.position))
        scene.add(*wheel.chances(step.probabilities, step.position), wheel.needle(step.draw))
        scene.add(wheel.hub_text(step.draw))
        across = min(34, (width - 24) / jobs)
        slots = Cells(x + (width - across * jobs) / 2, y + 176, across, 26, 1, jobs)
        scene.add(*parts.strip(slots, step.offspring.tolist(), tag=f"offspring-{count}"))
        scene.add(*parts.ring(slots, 0, step.position))
    if columns > 1:
        key = "Slices are free positions; the hub is the draw; below is the offspring."
        scene.add(Text(6, scene.height + 9, key, 11, MUTED, "left"))
        scene.height += 18
    return draw(scene, ax, title)


def save_sampling_gif(
    trace: Trace, path: str | os.PathLike[str], *, seconds: float = 3, scale: float = 1
) -> Path:
    """Save the animation of a trace as a looping GIF, and return its path.

    Parameters
    ----------
    trace
        What `trace_sampling` recorded.
    seconds
        About how long each job stays on the screen.
    scale
        1 makes the picture 800 pixels wide; 2 suits a projector.
    """
    if not 0.1 <= real_number(seconds, "seconds") <= 60:
        raise ValueError(f"seconds must be between 0.1 and 60, not {seconds}.")
    if not 0.25 <= real_number(scale, "scale") <= 4:
        raise ValueError(f"scale must be between 0.25 and 4, not {scale}.")
    jobs = _job_count(trace)
    frames = list(Storyboard(trace).frames())
    pace = jobs * seconds / sum(frame.seconds + frame.rest for frame in frames)
    moving = pace * sum(frame.seconds for frame in frames)
    scenes, times = zip(*_shots(frames, pace, max(0.06, moving / _MOST_SHOTS)), strict=True)
    # With one palette for all images, the file stores only the pixels that change.
    samples = map(np.asarray, to_bitmaps(scenes[:: max(1, len(scenes) // 12)], scale))
    palette = Image.fromarray(np.vstack(list(samples))).quantize(255, Image.Quantize.FASTOCTREE)
    images = to_bitmaps(scenes, scale)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    colours = np.reshape(first.getpalette() or [], (-1, 3))
    colours[np.asarray(first)[0, 0]] = 255  # quantizing leaves the white background a little grey
    for image in (first, *rest):
        image.putpalette(colours.ravel().tolist())
    # A GIF counts in hundredths of a second, and browsers slow down anything under two.
    durations = np.diff(np.round(np.cumsum([0, *times]), 2)).clip(0.02)
    milliseconds = [round(1000 * duration) for duration in durations]
    first.save(path, "gif", save_all=True, append_images=rest, duration=milliseconds, loop=0)
    return Path(path)


def _shots(frames: list[Frame], pace: float, interval: float) -> Iterator[tuple[Scene, float]]:
    """Each image of the GIF and its duration, with one about every `interval` while things move."""
    for before, after in pairwise([frames[0], *frames]):
        count = max(1, round(pace * after.seconds / interval))
        words = parts.captioned(replace(after.scene, shapes=[]))
        fixed = [*after.scene.layers()[0], Sprite("caption", words.shapes)]
        for shot in range(1, count + 1):
            scene = replace(words, shapes=[*fixed, *between(before, after, shot / count)])
            yield scene, pace * (after.seconds / count + (after.rest if shot == count else 0))
