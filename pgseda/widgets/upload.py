"""Upload a shop, and see how it was read."""

import warnings
from html import escape
from typing import Any

import anywidget
import ipywidgets as ui
import traitlets

from pgseda._files import data_path
from pgseda.flowshop import FlowShop
from pgseda.plots import _parts as parts
from pgseda.plots._parts import WIDTH, Cells
from pgseda.plots._scene import Box, Scene, Text
from pgseda.plots._style import MUTED, WASH
from pgseda.plots._text import number, shorten
from pgseda.reader import read_instance
from pgseda.widgets._controls import Panel, Picture, on_change, row
from pgseda.widgets._live import script

_EXAMPLE = "workshop.xlsx"
_MAX_BYTES = 10_000_000  # Jupyter's server drops the connection at 10 MiB
_JOBS, _MACHINES = 12, 7  # as many as are shown
_YES_NO = {"auto": None, "True": True, "False": False}
_MENUS: dict[str, dict[str, Any]] = {
    "rows": {"auto": None, "jobs": "jobs", "machines": "machines"},
    "ids": _YES_NO,
    "header": _YES_NO,
    "decimal": {"auto": None, "point": ".", "comma": ","},
}


class _SizeGuard(anywidget.AnyWidget):
    """Stops a file that is too large in the browser, and sends its name and size instead."""

    _esm = script("upload")
    chooser = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(_MAX_BYTES).tag(sync=True)


class Upload(Panel):
    """The upload widget. `shop` is the last shop that it could read."""

    shop: FlowShop


def upload_shop() -> Upload:
    """Read a file from the reader's own computer, and keep it as the widget's ``shop``.

    The controls are the options of `read_instance`, which its warnings and errors name. Until a
    file is uploaded, the shop is the example workshop.
    """
    chooser = ui.FileUpload(description="Upload", layout={"width": "140px"})
    looks = {"style": {"description_width": "62px"}, "layout": {"width": "190px"}}
    menus = {
        name: ui.Dropdown(options=list(values), description=name, **looks)
        for name, values in _MENUS.items()
    }
    boxes = {
        name: ui.Text(description=name, placeholder="auto", continuous_update=False, **looks)
        for name in ("sheet", "instance", "encoding")
    }
    picture, notes = Picture(), ui.HTML(layout={"height": "104px", "overflow": "auto"})
    notes.add_class("pgseda-notes")
    guard = _SizeGuard(chooser=chooser.model_id, layout={"display": "none"})
    rows = row(chooser, *boxes.values(), guard), row(*menus.values())
    panel = Upload("upload a shop", *rows, picture, notes)
    name, resetting = _EXAMPLE, False
    source: Any = data_path(_EXAMPLE)  # or the file's bytes, or why the browser did not send them

    def read() -> None:
        if resetting:
            return
        options = {option: _MENUS[option][menu.value] for option, menu in menus.items()}
        options |= {option: box.value.strip() or None for option, box in boxes.items()}
        try:
            if isinstance(source, ValueError):
                raise source
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                panel.shop = shop = read_instance(source, name=name, **options)
        except ValueError as error:
            lines = [("Error", str(error))]
            sentence = f"{shorten(name, 40)} was not read, so the shop is still "
            picture.show(_scene(None, f"{sentence}{shorten(panel.shop.name, 40)}."))
        else:
            lines = [("Check", str(warning.message)) for warning in caught]
            sentence = f"Read {shorten(name, 50)}: {shop.jobs} jobs on {shop.machines} machines."
            picture.show(_scene(shop, sentence + (" Check the notes below." if lines else "")))
        notes.value = "".join(
            '<div style="line-height:1.4;white-space:pre-wrap;overflow-wrap:anywhere">'
            f"<b>{kind}:</b> {escape(text)}</div>"
            for kind, text in lines
        )

    def read_new_file(new_name: str, content: Any) -> None:
        # The options chosen for one file could silently give a wrong reading of the next.
        nonlocal name, source, resetting
        name, source, resetting = new_name, content, True
        for menu in menus.values():
            menu.value = "auto"
        for box in boxes.values():
            box.value = ""
        resetting = False
        read()

    def receive() -> None:
        files = chooser.value
        if isinstance(files, dict):  # ipywidgets 7
            files = [{"name": key, "content": file["content"]} for key, file in files.items()]
        if files:
            read_new_file(files[0]["name"], files[0]["content"])

    def refuse(_: object, file: dict[str, Any], buffers: object) -> None:
        message = (
            f"{file['name']} has {file['size']:,} bytes, and an upload can have at most "
            f"{_MAX_BYTES:,}. Save only the table of times in a smaller file, or put the file "
            "beside this notebook and use pgseda.read_instance."
        )
        read_new_file(file["name"], ValueError(message))

    guard.on_msg(refuse)
    on_change(read, *menus.values(), *boxes.values())
    on_change(receive, chooser)
    read()
    return panel


def _scene(shop: FlowShop | None, sentence: str) -> Scene:
    """The top left corner of the table of times, with its names; blank if there is no shop."""
    scene = Scene(WIDTH, 64 + _JOBS * 19)
    if shop is None:
        return parts.captioned(scene, sentence)
    jobs, machines = min(shop.jobs, _JOBS), min(shop.machines, _MACHINES)
    grid = Cells(168, 58, 88, 19, jobs, machines)
    scene.add(parts.heading(16, 18, "Processing times, as read"))
    if (jobs, machines) != shop.times.shape:
        corner = f"the first {jobs} jobs and {machines} machines"
        scene.add(Text(WIDTH - 16, 18, corner, 12, MUTED, "right"))
    for machine in range(machines):
        name = shop.machine_names[machine] if shop.machine_names else f"machine {machine}"
        scene.add(Text(grid.centre(0, machine)[0], 46, shorten(name, 11), 11, MUTED, tag="machine"))
    for job in range(jobs):
        y = grid.centre(job, 0)[1]
        if job % 2 == 0:
            scene.add(Box(12, y - grid.down / 2, grid.right - 12, grid.down, WASH))
        name = shop.job_names[job] if shop.job_names else f"job {job}"
        scene.add(Text(16, y, shorten(name, 22), 11, MUTED, "left", tag="job"))
        for machine in range(machines):
            time = shorten(number(shop.times[job, machine]), 11)
            scene.add(Text(*grid.centre(job, machine), time, 12, tag="time"))
    return parts.captioned(scene, sentence)
