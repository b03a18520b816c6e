"""One frame of the sampling animation."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from pgseda._checks import whole_number
from pgseda.plots import _parts as parts
from pgseda.plots._artist import draw
from pgseda.plots._parts import Grid
from pgseda.plots._scene import WIDTH, Box, Line, Scene, Text
from pgseda.plots._style import INK, MUTED, PAPER, job_colour, mix, number, percent
from pgseda.plots._wheel import draw_text, wheel
from pgseda.trace import Step, Trace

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
    return draw(frame(trace, checked_step(trace, step, least=0)), ax, title)


def checked_step(trace: Trace, step: int, least: int) -> int:
    """`step`, if the trace has it."""
    step = whole_number(step, "step", least=least)
    if step > len(trace.steps):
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


def _table(jobs: int) -> Grid:
    down = min(36, max(216, min(15 * jobs, 300)) / jobs)
    return Grid(88, _TABLE_TOP, min(68, 420 / jobs), down, jobs, jobs)


def _sequence_vector(scene: Scene, trace: Trace, current: int) -> None:
    jobs = len(trace.sv)
    row = Grid(88, 34, min(42, 696 / jobs), 34, 1, jobs)
    scene.add(parts.heading(16, 18, "Sequence vector"))
    scene.add(Text(150, 18, "the order in which the jobs choose a position", 11, MUTED, "left"))
    scene.add(Text(80, 51, "SV", 12, MUTED, "right"))
    for place, job in enumerate(trace.sv.tolist()):
        tag = "sv current" if place == current else "sv"
        scene.add(*parts.chip(row, 0, place, job, faded=place < current, tag=tag))
    x = row.centre(0, current)[0]
    scene.add(
        *parts.ring(row, 0, current), Line([(x, 71), (x - 6, 79), (x + 6, 79)], None, fill=INK)
    )


def _matrix(scene: Scene, table: Grid, trace: Trace, step: Step, landed: bool) -> None:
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
        Line(
            [(table.right + 3, y - 6), (table.right + 11, y), (table.right + 3, y + 6)],
            None,
            fill=INK,
        )
    )


def _offspring(scene: Scene, table: Grid, step: Step, landed: bool) -> None:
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
