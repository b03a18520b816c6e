"""The pieces that scenes share: job chips, tables of cells, axes, headings and captions."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from matplotlib.ticker import MaxNLocator

from pgseda._checks import Array
from pgseda.plots._scene import LETTER, Box, Mosaic, Polyline, Scene, Shape, Text
from pgseda.plots._style import INK, MUTED, PAPER, RULE, WASH, ink_on, job_colour, mix, shade
from pgseda.plots._text import number

WIDTH = 800  # fits JupyterLab, with its file browser open, in a window 1,280 pixels wide
NARROW = 380  # for a phone
SMALLEST_TEXT = 8.5


@dataclass(frozen=True)
class Cells:
    """Where a table's cells lie: its top left corner, a cell's size, and how many there are."""

    x: float
    y: float
    across: float
    down: float
    rows: int
    columns: int

    @property
    def right(self) -> float:
        return self.x + self.across * self.columns

    @property
    def bottom(self) -> float:
        return self.y + self.down * self.rows

    def centre(self, row: float, column: float) -> tuple[float, float]:
        return self.x + (column + 0.5) * self.across, self.y + (row + 0.5) * self.down

    def area(
        self, row: int, column: int, rows: int = 1, columns: int = 1, inset: float = 0
    ) -> tuple[float, float, float, float]:
        """The x, y, width and height of a block of cells, less `inset` on each side."""
        inset = min(inset, self.across / 12, self.down / 12)
        x, y = self.x + column * self.across + inset, self.y + row * self.down + inset
        return x, y, columns * self.across - 2 * inset, rows * self.down - 2 * inset

    def font(self, letters: float) -> float:
        """The size at which so many letters fit a cell."""
        return min(15, 0.7 * self.down, 0.84 * self.across / (LETTER * letters))


def heading(x: float, y: float, text: str) -> Text:
    """The name of a part of a picture."""
    return Text(x, y, text, 13, INK, "left", bold=True)


def captioned(scene: Scene, sentence: str = "") -> Scene:
    """A taller copy of `scene`, with `sentence`, or else its summary, in a band at the bottom."""
    top, sentence = scene.height + 4, sentence or scene.summary
    shapes = [*scene.shapes, Box(12, top, scene.width - 24, 48, WASH, radius=7)]
    lines = textwrap.wrap(sentence, int((scene.width - 48) / 7.7), max_lines=2, placeholder=" …")
    for index, line in enumerate(lines):
        y = top + 24 + 19 * (index - (len(lines) - 1) / 2)
        shapes.append(Text(24, y, line, 14, align="left", tag="caption"))
    return Scene(scene.width, scene.height + 62, sentence, shapes)


def arrow(start: tuple[float, float], end: tuple[float, float], colour: str = MUTED) -> list[Shape]:
    """A straight arrow."""
    tip, tail = complex(*end), complex(*start)
    unit = (tip - tail) / abs(tip - tail)
    head = [tip, tip - unit * (8 + 4.5j), tip - unit * (8 - 4.5j)]
    neck = tip - 6 * unit
    return [
        Polyline([start, (neck.real, neck.imag)], colour, 1.6),
        Polyline([(point.real, point.imag) for point in head], None, fill=colour),
    ]


def cell(
    grid: Cells, row: int, column: int, fill: str, text: str, size: float, tag: str = ""
) -> list[Shape]:
    """A filled cell, with `text` if that would be legible."""
    box = Box(*grid.area(row, column, inset=1), fill, radius=min(3, grid.down / 6, grid.across / 6))
    if size < SMALLEST_TEXT or not text:
        return [box]
    return [box, Text(*grid.centre(row, column), text, size, ink_on(fill), tag=tag)]


def chip(
    grid: Cells, row: int, column: int, job: int, *, faded: bool = False, tag: str = ""
) -> list[Shape]:
    """A job's number on its colour, or an empty place if `job` is negative."""
    area = grid.area(row, column, inset=1.5)
    radius = min(area[2:]) / 5
    if job < 0:
        return [Box(*area, PAPER, RULE, radius=radius)]
    fill = mix(job_colour(job), PAPER, 0.75 if faded else 0)
    size = grid.font(max(2, len(str(job))))
    shapes: list[Shape] = [Box(*area, fill, radius=radius)]
    if size >= SMALLEST_TEXT:
        ink = MUTED if faded else ink_on(fill)
        bold = not faded and size > 11 and grid.across > 26
        shapes.append(Text(*grid.centre(row, column), str(job), size, ink, bold=bold, tag=tag))
    return shapes


def moving_chip(job: int, width: float, height: float, tag: str = "") -> list[Shape]:
    """A chip for a cell of this size, centred on (0, 0) so that a `Sprite` can carry it."""
    return chip(Cells(-width / 2, -height / 2, width, height, 1, 1), 0, 0, job, tag=tag)


def strip(grid: Cells, jobs: Iterable[int], row: int = 0, tag: str = "") -> list[Shape]:
    """A row of chips."""
    chips = (chip(grid, row, place, job, tag=tag) for place, job in enumerate(jobs))
    return list(chain(*chips))


