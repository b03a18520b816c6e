"""Rows of cells: the form that text files and workbooks are both brought into."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.instances._numbers import is_number, is_text
from pgseda.instances._words import TITLE, is_extra, mentions, stated_size

MAX_ROWS = 1_000_000
MAX_TABLES = 100_000
TOO_LARGE = f"the limits are {MAX_JOBS:,} jobs and {MAX_MACHINES} machines."
# The largest shop as machine-time pairs or one operation a row, with room for labels.
_MAX_CELLS = 3 * MAX_JOBS * MAX_MACHINES + 10 * MAX_JOBS
_RULE = re.compile(r"(?=.*?(--|==|__|\+\+|\*\*))[-=_+*:|]++")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


class Row(NamedTuple):
    """A row that is not empty. `numbers` counts its numbers, and is 0 for a line of prose."""

    line: int
    cells: list[str]
    numbers: int
    after_gap: bool = False
    comment: bool = False

    @property
    def text(self) -> str:
        """The row as a caption."""
        return " ".join(filter(None, self.cells))

    @property
    def label(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells))

    @property
    def filled(self) -> int:
        """How many cells are not empty."""
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Sheet:
    """A text file, a worksheet, or the part of one that starts `left` columns in."""

    rows: list[Row]
    name: str = ""
    spaced: bool = False  # split at white space, so that a missing cell leaves no hole
    decimal_point: bool = False  # 1.234 is surely not a thousand and more
    hidden: bool = False
    left: int = 0


def visible(text: str) -> str:
    """Drop the marks of no width that come with text copied from the web."""
    return text if text.isascii() else text.translate(_INVISIBLE)


def collect(lines: Iterable[tuple[int, list[str]]], spaced: bool = False) -> Iterator[Row]:
    """Make rows of numbered lines of cells."""
    after_gap = False
    for count, (line, cells) in enumerate(lines):
        if count >= MAX_ROWS:
            raise ValueError(f"it has more than {MAX_ROWS:,} rows; {TOO_LARGE}")
        if len(cells) > _MAX_CELLS:
            raise ValueError(f"row {line} is too long; {TOO_LARGE}")
        row = make_row(line, list(map(str.strip, cells)), after_gap, spaced) if any(cells) else None
        after_gap = not (row and row.cells)
        if row and row.cells:
            yield row


def within_limits(rows: Iterable[Row]) -> list[Row]:
    """Take the rows of a text file, but stop as soon as a table is surely too large."""
    taken = []
    width = height = runs = 0
    for row in rows:
        taken.append(row)
        if row.numbers:
            runs += row.numbers != width
            height = height + 1 if row.numbers == width else 1
            width = row.numbers
        elif not row.comment:
            height = 0
        # Only wrapped rows, under a size line, and lists of operations run far past the limit.
        too_tall = height > 3 * MAX_JOBS and runs == 1 and width > 4
        if too_tall or height * width > _MAX_CELLS:
            raise ValueError(f"the table that reaches row {row.line} is too large; {TOO_LARGE}")
    return taken


def make_row(line: int, cells: list[str], after_gap: bool, spaced: bool = False) -> Row:
    """Drop the empty cells at the end, and tell data from comments and prose."""
    while cells and not cells[-1]:
        cells.pop()
    if all(map(str.isdecimal, cells)):  # the usual case, kept quick
        return Row(line, cells, len(cells), after_gap)
    numbers = sum(map(is_number, cells))
    row = Row(line, cells, numbers, after_gap)
    if numbers == len(cells):
        return row
    if not numbers and _RULE.fullmatch("".join(cells)):
        return row._replace(cells=[])
    # "#" alone heads a column of ids, and "#1" is a job.
    if cells[0].startswith(("# ", "//", "% ")) or (cells[0].startswith("#") and len(cells) == 1):
        return row._replace(numbers=0, comment=True)
    if spaced and numbers == 1 and len(cells) == 2:
        if is_extra(cells[0]):  # "Seed: 12345"
            return row._replace(numbers=0, comment=True)
        if mentions(cells[0], TITLE):  # "Instance 7"
            return row._replace(numbers=0)
    if 0 < numbers <= 2 and len(stated_size(row.text)) >= numbers:
        return row._replace(numbers=0)
    if not numbers or (spaced and (2 * numbers < len(cells) - 1 or len(cells[0]) > 60)):
        return row._replace(numbers=_spoilt(cells, spaced))
    return row


def _spoilt(cells: list[str], spaced: bool) -> int:
    """Count what was meant as numbers in a row that would else pass for a note, and be lost."""
    holes = [cell for cell in cells[1:] if cell]
    if len(holes) > 1 and cells[0] and not any(map(is_text, holes)):
        return len(holes)
    if not spaced and len(cells) > 1:
        return 0
    text = re.sub(r"\d++([-./:])\d++(\1\d++)?", "", " ".join(cells)[:200])  # dates and ranges
    runs = len(re.findall(r"\b\d++\b", text))
    return runs if runs >= 2 * max(1, len(re.findall(r"[^\W\d]++", text))) else 0


def check_count(tables: int) -> None:
    """Refuse a file that is in too many pieces to choose from."""
    if tables > MAX_TABLES:
        raise ValueError(
            f"it holds more than {MAX_TABLES:,} blocks of numbers. "
            "Copy the table of times into a file of its own."
        )
