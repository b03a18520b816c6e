"""Show a class's progress files as one table, and where most students are stuck."""

import argparse
import sys
from pathlib import Path

from pgseda.cli._options import check_outputs
from pgseda.export import write_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``pgseda overview``."""
    add = parser.add_argument
    add("source", metavar="FOLDER", help="a folder or a zip file with the students' progress files")
    add("--csv", type=Path, metavar="FILE", help="also write the table for a spreadsheet")


def run(args: argparse.Namespace) -> int:
    """Print the overview. No student's code is run."""
    from pgseda.exercises.class_progress import read_class
    from pgseda.exercises.overview import overview_csv, overview_text

    check_outputs({"--csv": args.csv}, [args.source], "the students' files")
    students = read_class(Path(args.source).expanduser())
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    print(overview_text(students, plain=not is_unicode))
    if args.csv is not None:
        write_text(overview_csv(students), args.csv, for_spreadsheet=True)
    return 0
