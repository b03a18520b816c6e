"""Serve a built site, and use its editors as a student does. For tests and benchmarks."""

import inspect
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from typing import ClassVar
from urllib.parse import quote

from playwright.sync_api import expect

from pgseda.exercises.lessons.catalog import find
from tools.lessons import LESSONS

PHONE = {"width": 375, "height": 720}
LAPTOP = {"width": 1366, "height": 768}


class PlainHandler(SimpleHTTPRequestHandler):
    """A server that knows nothing of WebAssembly, and notes the size of each file that it sends."""

    extensions_map: ClassVar = {
        ".js": "text/javascript",
        ".mjs": "text/plain",
        ".wasm": "text/plain",
    }

    def copyfile(self, source, destination):
        content = source.read()
        self.server.sent.append((self.path, len(content)))
        destination.write(content)

    def log_message(self, *arguments):
        pass


@contextmanager
def served(site, handler=PlainHandler):
    """Serve the site as a subfolder. Yield its address, and the list of what has been sent."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(handler, directory=site.parent))
    server.sent = []
    server.handle_error = lambda *arguments: None  # A page that closes breaks off its downloads.
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}/{quote(site.name)}/", server.sent
    finally:
        server.shutdown()
        server.server_close()


def lesson_page(lesson):
    (path,) = LESSONS.glob(f"{int(lesson):02}_*.ipynb")
    return f"notebooks/{path.stem}.html"


def worked_cell(number):
    """A cell with the solution that the site shows."""
    exercise = find(number)
    call = "()" if exercise.by_hand else ""
    source = inspect.getsource(exercise.solution)
    return f'{source}\n\ncheck("{number}", {exercise.solution.__name__}{call})'


class Editor:
    def __init__(self, page, number):
        self.page = page
        self.box = page.get_by_role("group", name=f"Exercise {number}", exact=True)
        self.field = self.box.get_by_role("textbox", name=f"Your code for exercise {number}")
        self.output = self.box.get_by_role("status")
        self.status = self.box.locator(".pgseda-status")

    @property
    def text(self):
        self.field.scroll_into_view_if_needed()  # Lines out of sight are not drawn.
        return "\n".join(self.field.locator(".cm-line").all_text_contents())

    def button(self, name):
        return self.box.get_by_role("button", name=name, exact=True)

    def write(self, text):
        self.field.focus()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def start(self, text):
        self.write(text)
        self.page.keyboard.press("Shift+Enter")

    def wait(self):
        expect(self.output).to_have_attribute("aria-busy", "false")
        return " ".join(self.output.inner_text().split())

    def run(self, text):
        self.start(text)
        return self.wait()
