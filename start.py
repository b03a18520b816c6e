"""Set up pgseda in .venv, with the tested versions, and open the lessons.

python start.py                   open JupyterLab on the first lesson
python start.py lab [OPTIONS]     the same, with the options of `pgseda lab`
python start.py test [OPTIONS]    run all tests, or pass OPTIONS to pytest
python start.py site              build the web site into site/
python start.py handout --out ZIP make the students' copy of the course (docs/instructors.md)
python start.py overview FOLDER   show a class's progress files as one table
python start.py coursework ...    make the coursework, or mark it (coursework/README.md)
python start.py refresh [NAMES]   run the lessons again and clean them for committing
python start.py setup [test|site] only set up; with a word, also add that command's tools
python start.py wheelhouse        download everything needed to set up without internet
"""

# Use only the standard library, and syntax that lets an old Python reach the version check.
from __future__ import annotations

import hashlib
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PYPROJECT = ROOT / "pyproject.toml"
REQUIREMENTS = ROOT / "requirements.txt"
WHEELHOUSE = ROOT / "wheelhouse"
KERNELS = ROOT / "pgseda" / "_kernels"
OURS = VENV / "made-by-start.txt"  # only a folder that holds this file is ever emptied
READY = VENV / "pgseda-ready.txt"  # written last: a fingerprint, then the installed extras
COMPILED = VENV / "pgseda-compiled.txt"  # a fingerprint of the kernels that were compiled
OLDEST_PYTHON = (3, 11)
PIP = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
# uv and pip both run in ROOT. A relative name avoids uv's splitting of this path at spaces.
PINNED = ["--constraint", REQUIREMENTS.name]
# The extras of pyproject.toml that a command adds when it is first used.
EXTRAS = {
    "coursework": {"instructor"},
    "site": {"site"},
    "test": {"cluster", "instructor", "site", "test"},
}
# The commands that the students' copy cannot run, each with a file that it needs and lacks there.
NOT_FOR_STUDENTS = {
    "coursework": "coursework/__main__.py",
    "handout": "tools/handout.py",
    "refresh": "tools/refresh.py",
    "site": "tools/site/__main__.py",
    "test": "tests/conftest.py",
}
COMMANDS = ("lab", "overview", "setup", "wheelhouse", *NOT_FOR_STUDENTS)
MAX_TEST_WORKERS = 4
# Windows allows paths of 259 characters by default, and the longest one in .venv adds about 160.
LONGEST_WINDOWS_ROOT = 90


class SetupError(Exception):
    """Set-up cannot continue. The message says what to do."""


def main(words: list[str]) -> int:
    """Set up, run the command in ``words``, and return its exit status."""
    if words[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not words or words[0].startswith("-"):
        words = ["lab", *words]
    name, options = words[0], words[1:]
    if name not in COMMANDS or (name == "setup" and options not in ([], ["test"], ["site"])):
        say(f"There is no command {' '.join(words)!r}.\n\n{__doc__}")
        return 2
    if name in NOT_FOR_STUDENTS and not (ROOT / NOT_FOR_STUDENTS[name]).exists():
        say(f"The command {name!r} needs the whole project, and this is the students' copy.")
        return 2
    try:
        set_up(EXTRAS.get(options[0] if name == "setup" and options else name, set()))
        if name == "wheelhouse":
            fill_wheelhouse()
    except (SetupError, OSError) as error:
        say(f"Set-up failed. {error}")
        return 1
    except KeyboardInterrupt:
        say("Set-up was interrupted. Run the same command again to finish it.")
        return 130
    if name == "lab":
        # The lessons must find pgseda even if iCloud hides the .pth file, which Python then skips.
        paths = [str(ROOT), os.environ.get("PYTHONPATH", "")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        return hand_over(["pgseda", "lab", *options])
    if name == "test":
        return hand_over(["pytest", *(options or every_test())])
    if name == "coursework":
        return hand_over(["coursework", *options])
    if name == "overview":
        return hand_over(["pgseda", "overview", *options])
    if name in ("handout", "refresh", "site"):
        return hand_over([f"tools.{name}", *options])
    return 0


def set_up(extras: set[str]) -> None:
    """Bring .venv up to date, with ``extras``. Do nothing if it already is."""
    if is_ready(extras) and is_compiled():
        return
    if sys.version_info < OLDEST_PYTHON:
        raise SetupError(
            f"pgseda needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
            "Install a newer one, and run start.py with it."
        )
    with only_one_start():
        if not is_ready(extras):  # another start may have just finished
            prepare_environment()
            install(extras)
            record = [fingerprint(), *sorted(extras | (installed_extras() or set()))]
            READY.write_text("\n".join(record), encoding="utf-8")
        if not is_compiled():
            compile_kernels()


def fingerprint(*more: Path) -> str:
    """Return a hash that changes with the dependencies, ``more`` files or the folder's location."""
    parts = [bytes(ROOT), *(path.read_bytes() for path in (REQUIREMENTS, PYPROJECT, *more))]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


def installed_extras() -> set[str] | None:
    """Return the extras in .venv, or None if no set-up has finished for today's dependencies."""
    record = READY.read_text(encoding="utf-8").split() if READY.exists() else []
    return set(record[1:]) if record[:1] == [fingerprint()] else None


def is_ready(extras: set[str]) -> bool:
    """Return True if .venv has the dependencies and ``extras``, and its Python still starts."""
    installed = installed_extras()
    if installed is None or not extras <= installed:
        return False
    return succeeds([str(PYTHON), "-S", "-c", ""], quiet=True)


def kernels_fingerprint() -> str:
    """Return a hash that changes with the kernels, and with what is installed."""
    return fingerprint(READY, *sorted(KERNELS.glob("*.py")))


def is_compiled() -> bool:
    """Return True if set-up has already tried to compile today's kernels."""
    return COMPILED.exists() and COMPILED.read_text(encoding="utf-8") == kernels_fingerprint()


def compile_kernels() -> None:
    """Compile now, so that the first lesson does not have to wait. A failure is not fatal."""
    if not succeeds([str(PYTHON), "-m", "tools.warm_up"]):
        say("The kernels were not all compiled. Each will be compiled when it is first used.")
    COMPILED.write_text(kernels_fingerprint(), encoding="utf-8")


@contextmanager
def only_one_start() -> Iterator[None]:
    """Hold a lock that the system releases even if this process is killed."""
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


def prepare_environment() -> None:
    """Make sure that .venv is a working environment. Never empty one that the user made."""
    if not VENV.exists() or not any(VENV.iterdir()):
        VENV.mkdir(exist_ok=True)
        OURS.touch()
    has_pip = succeeds([*PIP, "--version"], quiet=True)
    if OURS.exists() and not (READY.exists() and has_pip):
        make_environment()
    elif not has_pip:
        raise SetupError(f"{VENV} is not an environment with pip. Move it away and try again.")


def make_environment() -> None:
    """Make .venv from scratch: an interrupted install may leave packages that only look whole."""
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


def requirements(extras: set[str]) -> list[str]:
    """Return what pyproject.toml requires to build and run pgseda with ``extras``."""
    import tomllib  # not at the top, because an old Python lacks it

    config = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))
    optional = config["project"]["optional-dependencies"]
    added = [line for extra in sorted(extras) for line in optional[extra]]
    return config["build-system"]["requires"] + config["project"]["dependencies"] + added


