"""Cut a sheet at the empty columns between tables that stand side by side."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from itertools import compress, count, pairwise

from pgseda.reader.cells import is_number, is_text
from pgseda.reader.options import check_count
from pgseda.reader.rows import make_row
from pgseda.reader.table import Row, Sheet
from pgseda.reader.words import heads_labels

Band = tuple[list[Row], list[int]]  # some rows, and the columns at which they are cut


def find_panels(sheet: Sheet) -> list[Sheet]:
    """Return the parts of a sheet, from left to right."""
    if sheet.spaced:
        return [sheet]
    panels: dict[int, list[Row]] = defaultdict(list)
    for rows, cuts in _bands(sheet.rows):
        for row in rows:
            edges = [0, *cuts[: bisect_left(cuts, len(row.cells))], len(row.cells)]
            for left, right in pairwise(edges):
                if cuts and not row.comment:
                    _append_piece(panels[left], row, row.cells[left:right])
                else:
                    panels[left].append(row)
    return [replace(sheet, rows=rows, left=left) for left, rows in sorted(panels.items())]


def _append_piece(panel: list[Row], row: Row, cells: list[str]) -> None:
    after_gap = row.after_gap or not panel or panel[-1].line < row.line - 1
    piece = make_row(row.line, cells, after_gap)
    if piece.cells:
        panel.append(piece)


def _bands(rows: list[Row]) -> list[Band]:
    if cuts := _cuts(rows, need_labels=False):
        return [(rows, cuts)]
    # A wide table lower down may span the empty column, so look between the empty rows too.
    gaps = [at for at, row in enumerate(rows) if row.after_gap]
    bands = [rows[start:stop] for start, stop in pairwise([0, *gaps, None])]
    return [(band, _cuts(band, need_labels=True) if len(band) > 2 else []) for band in bands]


def _cuts(rows: list[Row], need_labels: bool) -> list[int]:
    """List the columns at which a further table starts."""
    if all(row.filled == len(row.cells) for row in rows):  # no column is empty
        return []
    users = _rows_by_column(rows)
    cuts, numbers_to_the_left = [], False
    for before, column in pairwise(sorted(users)):
        numbers_to_the_left |= any(is_number(row.cells[before]) for row in users[before])
        if column == before + 1 or not numbers_to_the_left:
            continue
        # Numbers in the very same rows are more of the same table, after a spacer.
        in_other_rows = users[column] != users[before]
        if _holds_labels(users[column], column) or (in_other_rows and not need_labels):
            cuts.append(column)
            numbers_to_the_left = False
    check_count(len(cuts))
    return cuts


def _rows_by_column(rows: list[Row]) -> dict[int, list[Row]]:
    users = defaultdict(list)
    for row in rows:
        if row.numbers or row.filled > 1:  # a title may stand anywhere
            for column in compress(count(), row.cells):
                users[column].append(row)
    return users


def _holds_labels(rows: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows]
    return 2 * sum(map(is_text, cells)) > len(cells) or heads_labels(cells[0])
