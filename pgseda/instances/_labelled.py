"""Read a block of rows as a table: its labels, its times, and which way round it is."""

import re
from collections import Counter
from functools import partial

from pgseda._checks import MAX_JOBS
from pgseda.instances._blocks import Block
from pgseda.instances._columns import is_total, sort_columns
from pgseda.instances._header import split_header
from pgseda.instances._numbers import is_number, is_text
from pgseda.instances._operations import from_named_pairs, from_operations, from_pairs
from pgseda.instances._options import Options, quote
from pgseda.instances._orientation import orient, vote
from pgseda.instances._sheet import TOO_LARGE, Row, Sheet
from pgseda.instances._suspects import doubt_machines, doubt_rows, drop_sums
from pgseda.instances._table import MATRIX, OTHER_DATA, STRAY, Candidate, Table, grid
from pgseda.instances._words import (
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
    side = [row.label for row in rows[:MAX_JOBS]]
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
    if not plain and (table := from_operations(cells, headings) or from_named_pairs(cells)):
        table.doubts |= doubts
        doubt_rows(table, block)
        return table

    if len(rows) > 2 * MAX_JOBS:
        raise ValueError(f"the table from row {rows[0].line} has {len(rows):,} rows; {TOO_LARGE}")
    labels, times = sort_columns(cells, headings, options.ids, doubts)
    if not times:
        raise ValueError(f"the table from row {rows[0].line} has no column of processing times.")
    side = [_tidy(name) for name in cells.text[:, labels[0]]] if labels else None
    top = [headings[index] for index in times]
    unnamed = len({stem(name) or name for name in top}) <= 2 and (
        not any(top) or mentions(" ".join(top[:2]), TIME)
    )
    if not plain and unnamed and (table := from_pairs(cells[:, times], side)):
        table.doubts |= doubts
    else:
        table = Table(cells[:, times], side, top if any(top) else None, doubts=doubts)
        if not plain:
            drop_sums(table)
        orient(table, [headings[index] for index in labels], block.captions)
        if not plain:
            doubt_machines(table, first_is_sure=options.ids is False)
    doubt_rows(table, block)
    return table


def _tidy(name: str) -> str:
    name = re.sub(r"\x1b(\[[\d;]*m)?", "", name)  # colours, in text copied from a terminal
    return " ".join(name.split()).removesuffix(":").rstrip()


def _without_extras(rows: list[Row], doubts: dict[str, str]) -> list[Row]:
    """Leave out totals, and rows such as "Due date" at either end of the table."""
    totals = {row.line: row for row in rows if is_text(row.label) and is_total(row.label)}
    inner = [row for row in totals.values() if row is not rows[-1]]
    rows = [row for row in rows if row.line not in totals]
    plain = [at for at, row in enumerate(rows) if not (is_text(row.label) and is_extra(row.label))]
    if not plain:
        raise ValueError("it holds no table of processing times.")
    if extras := rows[: plain[0]] + inner + rows[plain[-1] + 1 :]:
        listed = ", ".join(f"row {row.line} ({quote(_tidy(row.label))})" for row in extras[:9])
        doubts["extras"] = f"left out {listed}, as the label says that it holds no times."
    return rows[plain[0] : plain[-1] + 1]


def _check_lengths(rows: list[Row], headings: list[str], sheet: Sheet) -> None:
    """Blame a row of the wrong length itself, and not all the others."""
    [(usual, count)] = Counter(len(row.cells) for row in rows).most_common(1)
    numbers = max(row.numbers for row in rows if len(row.cells) == usual)
    width = max(usual, len(headings))
    for row in rows if 2 * count > len(rows) else []:
        if any(map(is_number, row.cells[width:])) or (
            sheet.spaced and row.numbers > numbers and len(row.cells) > usual
        ):
            column, fault = width + 1, "is one cell too many"
        elif sheet.spaced and len(row.cells) < usual and row.numbers < numbers:
            column, fault = len(row.cells) + 1, "is missing"
        else:
            continue
        raise ValueError(
            f"row {row.line}, column {sheet.left + column} {fault}: the other rows have {usual}. "
            "Give every job one time for each machine."
        )
