"""Answer one request from js/worker.js, in a new folder that holds the student's saved files."""

import base64
import json
import signal
import tempfile
import warnings
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import Any

from pgseda.engine import available_engine
from pgseda.exercises.saved_work.folder import PROGRAM_FILE
from tools.site.in_page.cell import run_cell
from tools.site.in_page.loading import load_work
from tools.site.in_page.output import Send, error, picture
from tools.site.in_page.own_run import run_own_algorithm
from tools.site.in_page.pictures import draw

Request = dict[str, Any]  # JSON, whose keys depend on the action


def prepare() -> None:
    """Set up Python for the page, once."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Only a time limit listens to the worker's ticks.
    with warnings.catch_warnings(action="ignore"):
        available_engine("fast")  # It warns once that numba is missing, which nobody can cure here.


def answer(request_text: str, post: Callable[[str], None]) -> None:
    """Carry out a request, and `post` each event as JSON."""
    request: Request = json.loads(request_text)

    def send(event: dict[str, object]) -> None:
        post(json.dumps(event))

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in request["files"].items():
            Path(Path(name).name).write_bytes(text.encode())
        _ACTIONS[request["action"]](request, send)


def _send_files(send: Send) -> None:
    paths = [*Path().glob("pgseda-progress*.json"), *Path().glob(PROGRAM_FILE)]
    files = {path.name: path.read_bytes().decode("utf-8-sig") for path in sorted(paths)}
    send({"kind": "files", "files": files})


def _run(request: Request, send: Send) -> None:
    folder = Path.cwd()
    checked = run_cell(request["cell"], request["lessonText"], request["above"], send)
    with chdir(folder):  # The cell may have left it.
        _send_files(send)
    for each in checked[-1:]:
        scene = draw(each)
        if scene is not None:
            send(picture(scene))


def _solve(request: Request, send: Send) -> None:
    run_own_algorithm(request["generations"], request["seed"], send)


def _load(request: Request, send: Send) -> None:
    uploads = {name: base64.b64decode(text) for name, text in request["uploads"].items()}
    try:
        drafts, message = load_work(uploads)
    except ValueError as problem:
        send(error(f"Nothing was loaded. {problem}"))
        return
    _send_files(send)
    send({"kind": "loaded", "drafts": drafts, "text": message})


_ACTIONS: dict[str, Callable[[Request, Send], None]] = {"run": _run, "solve": _solve, "load": _load}
