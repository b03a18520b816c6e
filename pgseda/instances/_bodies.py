"""Read the times under a size line, once it is known where they start and stop."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from pgseda._checks import MAX_MACHINES
from pgseda.instances._blocks import Block
from pgseda.instances._labelled import read_table
from pgseda.instances._numbers import is_counting, is_text
from pgseda.instances._operations import from_pairs
from pgseda.instances._options import Options, assumption, other
from pgseda.instances._size_line import Index, Size
from pgseda.instances._table import Grid, Table, grid


def read_rows(
    index: Index, size: Size, start: int, height: int, width: int, options: Options
) -> Table:
    """Read `height` lines that each hold `width` times."""
    rows = index.rows[start : start + height]
    count = max(row.numbers for row in rows[:20])
    table = None
    if count // 2 == width:
        cells = grid(rows, index.sheet.left)
        labelled = is_text(rows[0].cells[0])
        names = [name.rstrip(":") for name in cells.text[:, 0]] if labelled else None
        if width > 1 or len(set(cells.text[:, -2])) == 1:  # else an id and a time
            table = from_pairs(cells[:, -2 * width :], names, expected=True)
    if table is None:
        table = _read_plain(Block(index.captions[start], rows), index, width, count, options)
    if table.cells.text.shape != (height, width):
        shape = "{} rows of {}".format(*table.cells.text.shape)
        raise ValueError(f"{size}, but the times are {shape}. Mend the one or the other.")

    like_times = len(size.head.cells) == index.width(start) or 2 < size.head.numbers == count - 1
    if like_times and options.header is None and not size.named and start == size.stop:
        line = size.head.line
        table.doubts["header"] = assumption(f"row {line}", "the size", "times", "header", True)
    if not table.settled:
        _orient(table, size)
    return table


def _read_plain(block: Block, index: Index, width: int, count: int, options: Options) -> Table:
    """Read the rows as any other table, and let the size settle what that leaves open."""

    def read(ids: bool | None) -> Table:
        return read_table(block, index.sheet, replace(options, header=False, ids=ids), plain=True)

    table = read(False if count == width else options.ids)
    table.doubts.pop("ids", None)
    if table.cells.text.shape[1] == width + 1 and options.ids is None:
        table = read(True)
        if not is_counting(row.cells[0] for row in block.rows):
            table.doubts["ids"] = assumption("column 1", "ids", "times", "ids", True)
    table.doubts.pop("gap", None)
    return table


def read_wrapped(index: Index, size: Size, start: int, stop: int, per_time: int) -> Table:
    """Read rows that run over several lines. The line breaks may show how long a row is."""
    rows = index.rows[start:stop]
    lengths = [len(row.cells) for row in rows]
    cells = Grid(
        np.array([cell for row in rows for cell in row.cells], dtype=object),
        np.repeat([row.line for row in rows], lengths),
        np.array([column for length in lengths for column in range(length)]) + index.sheet.left + 1,
    )
    jobs, machines = (size.first, size.second)[:: -1 if size.named == "machines" else 1]
    if per_time == 2:
        for height in (jobs, machines):
            if table := from_pairs(cells.reshape(height, -1), None, expected=True):
                return table
        raise ValueError(f"{size}, but twice as many times follow. Mend the one or the other.")
    breaks, total = set(accumulate(lengths)), jobs * machines
    widths = [width for width in (machines, jobs) if breaks.issuperset(range(width, total, width))]
    if len(widths) != 1:
        return Table(cells.reshape(jobs, machines), stream=True)
    table = Table(cells.reshape(-1, widths[0]))
    _orient(table, size)
    return table


def _orient(table: Table, size: Size) -> None:
    """By custom the jobs come first, but a shop with more machines than jobs is suspect."""
    if size.first == size.second:
        if size.head.numbers == 5 and not table.side and not table.top:  # Taillard's own layout
            table.rows = "machines"
        return
    first = size.named or ("machines" if size.second > MAX_MACHINES else "jobs")
    table.rows = first if len(table.cells.text) == size.first else other(first)
    table.settled = bool(size.named) or size.first > size.second or size.second > MAX_MACHINES
