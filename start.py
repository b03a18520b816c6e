"""Set up pgseda in .venv, with the tested versions, and open the lessons.

python start.py                   open JupyterLab on the first lesson
python start.py lab [OPTIONS]     the same, with the options of `pgseda lab`
python start.py test [OPTIONS]    run all tests, or pass OPTIONS to pytest
python start.py refresh [NAMES]   re-execute the lessons and clean them for committing
python start.py setup             only set up
python start.py wheelhouse        download all that a set-up without internet needs
"""

# Only the standard library, and syntax that an old Python can read far enough to be told so.
from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
REQUIREMENTS = ROOT / "requirements.txt"
WHEELHOUSE = ROOT / "wheelhouse"
OURS = VENV / "made-by-start.txt"  # only a folder that holds this is ever emptied
READY = VENV / "pgseda-ready.txt"  # written last; says what was installed
OLDEST_PYTHON = (3, 11)
PIP = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
TESTED_SET = ["--only-binary=:all:", "--requirement", str(REQUIREMENTS)]
MAX_TEST_WORKERS = 4


class SetupError(Exception):
    """Set-up cannot go on; the message says what to do."""


def main(words: list[str]) -> int:
    """Set up, run the command that ``words`` give, and return its exit status."""
    if words[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not words or words[0].startswith("-"):
        words = ["lab", *words]
    name, options = words[0], words[1:]
    if name not in ("lab", "test", "refresh", "setup", "wheelhouse"):
        say(f"There is no command {name!r}.\n\n{__doc__}")
        return 2
    try:
        set_up()
        if name == "wheelhouse":
            fill_wheelhouse()
    except (SetupError, OSError) as error:
        say(f"Set-up failed. {error}")
        return 1
    except KeyboardInterrupt:
        say("Set-up was interrupted. Run the same command again to finish it.")
        return 130
    if name == "lab":
        return hand_over(["pgseda", "lab", *options])
    if name == "test":
        return hand_over(["pytest", *(options or every_test())])
    if name == "refresh":
        return hand_over(["tools.refresh", *options])
    return 0


def set_up() -> None:
    """Bring .venv up to date. Costs nothing if it is, and starts over if it was left half made."""
    if is_ready():
        return
    if sys.version_info < OLDEST_PYTHON:
        raise SetupError(
            f"pgseda needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
            "Install a newer one, and run start.py with it."
        )
    with only_one_start():
        if is_ready():  # another start has just finished
            return
        if not VENV.exists() or not any(VENV.iterdir()):
            VENV.mkdir(exist_ok=True)
            OURS.touch()
        if OURS.exists() and not (READY.exists() and succeeds([*PIP, "--version"], quiet=True)):
            make_environment()
        elif not succeeds([*PIP, "--version"], quiet=True):
            raise SetupError(f"{VENV} is no environment with pip. Move it away and try again.")
        install()
        READY.write_bytes(fingerprint())


def fingerprint() -> bytes:
    """Changes when the dependencies do, or when the folder has been moved."""
    parts = [REQUIREMENTS.read_bytes(), (ROOT / "pyproject.toml").read_bytes(), bytes(ROOT)]
    return hashlib.sha256(b"\0".join(parts)).hexdigest().encode()


def is_ready() -> bool:
    """Whether a set-up ran to its end for these dependencies, and its Python still starts."""
    done = READY.exists() and READY.read_bytes() == fingerprint()
    return done and succeeds([str(PYTHON), "-S", "-c", ""], quiet=True)


@contextmanager
def only_one_start() -> Iterator[None]:
    """Hold a lock that the system frees however this process ends."""
    with (ROOT / ".venv.lock").open("w") as lock:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise SetupError("Another start.py is setting up this folder. Let it finish.") from None
        except OSError:
            pass  # a network drive that has no locks
        yield


def make_environment() -> None:
    """Make .venv anew, since an interrupted pip may leave packages that only look installed."""
    say(f"Making a virtual environment in {VENV}")
    READY.unlink(missing_ok=True)
    for entry in VENV.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        elif entry != OURS:
            entry.unlink()
    # If .venv was activated, sys.executable has just been removed.
    python = getattr(sys, "_base_executable", sys.executable)
    if not succeeds([python, "-m", "venv", str(VENV)]):
        raise SetupError(
            "Python could not make a virtual environment. "
            "On Debian and Ubuntu, `sudo apt install python3-venv` adds what is missing."
        )


def install() -> None:
    """Install the dependencies from the first source that has them all, then pgseda itself."""
    pip_install = [*PIP, "install"]
    offline = ["--no-index", "--find-links", str(WHEELHOUSE)]
    say("Installing the tested versions. This takes a few minutes, once.")
    done = WHEELHOUSE.is_dir() and succeeds([*pip_install, *offline, *TESTED_SET])
    if WHEELHOUSE.is_dir() and not done:
        say("The wheelhouse lacks something for this Python or system. Trying the internet.")
    if done or succeeds([*pip_install, *TESTED_SET]):
        done = succeeds(
            [*pip_install, "--no-index", "--no-build-isolation", "--no-deps", "-e", "."]
        )
    else:
        say(
            "The tested versions could not be installed; they may not exist for this Python or "
            "system. Trying the newest that do. With them a test may differ in its last digits."
        )
        done = succeeds([*pip_install, "--only-binary=:all:", "-e", ".[cluster,test]"])
    if not done:
        raise SetupError(
            "pip's reason is above. Check the internet connection and run the same command again. "
            "If your Python is very new, use the one before it. docs/install.md has other ways."
        )


def fill_wheelhouse() -> None:
    """Download the tested set, for computers with this one's system and Python version."""
    if not succeeds([*PIP, "download", "--dest", str(WHEELHOUSE), *TESTED_SET]):
        raise SetupError("The tested versions could not be downloaded. pip's reason is above.")
    say(f"{WHEELHOUSE} is complete. With it beside start.py, set-up needs no internet.")


def every_test() -> list[str]:
    """Pytest's options for the whole suite. A notebook's cells must stay with one worker."""
    workers = min(os.cpu_count() or 1, MAX_TEST_WORKERS)
    return [f"--numprocesses={workers}", "--dist=loadfile", "--no-loadscope-reorder"]


def succeeds(command: list[str], quiet: bool = False) -> bool:
    """Run ``command`` in the project's folder."""
    try:
        return subprocess.run(command, cwd=ROOT, capture_output=quiet).returncode == 0
    except OSError:
        return False


def hand_over(module: list[str]) -> int:
    """Run a module in .venv, as if it had been activated, and leave Ctrl-C to it."""
    os.chdir(ROOT)
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    os.environ["VIRTUAL_ENV"] = str(VENV)
    command = [str(PYTHON), "-m", *module]
    if os.name == "posix":
        os.execv(command[0], command)
    process = subprocess.Popen(command)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue


def say(message: str) -> None:
    """Tell the user what is going on."""
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
