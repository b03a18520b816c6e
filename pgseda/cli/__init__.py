"""The ``pgseda`` command.

Each sub-command is a module here with ``add_arguments(parser)`` and ``run(args) -> int``. The first
line of its docstring is its help, and it keeps heavy imports inside ``run``.
"""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from pgseda import __version__

COMMANDS = ("lab", "solve", "compare", "report")
BAD_INPUT = 2
INTERRUPTED = 130  # what a shell reports for Ctrl-C


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    _survive_narrow_encodings()
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            parser = _parser(words)
            args = parser.parse_args(words)
            if args.command is None:
                parser.print_help()
                return 0
            status: int = args.run(args)
            sys.stdout.flush()
        except BrokenPipeError:  # as after `| head`; keep Python's own last flush from failing too
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except (ValueError, OSError) as error:
            _say("error", _describe(error))
            return BAD_INPUT
        except KeyboardInterrupt:
            print("pgseda: interrupted", file=sys.stderr)
            return INTERRUPTED
    return status


class _Parser(argparse.ArgumentParser):
    """Reports a wrong option like any other bad input, in one line."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See '{self.prog} --help'.")


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = _Parser(prog="pgseda", description="Learn, run and compare EDAs for the flow shop.")
    parser.add_argument("--version", action="version", version=f"pgseda {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    # Only the command that is asked for is imported, to start quickly.
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        module = importlib.import_module(f"{__name__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _survive_narrow_encodings() -> None:
    """Escape what the console's code page lacks (ε, a job's name) instead of crashing on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _show_warning(message: Warning | str, *_where: object, **_more: object) -> None:
    _say("warning", str(message))


def _say(kind: str, message: str) -> None:
    line = " ".join(part.strip() for part in message.splitlines())
    print(f"pgseda: {kind}: {line}", file=sys.stderr)
