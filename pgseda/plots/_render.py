"""Draw a scene: as SVG text for a widget, or on a matplotlib axes for a figure."""

import base64
import io
from collections.abc import Iterable, Iterator
from html import escape
from itertools import chain

import numpy as np
from matplotlib import patches
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.text import Text as MatplotlibText
from matplotlib.transforms import Affine2D, Bbox, Transform, TransformedBbox
from PIL import Image

from pgseda.plots._charts import axes
from pgseda.plots._scene import Band, Box, Mosaic, Polyline, Scene, Shape, Sprite, Text
from pgseda.plots._style import PAPER
from pgseda.plots._text import families

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def to_svg(scene: Scene) -> str:
    """An ``<svg>`` element that has the scene's size, and shrinks in a narrower window."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(scene.summary)}" '
        f'viewBox="0 0 {scene.width:g} {scene.height:g}" width="{scene.width:g}" '
        f'height="{scene.height:g}" font-family="DejaVu Sans, Verdana, sans-serif" '
        f'style="display:block;max-width:100%;height:auto;border-radius:8px;background:{PAPER}">'
        f"{to_elements(chain(*scene.layers()))}</svg>"
    )


def to_elements(shapes: Iterable[Shape]) -> str:
    """The SVG elements of `shapes`."""
    return "".join(map(_element, shapes))


def to_image(mosaic: Mosaic) -> Image.Image:
    """A mosaic's colours, one pixel per cell."""
    pixels = bytes.fromhex("".join(map("".join, mosaic.colours)).replace("#", ""))
    return Image.frombytes("RGB", (len(mosaic.colours[0]), len(mosaic.colours)), pixels)


def _element(shape: Shape) -> str:
    tag = f' class="{escape(shape.tag)}"' if shape.tag else ""
    if isinstance(shape, Band):
        return f'<g{tag} opacity="{shape.opacity:g}">{to_elements(shape.parts())}</g>'
    if isinstance(shape, Sprite):
        return (
            f'<g{tag} opacity="{shape.opacity:g}" transform="translate({shape.x:g} {shape.y:g}) '
            f'rotate({shape.angle:g}) scale({shape.scale_x:g} {shape.scale_y:g})">'
            f"{to_elements(shape.shapes)}</g>"
        )
    if isinstance(shape, Text):
        x, y = shape.baseline
        weight = ' font-weight="bold"' if shape.bold else ""
        turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' if shape.upright else ""
        return (
            f'<text{tag} x="{x:.1f}" y="{y:.1f}" font-size="{shape.size:.1f}" '
            f'fill="{shape.colour}" text-anchor="{_ANCHORS[shape.align]}"{weight}{turn}>'
            f"{escape(shape.text)}</text>"
        )
    if isinstance(shape, Polyline):
        kind = "polygon" if shape.fill else "polyline"
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
        dashes = ' stroke-dasharray="4 3"' if shape.dashed else ""
        return f'<{kind}{tag} points="{points}" stroke-linejoin="round"{dashes} {_paint(shape)}/>'
    sides = ("x", "y", "width", "height")
    place = " ".join(f'{name}="{getattr(shape, name):.1f}"' for name in sides)
    if isinstance(shape, Box):
        return f'<rect{tag} {place} rx="{shape.radius:.1f}" {_paint(shape)}/>'
    png = io.BytesIO()
    to_image(shape).save(png, "png")
    return (
        f'<image{tag} {place} preserveAspectRatio="none" style="image-rendering:pixelated" '
        f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
    )


def _paint(shape: Box | Polyline) -> str:
    stroke = f' stroke="{shape.stroke}" stroke-width="{shape.line:g}"' if shape.stroke else ""
    return f'fill="{shape.fill or "none"}"{stroke}'


def draw(scene: Scene, ax: Axes | None, title: str | None = None) -> Axes:
    """Fit `scene` into `ax`, or into a new figure of the scene's own size."""
    size = (scene.width / 100 + 0.1, scene.height / 100 + (0.35 if title else 0.1))
    ax = axes(ax, size, title=title)
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal", anchor="N")
    ax.set_axis_off()
    ax.add_artist(SceneArtist(scene))
    return ax


