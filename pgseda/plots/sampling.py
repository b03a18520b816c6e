"""Position-guided sampling: one step, a filmstrip, a GIF, and checks of what a sampler draws."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from pgseda._checks import real_number, whole_number
from pgseda.plots import _parts as parts
from pgseda.plots._parts import Cells
from pgseda.plots._render import draw
from pgseda.plots._scene import WIDTH, Box, Polyline, Scene, Shape, Text
from pgseda.plots._style import (
    ALERT,
    INK,
    MUTED,
    PAPER,
    RULE,
    axes,
    ink_on,
    job_colour,
    legend,
    mix,
    number,
    percent,
    plain,
    series_colour,
    shade,
)
from pgseda.trace import Step, Trace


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
        raise ValueError(
            f"There are {seen.size} outcomes but {len(names)} labels; give one per outcome."
        )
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


_TAKEN = "#c8cacf"
_TABLE_TOP = 136
_WHEEL_X, _WHEEL_RADIUS = 652, 102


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
    return draw(frame(trace, _checked_step(trace, step, least=0)), ax, title)


def _job_count(trace: Trace) -> int:
    if not isinstance(trace, Trace):
        raise ValueError(f"Pass the result of trace_sampling(M, sv), not {trace!r:.60}.")
    return len(trace.steps)


def _checked_step(trace: Trace, step: int, least: int) -> int:
    step = whole_number(step, "step", least=least)
    if step > _job_count(trace):
        raise ValueError(f"The trace places {len(trace.steps)} jobs, so it has no step {step}.")
    return step


def wheel_centre(jobs: int) -> tuple[float, float]:
    """Where the needle turns in a frame."""
    return _WHEEL_X, max((_TABLE_TOP + _table(jobs).bottom) / 2, 244) + 10


def frame(trace: Trace, placed: int, turn: float = 1) -> Scene:
    """The scene of the `placed`-th draw, with the needle `turn` of the way there."""
    jobs, index = len(trace.steps), max(placed - 1, 0)
    step, turn = trace.steps[index], turn if placed else 0
    table = _table(jobs)
    scene = Scene(WIDTH, max(table.bottom, _TABLE_TOP + 216) + 80 + parts.CAPTION_HEIGHT)
    _sequence_vector(scene, trace, index)
    _matrix(scene, table, trace, step, landed=turn == 1)
    _offspring(scene, table, step, landed=turn == 1)
    x, y = wheel_centre(jobs)
    scene.add(Text(x, 96, "Roulette wheel", bold=True))
    scene.add(Text(x, 113, "one slice for each free position", 11, MUTED))
    for line, text in enumerate(
        ["A random draw from 0 to 1 turns", "the needle clockwise from the top."]
    ):
        scene.add(Text(x, y + _WHEEL_RADIUS + 32 + 14 * line, text, 11, MUTED))
    scene.add(*wheel(x, y, _WHEEL_RADIUS, step, turn))
    parts.caption(scene, _outcome(trace, step) if turn == 1 else _question(step, index))
    return scene


def _table(jobs: int) -> Cells:
    down = min(36, max(216, min(15 * jobs, 300)) / jobs)
    return Cells(88, _TABLE_TOP, min(68, 420 / jobs), down, jobs, jobs)


def _sequence_vector(scene: Scene, trace: Trace, current: int) -> None:
    jobs = len(trace.sv)
    row = Cells(88, 34, min(42, 696 / jobs), 34, 1, jobs)
    scene.add(parts.heading(16, 18, "Sequence vector"))
    scene.add(Text(150, 18, "the order in which the jobs choose a position", 11, MUTED, "left"))
    scene.add(Text(80, 51, "SV", 12, MUTED, "right"))
    for place, job in enumerate(trace.sv.tolist()):
        tag = "sv current" if place == current else "sv"
        scene.add(*parts.chip(row, 0, place, job, faded=place < current, tag=tag))
    x = row.centre(0, current)[0]
    scene.add(
        *parts.ring(row, 0, current), Polyline([(x, 71), (x - 6, 79), (x + 6, 79)], None, fill=INK)
    )


def _matrix(scene: Scene, table: Cells, trace: Trace, step: Step, landed: bool) -> None:
    matrix, jobs = trace.matrix, table.rows
    colours = parts.shades(matrix, matrix.max())
    dim = 0.62 if parts.has_numbers(table) else 0.25
    dimmed = {colour: mix(colour, PAPER, dim) for colour in set().union(*colours)}
    for job, row in enumerate(colours):
        for position, colour in enumerate(row):
            lit = colour if job == step.job else dimmed[colour]
            row[position] = lit if step.free[position] else _TAKEN
    if landed:
        colours[step.job][step.position] = job_colour(step.job)

    scene.add(parts.heading(16, 96, "Matrix M"))
    scene.add(*parts.column_numbers(table), *parts.row_jobs(table, range(jobs)))
    shapes = parts.weights(table, matrix, colours)
    scene.add(*(replace(s, colour=MUTED) if isinstance(s, Text) else s for s in shapes))
    # The lit row is drawn again, so that it has its numbers even where the others have no room.
    (texts,), size = parts.weight_labels(table, matrix[[step.job]])
    size = size if not parts.has_numbers(table) else parts.weight_labels(table, matrix)[1]
    for position in np.flatnonzero(step.free).tolist():
        fill = colours[step.job][position]
        scene.add(*parts.cell(table, step.job, position, fill, texts[position], size, "lit"))
    scene.add(*parts.ring(table, step.job, 0, columns=jobs))
    y = table.centre(step.job, 0)[1]
    scene.add(
        Polyline(
            [(table.right + 3, y - 6), (table.right + 11, y), (table.right + 3, y + 6)],
            None,
            fill=INK,
        )
    )


def _offspring(scene: Scene, table: Cells, step: Step, landed: bool) -> None:
    """Under each column of M: the position's chance, and the job that has it."""
    chances = replace(table, y=table.bottom + 3, down=24, rows=1)
    slots = replace(table, y=table.bottom + 32, down=min(38, max(26, table.across)), rows=1)
    roomy = table.across > 34
    scene.add(
        Text(80, chances.centre(0, 0)[1], "chance" if roomy else "chance %", 12, MUTED, "right")
    )
    scene.add(Text(82, slots.centre(0, 0)[1], "Offspring", 12.5, INK, "right", bold=True))
    size = min(12, chances.font(4 if roomy else 2.6))
    for position, free in enumerate(step.free.tolist()):
        if not free:
            scene.add(Box(*chances.area(0, position, inset=1), _TAKEN, radius=2, tag="taken"))
        if size >= parts.SMALLEST_TEXT:
            text = percent(step.probabilities[position]) if free else "taken" if roomy else "×"
            won = landed and position == step.position
            scene.add(
                Text(
                    *chances.centre(0, position),
                    text if roomy else text.rstrip("%"),
                    size if free else min(size, 11),
                    INK if free else MUTED,
                    bold=won,
                    tag="chance" if free else "",
                )
            )
    for position, job in enumerate(step.offspring.tolist()):
        job = -1 if position == step.position and not landed else job
        scene.add(*parts.chip(slots, 0, position, job, tag=f"offspring at-{position}"))
    if landed:
        scene.add(*parts.ring(slots, 0, step.position))


