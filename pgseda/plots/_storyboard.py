"""The sampling animation, frame by frame: one description for the widget, the figures and the GIF.

A turn has six stages. The job steps to its row of M; the row rolls up into the wheel; the needle
spins; the result appears; the job moves to its position; that column closes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgseda._checks import Array
from pgseda.plots import _parts as parts
from pgseda.plots._parts import NARROW, WIDTH, Cells
from pgseda.plots._scene import EARLY, LATE, Band, Box, Frame, Polyline, Scene, Shape, Sprite, Text
from pgseda.plots._style import INK, MUTED, PAPER, RULE, WASH, ink_on, job_colour
from pgseda.plots._text import number, percent
from pgseda.trace import Step, Trace

STAGES = ("job", "wheel", "spin", "result", "move", "close")
# Seconds of movement and of rest. "stretch" is the first half of "wheel", and no step ends there.
_TIMES = {
    "job": (0.6, 0.6),
    "stretch": (0.6, 0.15),
    "wheel": (1.0, 0.5),
    "spin": (1.5, 0.1),
    "result": (0.25, 1.0),
    "move": (0.9, 0.2),
    "close": (0.8, 0.6),
}
_TAKEN = "#c8cacf"
# The layers, from back to front.
_VEIL, _ROW, _CURTAIN, _RING, _SLICE, _NEEDLE, _MARK, _JOB = range(1, 9)


def draw_text(draw: float) -> str:
    """A draw to two decimals, rounded down so that it never reads 1.00."""
    return f"{math.floor(draw * 100) / 100:.2f}"


def slice_colours(matrix: Array) -> list[list[str]]:
    """The shades of M, a little darker so that the palest slice still shows against white."""
    return parts.shades(matrix / (matrix.max() or 1) + 0.15, 1.15)


def _spans(chances: Array) -> Iterator[tuple[int, float, float]]:
    """Each position, and where its slice starts and ends."""
    edges = [0, *np.cumsum(chances).tolist()]
    return zip(range(len(chances)), edges, edges[1:], strict=False)


def _late(key: str, shapes: Sequence[Shape], x: float = 0, y: float = 0) -> Sprite:
    """A mark that appears when the movement is nearly over."""
    return Sprite(key, shapes, x, y, during=LATE, layer=_MARK)


@dataclass(frozen=True)
class Wheel:
    """A roulette wheel. The positions run clockwise from the bottom, so they read left to right."""

    x: float
    y: float
    radius: float
    name: str = ""  # the start of its shapes' keys

    def ring(self, key: str, fill: str | None, middle: float, thickness: float) -> Band:
        """A whole ring, whose radius is `middle`."""
        top, length = self.y - middle, math.tau * middle
        return Band(self.name + key, fill, self.x, top, 1, length, thickness, layer=_SLICE)

    def slices(self, chances: Array, fills: Sequence[str], won: int | None = None) -> list[Band]:
        """One slice per position, as wide as its chance. The one that has `won` stands out."""
        size, slices = 13 if self.radius > 70 else 10, []
        for position, start, end in _spans(chances):
            extra = 0.06 * self.radius if position == won else 0
            middle, thickness = 0.76 * self.radius + extra / 2, 0.48 * self.radius + extra
            band = self.ring(f"slice-{position}", fills[position], middle, thickness)
            room, ink = band.length * (end - start), ink_on(fills[position])
            text = Text(0, 0, str(position), size, ink, bold=True, tag="free")
            if room < 1.4 * size:
                text = replace(text, size=9, bold=False)
            label = [text] if room > 4 + 4 * len(text.text) else []
            if size > 10 and room > 38:  # a bare number on a job's colour could be read as a job
                label = [Text(0, -8, "pos.", 9, ink), replace(text, y=5)]
            tag = "slice won" if position == won else "slice"
            slices.append(replace(band, start=start, end=end, label=label, tag=tag))
        return slices

    def chances(self, chances: Array, won: int | None = None) -> Iterator[Shape]:
        """The chance of each slice, around the rim where there is room."""
        size = 12 if self.radius > 70 else 9
        for position, start, end in _spans(chances):
            if math.tau * self.radius * (end - start) > 2.2 * size:
                angle, bold = math.pi * (start + end - 1), position == won
                reach = self.radius + size * (1.15 + 0.9 * abs(math.sin(angle)))
                share = percent(chances[position])
                text = Text(0, 0, share, size, INK if bold else MUTED, bold=bold)
                place = (self.x + reach * math.sin(angle), self.y - reach * math.cos(angle))
                yield _late(f"{self.name}share-{position}", [text], *place)

    def needle(self, turns: float) -> Sprite:
        """The hub and its needle, after so many turns from the bottom."""
        hub, tip = 0.3 * self.radius, 0.62 * self.radius
        shapes: list[Shape] = [
            Polyline([(-0.3 * hub, 0.8 * hub), (0, tip), (0.3 * hub, 0.8 * hub)], PAPER, 1.2, INK),
            Box(-hub, -hub, 2 * hub, 2 * hub, INK, radius=hub),
        ]
        key, angle = self.name + "needle", 360 * turns
        return Sprite(key, shapes, self.x, self.y, angle=angle, layer=_NEEDLE, tag="needle")

    def hub_text(self, draw: float) -> Sprite:
        """The draw, written on the hub."""
        text = Text(0, 0, draw_text(draw), max(10, self.radius / 7), PAPER, tag="hub")
        return Sprite(self.name + "hub", [text], self.x, self.y, layer=_MARK)


class Storyboard:
    """The scenes of one trace: SV, M and the offspring, with the wheel beside or below them."""

    def __init__(self, trace: Trace, narrow: bool = False, note: str = "") -> None:
        self.trace, self.narrow, jobs = trace, narrow, len(trace.steps)
        self.width, left, room = (NARROW, 54, 318) if narrow else (WIDTH, 90, 420)
        down = min(27, 200 / jobs) if narrow else min(38, 250 / jobs)
        self.table = table = Cells(left, 102, min(70, room / jobs), down, jobs, jobs)
        across = min(42, table.across)
        self.sv = Cells(left, 28, across, min(36, max(28, across)), 1, jobs)
        self.slots = replace(table, y=table.bottom + 22, down=self.sv.down, rows=1)
        if narrow:
            self.wheel = Wheel(NARROW / 2, self.slots.bottom + 118, 82)
            self.height = self.wheel.y + 160
        else:
            self.height = max(self.slots.bottom + 8, 396)
            self.wheel = Wheel(654, self.height / 2 - 8, 103)
        # The job's row, around height 0. In a large M it is magnified, so that it can show numbers.
        self.lit = replace(table, y=-max(down, 19) / 2, down=max(down, 19), rows=1)
        self.fills = slice_colours(trace.matrix)
        self.background = self._background(note)
        self._chips = [parts.moving_chip(job, across, self.sv.down) for job in range(jobs)]

    def frames(self) -> Iterator[Frame]:
        """The whole animation."""
        jobs = self.table.rows
        words = "The offspring is empty. The jobs will choose their positions in the order of SV."
        shapes = [*self._queue(0, 0), self._free_count(jobs), *self._stages("")]
        yield Frame(self._scene(words, shapes), "start", 0, 0.3)
        for turn, step in enumerate(self.trace.steps):
            for stage, (seconds, rest) in _TIMES.items():
                if stage == "spin" and step.free.sum() == 1:
                    seconds /= 2  # there is nothing to wait for
                name = "" if stage == "stretch" else stage
                yield Frame(self.scene(turn, stage), name, seconds, rest, thrown=stage == "spin")
        shapes = [*self._queue(jobs, jobs), self._free_count(0), *self._stages("")]
        for step in self.trace.steps:
            ring = parts.ring(self.table, step.job, step.position, tag="chosen")
            shapes.append(Sprite(f"chosen-{step.job}", ring, layer=_MARK))
        words = "The offspring is complete. It uses one entry from each row and each column of M."
        yield Frame(self._scene(words, shapes), "done", 0.7, 2)

    def still(self, placed: int) -> Scene:
        """One picture with its caption: the `placed`-th job in its place, or the first wheel."""
        scene = self.scene(max(placed - 1, 0), "move" if placed else "wheel", show_stage=False)
        step = self.trace.steps[placed - 1]
        outcome = f"{self._result(step)[:-1]}, so job {step.job} goes there."
        return parts.captioned(scene, outcome if placed else "")

    def scene(self, turn: int, stage: str, show_stage: bool = True) -> Scene:
        """The picture at the end of one stage of a turn. Turns count from 0."""
        step, table = self.trace.steps[turn], self.table

        def reached(other: str) -> bool:
            return list(_TIMES).index(stage) >= list(_TIMES).index(other)

        # Each turn's wheel has other keys than the last one's, which fades out where it is.
        wheel = replace(self.wheel, name=f"{turn % 2}-")
        won = step.position if reached("result") else None
        fills = self.fills[step.job].copy()
        if won is not None:
            fills[won] = job_colour(step.job)
        shapes = self._queue(turn + 1, turn + reached("move"))
        if not reached("move"):
            hub = (wheel.x, wheel.y)
            place = hub if reached("wheel") else (table.x - 19, table.centre(step.job, 0)[1])
            shapes.append(self._traveller(step.job, *place))
        row_fills = self.fills[step.job] if stage == "close" else fills
        shapes += self._matrix(turn, row_fills, turn + reached("close"))
        if not reached("wheel"):
            shapes += self._row(step, wheel, stretched=stage == "stretch")
            shapes.append(self._free_count(table.rows - turn))
        elif not reached("close"):
            slices = wheel.slices(step.probabilities, fills, won)
            shapes += [band for band, free in zip(slices, step.free, strict=True) if free]
            shapes += [*wheel.chances(step.probabilities, won), self._chances(step, won)]
        else:
            shapes += self._shrunk_wheel(step, wheel, fills)
            shapes.append(self._free_count(table.rows - turn - 1))
        if stage == "wheel":
            shapes.append(replace(wheel.needle(0), during=LATE))
        elif stage in ("spin", "result", "move"):
            shapes.append(wheel.needle(2 + step.draw))
        if stage == "move":
            shapes.append(wheel.hub_text(step.draw))
        if reached("result") and not reached("close"):
            shapes += self._outcome(step, wheel)
        if show_stage:
            shapes += self._stages("wheel" if stage == "stretch" else stage)
        return self._scene(self._words(turn, stage), shapes)

    def _scene(self, words: str, shapes: list[Shape]) -> Scene:
        return Scene(self.width, self.height, words, [*self.background, *shapes])

    def _background(self, note: str) -> list[Shape]:
        table, slots, wheel, matrix = self.table, self.slots, self.wheel, self.trace.matrix
        margin = 8 if self.narrow else 16
        hint = "" if self.narrow else "the order in which the jobs choose a position"
        shapes: list[Shape] = [
            parts.heading(margin, 15, "Sequence vector"),
            Text(150, 15, hint, 11, MUTED, "left"),
            Text(self.width - margin, 15, note, 11, MUTED, "right", tag="note"),
            Text(table.x - 8, self.sv.centre(0, 0)[1], "SV", 12, MUTED, "right"),
            parts.heading(margin, 78, "Matrix M"),
            *parts.column_numbers(table),
            *parts.row_jobs(table, range(table.rows), name=""),
            *parts.weights(table, matrix, parts.shades(matrix, matrix.max())),
            *wheel.ring("", WASH, 0.76 * wheel.radius, 0.48 * wheel.radius).parts()[:1],
        ]
        if self.narrow:
            shapes.append(parts.heading(margin, slots.bottom + 11, "Offspring"))
        else:
            shapes.append(parts.heading(12, slots.centre(0, 0)[1], "Offspring"))
            shapes.append(Text(34, (table.y + table.bottom) / 2, "job", 12, MUTED, upright=True))
            shapes.append(Text(wheel.x, wheel.y - 140, "Roulette wheel", bold=True))
        for place, job in enumerate(self.trace.sv.tolist()):
            shapes += parts.chip(self.sv, 0, place, job, faded=True, tag="sv")
            slot = replace(self.sv, x=slots.centre(0, place)[0] - self.sv.across / 2, y=slots.y)
            shapes += parts.chip(slot, 0, 0, -1)
        return shapes

    def _queue(self, left: int, placed: int) -> list[Shape]:
        """The jobs that are at rest: `left` of them have left SV, and `placed` have arrived."""
        shapes: list[Shape] = []
        for turn, step in enumerate(self.trace.steps):
            key, chip = f"job-{step.job}", self._chips[step.job]
            if turn < placed:
                x, y = self.slots.centre(0, step.position)
                tag = f"offspring at-{step.position}"
                shapes.append(Sprite(key, chip, x, y, bow=-46, layer=_JOB, tag=tag))
            elif turn >= left:
                x, y = self.sv.centre(0, turn)
                shapes.append(Sprite(key, chip, x, y, layer=_JOB, tag="waiting"))
        return shapes

    def _traveller(self, job: int, x: float, y: float) -> Sprite:
        """The job whose turn it is, large enough to read however small the other chips are."""
        width, height = max(self.sv.across, 30), max(self.sv.down, 30)
        chip = parts.moving_chip(job, width, height)
        scale = min(1, 0.42 * self.wheel.radius / width)
        key = f"job-{job}"
        return Sprite(key, chip, x, y, scale_x=scale, scale_y=scale, layer=_JOB, tag="current")

    def _matrix(self, turn: int, fills: list[str], closed: int) -> Iterator[Shape]:
        """Fade M except for the job's row, and cover the columns of the first `closed` turns."""
        table, step = self.table, self.trace.steps[turn]
        veil = Box(*table.area(0, 0, table.rows, table.columns), PAPER)
        yield Sprite("veil", [veil], opacity=0.5 if parts.has_numbers(table) else 0.3, layer=_VEIL)
        row = self.lit
        (texts,), size = parts.weight_labels(row, self.trace.matrix[[step.job]])
        cells = [
            shape
            for position in np.flatnonzero(step.free).tolist()
            for shape in parts.cell(row, 0, position, fills[position], texts[position], size, "lit")
        ]
        y = table.centre(step.job, 0)[1]
        yield Sprite(f"row-{turn % 2}", cells, y=y, layer=_ROW)
        yield Sprite("row", parts.ring(row, 0, 0, columns=table.columns), y=y, layer=_RING)

        # A curtain rises from the offspring. This turn's is there already, with no height.
        height = table.bottom - table.y + 19
        curtain = [Box(-table.across / 2, -height, table.across, height, _TAKEN, PAPER)]
        word = Text(0, 0, "taken" if table.across > 40 else "×", 11, INK, tag="taken")
        words = [word] if table.across > 9 else []
        for earlier, done in enumerate(self.trace.steps[: turn + 1]):
            x, up = table.centre(0, done.position)[0], float(earlier < closed)
            key = f"curtain-{done.position}"
            yield Sprite(key, curtain, x, table.bottom + 19, 0.85, scale_y=up, layer=_CURTAIN)
            if up:
                yield _late(f"taken-{done.position}", words, x, table.bottom + 10)

    def _row(self, step: Step, wheel: Wheel, stretched: bool) -> Iterator[Band]:
        """The free cells of the job's row: as they are in M, or as wide as their weights."""
        table, jobs = self.table, self.table.columns
        x, y = table.centre(step.job, (jobs - 1) / 2)
        thickness = self.lit.down + (4 if stretched else -3)
        (texts,), size = parts.weight_labels(self.lit, self.trace.matrix[[step.job]])
        widths = step.probabilities if stretched else np.ones(jobs) / jobs
        for position, start, end in _spans(widths):
            if step.free[position]:
                fill, length = self.fills[step.job][position], table.right - table.x
                text = Text(0, 0, texts[position], max(size, 8.5), ink_on(fill))
                fits = length * (end - start) > 0.64 * text.size * len(text.text)
                key, label = f"{wheel.name}slice-{position}", [text] if fits else []
                yield Band(key, fill, x, y, 0, length, thickness, start, end, label, layer=_SLICE)

    def _chances(self, step: Step, won: int | None) -> Sprite:
        """Each free position's chance, under its column."""
        row = replace(self.table, y=self.table.bottom, down=20, rows=1)
        roomy = row.across > 34
        size = min(12, row.font(4 if roomy else 2.4))
        name = "chance" if roomy else "%" if self.narrow else "chance %"
        texts = [Text(row.x - 6, row.centre(0, 0)[1], name, 11, MUTED, "right")]
        for position in np.flatnonzero(step.free).tolist():
            text = percent(step.probabilities[position]).rstrip("" if roomy else "%")
            x, y = row.centre(0, position)
            texts.append(Text(x, y, text, size, bold=position == won, tag="chance"))
        return _late("chances", texts if size >= parts.SMALLEST_TEXT else [])

    def _outcome(self, step: Step, wheel: Wheel) -> list[Shape]:
        """The draw, as a number and as an arc from the bottom, and the place that it gives."""
        arc = replace(wheel.ring("draw-arc", INK, 0.44 * wheel.radius, 4.5), end=step.draw)
        words = f"draw {draw_text(step.draw)} → position {step.position}"
        text = Text(wheel.x, wheel.y + wheel.radius + 34, words, 13, bold=True, tag="draw")
        x, _ = self.slots.centre(0, step.position)
        slot = replace(self.sv, x=x - self.sv.across / 2, y=self.slots.y)
        return [arc, Sprite("outcome", [text, *parts.ring(slot, 0, 0, tag="target")], layer=_MARK)]

    def _shrunk_wheel(self, step: Step, wheel: Wheel, fills: list[str]) -> Iterator[Band]:
        """The wheel without the position that has just been taken."""
        free = step.offspring < 0
        weights = step.probabilities * free
        weights = weights if weights.any() else free
        chances = weights / weights.sum() if free.any() else step.probabilities
        for position, band in enumerate(wheel.slices(chances, fills)):
            if free[position] or (position == step.position and free.any()):
                yield band

    def _free_count(self, free: int) -> Sprite:
        """How many positions are free, in the middle of the wheel."""
        texts = [Text(0, -8, str(free), 22, bold=True), Text(0, 14, "free", 12, MUTED)]
        return Sprite("free", texts, self.wheel.x, self.wheel.y, during=LATE)

    def _stages(self, current: str) -> list[Shape]:
        """The names of the stages in a row, with the current one marked."""
        row = Cells(self.wheel.x - 132, self.height - 30, 44, 22, 1, len(STAGES))
        shapes: list[Shape] = [Box(*row.area(0, 0, columns=len(STAGES)), None, RULE, radius=11)]
        shapes += [Text(*row.centre(0, k), name, 10.5, MUTED) for k, name in enumerate(STAGES)]
        names: list[Shape] = [Sprite("stages", shapes)]
        if current:
            marker = Box(-22, -11, 44, 22, INK, radius=11)
            place = row.centre(0, STAGES.index(current))
            name = Text(0, 0, current, 10.5, PAPER, tag="stage")
            key = f"stage-{current}"
            names.append(Sprite(key, [marker, name], *place, during=EARLY, layer=_MARK))
        return names

    def _words(self, turn: int, stage: str) -> str:
        step = self.trace.steps[turn]
        job, position, free = step.job, step.position, int(step.free.sum())
        match stage:
            case "job" if free == 1:
                return f"Job {job} is last in SV, and only one position is still free."
            case "job":
                return (
                    f"Job {job} is {'next' if turn else 'first'} in SV. "
                    f"Its row of M has a weight for each of the {free} free positions."
                )
            case "stretch" | "wheel" if free == 1:
                return "The last free position gets the whole wheel, whatever its weight."
            case "stretch" | "wheel" if step.uniform:
                return f"The {free} free positions have weight 0, so they share the wheel equally."
            case "stretch" | "wheel":
                return "The row becomes a wheel: the larger a weight, the wider its slice."
            case "spin":
                return "A random draw between 0 and 1 decides where the needle stops."
            case "result":
                return self._result(step)
            case "move":
                return f"Job {job} moves to position {position} of the offspring."
            case _ if free == 1:
                return f"Position {position} is taken, and no free position is left."
        return f"Position {position} is taken. Its column closes, and the other slices grow."

    def _result(self, step: Step) -> str:
        row, free = self.trace.matrix[step.job], int(step.free.sum())
        fell = f"The draw {draw_text(step.draw)} fell on position {step.position}"
        if free == 1:
            return f"{fell}, the only free one."
        if step.uniform:
            return f"The {free} free positions have weight 0 and share the wheel equally. {fell}."
        share = f"{number(row[step.position])} / {number(row[step.free].sum())}"
        return f"{fell}, whose chance was {share} ({percent(step.probabilities[step.position])})."
