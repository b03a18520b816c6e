"""A widget's picture, and the panel that holds it together with its controls.

A callback only sets the picture's SVG text. It uses neither pyplot nor `Output`, which give
partial figures when the kernel runs callbacks on another thread.
"""

import base64
import io
import os
from collections.abc import Callable
from html import escape

import ipywidgets as ui
from IPython.core.getipython import get_ipython
from IPython.display import display

from pgseda.plots.drawing import to_bitmaps
from pgseda.scenes.shapes import WIDTH, Scene
from pgseda.scenes.svg import to_svg
from pgseda.widgets._controls import on_change
from pgseda.widgets._live import Live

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
        self._draw_scene = draw
        self._followed = controls
        on_change(self.redraw, *controls)
        self.redraw()
        return self

    def redraw(self) -> None:
        """Draw the picture again for the present values of the controls that it follows."""
        values = [control.value for control in self._followed]
        self.show(self._draw_scene(*values))

    def show(self, scene: Scene) -> None:
        """Replace the picture."""
        self.scene = scene
        self.layout.height = f"{scene.height:.0f}px"
        self.value = f"<div>{to_svg(scene)}</div>"


class Panel(ui.VBox):
    """A whole widget. Where it cannot run, it is shown as its picture, or as `still()`."""

    def __init__(
        self, name: str, *children: ui.Widget, still: Callable[[], Scene] | None = None
    ) -> None:
        super().__init__(children, layout={"max_width": f"{WIDTH + 6}px"})
        self.name = name
        self._still = still or self._scene_on_show
        self.add_class("pgseda-panel")

    def __repr__(self) -> str:
        return f"Interactive: {self.name}. Run this cell in JupyterLab to use it."

    def to_html(self, *, autoplay: bool = False) -> str:
        """Return self-contained HTML for a web page that has no Python behind it.

        The animations and `reorder_jobs` work there, and with `autoplay` an animation starts when
        it comes into view. The other widgets give a still picture.
        """
        scene = self._still()
        first = self.children[0]
        if isinstance(first, Live):
            return first.to_html(to_svg(scene), autoplay)
        return _image(_png(scene, scale=2), scene.summary)

    def _scene_on_show(self) -> Scene:
        (picture,) = (child for child in self.children if isinstance(child, Picture))
        return picture.scene

    def _repr_mimebundle_(self, **_: object) -> dict[str, object]:
        bundle: dict[str, object] = {"text/plain": repr(self)}
        static = os.environ.get("PGSEDA_STATIC") == "1"
        if static and isinstance(self.children[0], Live):
            bundle["text/html"] = self.to_html()
            return bundle
        bundle["image/png"] = _png(self._still(), scale=1)
        if not static:
            bundle[_WIDGET_VIEW] = {"model_id": self.model_id, **_VIEW_VERSION}
        return bundle

    def _ipython_display_(self, **_: object) -> None:
        bundle = self._repr_mimebundle_()
        display(bundle, raw=True)
        if _WIDGET_VIEW in bundle and _runs_in_an_editor():
            picture = _image(str(bundle["image/png"]), self.name)
            display({"text/html": _STAND_IN % picture}, raw=True)


def _runs_in_an_editor() -> bool:
    """Only a notebook's editor says which cell is running; nbclient and nbval do not."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    return "cellId" in request.get("metadata", {})


def _image(png: str, description: str) -> str:
    source = f"data:image/png;base64,{png}"
    size = f'width="{WIDTH}" style="max-width:100%"'
    return f'<img src="{source}" alt="{escape(description)}" {size}>'


def _png(scene: Scene, scale: float) -> str:
    (image,) = to_bitmaps([scene], scale)
    file = io.BytesIO()
    image.quantize(256).save(file, "png")
    return base64.b64encode(file.getvalue()).decode()
