"""Make rows of cells, tell data from prose, and stop at a table that is too large."""

import re
from collections.abc import Iterable, Iterator

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import count_numbers, is_number, is_text
from pgseda.reader.options import TOO_LARGE
from pgseda.reader.table import Row
from pgseda.reader.words import TITLE, heads_labels, is_extra, key_columns, mentions, stated_size

Lines = Iterable[tuple[int, list[str]]]  # each line's number and cells

MAX_ROWS = 1_000_000
# The largest shop as machine-time pairs or with one operation per row, with room for labels.
_MAX_CELLS = 3 * MAX_JOBS * MAX_MACHINES + 10 * MAX_JOBS
_COMMENT_SIGNS = ("# ", "//", "% ")  # "#" alone heads a column of ids, and "#1" is a job
_RULE = re.compile(r"(?=.*?(--|==|__|\+\+|\*\*))[-=_+*:|]++")
_LABEL_AND_TIME = re.compile(r"([^:=]++)[:=]\s*+(.+)")


def rows_of_cells(lines: Lines, limited: bool = True) -> list[Row]:
    """Make rows of the cells of a CSV file or a worksheet, which mean the same in both."""
    rows = make_rows(_split_first_cells(lines), spaced=False)
    if limited:
        rows = within_limits(rows)
    return _mark_comments(list(rows))


def make_rows(lines: Lines, spaced: bool) -> Iterator[Row]:
    """Yield a row for each line that is neither empty nor a ruled line."""
    after_gap = False
    for count, (line, cells) in enumerate(lines):
        if count >= MAX_ROWS or len(cells) > _MAX_CELLS:  # one line can hold many rows
            raise ValueError(f"row {line} is too long; {TOO_LARGE}")
        row = make_row(line, list(map(str.strip, cells)), after_gap, spaced)
        after_gap = not row.cells
        if row.cells:
            yield row


def make_row(line: int, cells: list[str], after_gap: bool, spaced: bool = False) -> Row:
    """Drop the empty cells at the end, and separate data from comments and prose."""
    while cells and not cells[-1]:
        cells.pop()
    numbers = count_numbers(cells)
    row = Row(line, cells, numbers, after_gap)
    if numbers == len(cells):
        return row
    if not numbers and _RULE.fullmatch("".join(cells)):
        return row._replace(cells=[])
    if len(cells) == 1 and cells[0].startswith(("#", *_COMMENT_SIGNS)):
        return row._replace(comment=True)
    if spaced and numbers == 1 and len(cells) == 2:
        if is_extra(cells[0]):  # "Seed: 12345"
            return row._replace(numbers=0, comment=True)
        if mentions(cells[0], TITLE):  # "Instance 7"
            return row._replace(numbers=0)
    return row._replace(numbers=_count_data(row, spaced))


def _count_data(row: Row, spaced: bool) -> int:
    """Count the cells that are meant as data, in a row that also holds words."""
    if 0 < row.numbers <= 2 and len(stated_size(row.text)) >= row.numbers:
        return 0  # "20 jobs, 5 machines"
    mostly_words = 2 * row.numbers < len(row.cells) - 1 or len(row.cells[0]) > 60
    if not row.numbers or (spaced and mostly_words):
        return _count_malformed(row.cells, spaced)
    return row.numbers


def _count_malformed(cells: list[str], spaced: bool) -> int:
    """Count the cells meant as numbers, in a row that would otherwise be taken for a note."""
    holes = list(filter(None, cells[1:]))
    if len(holes) > 1 and cells[0] and not any(map(is_text, holes)):  # "Stool, n/a, n/a"
        return len(holes)
    if not spaced and len(cells) > 1:
        return 0
    text = re.sub(r"\d++([-./:])\d++(\1\d++)?", "", " ".join(cells)[:200])  # dates and ranges
    numbers = len(re.findall(r"\b\d++\b", text))
    words = len(re.findall(r"[^\W\d]++", text))
    return numbers if numbers >= 2 * max(1, words) else 0


