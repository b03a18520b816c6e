"""What Python sends to the page. js/output.js shows it, always as text or as an image."""

import io
from collections.abc import Callable

from pgseda.scenes.shapes import Scene
from pgseda.scenes.svg import to_svg

Event = dict[str, object]
Send = Callable[[Event], None]

MOST_PRINTED = 10_000


class PrintToPage(io.TextIOBase):
    """Send what is printed at once, so that it shows even if the code is then stopped."""

    def __init__(self, send: Send) -> None:
        self._send = send
        self._room = MOST_PRINTED

    def write(self, text: str) -> int:
        if self._room > 0 and text:
            self._send({"kind": "print", "text": text[: self._room]})
            self._room -= len(text)
            if self._room <= 0:
                self._send(note(f"Only the first {MOST_PRINTED:,} characters are shown."))
        return len(text)


def note(text: str) -> Event:
    """A remark of the page's own."""
    return {"kind": "note", "text": text}


def error(text: str, line: int | None = None) -> Event:
    """What ended a cell. The editor marks the `line`."""
    return {"kind": "error", "text": text, "line": line}


def picture(scene: Scene) -> Event:
    """A picture, with the scene's summary under it. It replaces an earlier one."""
    return {"kind": "picture", "svg": to_svg(scene), "text": scene.summary}
