"""What the commands that take an instance share: the reader's flags, and name or file to shop."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pgseda.flowshop import FlowShop

_OPTIONS = ("rows", "instance", "sheet", "ids", "header", "decimal", "encoding")


def add_instance_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each option of ``read_instance``."""
    add = parser.add_argument_group(
        "reading a file (a warning says when you need one)"
    ).add_argument
    switch = argparse.BooleanOptionalAction
    add("--rows", choices=("jobs", "machines"), help="what the rows of the table stand for")
    add("--instance", metavar="NAME", help="one of several instances: its name, or index from 0")
    add("--sheet", metavar="NAME", help="a sheet of a workbook: its name, or index from 0")
    add("--ids", action=switch, help="the first column of numbers holds ids, not times")
    add("--header", action=switch, help="the first row of numbers is a header or a size line")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: '.' or ','")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def load_instance(word: str, args: argparse.Namespace) -> "FlowShop":
    """Turn a word of the command line, a Taillard name or a file, into a shop."""
    from pgseda.inputs import as_shop

    return as_shop(word, **{option: getattr(args, option) for option in _OPTIONS})
