"""Widgets that move in the browser, in a notebook or on a web page with no Python behind it.

Python describes every frame, and sends them all as one *film*. The JavaScript in js/ plays it. When
a control changes the `settings`, Python makes a new film; a web page has its films made in advance.
"""

import base64
import gzip
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from html import escape
from itertools import product
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from pgseda.plots._render import to_elements
from pgseda.plots._scene import Band, Frame, Sprite

_SCRIPTS = Path(__file__).with_name("js")


def script(*names: str) -> str:
    """Join modules of js/ into one, because a widget's module cannot import its neighbours."""
    text = "\n".join((_SCRIPTS / f"{name}.js").read_text("utf-8") for name in names)
    return re.sub(r'^import [^;]*"\./\w+\.js";\n', "", text, flags=re.MULTILINE)


@dataclass(frozen=True)
class Control:
    """A "slider" or a "menu" over labelled `options`, or a "button" that counts its clicks.

    `recorded` lists the values, besides the `start`, that a web page offers.
    """

    kind: str
    label: str
    options: Sequence[tuple[str, float]] = ()
    start: float = 0
    recorded: Sequence[float] = ()


class Live(anywidget.AnyWidget):
    """Shows the film that ``make_film(narrow, *values)`` returns for the values of `controls`."""

    _esm = traitlets.Unicode().tag(sync=True)
    _css = traitlets.Unicode((_SCRIPTS / "live.css").read_text("utf-8")).tag(sync=True)
    controls = traitlets.List().tag(sync=True)  # type: ignore[var-annotated]
    settings = traitlets.List().tag(sync=True)  # type: ignore[var-annotated]
    film = traitlets.Unicode().tag(sync=True)

    def __init__(
        self, module: str, make_film: Callable[..., dict[str, Any]], *controls: Control
    ) -> None:
        self._module, self._make_film, self._controls = module, make_film, controls
        super().__init__(_esm=script("stage", module), controls=[asdict(c) for c in controls])
        self.settings = [False, *(control.start for control in controls)]

    @traitlets.observe("settings")
    def _record(self, _: object) -> None:
        self.film = self._encode(self.settings)

    def _encode(self, settings: Sequence[Any]) -> str:
        film = self._make_film(*settings) | {"settings": settings}
        text = json.dumps(film, separators=(",", ":"))
        return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()

    def to_html(self, still: str, autoplay: bool) -> str:
        """The widget for a web page. It shows the SVG `still` until its script has started."""
        offered = [sorted({control.start, *control.recorded}) for control in self._controls]
        state = {
            "controls": [
                asdict(replace(c, options=[pair for pair in c.options if pair[1] in values]))
                | {"count": len(values)}
                for c, values in zip(self._controls, offered, strict=True)
            ],
            "settings": [False, *(control.start for control in self._controls)],
            "films": [[each, self._encode(each)] for each in product([False, True], *offered)],
            "autoplay": autoplay,
        }
        return (
            f'<style>{self._css}</style><div data-pgseda-{self._module}="'
            f'{escape(json.dumps(state))}">{still}</div><script type="module">'
            f'{script("stage", self._module, "page")}\nstart("{self._module}", render);</script>'
        )


def pack(frames: Iterable[Frame]) -> dict[str, Any]:
    """Frames as a film for js/stage.js: each look once, and only what changes in each frame."""
    looks: dict[tuple[Any, ...], int] = {}
    packed: list[dict[str, Any]] = []
    before: Mapping[str, Sprite | Band] = {}
    for frame in frames:
        fixed, moving = frame.scene.layers()
        shapes = {shape.key: shape for shape in [Sprite("background", fixed, layer=0), *moving]}
        changes: dict[str, Any] = dict.fromkeys(key for key in before if key not in shapes)
        for key, shape in shapes.items():
            if shape != before.get(key):
                pose = [round(float(getattr(shape, name)), 4) for name in shape.POSE]
                changes[key] = [looks.setdefault(_look(shape), len(looks)), *pose]
        timing = {name: getattr(frame, name) for name in ("stage", "seconds", "rest", "thrown")}
        packed.append(timing | {"caption": frame.scene.summary, "changes": changes})
        before = shapes
    size = {"width": frame.scene.width, "height": frame.scene.height}
    return size | {"looks": list(looks), "frames": packed}


def _look(shape: Sprite | Band) -> tuple[Any, ...]:
    shapes, fill = (shape.label, shape.fill) if isinstance(shape, Band) else (shape.shapes, None)
    return to_elements(shapes), shape.layer, shape.tag, shape.during, fill
