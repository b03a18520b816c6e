"""The options that ``solve`` and ``compare`` share: those of a run, and those of the reader."""

import argparse

from pgseda.engine import ENGINES
from pgseda.flowshop import OBJECTIVES, FlowShop
from pgseda.inputs import as_shop

_OPTIONS = ("rows", "instance", "sheet", "ids", "header", "decimal", "encoding")


def add_run_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags for a run's objective, budget and engine."""
    add = parser.add_argument
    add("--objective", choices=OBJECTIVES, default="makespan", help="what to minimise")
    add("--evaluations", type=int, metavar="N", help="a run's budget (default: 1000 n^2)")
    add("--seconds", type=float, metavar="S", help="a run's budget in seconds")
    add("--engine", choices=ENGINES, default="fast", help="plain needs only NumPy")


def add_instance_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each option of ``read_instance``."""
    group = parser.add_argument_group("reading a file (a warning says when you need one)")
    add, switch = group.add_argument, argparse.BooleanOptionalAction
    add("--rows", choices=("jobs", "machines"), help="what the rows of the table stand for")
    add("--instance", metavar="NAME", help="one of several instances: its name, or index from 0")
    add("--sheet", metavar="NAME", help="a sheet of a workbook: its name, or index from 0")
    add("--ids", action=switch, help="the first column of numbers holds ids, not times")
    add("--header", action=switch, help="the first row of numbers is a header or a size line")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: '.' or ','")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def load_instance(word: str, args: argparse.Namespace) -> FlowShop:
    """Turn a word of the command line, a Taillard name or a file, into a shop."""
    return as_shop(word, **{option: getattr(args, option) for option in _OPTIONS})
