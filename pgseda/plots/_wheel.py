"""The roulette wheel of one step of the sampler."""

import math

import numpy as np

from pgseda.plots._scene import Box, Line, Shape, Text
from pgseda.plots._style import INK, MUTED, PAPER, ink_on, job_colour, mix, percent, shade
from pgseda.trace import Step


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
            front.insert(0, Line(outline, INK, 2, fill, tag="won"))
        else:
            gap = PAPER if 0.004 < chance < 1 else None
            slices.append(Line(outline, gap, 1.5, fill, tag="won" if won else "slice"))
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
    front.append(Line(needle, PAPER, 1, INK, tag="needle"))
    front.append(Box(x - hub, y - hub, 2 * hub, 2 * hub, INK, radius=hub))
    drawn = draw_text(step.draw) if turn == 1 else "?"
    if radius > 80:
        front.append(Text(x, y - 9, "draw", 10, PAPER))
        front.append(Text(x, y + 6, drawn, 14, PAPER, bold=True, tag="draw"))
    else:
        front.append(Text(x, y, drawn, 10, PAPER, tag="draw"))
    return slices + front
