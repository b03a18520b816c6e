"""Group rows into the tables that stand one below another."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pgseda.instances._numbers import is_counting, is_number, is_text
from pgseda.instances._sheet import Row
from pgseda.instances._words import heads_labels, is_extra, stem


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
            block = _open([*block.captions, block.rows[0]._replace(numbers=0), *words], row)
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
    """Start a table. Its first job is no caption, even if it has no times."""
    if words and _runs_on(words[-1], row) and words[-1].cells[0] and not words[-1].comment:
        return Block(words[:-1], [words[-1], row])
    under_header = len(words) > 1 and words[-2].filled > row.numbers > 0 and words[-1].filled == 1
    return Block(words, [row], words[-1:] if under_header and _is_name(words[-1]) else [])


def _close(block: Block, words: list[Row]) -> Block:
    """End a table. Right under it may stand a note, or a job whose times were forgotten."""
    for row in words[:1]:
        if not row.after_gap and (_is_name(row) or row.filled == block.rows[-1].filled > 2):
            block.bare += [row] * (not row.comment)
    return block


def _is_name(row: Row) -> bool:
    short = len(row.text.split()) <= 3 and any(map(str.isalpha, row.text))
    return short and not row.comment and ":" not in row.text and not row.text.endswith(".")


def _is_title(block: Block, words: list[Row], below: Row) -> bool:
    """Tell a line such as "Week 12" from the first row of the table under it."""
    row = block.rows[0]
    if len(block.rows) > 1 or row.numbers != 1 or not is_text(row.label) or _runs_on(row, below):
        return False
    if any(caption.filled > below.numbers > 1 for caption in block.captions[-1:]):
        return False  # it stands under the header
    headed = any(word.filled > 1 for word in words) or heads_labels(below.label)
    return headed or (below.numbers > 1 and (below.after_gap or not is_text(below.label)))


def _continues(block: Block, words: list[Row], row: Row, following: list[Row]) -> bool:
    """Tell whether a row belongs to the table above it, given the rows of words in between."""
    above = block.rows[-1]
    labelled = is_text(above.label)
    if any(is_extra(word.text) or "instance" in word.text.lower() for word in words):
        return False
    if captions := [word for word in words if not word.comment]:
        last = block.captions[-1] if block.captions else None
        if last and len(captions) == 1 and captions[0].cells == last.cells and last.filled > 1:
            return not captions[0].after_gap and row.label != block.rows[0].label  # a new page
        if last and _runs_on(captions[-1], last):  # "Job 2" above each row
            return len(block.rows) == 1 + len(block.bare) and not labelled
        is_header = any(word.filled > 1 for word in captions)
        alike = len(row.cells) == len(above.cells) and row.label != block.rows[0].label
        return labelled and alike and not is_header
    if len(block.rows) == 1 and len(above.cells) == 1 and row.numbers > 2:
        return False  # a lone number above the table
    if not row.after_gap or _runs_on(row, above):
        return True
    if heads_labels(row.label) and is_counting(filter(is_number, row.cells)):
        return False  # a new header, of numbers
    if is_text(row.label) == labelled and abs(row.numbers - above.numbers) <= (above.numbers > 2):
        return True
    return any(after.numbers == above.numbers == row.numbers + 1 for after in following) or (
        (len(block.rows) == 1 and heads_labels(above.label))
        or (len(block.rows) == 1 and not above.cells[0])
    )
