"""A picture as a list of shapes, so that it is described once and shown in several ways.

`_render` turns a scene into SVG text for a widget, or draws it with matplotlib for a figure.
Lengths are pixels, and y runs downwards. A `tag` names a shape's part in the picture; it becomes
the shape's class in SVG.

An animation is a list of frames. Its moving shapes, `Sprite` and `Band`, have a key, and a player
moves each from its pose in one frame to its pose in the next. `between` is that player's rule for
GIFs, and widgets/js/stage.js has the same rule for the browser.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal

from pgseda.plots._style import INK, PAPER

WHOLE, EARLY, LATE = (0, 1), (0, 0.3), (0.85, 1)  # parts of a movement
LETTER = 0.64  # the width of a digit, or of a wide letter, in font sizes


@dataclass(frozen=True)
class Box:
    """A rectangle from its top left corner; with a large enough `radius`, a disc."""

    x: float
    y: float
    width: float
    height: float
    fill: str | None = None
    stroke: str | None = None
    line: float = 1
    radius: float = 0
    tag: str = ""


@dataclass(frozen=True)
class Polyline:
    """Straight lines through `points`; with a `fill`, a polygon."""

    points: Sequence[tuple[float, float]]
    stroke: str | None = INK
    line: float = 1
    fill: str | None = None
    dashed: bool = False
    tag: str = ""


@dataclass(frozen=True)
class Text:
    """One line of plain text, whose middle lies at height `y`; `upright` reads bottom to top."""

    x: float
    y: float
    text: str
    size: float = 13
    colour: str = INK
    align: Literal["left", "center", "right"] = "center"
    bold: bool = False
    upright: bool = False
    tag: str = ""

    @property
    def baseline(self) -> tuple[float, float]:
        """Where to anchor the text. The baseline is the only height that renderers agree on."""
        drop = 0.36 * self.size
        return (self.x + drop, self.y) if self.upright else (self.x, self.y + drop)


@dataclass(frozen=True)
class Mosaic:
    """Rows of coloured cells that fill a rectangle: one image, where boxes would be too many."""

    x: float
    y: float
    width: float
    height: float
    colours: Sequence[Sequence[str]]
    tag: str = ""


@dataclass(frozen=True)
class Sprite:
    """Shapes that move as one: scaled, turned clockwise by `angle` degrees, and put at (x, y).

    Higher layers are in front. The sprite comes to this pose `during` a part of the frame's
    movement, and swings `bow` pixels downwards on its way.
    """

    POSE: ClassVar = ("x", "y", "opacity", "angle", "scale_x", "scale_y", "bow")

    key: str
    shapes: Sequence["Shape"]
    x: float = 0
    y: float = 0
    opacity: float = 1
    angle: float = 0
    scale_x: float = 1
    scale_y: float = 1
    bow: float = 0
    during: tuple[float, float] = WHOLE
    layer: int = 1
    tag: str = ""


@dataclass(frozen=True)
class Band:
    """The part from `start` to `end` (0 to 1) of a strip that can roll up into a ring.

    The strip's middle is at (x, y). With a `bend` of 0 it is straight, and with 1 its ends meet
    below the middle. The `label` is drawn around the middle of the band.
    """

    POSE: ClassVar = ("x", "y", "opacity", "bend", "length", "thickness", "start", "end")

    key: str
    fill: str | None
    x: float
    y: float
    bend: float
    length: float
    thickness: float
    start: float = 0
    end: float = 1
    label: Sequence["Shape"] = ()
    opacity: float = 1
    during: tuple[float, float] = WHOLE
    layer: int = 1
    tag: str = ""

    def point(self, share: float, outwards: float = 0) -> tuple[float, float]:
        """The point that lies `share` of the way along the strip, and `outwards` from its axis."""
        bend = math.tau * max(self.bend, 1e-4)
        radius, angle = self.length / bend, bend * (share - 0.5)
        reach = radius + outwards
        return self.x + reach * math.sin(angle), self.y + radius - reach * math.cos(angle)

    def parts(self) -> tuple[Polyline, Sprite]:
        """The band's outline, and its label in place."""
        steps = 1 + math.ceil(90 * self.bend * (self.end - self.start))
        shares = [self.start + (self.end - self.start) * k / steps for k in range(steps + 1)]
        outline = [self.point(share, self.thickness / 2) for share in shares]
        outline += [self.point(share, -self.thickness / 2) for share in reversed(shares)]
        # A white edge separates neighbours, but would hide a very thin band.
        edge = min(1.5, self.length * (self.end - self.start) / 3)
        label = Sprite("", self.label, *self.point((self.start + self.end) / 2))
        return Polyline(outline, self.fill and PAPER, edge, self.fill), label


Shape = Box | Polyline | Text | Mosaic | Sprite | Band


@dataclass
class Scene:
    """Shapes from back to front, and a `summary` for those who cannot see them."""

    width: float
    height: float
    summary: str = ""
    shapes: list[Shape] = field(default_factory=list)

    def add(self, *shapes: Shape) -> None:
        """Put `shapes` in front of those already there."""
        self.shapes.extend(shapes)

    def layers(self) -> tuple[list[Shape], list[Sprite | Band]]:
        """The background, and the moving shapes from back to front."""
        moving = [shape for shape in self.shapes if isinstance(shape, Sprite | Band)]
        fixed: list[Shape] = [s for s in self.shapes if not isinstance(s, Sprite | Band)]
        return fixed, sorted(moving, key=lambda shape: shape.layer)


@dataclass(frozen=True)
class Frame:
    """A scene of an animation: the shapes take `seconds` to get there, and then `rest`.

    A step ends at each frame that has a `stage`. The movement starts and ends gently, unless it is
    `thrown`: then it starts at full speed and slows down.
    """

    scene: Scene
    stage: str
    seconds: float
    rest: float = 0
    thrown: bool = False


def between(before: Frame, after: Frame, time: float) -> list[Sprite | Band]:
    """The moving shapes when `time` (0 to 1) of the movement to `after` has passed."""
    eased = 1 - (1 - time) ** 3 if after.thrown else time * time * (3 - 2 * time)
    old, new = ({s.key: s for s in frame.scene.layers()[1]} for frame in (before, after))
    shapes = []
    for key in old | new:
        first = old.get(key) or replace(new[key], opacity=0)
        last = new.get(key) or replace(first, opacity=0, during=EARLY)
        start, end = last.during
        t = min(max((eased - start) / (end - start), 0), 1)
        pose = {key: (1 - t) * getattr(first, key) + t * getattr(last, key) for key in last.POSE}
        if isinstance(last, Sprite) and first.x != last.x:
            pose["y"] += 4 * t * (1 - t) * last.bow
        first, last = replace(first, **pose), replace(last, **pose)
        # Where the look changes too, the new one fades in, and then the old one fades out.
        if replace(first, during=last.during, tag=last.tag) != last:
            shapes.append(replace(first, opacity=first.opacity * min(1, 2 - 2 * t)))
            last = replace(last, opacity=last.opacity * min(1, 2 * t))
        shapes.append(last)
    return sorted(shapes, key=lambda shape: shape.layer)
