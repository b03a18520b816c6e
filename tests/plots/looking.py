"""Ways to read back what a plot shows."""

import numpy as np
from matplotlib.colors import to_hex

from pgseda.plots._scene import Text


def shapes(picture, tag):
    """The shapes with `tag`, of a scene or of the axes on which one is drawn."""
    scene = picture if hasattr(picture, "shapes") else picture.artists[0].scene
    return [shape for shape in scene.shapes if set(tag.split()) <= set(shape.tag.split())]


def texts(picture, tag):
    """What the texts with `tag` say."""
    return [shape.text for shape in shapes(picture, tag) if isinstance(shape, Text)]


def numbers(picture, tag):
    """The texts with `tag`, as numbers."""
    return [float(text) for text in texts(picture, tag)]


def texts_inside(picture, box, tag):
    """What the texts with `tag` that lie in `box` say, as numbers."""
    return [
        float(text.text)
        for text in shapes(picture, tag)
        if 0 < text.x - box.x < box.width and 0 < text.y - box.y < box.height
    ]


def colours_at(ax, points):
    """The rendered colours at `points`, in the axes' data coordinates."""
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())
    return [to_hex(pixels[-1 - int(y), int(x)] / 255) for x, y in ax.transData.transform(points)]