def within_limits(rows: Iterable[Row]) -> Iterator[Row]:
    """Pass the rows on, but stop as soon as a table is certainly too large."""
    table = _GrowingTable()
    for row in rows:
        table.add(row)
        if table.is_too_large():
            raise ValueError(f"the table that reaches row {row.line} is too large; {TOO_LARGE}")
        yield row


class _GrowingTable:
    """The latest run of rows that hold equally many numbers."""

    def __init__(self) -> None:
        self.width = self.height = self.runs = 0
        self.job_column: int | None = None  # in a list of operations
        self.names: set[str] = set()

    def add(self, row: Row) -> None:
        is_title = not self.runs and row.numbers == 1 and len(row.cells) == 2  # "Week 12"
        if row.comment or is_title:
            return
        if not row.numbers:
            keys = key_columns(row.cells[:20]) if len(row.cells) > 2 else None
            self.job_column = keys[0] if keys else None
            self.height, self.names = 0, set()
            return
        if row.numbers != self.width:
            self.width, self.height, self.names = row.numbers, 0, set()
            self.runs += 1
        self.height += 1
        if self.job_column is not None:
            self.names.update(row.cells[self.job_column : self.job_column + 1])
        elif row.numbers < len(row.cells) or len(row.cells) == 3:  # a name, or "job machine time"
            self.names.add(row.cells[0])

    def is_too_large(self) -> bool:
        if self.height * self.width > _MAX_CELLS:
            return True
        if self.runs > 1:  # wrapped rows, under a size line, may run far past the limit
            return False
        if len(self.names) > 2 * MAX_JOBS:
            return True
        may_list_operations = self.width <= 4 or self.job_column is not None
        return self.height > 3 * MAX_JOBS and not may_list_operations


def _split_first_cells(lines: Lines) -> Lines:
    """Split each first cell that has a separator of its own, unless a header makes it a name."""
    header_length = 0
    for count, (line, cells) in enumerate(lines):
        if not cells:
            yield line, cells
            continue
        parts = _split_first(cells)
        if len(parts) > len(cells) and _length(cells) != header_length:
            cells = parts
        elif count < 50 and _may_be_header(cells):
            header_length = _length(cells)
        yield line, cells


def _may_be_header(cells: list[str]) -> bool:
    corner = cells[0].strip()
    return _length(cells) > 1 and (not corner or heads_labels(corner))


def _length(cells: list[str]) -> int:
    return max((at for at, cell in enumerate(cells, 1) if cell.strip()), default=0)


def _split_first(cells: list[str]) -> list[str]:
    """Split "20 5" above commas, and the first time from its label in "J1: 5, 3" or "J1=5,3"."""
    first, *rest = cells
    if " " in first and not any(rest) and all(map(is_number, first.split())):
        return [*first.split(), *rest]
    joined = _LABEL_AND_TIME.fullmatch(first)
    if not joined or not rest or is_number(first.strip()):  # 1:30 is a duration
        return cells
    label, time = joined.groups()
    if is_number(time.strip()) and is_number(rest[0].strip()):
        return [label + ":", time, *rest]  # with the colon, even "7:" is a label
    return cells


def _mark_comments(rows: list[Row]) -> list[Row]:
    """A row that starts with a comment sign is data only if it is shaped like the named rows."""
    signed = {at for at, row in enumerate(rows) if row.cells[0].startswith(_COMMENT_SIGNS)}
    if not signed:
        return rows
    plain = (row for at, row in enumerate(rows) if at not in signed)
    lengths = {len(row.cells) for row in plain if not is_number(row.cells[0])} - {1}
    for at in signed:
        if not rows[at].numbers or len(rows[at].cells) not in lengths:
            rows[at] = rows[at]._replace(numbers=0, comment=True)
    return rows
