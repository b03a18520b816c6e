"""Read a block of numbers as a table: its labels, its times, and what its rows stand for."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from pgseda._checks import MAX_JOBS
from pgseda.reader import extras, words
from pgseda.reader.cells import is_number, measure, tidy
from pgseda.reader.guess.columns import sort_columns
from pgseda.reader.guess.header import split_header
from pgseda.reader.guess.routes import SURE_PAIRS, from_named_pairs, from_operations, from_pairs
from pgseda.reader.operations import RouteError
from pgseda.reader.options import (
    TOO_LARGE,
    Options,
    named,
    option,
    other,
    quote,
    refuse_routes,
    unclear,
)
from pgseda.reader.orientation import check_stated_size, orient
from pgseda.reader.table import Block, CellGrid, Ledger, Row, Sheet, ShopTable, grid
from pgseda.reader.words import is_extra, kind, kinds, mentions, stem, vote


def read_table(block: Block, sheet: Sheet, options: Options, ledger: Ledger) -> ShopTable:
    """Separate a block's labels from its times, and warn of rows that were passed over."""
    headings, rows = split_header(block, sheet.spaced, options.header, ledger)
    check_lengths([row for row in rows if not is_extra(row.label)] or rows, headings, sheet)
    cells = grid(rows, sheet.left, len(headings))
    ledger.headings = list(map(tidy, headings)) + [""] * (cells.text.shape[1] - len(headings))
    side = [tidy(row.label) for row in rows]
    rows_are = options.rows or _rows_at_first_sight(side, ledger.headings)
    if block.width:
        table = _read_matrix(cells, block, rows_are, options, ledger)
    else:
        cells = cells[extras.lines_to_keep(cells, side, "row", rows_are, ledger) or slice(None)]
        table = (
            _try_routes(from_operations, cells, options, ledger)
            or from_named_pairs(cells, ledger)
            or _read_matrix(cells, block, rows_are, options, ledger)
        )
    _warn_of_rows_passed_over(table, block, ledger)
    _check_names(table, sheet, ledger)
    return table


def _try_routes(
    read: Callable[[CellGrid, Ledger], ShopTable | None],
    cells: CellGrid,
    options: Options,
    ledger: Ledger,
) -> ShopTable | None:
    """Try a layout that names machines. Without headings, plain times may fit it by chance."""
    try:
        return read(cells, ledger)
    except RouteError as error:
        if words.key_columns(ledger.headings):
            raise
        ledger.warnings.append(refuse_routes(str(error), options))
        return None


def _rows_at_first_sight(side: list[str], headings: list[str]) -> str:
    """Say what the rows seem to be, before the columns are sorted."""
    if "machines" in (vote(side), kind(headings[0])) or vote(headings[1:]) == "jobs":
        return "machines"
    return "jobs"


def check_lengths(rows: list[Row], headings: list[str], sheet: Sheet) -> None:
    """Name a row whose length differs from that of most others."""
    [(usual, count)] = Counter(len(row.cells) for row in rows).most_common(1)
    if 2 * count <= len(rows):
        return
    numbers = max(row.numbers for row in rows if len(row.cells) == usual)
    width = max(usual, len(headings))
    for row in rows:
        if fault := _length_fault(row, usual, numbers, width, sheet):
            raise unclear(f"row {row.line}, {fault}: most rows have {usual}.")


def _length_fault(row: Row, usual: int, numbers: int, width: int, sheet: Sheet) -> str | None:
    too_long = any(map(is_number, row.cells[width:]))
    if sheet.spaced:  # only spaces hide an empty cell
        too_long |= len(row.cells) > usual and row.numbers > numbers
        if len(row.cells) < usual and row.numbers < numbers:
            return f"column {sheet.left + len(row.cells) + 1} is missing"
    return f"column {sheet.left + width + 1} is one cell too many" if too_long else None


def _read_matrix(
    cells: CellGrid, block: Block, rows_are: str, options: Options, ledger: Ledger
) -> ShopTable:
    """Read a table with one row per job or per machine."""
    if len(cells.text) > 2 * MAX_JOBS:
        start = f"the table from row {cells.line[0, 0]}"
        raise ValueError(f"{start} has {len(cells.text):,} rows; {TOO_LARGE}")
    labels, times = sort_columns(cells, options.ids, block.width, ledger)
    ledger.explain("column", *cells.column[0, labels])
    times = _without_other_data(cells, times, rows_are, block.width, ledger)
    top = [ledger.headings[at] for at in times]
    side = list(map(tidy, cells.text[:, labels[0]])) if labels else None
    table = ShopTable(cells[:, times], side, top if any(top) else None)
    corner = next(filter(kinds, (ledger.headings[at] for at in labels)), "")
    if block.width:  # the size line vouches for every row and column
        orient(table, corner, block)
    elif _may_be_pairs(table, options) and (
        pairs := _try_routes(from_pairs, table.cells, options, ledger)
    ):
        return replace(pairs, side=side)
    else:
        _refuse_a_stream(table, options)
        extras.leave_out_sums(table, ledger)
        orient(table, corner, block)
        table.settled |= _lists_jobs(table, [ledger.headings[at] for at in labels])
        _warn_of_a_single_column(table, options, ledger)
        extras.warn_of_outliers(table, options.rows or table.rows, options.ids is False, ledger)
    check_stated_size(table, block, ledger)
    return table


