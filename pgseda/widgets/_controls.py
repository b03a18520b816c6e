"""What the widgets are made of: a picture, rows of controls, and checks of their arguments.

A callback only sets the picture's SVG text. It uses neither pyplot nor `Output`, which give
partial figures when the kernel runs callbacks on another thread. Arguments are checked at once,
because the reader would never see an error in a callback.
"""

import base64
import io
import os
from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from typing import Any

import ipywidgets as ui
import numpy as np
from IPython import get_ipython
from IPython.display import display

from pgseda._checks import Seed, as_rng, real_number
from pgseda.plots._parts import WIDTH
from pgseda.plots._render import to_bitmaps, to_svg
from pgseda.plots._scene import Scene
from pgseda.widgets._live import Live

ALL = "all"
MAX_JOBS = 100
_LABEL = {"description_width": "initial"}
EPSILONS = (0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1, 2, 5, 10)
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_VIEW_VERSION = {"version_major": 2, "version_minor": 0}

# When a trusted notebook is opened again, JupyterLab prefers a saved widget to its picture, and
# shows "model not found". So a hidden output follows the widget, and this style shows it in the
# widget's place whenever that holds no panel. In an untrusted notebook, the saved PNG is shown.
_STAND_IN = """<style>
.jp-OutputArea-child:not(:has(.pgseda-panel)):has(+ * .pgseda-saved),
.jp-OutputArea-child:has(.pgseda-panel) + :has(.pgseda-saved) {display: none !important}
.jp-OutputArea-child .pgseda-saved {display: block !important; animation: pgseda-wait 2s}
@keyframes pgseda-wait {from, to {visibility: hidden}} /* a live widget may still be loading */
</style><div class="pgseda-saved" style="display:none">
<p>This is a saved picture. To use the widget, run the cells up to this one.</p>%s</div>"""


class Picture(ui.HTML):
    """Shows one scene after another. All have one size, so the page never jumps."""

    def follow(self, draw: Callable[..., Scene], *controls: ui.Widget) -> "Picture":
        """Show ``draw(*values)`` for the values of `controls`, now and whenever one changes."""
        self.redraw = lambda: self.show(draw(*(control.value for control in controls)))
        on_change(self.redraw, *controls)
        self.redraw()
        return self

    def show(self, scene: Scene) -> None:
        """Replace the picture."""
        self.scene = scene
        self.layout.height = f"{scene.height:.0f}px"
        self.value = f"<div>{to_svg(scene)}</div>"


class Panel(ui.VBox):
    """A whole widget. Where it cannot run, it is shown as its picture, or as `still()`."""

    def __init__(self, name: str, *children: ui.Widget, still: Any = None) -> None:
        super().__init__(children, layout={"max_width": f"{WIDTH + 6}px"})
        pictures = [child for child in children if isinstance(child, Picture)]
        self.name, self._still = name, still or (lambda: pictures[0].scene)
        self.add_class("pgseda-panel")

    def __repr__(self) -> str:
        return f"Interactive: {self.name}. Run this cell in JupyterLab to use it."

    def to_html(self, *, autoplay: bool = False) -> str:
        """Return self-contained HTML for a web page that has no Python behind it.

        `sampling_animation`, `reorder_jobs` and `scrub_generations` work there, and with `autoplay`
        an animation starts when it comes into view. The other widgets give a still picture.
        """
        scene = self._still()
        if isinstance(live := self.children[0], Live):
            return live.to_html(to_svg(scene), autoplay)
        return _image(_png(scene, 2), scene.summary)

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        bundle: dict[str, Any] = {"text/plain": repr(self)}
        static = os.environ.get("PGSEDA_STATIC") == "1"
        if static and isinstance(self.children[0], Live):
            return bundle | {"text/html": self.to_html()}
        bundle["image/png"] = _png(self._still(), 1)
        if not static:
            bundle[_WIDGET_VIEW] = {"model_id": self.model_id, **_VIEW_VERSION}
        return bundle

    def _ipython_display_(self, **_: object) -> None:
        bundle = self._repr_mimebundle_()
        display(bundle, raw=True)
        # Only a notebook's editor says which cell is running; nbclient and nbval need no stand-in.
        request = getattr(get_ipython(), "parent_header", None) or {}
        if _WIDGET_VIEW in bundle and "cellId" in request.get("metadata", {}):
            display({"text/html": _STAND_IN % _image(bundle["image/png"], self.name)}, raw=True)


