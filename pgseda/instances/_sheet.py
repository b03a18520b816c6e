"""Rows of cells: the form that text files and workbooks are both brought into."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.instances._numbers import is_number, is_text
from pgseda.instances._words import stated_size

MAX_ROWS = 1_000_000
MAX_TABLES = 5_000
TOO_LARGE = f"the limits are {MAX_JOBS:,} jobs and {MAX_MACHINES} machines."
# The largest shop as machine-time pairs or one operation a row, with room for labels.
_MAX_CELLS = 3 * MAX_JOBS * MAX_MACHINES + 10 * MAX_JOBS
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


def collect(lines: Iterable[tuple[int, list[str]]], spaced: bool = False) -> list[Row]:
    """Make rows of numbered lines of cells, and stop as soon as a table is too large."""
    rows: list[Row] = []
    after_gap, width, run = False, 0, 0
    for count, (line, cells) in enumerate(lines):
        if count >= MAX_ROWS:
            raise ValueError(f"it has more than {MAX_ROWS:,} rows; {TOO_LARGE}")
        if len(cells) > _MAX_CELLS:
            raise ValueError(f"row {line} is too long; {TOO_LARGE}")
        row = make_row(line, [cell.strip() for cell in cells], after_gap, spaced)
        after_gap = not row.cells
        if row.cells:
            rows.append(row)
            run = row.numbers + (run if row.numbers == width else 0)
            width = row.numbers
        if run > _MAX_CELLS:
            raise ValueError(f"the table that reaches row {line} is too large; {TOO_LARGE}")
    return rows


def make_row(line: int, cells: list[str], after_gap: bool, spaced: bool = False) -> Row:
    """Drop the empty cells at the end, and tell data from comments and prose."""
    while cells and not cells[-1]:
        cells.pop()
    numbers = sum(map(is_number, cells))
    if numbers == len(cells):
        return Row(line, cells, numbers, after_gap)
    # "#" alone heads a column of ids, and "#1" is a job.
    mark = r"#(?!\d)|//|%" if spaced else r"#\s|//|%\s"
    if re.match(mark, cells[0]) or (cells[0].startswith("#") and len(cells) == 1):
        return Row(line, cells, 0, after_gap, comment=True)
    prose = spaced and (2 * numbers < len(cells) - 1 or len(cells[0]) > 60)
    if 0 < numbers <= 2 and len(stated_size(" ".join(filter(None, cells)))) == numbers:
        return Row(line, cells, 0, after_gap)
    if prose or not numbers:
        numbers = _spoilt(cells, spaced)
    return Row(line, cells, numbers, after_gap)


def _spoilt(cells: list[str], spaced: bool) -> int:
    """Count what was meant as numbers in a row that would else pass for a note, and be lost."""
    holes = [cell for cell in cells[1:] if cell]
    if len(holes) > 1 and not any(map(is_text, holes)) and any(map(str.isalnum, "".join(cells))):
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
