"""Locate the tables on a sheet: side by side, and one below another."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pgseda.reader.cells import is_counting, is_number, is_text
from pgseda.reader.split import Row, Sheet, check_count, make_row
from pgseda.reader.words import TIME, heads_labels, is_extra, mentions, stem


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


@dataclass
class Block:
    """Rows of numbers, the rows of words above them, and rows with only a label among them."""

    captions: list[Row]
    rows: list[Row]
    bare: list[Row] = field(default_factory=list)


def blocks(rows: list[Row]) -> Iterator[Block]:
    """Give each table in turn. Empty rows end a table only if the shape changes after them."""
    block = None
    words: list[Row] = []
    for index, row in enumerate(rows):
        if not row.numbers and not (block and not words and _runs_on(row, block.rows[-1])):
            words.append(row)
            continue
        if block is None:
            block = _open(words, row)
        elif _is_title(block, words, row):
            block = _open([*block.captions[-8:], block.rows[0]._replace(numbers=0), *words], row)
        elif _continues(block, words, row, rows[index + 1 : index + 2]):
            block.rows.append(row)
            block.bare += [word for word in words if not word.comment and word.filled == 1]
        else:
            yield _close(block, words[:-1])
            block = _open(words, row)
        words = []
    if block:
        yield _close(block, words)


def _runs_on(row: Row, neighbour: Row) -> bool:
    """Tell whether two labels are of one series, as J3 and J4 are."""
    return is_text(row.label) and stem(row.label) == stem(neighbour.label) != ""


def _open(words: list[Row], row: Row) -> Block:
    """Start a table. Its first job is no caption or header, even if it has no times."""
    if not words or words[-1].comment or not words[-1].cells[0]:
        return Block(words, [row])
    *above, last = words
    if _runs_on(last, row):
        return Block(above, [last, row])
    if (
        above
        and not is_extra(last.text)
        and above[-1].filled >= row.filled > 1
        and not heads_labels(last.label)
    ):
        under_header = heads_labels(above[-1].label) or last.label == row.label
        if (under_header and not mentions(last.text, TIME)) or (
            last.filled == 1 and _is_name(last)
        ):
            return Block(above, [row], [last])
    return Block(words, [row])


def _close(block: Block, words: list[Row]) -> Block:
    """End a table. Right under it may stand a note, or a job whose times were forgotten."""
    for row in words[:1]:
        if not row.after_gap and (_is_name(row) or row.filled == block.rows[-1].filled > 2):
            block.bare += [row] * (not row.comment)
    return block


def _is_name(row: Row) -> bool:
    short = len(row.text.split()) <= 3 and any(map(str.isalpha, row.text))
    is_mark = row.comment or row.text.upper() in ("END", "EOF")
    return short and not is_mark and ":" not in row.text and not row.text.endswith(".")


def _is_title(block: Block, words: list[Row], below: Row) -> bool:
    """Tell a line such as "Week 12" from the first row of the table under it."""
    row = block.rows[0]
    if len(block.rows) > 1 or row.numbers != 1 or not is_text(row.label) or _runs_on(row, below):
        return False
    if any(caption.filled >= max(row.filled, below.filled) for caption in block.captions[-1:]):
        return False  # it stands under the header
    headed = any(word.filled > 1 for word in words) or heads_labels(below.label)
    return headed or (below.numbers > 1 and (below.after_gap or not is_text(below.label)))


def _continues(block: Block, words: list[Row], row: Row, following: list[Row]) -> bool:
    """Tell whether a row belongs to the table above it, given the rows of words in between."""
    above = block.rows[-1]
    if not words and not row.after_gap and row.numbers == above.numbers:
        return True
    labelled = is_text(above.label)
    if any(is_extra(word.text) or "instance" in word.text.lower() for word in words):
        return False
    if captions := [word for word in words if not word.comment]:
        last = block.captions[-1] if block.captions else None
        if last and len(captions) == 1 and captions[0].cells == last.cells and last.filled > 1:
            return not captions[0].after_gap and row.label != block.rows[0].label  # a new page
        is_header = any(word.filled > 1 for word in captions)
        alike = len(row.cells) == len(above.cells) and row.label != block.rows[0].label
        return labelled and alike and not is_header
    if len(block.rows) == 1 and len(above.cells) == 1 and row.numbers > 2:
        return False  # a lone number above the table
    unlike = len(row.cells) != len(above.cells) or row.numbers < above.numbers - 1
    if unlike and is_text(row.label) and not labelled and not following and len(block.rows) > 1:
        return False  # a note with a number in it
    if not row.after_gap or _runs_on(row, above):
        return True
    if heads_labels(row.label) and is_counting(filter(is_number, row.cells)):
        return False  # a new header, of numbers
    if is_text(row.label) == labelled and abs(row.numbers - above.numbers) <= (above.numbers > 2):
        return True
    if len(block.rows) == 1 and (heads_labels(above.label) or not above.cells[0]):
        return True  # the row above is a header of numbers
    return any(after.numbers == above.numbers == row.numbers + 1 for after in following)
