"""The sampling animation as a GIF, for slides."""

import os
from collections.abc import Iterator
from pathlib import Path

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
_SPIN_SECONDS = 0.06


def save_sampling_gif(
    trace: Trace, path: str | os.PathLike[str], *, seconds: float = 3, scale: float = 1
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
    shots = list(_shots(len(trace.steps), seconds))
    first, *rest = (_photograph(frame(trace, placed, turn), scale) for placed, turn, _ in shots)
    durations = [round(1000 * duration) for *_, duration in shots]
    first.save(path, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    return Path(path)


def _shots(jobs: int, seconds: float) -> Iterator[tuple[int, float, float]]:
    """Each frame's step, how far its needle has turned, and its duration."""
    for placed in range(1, jobs + 1):
        # The needle spins for small examples only, as each of its moves is a whole frame to draw.
        if jobs <= 8 and placed < jobs:
            yield placed, 0, 0.35 * seconds
            yield from ((placed, turn, _SPIN_SECONDS) for turn in _SPIN)
            yield placed, 1, 0.65 * seconds
        else:
            yield placed, 1, seconds


def _photograph(scene: Scene, scale: float) -> Image.Image:
    figure = Figure((scene.width / 100, scene.height / 100), dpi=100 * scale, facecolor=PAPER)
    canvas = FigureCanvasAgg(figure)
    draw(scene, figure.add_axes((0, 0, 1, 1)))
    pixels, size = canvas.print_to_buffer()
    return Image.frombytes("RGBA", size, pixels).convert("RGB").quantize(255)
