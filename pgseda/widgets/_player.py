"""Controls that go through recorded steps: play, pause, back, next and a slider."""

import ipywidgets as ui

from pgseda.widgets._panel import button


class Player(ui.HBox):
    """Counts from 0 to `last`. Watch `slider`, whose value is the step to show."""

    def __init__(self, last: int, name: str = "step", milliseconds: int = 1200) -> None:
        self.slider = ui.IntSlider(
            max=last,
            description=name,
            style={"description_width": "initial"},
            layout={"flex": "1 1 200px", "margin": "2px 2px 2px 12px"},
        )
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
