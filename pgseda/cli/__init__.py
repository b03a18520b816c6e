"""The ``pgseda`` command.

Each sub-command is a module here with ``add_arguments(parser)`` and ``run(args) -> int``. The first
line of its docstring is its help. It imports nothing slow, such as pandas, before ``run``.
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

COMMANDS = ("lab", "solve", "compare", "report", "overview")
BAD_INPUT = 2
INTERRUPTED = 130  # what a shell reports for Ctrl-C


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack ε, or a job's name
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _say("warning", str(message))
        try:
            return _run(argv)
        except BrokenPipeError:  # as after `| head`; keep Python's own last flush from failing too
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except (ValueError, OSError) as error:
            _say("error", _describe(error))
            return BAD_INPUT
        except KeyboardInterrupt:
            print("pgseda: interrupted", file=sys.stderr)
            return INTERRUPTED


def _run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 0
    status: int = args.run(args)
    sys.stdout.flush()
    return status


class _Parser(argparse.ArgumentParser):
    """Reports a wrong option like any other bad input, in one line."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See '{self.prog} --help'.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pgseda", description="Learn, run and compare EDAs for the flow shop.")
    parser.add_argument("--version", action="version", version=f"pgseda {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f"{__name__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _say(kind: str, message: str) -> None:
    line = " ".join(part.strip() for part in message.splitlines())
    print(f"pgseda: {kind}: {line}", file=sys.stderr)
