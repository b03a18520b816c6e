"""A scene on a matplotlib axes."""

import numpy as np
from matplotlib import patches
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.image import BboxImage
from matplotlib.text import Text as MatplotlibText
from matplotlib.transforms import Bbox, Transform, TransformedBbox

from pgseda.plots._scene import Box, Mosaic, Scene, Shape, Text
from pgseda.plots._style import axes
from pgseda.plots._svg import to_image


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
        for shape in self.scene.shapes:
            artist = _artist(shape, transform, points)
            artist.set_figure(figure)
            artist.draw(renderer)


def _artist(shape: Shape, transform: Transform, points: float) -> Artist:
    """The matplotlib twin of `shape`, where one pixel of the scene measures `points` points."""
    if isinstance(shape, Text):
        return MatplotlibText(
            *shape.baseline,
            shape.text,
            color=shape.colour,
            fontfamily="DejaVu Sans",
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
        image = BboxImage(
            TransformedBbox(place, transform), interpolation="nearest", origin="upper"
        )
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
    patch.set_facecolor(shape.fill or "none")
    patch.set_edgecolor(shape.stroke or "none")
    patch.set_linewidth(shape.line * points)
    patch.set_transform(transform)
    return patch
