"""A scene as SVG text."""

import base64
import io
from html import escape

from PIL import Image

from pgseda.plots._scene import Box, Line, Mosaic, Scene, Shape, Text
from pgseda.plots._style import PAPER

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def to_svg(scene: Scene) -> str:
    """An ``<svg>`` element that has the scene's size, and shrinks in a narrower window."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(scene.summary)}" '
        f'viewBox="0 0 {scene.width:g} {scene.height:g}" width="{scene.width:g}" '
        f'height="{scene.height:g}" font-family="DejaVu Sans, Verdana, sans-serif" '
        f'style="display:block;max-width:100%;border-radius:8px;background:{PAPER}">'
        f"{''.join(map(_element, scene.shapes))}</svg>"
    )


def to_image(mosaic: Mosaic) -> Image.Image:
    """A mosaic's colours, one pixel a cell."""
    pixels = bytes.fromhex("".join(map("".join, mosaic.colours)).replace("#", ""))
    return Image.frombytes("RGB", (len(mosaic.colours[0]), len(mosaic.colours)), pixels)


def _element(shape: Shape) -> str:
    tag = f' class="{escape(shape.tag)}"' if shape.tag else ""
    if isinstance(shape, Text):
        x, y = shape.baseline
        weight = ' font-weight="bold"' if shape.bold else ""
        turn = f' transform="rotate(-90 {x:.1f} {y:.1f})"' if shape.upright else ""
        return (
            f'<text{tag} x="{x:.1f}" y="{y:.1f}" font-size="{shape.size:.1f}" '
            f'fill="{shape.colour}" text-anchor="{_ANCHORS[shape.align]}"{weight}{turn}>'
            f"{escape(shape.text)}</text>"
        )
    if isinstance(shape, Line):
        kind = "polygon" if shape.fill else "polyline"
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
        dashes = ' stroke-dasharray="4 3"' if shape.dashed else ""
        return f'<{kind}{tag} points="{points}" stroke-linejoin="round"{dashes} {_paint(shape)}/>'
    place = (
        f'x="{shape.x:.1f}" y="{shape.y:.1f}" width="{shape.width:.1f}" height="{shape.height:.1f}"'
    )
    if isinstance(shape, Box):
        return f'<rect{tag} {place} rx="{shape.radius:.1f}" {_paint(shape)}/>'
    png = io.BytesIO()
    to_image(shape).save(png, "png")
    return (
        f'<image{tag} {place} preserveAspectRatio="none" style="image-rendering:pixelated" '
        f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
    )


def _paint(shape: Box | Line) -> str:
    stroke = f' stroke="{shape.stroke}" stroke-width="{shape.line:g}"' if shape.stroke else ""
    return f'fill="{shape.fill or "none"}"{stroke}'