def _lists_jobs(table: ShopTable, corners: list[str]) -> bool:
    """A tall table with a number and a name in each row lists jobs, if no label says otherwise."""
    height, width = table.cells.text.shape
    if len(corners) < 2 or not all(corners) or any(map(kinds, corners)):
        return False
    return height > width and table.rows == "jobs" and vote(table.side) != "machines"


def _warn_of_a_single_column(table: ShopTable, options: Options, ledger: Ledger) -> None:
    """With one job or one machine all orders take equally long, so that is seldom meant."""
    if options.rows or not table.settled or table.cells.text.shape[1] > 1:
        return
    single = other(table.rows)
    ledger.guesses.append(
        f"found the times of only one {single.removesuffix('s')}. If each row is one operation, "
        f"put the header 'Job Machine Time' right above them; rows=\"{table.rows}\" confirms "
        "this reading."
    )


def _without_other_data(
    cells: CellGrid, times: list[int], rows_are: str, width: int, ledger: Ledger
) -> list[int]:
    """Leave out columns such as "Due date", unless the size line needs them."""
    if len(times) != width:
        names = [ledger.headings[at] for at in times]
        columns = cells[:, times].transpose()
        kept = extras.lines_to_keep(columns, names, "column", other(rows_are), ledger)
        times = [times[at] for at in kept]
    if len(times) > width > 0:  # the size line confirms the headings
        times = [at for at in times if not is_extra(ledger.headings[at])]
    if not times:
        raise extras.no_times(cells)
    return times


def _may_be_pairs(table: ShopTable, options: Options) -> bool:
    """Pairs have no headings, or two that repeat: "Machine 1, Time 1, Machine 2, Time 2"."""
    if options.ids is False and table.cells.text.size < SURE_PAIRS:  # column 1 holds times
        return False
    top = table.top
    if not top:
        return True
    series = {stem(name) or name for name in top}
    return len(series) <= 2 and mentions(" ".join(top[:2]), words.TIME)


def _refuse_a_stream(table: ShopTable, options: Options) -> None:
    """A bare column with a number as long as a seed is a file of fields, not one machine."""
    if table.cells.text.shape[1] > 1 or table.side or table.top or options.rows:
        return
    values = sorted(measure(cell, ".")[0] for cell in table.cells.text[:, 0])
    if values[-1] > 10_000 * max(1, values[len(values) // 2]):
        raise unclear(
            f"from row {table.cells.line[0, 0]} on it has one number per line, and "
            f"{values[-1]:.0f} is too large to be a time like the others. If they are the times "
            f"of one machine, pass {option('rows', 'jobs')}."
        )


def _warn_of_rows_passed_over(table: ShopTable, block: Block, ledger: Ledger) -> None:
    if block.bare and table.side:
        first, *others = block.bare
        more = f", as were {len(others)} more like it" if others else ""
        place = named(f"row {first.line}", first.text)
        ledger.warnings.append(f"{place} has no times, and was left out{more}.")
    if block.width or table.side or table.top:
        return
    gaps = [row.line for row in block.rows[1:] if row.after_gap]
    if 0 < len(gaps) < len(block.rows) - 1:  # unless every second line is empty
        ledger.guesses.append(
            f"read on past the empty line above row {gaps[0]}, as one table. "
            "If another table starts there, put a caption above it."
        )


def _check_names(table: ShopTable, sheet: Sheet, ledger: Ledger) -> None:
    """Let no number hide in a name."""
    if not table.side:
        return
    for name, line in zip(table.side, table.cells.line[:, 0], strict=True):
        if sheet.spaced and len(re.findall(r"[,;|]\[?\d", name)) > 1:
            raise unclear(
                f"row {line} starts with {quote(name)}, whose numbers are separated in another "
                "way than those after it."
            )
    if not table.top and _may_end_in_times(table.side):
        ledger.warnings.append(f"{quote(table.side[0])} was read as a name, but may end in a time.")


def _may_end_in_times(names: list[str]) -> bool:
    """Return True for "J1 5, J2 3" and "Gate 5, Post 3", but not for "Job 1, Job 2"."""
    ends = [re.fullmatch(r"(.*\w)\W+[\d.]+", name[-100:]) for name in names]
    starts = [end[1] for end in ends if end]
    if len(starts) < len(names):
        return False
    return len(set(starts)) == len(names) > 1 or all(start[-1].isdigit() for start in starts)