def _question(step: Step, index: int) -> str:
    free = int(step.free.sum())
    if free == 1:
        return f"Job {step.job} is last in SV, and one position is left for it."
    return (
        f"Job {step.job} is {'next' if index else 'first'} in SV, and its row of M shares out "
        f"the wheel among the {free} free positions: where will the draw fall?"
    )


def _outcome(trace: Trace, step: Step) -> str:
    job, position, free = step.job, step.position, int(step.free.sum())
    if free == 1:
        return (
            f"Only position {position} was still free, so job {job} takes it "
            "and the offspring is complete."
        )
    fell = f"draw {draw_text(step.draw)} fell on position {position}"
    if step.uniform:
        return (
            f"The {free} free positions have weight 0 in job {job}’s row, so they share the wheel "
            f"equally: the {fell}, and job {job} goes there."
        )
    row = trace.matrix[job]
    share = f"{number(row[position])} / {number(row[step.free].sum())}"
    chance = percent(step.probabilities[position])
    return f"The {fell}, whose chance was {share} ({chance}), so job {job} goes there."


def draw_text(draw: float) -> str:
    """A draw to two decimals, cut short so that it never reads 1.00."""
    return f"{math.floor(draw * 100) / 100:.2f}"


def wheel(x: float, y: float, radius: float, step: Step, turn: float = 1) -> list[Shape]:
    """The free positions clockwise from the top, each as wide as its probability.

    The needle has gone `turn` of the way to the draw: at 1 it has landed, and the slice is won.
    """

    def point(share: float, reach: float) -> tuple[float, float]:
        return x + reach * math.sin(math.tau * share), y - reach * math.cos(math.tau * share)

    def arc(start: float, end: float, reach: float) -> list[tuple[float, float]]:
        return [point(s, reach) for s in np.linspace(start, end, 2 + int(90 * (end - start)))]

    hub, size = (0.25 if radius > 80 else 0.3) * radius, 13 if radius > 80 else 10
    chances, ends = step.probabilities, np.cumsum(step.probabilities)
    slices: list[Shape] = []
    front: list[Shape] = []
    for position in np.flatnonzero(chances).tolist():
        chance, end = float(chances[position]), float(ends[position])
        won = turn == 1 and position == step.position
        fill = mix(shade(chance, chances.max()), "#dcd8f0", 0.55)
        fill = job_colour(step.job) if won else fill
        outline = arc(end - chance, end, radius) + arc(end - chance, end, hub)[::-1]
        if won and chance < 1:
            front.insert(0, Polyline(outline, INK, 2, fill, tag="won"))
        else:
            gap = PAPER if 0.004 < chance < 1 else None
            slices.append(Polyline(outline, gap, 1.5, fill, tag="won" if won else "slice"))
        middle, rim = end - chance / 2, math.tau * radius * chance
        if 0.8 * rim > 1.25 * size:
            across, down = point(middle, 0.8 * radius)
            if radius > 80 and rim > 56:  # a bare number on a job's colour would pass for a job
                front.append(Text(across, down - 8, "pos.", 9, ink_on(fill)))
                down += 5
            label = str(position)
            front.append(Text(across, down, label, size, ink_on(fill), bold=True, tag="free"))
        if rim > 2 * size:
            place = point(middle, radius + size * (0.9 + 0.8 * abs(math.sin(math.tau * middle))))
            colour = INK if won else MUTED
            front.append(Text(*place, percent(chance), size - 1, colour, bold=won))

    # The needle stops short of the labels, which it would otherwise hide.
    angle = turn * step.draw
    needle = [
        point(angle - 0.04, 0.9 * hub),
        point(angle, 0.64 * radius),
        point(angle + 0.04, 0.9 * hub),
    ]
    front.append(Polyline(needle, PAPER, 1, INK, tag="needle"))
    front.append(Box(x - hub, y - hub, 2 * hub, 2 * hub, INK, radius=hub))
    drawn = draw_text(step.draw) if turn == 1 else "?"
    if radius > 80:
        front.append(Text(x, y - 9, "draw", 10, PAPER))
        front.append(Text(x, y + 6, drawn, 14, PAPER, bold=True, tag="draw"))
    else:
        front.append(Text(x, y, drawn, 10, PAPER, tag="draw"))
    return slices + front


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
        scene.add(*wheel(x + width / 2, y + 103, 52, step))
        across = min(34, (width - 24) / jobs)
        slots = Cells(x + (width - across * jobs) / 2, y + 176, across, 26, 1, jobs)
        scene.add(*parts.strip(slots, step.offspring.tolist(), tag=f"offspring-{count}"))
        scene.add(*parts.ring(slots, 0, step.position))
    if columns > 1:
        key = "Slices are free positions; the hub is the draw; below is the offspring."
        scene.add(Text(6, scene.height + 9, key, 11, MUTED, "left"))
        scene.height += 18
    return draw(scene, ax, title)


