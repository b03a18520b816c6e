"""Read a block of rows as a table: its labels, its times, and which way round it is."""

import re
from collections import Counter
from functools import partial

from pgseda.instances._blocks import Block
from pgseda.instances._columns import ends_in_sums, is_total, sort_columns
from pgseda.instances._header import split_header
from pgseda.instances._numbers import is_number, is_text
from pgseda.instances._operations import from_operations, from_pairs
from pgseda.instances._options import Options, quote
from pgseda.instances._orientation import orient, vote
from pgseda.instances._sheet import Row, Sheet
from pgseda.instances._table import MATRIX, OTHER_DATA, STRAY, Candidate, Table, grid
from pgseda.instances._words import (
    EXTRA,
    TIME,
    heads_labels,
    instance_name,
    is_extra,
    kind,
    mentions,
    stem,
)


def candidate(block: Block, sheet: Sheet, options: Options) -> Candidate:
    """Offer a block as a table that may be the instance."""
    headings, rows = split_header(block, sheet.spaced, options.header, {})
    titles = [row.text for row in block.captions[-8:] if row.cells != headings]
    rank = OTHER_DATA if is_extra(sheet.name) else _rank(titles, headings, rows)
    read = partial(read_table, block, sheet, options)
    return Candidate(sheet, rows[0].line, rows[-1].line, instance_name(titles), rank, read)


def _rank(titles: list[str], headings: list[str], rows: list[Row]) -> int:
    """Rank a table by its labels alone, so that a bad cell cannot let another table win."""
    side = [row.label for row in rows]
    fullest = max(rows, key=lambda row: row.numbers)
    over = [name for name, cell in zip(headings, fullest.cells, strict=False) if is_number(cell)]
    top = [name for name in over if not heads_labels(name) and not is_extra(name)]
    width = len(top) if over else fullest.numbers
    nearest = [title for title in titles if not (stem(title) and kind(title))][-1:]
    if not width or any(map(is_extra, nearest)) or all(map(is_extra, side)):
        return OTHER_DATA
    if {"jobs", "machines"} <= {kind(name) for name in headings if heads_labels(name)}:
        return MATRIX + 1  # one operation a row
    if width < 2 or len(rows) < 2:
        return STRAY
    return MATRIX + ({"jobs", "machines"} <= {vote(top), vote(side), *map(kind, headings[:2])})


def read_table(block: Block, sheet: Sheet, options: Options, plain: bool = False) -> Table:
    """Part a block into labels and times. A size line may show it `plain`: no pairs, no sums."""
    doubts: dict[str, str] = {}
    headings, rows = split_header(block, sheet.spaced, options.header, doubts)
    rows = _without_extras(rows, doubts)
    _check_lengths(rows, headings, sheet)
    cells = grid([*rows, Row(0, headings, 0)], sheet.left)[:-1]
    headings = [_tidy(name) for name in headings] + [""] * (cells.text.shape[1] - len(headings))
    if not plain and (table := from_operations(cells, headings)):
        return table

    labels, times = sort_columns(cells, headings, options.ids, doubts)
    if not times:
        raise ValueError(f"the table from row {rows[0].line} has no column of processing times.")
    side = [_tidy(name) for name in cells.text[:, labels[0]]] if labels else None
    top = [headings[index] for index in times]
    unnamed = len({stem(name) or name for name in top}) <= 2 and (
        not any(top) or mentions(" ".join(top[:2]), TIME)
    )
    if not plain and unnamed and (table := from_pairs(cells[:, times], side)):
        return table
    table = Table(cells[:, times], side, top if any(top) else None, doubts=doubts)
    if not plain:
        _drop_sums(table)
    orient(table, [headings[index] for index in labels], block.captions)
    _note_leftovers(table, block)
    return table


def _tidy(name: str) -> str:
    return " ".join(name.split()).removesuffix(":").rstrip()


def _without_extras(rows: list[Row], doubts: dict[str, str]) -> list[Row]:
    """Leave out rows such as "Total" and "Due date"."""
    kept, extras = [], []
    for row in rows:
        label = next(filter(None, row.cells))
        if not is_text(label) or not is_extra(label):
            kept.append(row)
        elif not is_total(label):
            extras.append(f"{row.line} ({quote(_tidy(label))})")
    if extras:
        listed = ", ".join(extras[:5]) + ", ..." * (len(extras) > 5)
        doubts["extras"] = f"row {listed} was left out, as it holds no processing times."
    if not kept:
        raise ValueError("it holds no table of processing times.")
    return kept


def _check_lengths(rows: list[Row], headings: list[str], sheet: Sheet) -> None:
    """Blame a row that is too long, and not all the others for being short."""
    [(usual, count)] = Counter(len(row.cells) for row in rows).most_common(1)
    usual = max(usual, len(headings))
    for row in rows if 2 * count > len(rows) else []:
        if any(map(is_number, row.cells[usual:])):
            raise ValueError(
                f"row {row.line}, column {sheet.left + usual + 1} is one cell too many: the other "
                f"rows have {usual}. Give every job one time for each machine."
            )


def _drop_sums(table: Table) -> None:
    """Find totals by arithmetic, whatever their label's language."""
    for axis, names in (("column", table.top), ("row", table.side)):
        cells = table.cells if axis == "column" else table.cells.transpose()
        if (names and (kind(names[-1]) or stem(names[-1]))) or not ends_in_sums(cells):
            continue
        place = cells.column[0, -1] if axis == "column" else cells.line[0, -1]
        # In a tiny table the sums may be chance.
        if cells.text.shape[0] < 3 or (not names and cells.text.size < 12):
            fate = "was read as times. If it is a total, delete it"
        else:
            fate = "was left out as a total. If it holds times, give it a numbered label"
            table.cells = table.cells[:, :-1] if axis == "column" else table.cells[:-1]
            if names:
                names.pop()
        table.doubts[axis] = f"{axis} {place} is the sum of the others, and {fate}."


def _note_leftovers(table: Table, block: Block) -> None:
    """Warn of what was read one way, though it hints at another."""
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
    machines = (table.top if table.rows == "jobs" else table.side) or []
    for index, name in enumerate(machines):
        ends_series = (
            index == len(machines) - 1 > 1 and stem(machines[0]) == stem(machines[-2]) != ""
        )
        odd = ends_series and not kind(name) and not stem(name)
        if odd or mentions(name, EXTRA):
            table.doubts["odd"] = f"{quote(name)} was read as a machine. If it is none, delete it."
    if table.side and not table.top and all(re.search(r"\d [\d.]+$", name) for name in table.side):
        table.doubts["names"] = (
            f"{quote(table.side[0])} was read as a name. "
            "If it ends in a time, put a separator before that."
        )
