"""The sampling animation as a GIF, for slides."""

import os
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pgseda._checks import real_number
from pgseda.plots._artist import draw
from pgseda.plots._scene import Scene
from pgseda.plots._style import PAPER
from pgseda.plots.sampling_step import frame
from pgseda.trace import Trace

_SPIN = (0.3, 0.55, 0.75, 0.9, 0.98)  # the needle slows down as it nears the draw
_SPIN_MILLISECONDS = 60


def save_sampling_gif(
    trace: Trace, path: str | os.PathLike[str], *, seconds: float = 2.5, scale: float = 1
) -> Path:
    """Save the animation of a trace as a looping GIF, and return its path.

    Parameters
    ----------
    trace
        What `trace_sampling` recorded.
    seconds
        About how long each job stays on the screen.
    scale
        1 makes the picture 800 pixels wide; 2 suits a projector.
    """
    if not 0.1 <= real_number(seconds, "seconds") <= 60:
        raise ValueError(f"seconds must be between 0.1 and 60, not {seconds}.")
    if not 0.25 <= real_number(scale, "scale") <= 4:
        raise ValueError(f"scale must be between 0.25 and 4, not {scale}.")
    jobs = len(trace.steps)
    # The needle spins for small examples only, as each of its moves is a whole frame to draw.
    turns = [(0.0, 350 * seconds), *((turn, _SPIN_MILLISECONDS) for turn in _SPIN)]
    shots = [
        (placed, turn, milliseconds)
        for placed in range(1, jobs + 1)
        for turn, milliseconds in (
            [*turns, (1.0, 650 * seconds)]
            if jobs <= 8 and placed < jobs
            else [(1.0, 1000 * seconds)]
        )
    ]
    images = [_photograph(frame(trace, placed, turn), scale) for placed, turn, _ in shots]
    # One palette for all frames keeps colours from flickering, and lets the file hold changes only.
    samples = np.vstack([np.asarray(images[k]) for k in (0, len(images) // 2, -1)])
    palette = Image.fromarray(samples).quantize(255, Image.Quantize.MAXCOVERAGE)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    durations = [round(milliseconds) for *_, milliseconds in shots]
    first.save(path, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    return Path(path)


def _photograph(scene: Scene, scale: float) -> Image.Image:
    figure = Figure((scene.width / 100, scene.height / 100), dpi=100 * scale, facecolor=PAPER)
    canvas = FigureCanvasAgg(figure)
    draw(scene, figure.add_axes((0, 0, 1, 1)))
    canvas.draw()  # type: ignore[no-untyped-call]
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
