"""A chart with one named column for each algorithm or instance, as a scene."""

from dataclasses import dataclass

from pgseda.plots import _parts as parts
from pgseda.plots._scene import LETTER, WIDTH, Line, Scene, Text
from pgseda.plots._style import INK, MUTED, RULE, number, shorten
from pgseda.widgets._charts import ticks

_LEFT, _RIGHT, _TOP, _BOTTOM = 66, WIDTH - 20, 46, 286
_HEIGHT = _BOTTOM + 66 + parts.CAPTION_HEIGHT


@dataclass(frozen=True)
class Columns:
    """Where the columns stand, and how high a value from `low` to `high` reaches."""

    names: list[str]
    low: float
    high: float

    @property
    def pitch(self) -> float:
        """The distance from one column to the next."""
        return (_RIGHT - _LEFT) / len(self.names)

    def x(self, column: int) -> float:
        """The middle of a column."""
        return _LEFT + (column + 0.5) * self.pitch

    def y(self, value: float) -> float:
        """The height of a value."""
        return _BOTTOM - (_BOTTOM - _TOP) * (value - self.low) / (self.high - self.low)

    def scene(self, heading: str, quantity: str, key: str) -> Scene:
        """The chart without its data; `key` says what the marks will mean."""
        scene = Scene(WIDTH, _HEIGHT)
        scene.add(parts.heading(16, 18, heading), Text(_RIGHT, 18, key, 11, MUTED, "right"))
        scene.add(Text(18, (_TOP + _BOTTOM) / 2, quantity, 12, MUTED, upright=True))
        for value in ticks(self.low, self.high, 6):
            y = self.y(value)
            scene.add(Line([(_LEFT, y), (_RIGHT, y)], RULE if value else MUTED, 0.7))
            scene.add(Text(_LEFT - 6, y, number(value, 6), 10, MUTED, "right"))
        room = int(self.pitch / (11 * LETTER))
        for column in parts.every(len(self.names), self.pitch, 12):
            name, x = self.names[column], self.x(column)
            if room >= 8:
                scene.add(Text(x, _BOTTOM + 14, shorten(name, room), 11, INK, tag="name"))
            else:
                label = shorten(name, 8)
                scene.add(Text(x, _BOTTOM + 8, label, 10, INK, "right", upright=True, tag="name"))
        return scene

    def figure(self, column: int, text: str, tag: str, line: int = 0) -> list[Text]:
        """A number under a column's name, if the columns are wide enough for that."""
        if self.pitch < 8 * 11 * LETTER:
            return []
        y = _BOTTOM + 32 + 16 * line
        return [Text(self.x(column), y, text, 11, MUTED if line else INK, bold=not line, tag=tag)]


def nothing_chosen(sentence: str) -> Scene:
    """An empty scene of a chart's size, which says why it is empty."""
    scene = Scene(WIDTH, _HEIGHT)
    parts.caption(scene, sentence)
    return scene


def counted(count: int, thing: str) -> str:
    """As in "1 run" and "2 runs"."""
    return f"{count} {thing}{'s' * (count != 1)}"