def install(extras: set[str]) -> None:
    """Install the dependencies from the first source that has them all, then pgseda itself."""
    wanted = ["--only-binary=:all:", *requirements(extras)]
    what = f"the tools for: {', '.join(sorted(extras))}" if extras else "the tested versions"
    say(f"Installing {what}. This is done once, and can take a few minutes.")
    done = False
    if WHEELHOUSE.is_dir():
        done = installs(["--no-index", "--find-links", WHEELHOUSE.name, *PINNED, *wanted])
        if not done:
            say("The wheelhouse lacks a package for this Python or system. Trying the internet.")
    done = done or installs([*PINNED, *wanted])
    if not done and path_is_too_long():
        raise SetupError(
            f"The likely cause is that this folder's path has {len(str(ROOT))} characters, and "
            "Windows limits the length of paths. Move the folder to a short path, such as "
            "C:\\pgseda, and run the same command there."
        )
    if not done:
        say(
            "The tested versions could not be installed. They may not exist for this Python or "
            "system, so the newest versions will be tried. With them, a test may differ in its "
            "last digits."
        )
        done = installs(wanted)
    if not (done and installs(["--no-index", "--no-build-isolation", "--no-deps", "-e", "."])):
        raise SetupError(
            "pip's reason is above. Check the internet connection and run the same command again. "
            "If your Python is very new, use the one before it. docs/install.md has other ways."
        )
    make_link_relative()
    # With -I, Python does not look in the current folder, which a lesson cannot do either.
    if not succeeds([str(PYTHON), "-I", "-c", "import pgseda"]):
        raise SetupError(
            "pgseda was installed, but Python cannot import it; the reason is above. Move this "
            "folder to a short path that iCloud or OneDrive does not sync, and try again."
        )


def make_link_relative() -> None:
    """Rewrite the file that points .venv to this folder, so that it holds only dots and slashes.

    Before 3.12.4, Python on Windows reads it in the wrong encoding. With a name such as José in
    the path, it would not find pgseda, or would not start at all.
    """
    for pattern in ("Lib/site-packages/*pgseda.pth", "lib/*/site-packages/*pgseda.pth"):
        for link in VENV.glob(pattern):
            link.write_text(os.path.relpath(ROOT, link.parent) + "\n", encoding="ascii")


def installs(arguments: list[str]) -> bool:
    """Install with uv if it is present, and otherwise with pip. Return True on success."""
    uv = shutil.which("uv")
    # uv's usual hard links fail in a folder that OneDrive syncs.
    uv_options = ["--link-mode=copy", "--python", str(PYTHON)]
    if uv and succeeds([uv, "pip", "install", *uv_options, *arguments]):
        return True
    if uv:  # it does not read pip's settings, such as a university's package mirror
        say("uv did not succeed. Trying pip.")
    # tools/warm_up.py writes the bytecode, for uv too, and saves space by leaving some out.
    return succeeds([*PIP, "install", "--no-compile", *arguments])


def path_is_too_long() -> bool:
    """Return True if files in .venv may exceed Windows' default limit on the length of a path."""
    return platform.system() == "Windows" and len(str(ROOT)) > LONGEST_WINDOWS_ROOT


def fill_wheelhouse() -> None:
    """Download the packages of every command, for this system and Python version."""
    wanted = ["--only-binary=:all:", *PINNED, *requirements(EXTRAS["test"])]
    if not succeeds([*PIP, "download", "--dest", str(WHEELHOUSE), *wanted]):
        raise SetupError("The tested versions could not be downloaded. pip's reason is above.")
    say(f"{WHEELHOUSE} is complete. With it beside start.py, set-up needs no internet.")


def every_test() -> list[str]:
    """Return pytest's options for the whole suite. A notebook's cells must stay with one worker."""
    workers = min(os.cpu_count() or 1, MAX_TEST_WORKERS)
    return [f"--numprocesses={workers}", "--dist=loadfile", "--no-loadscope-reorder"]


def succeeds(command: list[str], quiet: bool = False) -> bool:
    """Run ``command`` in the project's folder, and return True if it succeeds."""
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
