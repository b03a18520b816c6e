"""Make the students' version of the coursework, or mark it. See coursework/README.md."""

import argparse
import io
import signal
import sys
from pathlib import Path

import joblib

# `python coursework` puts this folder on the path, but `python -m coursework` does not.
sys.path.insert(0, str(Path(__file__).resolve().parent))

from making import make
from marking.command import mark


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python start.py coursework", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    making = commands.add_parser("make", help="write the students' version to coursework/dist")
    making.add_argument("--no-check", action="store_true", help="do not mark the solutions first")
    marking = commands.add_parser("mark", help="mark a folder or a zip of submissions")
    add = marking.add_argument
    add("download", type=Path, help="a folder or a zip, as Canvas or Moodle gives it")
    add("--class-list", type=Path, metavar="FILE", help="a CSV or .xlsx file of the students")
    add("--id-column", metavar="HEADING", help="the class list's column of ids (default: guessed)")
    add("--out", type=Path, metavar="FILE", default=Path("marks.csv"), help="default: marks.csv")
    add("--seconds", type=float, default=180, help="processor time per notebook (default: 180)")
    add("--workers", type=int, default=joblib.cpu_count(), help="default: one for each core")
    return parser


def _mark(args: argparse.Namespace) -> int:
    if not args.seconds > 0:
        raise ValueError(f"--seconds must be above 0, not {args.seconds:g}.")
    if args.workers < 1:
        raise ValueError(f"--workers must be at least 1, not {args.workers}.")
    if args.id_column and not args.class_list:
        raise ValueError("--id-column names a column of the class list. Add --class-list FILE.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        mark(args.download, args.out, args.seconds, args.workers, args.class_list, args.id_column)
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command again to go on from here.", file=sys.stderr)
        raise
    return 0


def main() -> int:
    """Run the command line and return its exit status."""
    args = _parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A console may not have every name's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if args.command == "make":
            return make(check=not args.no_check)
        return _mark(args)
    except (ValueError, OSError) as error:
        print(f"coursework: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
