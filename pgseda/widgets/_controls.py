"""What the widgets are made of: a picture, rows of controls, and checks of their arguments.

A callback only sets the picture's SVG text. It uses neither pyplot nor `Output`, which give
partial figures when the kernel runs callbacks on another thread. Arguments are checked at once,
because the reader would never see an error in a callback.
"""

import warnings
from collections.abc import Callable, Iterable

import ipywidgets as ui
import numpy as np
from numpy.typing import ArrayLike

from pgseda._checks import Array, Seed, as_rng, real_number
from pgseda.model import position_matrix
from pgseda.plots._render import to_svg
from pgseda.plots._scene import WIDTH, Scene

ALL = "all"
MAX_JOBS = 100
_LABEL = {"description_width": "initial"}
_EPSILONS = (0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1, 2, 5, 10)


class Picture(ui.HTML):
    """Shows one scene after another. All have one size, so the page never jumps."""

    def show(self, scene: Scene, css: str = "") -> None:
        """Replace the picture; `css` is the inline style of this scene."""
        self.layout.height = f"{scene.height:.0f}px"
        self.value = f'<div style="{css}">{to_svg(scene)}</div>'


class Panel(ui.VBox):
    """A whole widget, with a fixed text form for viewers that have no kernel."""

    def __init__(self, name: str, *children: ui.Widget) -> None:
        super().__init__(children, layout={"max_width": f"{WIDTH + 6}px"})
        self.name = name
        self.add_class("pgseda-panel")

    def __repr__(self) -> str:
        return f"Interactive: {self.name}. Run this cell in JupyterLab to use it."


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
    looks = {"style": _LABEL, "layout": {"width": "320px", "margin": "2px 2px 2px 12px"}}
    return ui.SelectionSlider(
        options=choices(_EPSILONS, start), value=start, description="ε", **looks
    )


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
        self._playing = ui.ToggleButton(description="Play", icon="play", layout={"width": "84px"})
        self._playing.observe(self._relabel, "value")
        # The clock ticks in the browser, so no thread is needed. Its own buttons have no labels.
        clock = ui.Play(max=last, interval=milliseconds, layout={"display": "none"})
        ui.jslink((self.slider, "value"), (clock, "value"))
        ui.jslink((self._playing, "value"), (clock, "playing"))
        ui.dlink((self.slider, "max"), (clock, "max"))
        back = button("Back", lambda: self.go_to(self.slider.value - 1), "step-backward")
        forward = button("Next", lambda: self.go_to(self.slider.value + 1), "step-forward")
        super().__init__([self._playing, back, forward, self.slider, clock])

    def go_to(self, step: int) -> None:
        """Pause at `step`, or at the nearest step that there is."""
        self._playing.value = False
        self.slider.value = step

    def _relabel(self, _: object) -> None:
        with self._playing.hold_sync():
            self._playing.description = "Pause" if self._playing.value else "Play"
            self._playing.icon = self._playing.description.lower()


def counts(orders: ArrayLike) -> Array:
    """M without ε, and without a warning about odd rows, which would appear above the widget."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return position_matrix(orders)


def first_seed(seed: Seed) -> int:
    """A whole number that a widget can show, and add 1 to for a new draw."""
    rng = as_rng(seed)
    return int(seed if isinstance(seed, int | np.integer) else rng.integers(100_000))
