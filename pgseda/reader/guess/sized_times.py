"""Read the times under a size line, and account for the numbers between the two."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from pgseda._checks import MAX_MACHINES
from pgseda.reader.cells import is_counting, is_number, is_route, is_text
from pgseda.reader.guess.routes import from_pairs
from pgseda.reader.guess.size_lines import Index, Size
from pgseda.reader.guess.tables import read_table
from pgseda.reader.options import option, other, unclear
from pgseda.reader.table import Block, CellGrid, Ledger, Row, ShopTable, grid
from pgseda.reader.words import is_harmless


def read_rows(index: Index, size: Size, body: slice, width: int, ledger: Ledger) -> ShopTable:
    """Read lines that each hold `width` times."""
    like_times = size.head.numbers == index.width[body.start] and body.start == size.stop
    if not like_times or index.options.header is not None or size.first_is:
        return _read_body(index, size, body, width, ledger)
    line = size.head.line
    try:
        table = _read_body(index, size, body, width, ledger)
    except ValueError as error:
        cure = f"If row {line} holds times and not the size, pass {option('header', False)}."
        raise ValueError(f"{error} {cure}") from None
    ledger.assume(f"row {line}", "header", True, "the size", loses=False)
    return table


def _read_body(index: Index, size: Size, body: slice, width: int, ledger: Ledger) -> ShopTable:
    rows, start = index.rows[body], body.start
    table = _read_pairs(rows, width, index.sheet.left, ledger)
    if table is None:
        block = Block(index.captions[start], rows, width=width)
        table = read_table(block, index.sheet, replace(index.options, header=False), ledger)
    if table.cells.text.shape != (len(rows), width):
        raise unclear(f"{size}, but a row has {table.cells.text.shape[1]} times.")
    return _finish(table, index, size, start, ledger)


def _read_pairs(rows: list[Row], width: int, left: int, ledger: Ledger) -> ShopTable | None:
    """Read rows that hold twice as many numbers as times, perhaps after a name or an id."""
    if max(row.numbers for row in rows[:20]) // 2 != width:
        return None
    cells = grid(rows, left)
    if width == 1 and len(set(cells.text[:, -2])) > 1:  # an id and a time
        return None
    table = from_pairs(cells[:, -2 * width :], ledger, expected=True)
    if table is None:
        return None
    labels = [label.rstrip(":") for label in cells.text[:, 0]]
    if is_text(labels[0]):
        table.side = labels
    if is_text(labels[0]) or is_route(labels):
        ledger.explain("column", cells.column[0, 0])
    return table


def read_wrapped(index: Index, size: Size, start: int, stop: int, ledger: Ledger) -> ShopTable:
    """Read rows that run over several lines. The line breaks may show how long a row is."""
    rows = index.rows[start:stop]
    cells = _in_one_line(rows, index.sheet.left)
    ledger.explain("row", *(row.line for row in rows))
    jobs, machines = size.counts[::-1] if size.first_is == "machines" else size.counts
    total = jobs * machines
    if cells.text.size == total:
        breaks = set(accumulate(index.width[start:stop]))
        widths = [each for each in (machines, jobs) if breaks.issuperset(range(each, total, each))]
        width = widths[0] if widths else machines
        table = ShopTable(cells.reshape(-1, width), stream=len(widths) != 1)
        return _finish(table, index, size, start, ledger)
    for height in (jobs, machines):
        if pairs := from_pairs(cells.reshape(height, -1), ledger, expected=True):
            return _finish(pairs, index, size, start, ledger)
    raise unclear(f"{size}, but twice as many times follow.")


def _in_one_line(rows: list[Row], left: int) -> CellGrid:
    lengths = [len(row.cells) for row in rows]
    return CellGrid(
        np.array([cell for row in rows for cell in row.cells], dtype=object),
        np.repeat([row.line for row in rows], lengths),
        np.array([column for length in lengths for column in range(length)]) + left + 1,
    )


def _finish(table: ShopTable, index: Index, size: Size, start: int, ledger: Ledger) -> ShopTable:
    """Account for the numbers above the times, and let the size say what the rows are."""
    ledger.explain("row", size.head.line, index.rows[size.stop - 1].line)
    unknown = _unexplained_rows(index, size, start, ledger)
    between = [value for at in unknown for value in index.values(at, at + 1)]
    if _are_seed_and_bounds(between, table):
        ledger.explain("row", *(index.rows[at].line for at in unknown))
    after = index.values(size.start, size.start + 1)[2:]
    is_taillard = len(after) == 3 and after[1] >= after[2] > max(size.counts)  # seed, upper, lower
    if not is_taillard and not _are_seed_and_bounds(list(filter(None, after)), table):
        ledger.warnings.append(f"left out the numbers after the size in row {size.head.line}.")
    second = size.counts[1]
    lists_the_second = second in (len(unknown), len(between)) and min(between) > 9  # due dates
    _orient(table, size, is_taillard, lists_the_second)
    return table


def _unexplained_rows(index: Index, size: Size, start: int, ledger: Ledger) -> list[int]:
    """List the rows between the size and the times that are neither a header nor captioned."""
    unknown = []
    listed = 0  # so many more numbers are explained by a caption such as "Due dates"
    for at in range(size.stop, start):
        row = index.rows[at]
        if is_harmless(index.caption(at)):
            listed = max(size.counts)
        listed -= row.numbers
        is_header = row.numbers > 2 and is_counting(filter(is_number, row.cells))
        if listed >= 0 or is_header or is_harmless(row.label):
            ledger.explain("row", row.line)
        else:
            unknown.append(at)
    return unknown


def _orient(table: ShopTable, size: Size, is_taillard: bool, lists_the_second: bool) -> None:
    """By custom the jobs come first in a size line, and are more than the machines."""
    first, second = size.counts
    if first == second:
        if is_taillard and not (table.side or table.top):
            table.rows = "machines"
        return
    if table.settled or table.stream:
        return
    if size.first_is:
        first_is, table.settled = size.first_is, True
    elif second > MAX_MACHINES:
        first_is, table.settled = "machines", True
    elif first > second:
        first_is, table.settled = "jobs", True
    else:  # a list with one number per job can still count them
        first_is = "machines" if lists_the_second else "jobs"
    table.rows = first_is if len(table.cells.text) == first else other(first_is)


def _are_seed_and_bounds(values: list[float], table: ShopTable) -> bool:
    """Return True for at most one long number, and at most two that could bound the makespan."""
    if not values:
        return True
    total = table.cells.values().sum()
    least = 0.9 * total / min(table.cells.text.shape)  # near the mean load of a machine
    seeds = [value for value in values if not least <= value <= total]
    bounds = len(values) - len(seeds)
    return bounds <= 2 and len(seeds) <= 1 and all(seed >= 10_000 for seed in seeds)
