"""What every widget is made of: one picture, and rows of controls above it.

A callback only sets the picture's SVG text. It uses neither pyplot nor `Output`, which give
partial figures when the kernel runs callbacks on another thread.
"""

from collections.abc import Callable, Iterable

import ipywidgets as ui

from pgseda._checks import real_number
from pgseda.plots._scene import WIDTH, Scene
from pgseda.plots._svg import to_svg

MOST_JOBS = 100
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
    """A slider over values of ε, from none to so much that it drowns the counts."""
    start = real_number(start, "epsilon")
    return ui.SelectionSlider(
        options=choices(_EPSILONS, start),
        value=start,
        description="ε",
        style={"description_width": "initial"},
        layout={"width": "320px", "margin": "2px 2px 2px 12px"},
    )


def check_size(jobs: int) -> None:
    """Refuse a problem whose picture would be a blur."""
    if jobs > MOST_JOBS:
        raise ValueError(
            f"A widget shows at most {MOST_JOBS} jobs, and this has {jobs}. "
            "Take a smaller example, or draw it with pgseda.plots."
        )
