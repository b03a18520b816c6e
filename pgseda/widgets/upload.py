"""Upload a shop, and see how it was read."""

import re
import warnings
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any, TypedDict

import anywidget
import ipywidgets as ui
import traitlets

from pgseda._files import data_path
from pgseda.flowshop import FlowShop
from pgseda.reader import read_instance
from pgseda.scenes.labels import captioned
from pgseda.scenes.names import short_names
from pgseda.scenes.text import shorten
from pgseda.scenes.times import preview_scene
from pgseda.widgets._controls import on_change, row
from pgseda.widgets._live import script
from pgseda.widgets._panel import Panel, Picture

_EXAMPLE = "workshop.xlsx"
_MAX_BYTES = 10_000_000  # Jupyter's server drops the connection at 10 MiB
_YES_NO = {"auto": None, "True": True, "False": False}
# The options of `read_instance`: those with a few values, and those that the reader types.
_MENUS: dict[str, Mapping[str, str | bool | None]] = {
    "rows": {"auto": None, "jobs": "jobs", "machines": "machines"},
    "ids": _YES_NO,
    "header": _YES_NO,
    "decimal": {"auto": None, "point": ".", "comma": ","},
}
_TEXT_BOXES = ("sheet", "instance", "encoding")
# The reader also spells each option for the command line, which is of no use here.
_FLAG = re.compile(rf" \(--(no-)?({'|'.join([*_MENUS, *_TEXT_BOXES])})( \S+?)?\)")
_LOOK = {"style": {"description_width": "62px"}, "layout": {"width": "190px"}}


class _SizeGuard(anywidget.AnyWidget):
    """Stops a file that is too large in the browser, and sends its name and size instead."""

    _esm = script("upload")
    chooser = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(_MAX_BYTES).tag(sync=True)


class _RefusedFile(TypedDict):
    name: str
    size: int


class Upload(Panel):
    """The upload widget. `shop` is the last shop that it could read."""

    shop: FlowShop

    def __init__(self) -> None:
        chooser = ui.FileUpload(description="Upload", layout={"width": "140px"})
        guard = _SizeGuard(chooser=chooser.model_id, layout={"display": "none"})
        menus = [_menu(option) for option in _MENUS]
        boxes = [_text_box(option) for option in _TEXT_BOXES]
        picture = Picture()
        notes = ui.HTML(layout={"height": "104px", "overflow": "auto"})
        notes.add_class("pgseda-notes")
        super().__init__("upload a shop", row(chooser, *boxes, guard), row(*menus), picture, notes)

        self._chooser = chooser
        self._menus = menus
        self._boxes = boxes
        self._picture = picture
        self._notes = notes
        self._file_name = _EXAMPLE
        self._source: Path | bytes | None = data_path(_EXAMPLE)  # None: there is nothing to read
        guard.on_msg(self._refuse)
        on_change(self._read, *menus, *boxes)
        on_change(self._receive, chooser)
        self._read()

    def _receive(self) -> None:
        files = self._chooser.value
        if isinstance(files, dict):  # ipywidgets 7
            files = [{"name": name, "content": file["content"]} for name, file in files.items()]
        if not files:
            return
        self._start_new_file(files[0]["name"])
        self._source = bytes(files[0]["content"])
        self._read()

    def _refuse(self, guard: _SizeGuard, file: _RefusedFile, buffers: object) -> None:
        self._start_new_file(file["name"])
        self._show_error(
            f"{file['name']} has {file['size']:,} bytes, and an upload can have at most "
            f"{_MAX_BYTES:,}. Save only the table of times in a smaller file, or put the file "
            "beside this notebook and use pgseda.read_instance."
        )

    def _start_new_file(self, name: str) -> None:
        """Forget the last file, and its options, which could give a wrong reading of the next."""
        self._file_name = name
        self._source = None
        for menu in self._menus:
            menu.value = "auto"
        for box in self._boxes:
            box.value = ""

    def _options(self) -> dict[str, Any]:
        options = {}
        for menu in self._menus:
            options[menu.description] = _MENUS[menu.description][menu.value]
        for box in self._boxes:
            options[box.description] = box.value.strip() or None
        return options

    def _read(self) -> None:
        if self._source is None:
            return
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                self.shop = read_instance(self._source, name=self._file_name, **self._options())
        except ValueError as error:
            self._show_error(str(error))
        else:
            self._show_shop([str(warning.message) for warning in caught])

    def _show_shop(self, doubts: list[str]) -> None:
        shop = self.shop
        file_name = shorten(self._file_name, 50)
        sentence = f"Read {file_name}: {shop.jobs} jobs on {shop.machines} machines."
        if doubts:
            sentence += " Check the notes below."
        self._picture.show(captioned(preview_scene(shop), sentence))
        self._notes.value = "".join(_note("Check", doubt) for doubt in doubts)

    def _show_error(self, message: str) -> None:
        file_name, shop_name = short_names([self._file_name, self.shop.name], 40)
        if self._file_name == self.shop.name:  # the same file, with other options
            file_name = shop_name = shorten(self._file_name, 40)
        sentence = f"{file_name} was not read, so the shop is still {shop_name}."
        self._picture.show(captioned(preview_scene(None), sentence))
        self._notes.value = _note("Error", message)


def upload_shop() -> Upload:
    """Read a file from the reader's own computer, and keep it as the widget's ``shop``.

    The controls are the options of `read_instance`, which its warnings and errors name. Until a
    file is uploaded, the shop is the example workshop.
    """
    return Upload()


def _menu(option: str) -> ui.Dropdown:
    return ui.Dropdown(options=list(_MENUS[option]), description=option, **_LOOK)


def _text_box(option: str) -> ui.Text:
    return ui.Text(description=option, placeholder="auto", continuous_update=False, **_LOOK)


def _note(kind: str, text: str) -> str:
    style = "line-height:1.4;white-space:pre-wrap;overflow-wrap:anywhere"
    without_flags = _FLAG.sub("", text)
    return f'<div style="{style}"><b>{kind}:</b> {escape(without_flags)}</div>'
