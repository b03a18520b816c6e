"""Group rows into the tables that stand one below another."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pgseda.instances._numbers import is_counting, is_number, is_text
from pgseda.instances._sheet import Row
from pgseda.instances._words import TIME, heads_labels, is_extra, mentions, stem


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
