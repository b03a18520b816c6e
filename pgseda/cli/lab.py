"""Copy the lessons to a folder, never over a changed file, and open JupyterLab there."""

import argparse
import os
import signal
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from pgseda._files import data_path, lessons_path
from pgseda._lessons import RECORD, course_files, deliver

if TYPE_CHECKING:
    from jupyter_server.serverapp import ServerApp

DEFAULT_FOLDER = "pgseda-lessons"
JUPYTER_FOLDERS = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``pgseda lab``."""
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        help=f"the folder for your copy of the lessons (default: {DEFAULT_FOLDER})",
    )
    parser.add_argument(
        "--lessons",
        metavar="WHICH",
        help="copy only these, such as 0-5 or 0-5,a1. The folder remembers the choice; "
        "give --lessons again to add more, or --lessons all",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--port", type=int, default=8888, help="the first port to try (default: 8888)"
    )


def run(args: argparse.Namespace) -> int:
    """Copy the lessons, then serve them until Ctrl-C."""
    if not 0 <= args.port <= 65535:
        raise ValueError(f"--port must lie between 0 and 65535, not {args.port}.")
    folder = _choose_folder(args.folder)
    first_lesson = _prepare(folder, args.lessons)[0]
    print(f"The lessons are in {folder}. Begin with {first_lesson}.", flush=True)
    # On a JupyterHub the student is in JupyterLab already, and could not reach a second one.
    if args.copy_only or "JUPYTERHUB_USER" in os.environ:
        return 0
    browser = _has_screen() and not args.no_browser
    _serve(folder, first_lesson, args.port, browser=browser)
    return 0


def _choose_folder(named: Path | None) -> Path:
    if named is not None:
        folder = named.expanduser().resolve()
    elif Path(RECORD).exists():  # Someone who is already inside their copy means that copy.
        folder = Path.cwd().resolve()
    else:
        folder = Path(DEFAULT_FOLDER).resolve()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the lessons.")
    return folder


def _prepare(folder: Path, wanted: str | None) -> list[str]:
    """Bring the lessons in `folder` up to date, and return their names."""
    originals = lessons_path()
    lessons = sorted(path.name for path in originals.glob("*.ipynb"))
    if not lessons:
        raise ValueError(f"There are no lessons in {originals}. Install pgseda again.")
    if folder != originals.resolve():
        return deliver(course_files(originals, data_path()), folder, wanted)
    # An author edits the originals in place.
    if wanted is not None:
        raise ValueError(f"{folder} holds the originals. With --lessons, name another folder.")
    return lessons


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


def _announce(server: "ServerApp", page: str) -> None:
    address = server.connection_url.rstrip("/") + page
    token = server.identity_provider.token
    if token:
        address += f"?token={token}"
    print(f"\nThe first lesson is at\n\n    {address}\n")
    print("Leave this window open while you work. Save, then stop it with Ctrl-C.", flush=True)