_SPIN = (0.3, 0.55, 0.75, 0.9, 0.98)  # the needle slows down as it nears the draw
_SPIN_SECONDS = 0.06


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
    frames = list(_frames(_job_count(trace), seconds))
    first, *rest = (_render_frame(frame(trace, placed, turn), scale) for placed, turn, _ in frames)
    durations = [round(1000 * duration) for *_, duration in frames]
    first.save(path, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    return Path(path)


def _frames(jobs: int, seconds: float) -> Iterator[tuple[int, float, float]]:
    """Each frame's step, how far its needle has turned, and its duration."""
    for placed in range(1, jobs + 1):
        # The needle spins for small examples only, as each of its moves is a whole frame to draw.
        if jobs <= 8 and placed < jobs:
            yield placed, 0, 0.35 * seconds
            yield from ((placed, turn, _SPIN_SECONDS) for turn in _SPIN)
            yield placed, 1, 0.65 * seconds
        else:
            yield placed, 1, seconds


def _render_frame(scene: Scene, scale: float) -> Image.Image:
    figure = Figure((scene.width / 100, scene.height / 100), dpi=100 * scale, facecolor=PAPER)
    canvas = FigureCanvasAgg(figure)
    draw(scene, figure.add_axes((0, 0, 1, 1)))
    pixels, size = canvas.print_to_buffer()
    return Image.frombytes("RGBA", size, pixels).convert("RGB").quantize(255)
