"""Copy the lessons to a folder, never over a changed file, and open JupyterLab there."""

import argparse
import os
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pgseda._files import data_path, lessons_path
from pgseda.cli._lessons import RECORD, course_files, deliver

DEFAULT_FOLDER = "pgseda-lessons"
JUPYTER_FOLDERS = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``pgseda lab``."""
    add = parser.add_argument
    where = f"where your copy of the lessons lives (default: {DEFAULT_FOLDER})"
    add("folder", nargs="?", type=Path, metavar="FOLDER", help=where)
    add(
        "--lessons",
        metavar="WHICH",
        help="copy only these, such as 0-5 or 0-5,a1. The folder remembers the choice; "
        "give --lessons again to add more, or --lessons all",
    )
    add("--copy-only", action="store_true", help="do not start JupyterLab")
    add("--no-browser", action="store_true", help="only print the address")
    add("--port", type=int, default=8888, help="the first port to try (default: 8888)")


def run(args: argparse.Namespace) -> int:
    """Copy the lessons, then serve them until Ctrl-C."""
    if not 0 <= args.port <= 65535:
        raise ValueError(f"--port must lie between 0 and 65535, not {args.port}.")
    # Someone who is already inside their copy means that copy.
    folder = args.folder or Path("." if Path(RECORD).exists() else DEFAULT_FOLDER)
    folder = folder.expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the lessons.")
    lessons = sorted(path.name for path in lessons_path().glob("*.ipynb"))
    if not lessons:
        raise ValueError(f"There are no lessons in {lessons_path()}. Install pgseda again.")
    if folder != lessons_path().resolve():  # an author edits the originals in place
        lessons = deliver(course_files(lessons_path(), data_path()), folder, args.lessons)
    elif args.lessons is not None:
        raise ValueError(f"{folder} holds the originals. With --lessons, name another folder.")
    print(f"The lessons are in {folder}. Begin with {lessons[0]}.", flush=True)
    # On a JupyterHub the student is in JupyterLab already, and could not reach a second one.
    if not args.copy_only and "JUPYTERHUB_USER" not in os.environ:
        _serve(folder, lessons[0], args.port, browser=not args.no_browser and _has_screen())
    return 0


def _has_screen() -> bool:
    """Without one, opening a browser may start a text browser that takes over the terminal."""
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _serve(folder: Path, lesson: str, port: int, browser: bool) -> None:
    page = f"/lab/tree/{quote(lesson)}"
    with tempfile.TemporaryDirectory(prefix="pgseda-", ignore_cleanup_errors=True) as scratch:
        # The lessons need this environment's kernel, whatever else is called "python3".
        os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
        if not os.access(Path.home(), os.W_OK):
            for name in JUPYTER_FOLDERS:
                os.environ.setdefault(name, scratch)

        from jupyterlab.labapp import LabApp

        server = LabApp.initialize_server(
            argv=[
                "--ServerApp.ip=127.0.0.1",
                f"--ServerApp.port={port}",
                f"--ServerApp.root_dir={folder}",
                f"--ServerApp.open_browser={browser}",
                f"--LabApp.open_browser={browser}",
                f"--LabApp.default_url={page}",
                "--ServerApp.allow_root=True",
                "--ServerApp.log_level=ERROR",
                "--LabApp.log_level=ERROR",
            ]
        )
        # One Ctrl-C stops it. Jupyter's own handling asks first or, without a terminal, raises
        # KeyboardInterrupt wherever the server happens to be, where it can get lost.
        signal.signal(signal.SIGINT, lambda *_: server.stop(from_signal=True))
        server.io_loop.add_callback(_announce, server, page)  # once it is listening
        server.start()


def _announce(server: Any, page: str) -> None:
    token = server.identity_provider.token
    address = server.connection_url.rstrip("/") + page + (f"?token={token}" if token else "")
    print(f"\nThe first lesson is at\n\n    {address}\n")
    print("Leave this window open while you work. Save, then stop it with Ctrl-C.", flush=True)