class SceneArtist(Artist):
    """Draws a scene at whatever size its axes has by then, letters and lines in proportion."""

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self.scene = scene
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        """Draw the shapes from back to front."""
        figure, transform = self.figure, self.get_transform()
        if figure is None or not self.get_visible():
            return
        (left, _), (right, _) = transform.transform([(0, 0), (1, 0)])
        points = (right - left) * 72 / figure.dpi
        for shapes in self.scene.layers():
            for artist in _artists(shapes, transform, points, 1):
                artist.set_figure(figure)
                artist.draw(renderer)


def to_bitmaps(scenes: Iterable[Scene], scale: float = 1) -> Iterator[Image.Image]:
    """Render scenes of one size without pyplot. A background that repeats is drawn once."""
    background: list[Shape] | None = None
    for scene in scenes:
        fixed, moving = scene.layers()
        if fixed != background:
            figure = Figure((scene.width / 100, scene.height / 100), 100 * scale, facecolor=PAPER)
            canvas = FigureCanvasAgg(figure)
            ax = draw(Scene(scene.width, scene.height, "", fixed), figure.add_axes((0, 0, 1, 1)))
            canvas.draw()
            background, pixels = fixed, canvas.copy_from_bbox(figure.bbox)
        canvas.restore_region(pixels)
        ax.draw_artist(ax.add_artist(SceneArtist(Scene(0, 0, "", list(moving)))))
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _artists(
    shapes: Iterable[Shape], transform: Transform, points: float, opacity: float
) -> Iterator[Artist]:
    for shape in shapes:
        if isinstance(shape, Band):
            yield from _artists(shape.parts(), transform, points, opacity * shape.opacity)
        elif isinstance(shape, Sprite):
            pose = Affine2D().scale(shape.scale_x, shape.scale_y).rotate_deg(shape.angle)
            moved = pose.translate(shape.x, shape.y) + transform
            scaled = points * shape.scale_y
            yield from _artists(shape.shapes, moved, scaled, opacity * shape.opacity)
        elif opacity > 0:
            artist = _artist(shape, transform, points)
            artist.set_alpha(opacity)
            yield artist


def _artist(shape: Box | Polyline | Text | Mosaic, transform: Transform, points: float) -> Artist:
    """The matplotlib artist for `shape`, where one pixel of the scene measures `points` points."""
    if isinstance(shape, Text):
        return MatplotlibText(
            *shape.baseline,
            shape.text,
            color=shape.colour,
            fontfamily=families(shape.text),
            fontsize=shape.size * points,
            fontweight="bold" if shape.bold else "normal",
            horizontalalignment=shape.align,
            verticalalignment="baseline",
            rotation=90 if shape.upright else 0,
            rotation_mode="anchor",
            parse_math=False,
            usetex=False,
            transform=transform,
        )
    if isinstance(shape, Mosaic):
        place = Bbox.from_bounds(shape.x, shape.y, shape.width, shape.height)
        place_on_page = TransformedBbox(place, transform)
        image = BboxImage(place_on_page, interpolation="nearest", origin="upper")
        image.set_data(np.asarray(to_image(shape)))
        return image
    patch: patches.Patch
    if not isinstance(shape, Box):
        patch = patches.Polygon(shape.points, closed=bool(shape.fill), joinstyle="round")
        patch.set_linestyle("--" if shape.dashed else "-")
    elif 2 * shape.radius == shape.width == shape.height:
        patch = patches.Circle((shape.x + shape.radius, shape.y + shape.radius), shape.radius)
    elif shape.radius:
        corners = patches.BoxStyle("round", pad=0, rounding_size=shape.radius)
        patch = patches.FancyBboxPatch((shape.x, shape.y), shape.width, shape.height, corners)
    else:
        patch = patches.Rectangle((shape.x, shape.y), shape.width, shape.height)
    patch.set(facecolor=shape.fill or "none", edgecolor=shape.stroke or "none")
    patch.set(linewidth=shape.line * points, transform=transform)
    return patch