def _image(png: str, description: str) -> str:
    source = f"data:image/png;base64,{png}"
    size = f'width="{WIDTH}" style="max-width:100%"'
    return f'<img src="{source}" alt="{escape(description)}" {size}>'


def _png(scene: Scene, scale: float) -> str:
    (image,), file = to_bitmaps([scene], scale), io.BytesIO()
    image.quantize(256).save(file, "png")
    return base64.b64encode(file.getvalue()).decode()


def row(*controls: ui.Widget) -> ui.HBox:
    """Controls side by side, which wrap in a narrow window."""
    return ui.HBox(controls, layout={"flex_flow": "row wrap", "align_items": "center"})


def button(label: str, action: Callable[[], object], icon: str = "", width: int = 84) -> ui.Button:
    """A button of fixed width that calls `action`."""
    control = ui.Button(description=label, icon=icon, layout={"width": f"{width}px"})
    control.on_click(lambda _: action())
    return control


def on_change(action: Callable[[], object], *controls: ui.Widget) -> None:
    """Call `action` whenever the value of one of `controls` changes."""
    for control in controls:
        control.observe(lambda _: action(), "value")


def choices(usual: Iterable[float], start: float) -> list[tuple[str, float]]:
    """Labelled options for a slider or a menu: the `usual` values, and `start` among them."""
    return [(f"{value:g}", value) for value in sorted({*usual, start})]


def epsilon_slider(start: float) -> ui.SelectionSlider:
    """A slider over values of ε, from 0 to much more than the counts."""
    start = real_number(start, "epsilon")
    options, layout = choices(EPSILONS, start), {"width": "320px", "margin": "2px 2px 2px 12px"}
    looks = {"description": "ε", "style": _LABEL, "layout": layout}
    return ui.SelectionSlider(options=options, value=start, **looks)


def check_size(jobs: int) -> None:
    """Refuse a problem that is too large for a legible picture."""
    if jobs > MAX_JOBS:
        raise ValueError(
            f"A widget shows at most {MAX_JOBS} jobs, and this has {jobs}. "
            "Take a smaller example, or draw it with pgseda.plots."
        )


def menu(name: str, options: Iterable[object], width: int = 130) -> ui.Dropdown:
    """A menu that starts on its first option."""
    layout = {"width": f"{width}px", "margin": "2px 14px 2px 2px"}
    return ui.Dropdown(options=list(options), description=name, style=_LABEL, layout=layout)


class Player(ui.HBox):
    """Counts from 0 to `last`. Watch `slider`, whose value is the step to show."""

    def __init__(self, last: int, name: str = "step", milliseconds: int = 1200) -> None:
        layout = {"flex": "1 1 200px", "margin": "2px 2px 2px 12px"}
        self.slider = ui.IntSlider(max=last, description=name, style=_LABEL, layout=layout)
        # The clock ticks in the browser, so no thread is needed.
        clock = ui.Play(max=last, interval=milliseconds)
        ui.jslink((self.slider, "value"), (clock, "value"))
        back = button("Back", lambda: self.go_to(self.slider.value - 1), "step-backward")
        forward = button("Next", lambda: self.go_to(self.slider.value + 1), "step-forward")
        if clock.has_trait("playing"):  # a labelled button replaces the clock's own icons
            toggle = ui.ToggleButton(description="Play", icon="play", layout={"width": "84px"})
            toggle.observe(_relabel, "value")
            ui.jslink((toggle, "value"), (clock, "playing"))
            clock.layout.display = "none"
            self._pause = partial(setattr, toggle, "value", False)
            super().__init__([toggle, back, forward, self.slider, clock])
        else:  # in ipywidgets 7, only the clock's own buttons can start it
            self._pause = partial(setattr, clock, "_playing", False)
            super().__init__([clock, back, forward, self.slider])

    def go_to(self, step: int) -> None:
        """Pause at `step`, or at the nearest step that there is."""
        self._pause()
        self.slider.value = step


def _relabel(change: Any) -> None:
    label = "Pause" if change.new else "Play"
    with change.owner.hold_sync():
        change.owner.description, change.owner.icon = label, label.lower()


def first_seed(seed: Seed) -> int:
    """A whole number that a widget can show, and add 1 to for a new draw."""
    rng = as_rng(seed)
    return int(seed if isinstance(seed, int | np.integer) else rng.integers(100_000))
