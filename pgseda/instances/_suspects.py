"""Second thoughts on a table that has been read: what in it may be no job or no machine."""

import re
from collections import Counter

from pgseda.instances._blocks import Block
from pgseda.instances._numbers import is_counting, measure
from pgseda.instances._operations import is_route
from pgseda.instances._options import quote
from pgseda.instances._table import Grid, Table
from pgseda.instances._words import EXTRA, kind, mentions, stem


def drop_sums(table: Table) -> None:
    """Find totals by arithmetic, whatever the language of their label."""
    for axis, names in (("column", table.top), ("row", table.side)):
        cells = table.cells if axis == "column" else table.cells.transpose()
        if (names and (kind(names[-1]) or stem(names[-1]))) or not _ends_in_sums(cells):
            continue
        place = cells.column[0, -1] if axis == "column" else cells.line[0, -1]
        if len(cells.text) < 3 or (not names and cells.text.size < 12):  # it may be chance
            fate = "was read as times. If it is a total, delete it"
        else:
            fate = "was left out as a total. If it holds times, give it a numbered label"
            table.cells = table.cells[:, :-1] if axis == "column" else table.cells[:-1]
            if names:
                names.pop()
        table.doubts[axis] = f"{axis} {place} is the sum of the others, and {fate}."


def _ends_in_sums(cells: Grid) -> bool:
    rows, columns = cells.text.shape
    if rows < 2 or columns < 3 or not any(_values(cells.text[:, -1].tolist())):
        return False
    return all(
        abs(sum(parts) - total) <= 1e-9 * total for *parts, total in map(_values, cells.text)
    )


def _values(cells: list[str]) -> list[float]:
    return [measure(cell, ".")[0] for cell in cells]


def doubt_machines(table: Table, first_is_sure: bool) -> None:
    """Warn of a machine that is unlike the others, as a column of due dates would be."""
    cells = table.cells if table.rows == "jobs" else table.cells.transpose()
    names = (table.top if table.rows == "jobs" else table.side) or []
    [(series, members)] = Counter(map(stem, names or [""])).most_common(1)
    numbered = bool(series) and members >= max(2, len(names) - 2)
    odd = [
        index
        for index, name in enumerate(names)
        if not name or mentions(name, EXTRA) or (numbered and not stem(name) and not kind(name))
    ]
    if not (names and (kind(names[-1]) or stem(names[-1]))) and _ends_in_due_dates(cells):
        odd.append(cells.text.shape[1] - 1)
    for index in [index for index in odd if index or not first_is_sure][:3]:
        place = (
            f"column {cells.column[0, index]}"
            if table.rows == "jobs"
            else f"row {cells.line[0, index]}"
        )
        name = f" ({quote(names[index])})" if names and names[index] else ""
        table.doubts[f"machine {index}"] = (
            f"{place}{name} was read as a machine, but is unlike the others. If it is none, "
            "delete it; a numbered label confirms it."
        )
    numbers = [re.sub(r"\D", "", name) for name in names]
    if series and members == len(names) and is_route(numbers) and not is_counting(numbers):
        table.doubts["route"] = (
            f"jobs visit the machines in the file's order, {quote(', '.join(names))}, and not by "
            "their numbers. If that is wrong, put the machines in order."
        )


def _ends_in_due_dates(cells: Grid) -> bool:
    """A due date is later than the job's other times add up to."""
    rows, columns = cells.text.shape
    return rows > 2 < columns and all(last > sum(rest) for *rest, last in map(_values, cells.text))


def doubt_rows(table: Table, block: Block) -> None:
    """Warn of rows that were passed over, or that may belong to another table."""
    if block.bare and table.side:
        row = block.bare[0]
        more = f", as were {len(block.bare) - 1} more like it" if block.bare[1:] else ""
        table.doubts["bare"] = (
            f"row {row.line} ({quote(row.text)}) has no times, and was left out{more}."
        )
    gaps = [row.line for row in block.rows[1:] if row.after_gap]
    if not table.side and not table.top and 0 < len(gaps) < len(block.rows) - 1:
        table.doubts["gap"] = (
            f"read on past the empty line above row {gaps[0]}, as one table. "
            "If another table starts there, put a caption above it."
        )
    if table.side and not table.top and all(re.search(r"\d [\d.]+$", name) for name in table.side):
        table.doubts["names"] = (
            f"{quote(table.side[0])} was read as a name. "
            "If it ends in a time, put a separator before that."
        )