def ring(
    grid: Cells,
    row: int,
    column: int,
    rows: int = 1,
    columns: int = 1,
    colour: str = INK,
    tag: str = "",
) -> list[Shape]:
    """An outline around a block of cells; a white inner line keeps it visible on dark ones."""
    small = min(grid.across, grid.down)
    area = grid.area(row, column, rows, columns)
    line, radius = 2.4 if small > 22 else 1.5, min(5, small / 5)
    outline = Box(*area, None, colour, line, radius, tag)
    if small <= 22:
        return [outline]
    inner = grid.area(row, column, rows, columns, inset=2)
    return [Box(*inner, None, PAPER, 2, radius - 1), outline]


def every(count: int, pitch: float, room: float) -> range:
    """Which of `count` things, `pitch` apart, to number when a number needs `room`."""
    steps = (step * 10**power for power in range(9) for step in (1, 2, 5))
    return range(0, count, next(step for step in steps if step * pitch >= room))


def column_numbers(grid: Cells, name: str = "position") -> list[Shape]:
    """Number the columns from above, and say what they are; this needs 34 pixels."""
    size = 11 if grid.across > 24 else 10
    shown = every(grid.columns, grid.across, size * LETTER * len(str(grid.columns - 1)) + 5)
    numbers = [Text(grid.centre(0, k)[0], grid.y - 9, str(k), size, MUTED) for k in shown]
    return [*numbers, Text((grid.x + grid.right) / 2, grid.y - 25, name, 12, MUTED)]


def row_jobs(grid: Cells, jobs: Sequence[int], name: str = "job") -> list[Shape]:
    """Name each row's job on the left; this needs 52 pixels."""
    chips = Cells(grid.x - 32, grid.y, 29, grid.down, grid.rows, 1)
    side = Text(grid.x - 43, (grid.y + grid.bottom) / 2, name, 12, MUTED, upright=True)
    if chips.font(2) >= SMALLEST_TEXT:
        return [side, *chain(*(chip(chips, row, 0, job) for row, job in enumerate(jobs)))]
    stripe = Mosaic(grid.x - 8, grid.y, 5, grid.bottom - grid.y, [[job_colour(j)] for j in jobs])
    rows = [(grid.centre(row, 0)[1], jobs[row]) for row in every(grid.rows, grid.down, 14)]
    return [side, stripe, *(Text(grid.x - 11, y, str(job), 10, MUTED, "right") for y, job in rows)]


def has_numbers(grid: Cells) -> bool:
    """Whether the cells are large enough to hold their values."""
    return grid.across >= 24 and grid.down >= 18


def weight_labels(grid: Cells, values: Array) -> tuple[list[list[str]], float]:
    """The rows of `values` as texts that fit the cells, and the size to write them in."""
    room = max(3, math.floor(grid.across / 7.5))
    texts = [[number(value, room) for value in row] for row in values.tolist()]
    return texts, min(14, grid.font(max(len(text) for row in texts for text in row)))


def shades(values: Array, top: float) -> list[list[str]]:
    """The colour of each weight."""
    distinct, index = np.unique(values, return_inverse=True)
    colours = np.array([shade(value, top) for value in distinct.tolist()])
    return colours[index.reshape(values.shape)].tolist()


def weights(
    grid: Cells, values: Array, colours: Sequence[Sequence[str]], tag: str = "weight"
) -> list[Shape]:
    """A table of `values` on `colours`: with numbers where they fit, else the colours alone."""
    if has_numbers(grid):
        texts, size = weight_labels(grid, values)
        places = np.ndindex(values.shape)
        cells = (cell(grid, i, j, colours[i][j], texts[i][j], size, tag) for i, j in places)
        return list(chain(*cells))
    shapes: list[Shape] = [Mosaic(*grid.area(0, 0, grid.rows, grid.columns), colours, tag)]
    if min(grid.across, grid.down) >= 12:
        xs = [grid.x + k * grid.across for k in range(1, grid.columns)]
        ys = [grid.y + k * grid.down for k in range(1, grid.rows)]
        shapes += [Polyline([(x, grid.y), (x, grid.bottom)], PAPER) for x in xs]
        shapes += [Polyline([(grid.x, y), (grid.right, y)], PAPER) for y in ys]
    return shapes


def shade_key(x: float, y: float, top: float, name: str = "weight") -> list[Shape]:
    """A bar, 120 pixels long from `x`, that says which shade is which value."""
    return [
        Text(x - 6, y, f"{name}  0", 11, MUTED, "right"),
        Mosaic(x, y - 5, 120, 10, [[shade(k, 23) for k in range(24)]]),
        Text(x + 126, y, number(top, 5), 11, MUTED, "left", tag="top"),
    ]


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round values from `low` to `high`."""
    values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [float(value) for value in values if low <= value <= high]


def x_axis(
    left: float, right: float, y: float, marks: dict[float, float], name: str
) -> list[Shape]:
    """An axis with a tick for each value in `marks`, at its x; it needs 36 pixels below `y`."""
    shapes: list[Shape] = [Polyline([(left, y), (right, y)], MUTED)]
    for value, x in marks.items():
        label = f"{value:,.0f}" if value % 1 == 0 else number(value)
        shapes += [Polyline([(x, y), (x, y + 4)], MUTED), Text(x, y + 13, label, 10, MUTED)]
    return [*shapes, Text((left + right) / 2, y + 28, name, 12, MUTED)]
