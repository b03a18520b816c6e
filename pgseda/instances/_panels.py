"""Part the tables that stand side by side on a sheet."""

from dataclasses import replace
from itertools import pairwise

from pgseda.instances._numbers import is_number, is_text
from pgseda.instances._sheet import Row, Sheet, check_count, make_row
from pgseda.instances._words import heads_labels


def panels(sheet: Sheet) -> list[Sheet]:
    """Cut a sheet at the empty columns that part its tables."""
    if sheet.spaced:
        return [sheet]
    if starts := _cuts(sheet.rows):
        return _cut(sheet, sheet.rows, starts)
    # A wide table lower down may span the gap, so look between empty rows as well.
    gaps = [index for index, row in enumerate(sheet.rows) if row.after_gap]
    rows, beside = [], []
    for start, stop in pairwise([0, *gaps, len(sheet.rows)]):
        band = sheet.rows[start:stop]
        if len(band) > 2 and (starts := _cuts(band, labelled_only=True)):
            first, *rest = _cut(sheet, band, starts)
            band = first.rows
            beside += rest
            check_count(len(beside))
        rows += band
    return [replace(sheet, rows=rows), *beside]


def _cuts(rows: list[Row], labelled_only: bool = False) -> list[int]:
    """List the columns at which a further table starts."""
    used: dict[int, list[Row]] = {}
    for row in rows:
        if row.numbers or sum(map(bool, row.cells)) > 1:  # a title may stand anywhere
            for column, cell in enumerate(row.cells):
                if cell:
                    used.setdefault(column, []).append(row)
    starts, numbers_to_the_left = [], False
    for before, column in pairwise(sorted(used)):
        numbers_to_the_left |= any(is_number(row.cells[before]) for row in used[before])
        if column == before + 1 or not numbers_to_the_left:
            continue
        cells = [row.cells[column] for row in used[column]]
        labelled = 2 * sum(map(is_text, cells)) > len(cells) or heads_labels(cells[0])
        # Numbers in the very same rows are more of the same table, after a spacer.
        if labelled or (used[column] != used[before] and not labelled_only):
            starts.append(column)
            numbers_to_the_left = False
    check_count(len(starts))
    return starts


def _cut(sheet: Sheet, rows: list[Row], starts: list[int]) -> list[Sheet]:
    parts = [replace(sheet, rows=[], left=left) for left in (0, *starts)]
    stops = [*starts, None]
    last = [-1] * len(parts)
    for index, row in enumerate(rows):
        for number, (part, stop) in enumerate(zip(parts, stops, strict=True)):
            if part.left >= len(row.cells):
                break
            after_gap = row.after_gap or last[number] < index - 1
            piece = make_row(row.line, row.cells[part.left : stop], after_gap)
            if piece.cells:
                part.rows.append(row if row.comment else piece)
                last[number] = index
    return parts
