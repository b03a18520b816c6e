"""Find the tables that stand one below another."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pgseda.reader.cells import is_counting, is_number, is_text, whole
from pgseda.reader.table import Block, Row
from pgseda.reader.words import TIME, heads_labels, is_extra, mentions, same_series


def find_blocks(rows: list[Row]) -> Iterator[Block]:
    """Yield each table in turn. Empty rows end a table only if the shape changes after them."""
    block = None
    words: list[Row] = []  # the rows without numbers since the last row of the block
    for at, row in enumerate(rows):
        if not row.numbers and not _lacks_its_times(block, words, row):
            words.append(row)
            continue
        if block is None:
            block = _open(words, row)
        elif _is_title(block, words, row):
            block = _open([*block.captions, *block.rows, *words], row)
        elif _continues(block, words, row, rows[at + 1 : at + 2]):
            block.rows.append(row)
            block.bare += filter(_is_bare_label, words)
        else:
            yield from _close(block, words[:-1])
            block = _open(words, row)
        words = []
    if block:
        yield from _close(replace(block, below=words), words)


def _is_bare_label(row: Row) -> bool:
    return row.filled == 1 and not row.comment


def _lacks_its_times(block: Block | None, words: list[Row], row: Row) -> bool:
    """A row J3 right under J2 is a job, even without numbers."""
    return block is not None and not words and same_series(row.label, block.rows[-1].label)


def _open(words: list[Row], row: Row) -> Block:
    """Start a table. Its first job is not a caption or a header, even if it has no times."""
    if not words:
        return Block([], [row])
    *above, last = words
    if last.comment or last.numbers or not last.cells[0]:
        return Block(words, [row])
    if same_series(last.label, row.label):
        return Block(above, [last, row])
    if above and _is_job_without_times(above[-1], last, row):
        return Block(above, [row], bare=[last])
    return Block(words, [row])


def _is_job_without_times(header: Row, words: Row, below: Row) -> bool:
    """Judge a row of words between a header and the first row of numbers."""
    if not header.filled >= below.filled > 1:
        return False
    if is_extra(words.text) or heads_labels(words.label):
        return False
    if words.filled == 1 and _is_name(words):
        return True
    stands_as_job = heads_labels(header.label) or words.label == below.label
    return stands_as_job and not mentions(words.text, TIME)  # else it gives the units


def _close(block: Block, words: list[Row]) -> Iterator[Block]:
    """End a table. Right under it may stand a note, or a job whose times were forgotten."""
    for row in words[:1]:
        like_job = _is_name(row) or row.filled == block.rows[-1].filled > 2
        if like_job and not row.after_gap and not row.comment:
            block.bare.append(row)
    first, *rest = block.rows
    if _counts_the_rows(first, rest):
        yield Block(block.captions, [first])
        block = replace(block, captions=[], rows=rest)
    yield block


def _counts_the_rows(first: Row, rest: list[Row]) -> bool:
    """A lone number that counts the longer rows under it is not one of them."""
    if len(first.cells) > 1 or len(rest) < 2:
        return False
    return whole(first.label) == len(rest) and all(row.numbers > 1 for row in rest)


def _is_name(row: Row) -> bool:
    short = len(row.text.split()) <= 3 and any(map(str.isalpha, row.text))
    return short and not re.search(r"(?i):|\.$|^\W*(end|eof)\W*$", row.text)


def _is_title(block: Block, words: list[Row], below: Row) -> bool:
    """Return True if the block is only a line such as "Week 12", above the real table."""
    row = block.rows[0]
    if len(block.rows) > 1 or row.numbers != 1 or not is_text(row.label):
        return False
    if same_series(row.label, below.label):
        return False
    if block.captions and block.captions[-1].filled >= max(row.filled, below.filled):
        return False  # it stands under the header
    return _starts_a_table(words, below)


def _starts_a_table(words: list[Row], row: Row) -> bool:
    """A table starts at a header, or at several numbers that follow a gap or have no label."""
    if heads_labels(row.label) or any(word.filled > 1 for word in words):
        return True
    return row.numbers > 1 and (row.after_gap or not is_text(row.label))


def _continues(block: Block, words: list[Row], row: Row, following: list[Row]) -> bool:
    """Return True if a row belongs to the table above it, given the rows of words in between."""
    above = block.rows[-1]
    if not words and not row.after_gap and row.numbers == above.numbers:
        return True
    if any(map(_announces_other_data, words)):
        return False
    if captions := [word for word in words if not word.comment]:
        return _continues_after_words(block, captions, row)
    if _is_lone_number(block, row) or _is_last_note(block, row, following):
        return False
    return not row.after_gap or _continues_after_gap(block, row, following)


def _announces_other_data(row: Row) -> bool:
    return is_extra(row.text) or "instance" in row.text.lower()


def _is_lone_number(block: Block, below: Row) -> bool:
    """One number alone is not the first row of a table with three columns or more."""
    return len(block.rows) == 1 and len(block.rows[0].cells) == 1 and below.numbers > 2


def _is_last_note(block: Block, row: Row, following: list[Row]) -> bool:
    """A last row with words and another shape, under rows without labels, is a note."""
    above = block.rows[-1]
    if following or len(block.rows) == 1 or is_text(above.label) or not is_text(row.label):
        return False
    return len(row.cells) != len(above.cells) or row.numbers < above.numbers - 1


def _continues_after_words(block: Block, captions: list[Row], row: Row) -> bool:
    """A table goes on after its own header on a new page, and after the name of a group."""
    above = block.rows[-1]
    if row.label == block.rows[0].label:  # the same jobs again
        return False
    if all(caption.filled == 1 for caption in captions):
        return is_text(above.label) and len(row.cells) == len(above.cells)
    repeats_header = [caption.cells for caption in captions] == [
        header.cells for header in block.captions[-1:]
    ]
    return repeats_header and not captions[0].after_gap


def _continues_after_gap(block: Block, row: Row, following: list[Row]) -> bool:
    """A table goes on after an empty row if its labels or its shape do."""
    above = block.rows[-1]
    if same_series(row.label, above.label):
        return True
    if heads_labels(row.label) and is_counting(filter(is_number, row.cells)):
        return False  # a new header, of numbers
    slack = 1 if above.numbers > 2 else 0  # for a cell that is missing
    if is_text(row.label) == is_text(above.label) and abs(row.numbers - above.numbers) <= slack:
        return True
    if len(block.rows) == 1 and (heads_labels(above.label) or not above.cells[0]):
        return True  # the row above is a header of numbers
    return any(after.numbers == above.numbers == row.numbers + 1 for after in following)
