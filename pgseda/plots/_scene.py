"""A picture as a list of shapes, so that it is described once and shown in several ways.

`_render.to_svg` turns a scene into text for a widget, in a millisecond or two, and
`_render.draw` puts it on a matplotlib axes for figures and GIFs. Lengths are pixels, and y runs
downwards. A `tag` names a shape's part in the picture; it becomes the shape's class in SVG.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from pgseda.plots._style import INK

WIDTH = 800  # fits JupyterLab, with its file browser open, in a window 1,280 pixels wide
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


Shape = Box | Polyline | Text | Mosaic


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
