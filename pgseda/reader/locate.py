"""Locate the tables on a sheet: side by side, and one below another."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from pgseda._checks import MAX_JOBS
from pgseda.reader.benchmark_layout import find_sized
from pgseda.reader.cells import is_counting, is_number, is_text
from pgseda.reader.choose import LABELLED, MATRIX, OTHER_DATA, STRAY, instance_name
from pgseda.reader.interpret import read_table, split_header
from pgseda.reader.options import Options, check_count
from pgseda.reader.routes import refuse_job_shop
from pgseda.reader.split import make_row
from pgseda.reader.table import Block, Candidate, Ledger, Row, Sheet
from pgseda.reader.words import TIME, heads_labels, is_extra, kind, mentions, same_series, vote


def locate(sheets: list[Sheet], options: Options) -> list[Candidate]:
    """List every block of numbers, in the file's order."""
    panels = [panel for sheet in sheets for panel in _panels(sheet)]
    found: list[Candidate] = []
    for panel in panels:
        tables, rest = find_sized(panel, options)
        for block in _blocks(rest):
            tables.append(_candidate(block, panel, options))
            check_count(len(found) + len(tables))
        found += sorted(tables, key=lambda table: table.rows[0].line)
    refuse_job_shop(panels)
    if not found:
        raise ValueError("it holds no table of numbers, so there are no processing times to read.")
    return found


def _candidate(block: Block, sheet: Sheet, options: Options) -> Candidate:
    """Rank a block by its labels alone, so that a bad cell cannot let another table win."""
    headings, rows = split_header(block, sheet.spaced, options.header, Ledger())
    titles = [row.text for row in block.captions[-8:] if row.cells != headings]
    side = [row.label for row in rows[:MAX_JOBS]]
    fullest = max(rows, key=lambda row: row.numbers).cells
    padded = headings + [""] * len(fullest) if headings else []
    over = [name for name, cell in zip(padded, fullest, strict=False) if is_number(cell)]
    top = [name for name in over if not heads_labels(name) and not is_extra(name)]
    width = len(top) if over else sum(map(is_number, fullest)) or rows[0].numbers
    nearest = [title for title in titles if not (kind(title) and title[-1].isdigit())][-1:]
    about = [text for text in (sheet.name, *nearest) if is_extra(text)]
    if not width or all(map(is_extra, side)):
        about += filter(None, side[:9] if width else headings)
    both = {"jobs", "machines"} <= {vote(top), vote(side), *map(kind, headings[:2])}
    rank = STRAY if width < 2 or len(rows) < 2 else LABELLED if both else MATRIX
    if {"jobs", "machines"} <= {kind(name) for name in headings if heads_labels(name)}:
        rank = LABELLED  # one operation per row
    rank = OTHER_DATA if about else rank
    held = [row for row in block.captions if row.numbers] + block.rows
    read = partial(read_table, block, sheet, options)
    return Candidate(sheet, held, instance_name(titles), rank, read, ", ".join(about))


def _panels(sheet: Sheet) -> list[Sheet]:
    """Cut a sheet at the empty columns between its tables."""
    if sheet.spaced:
        return [sheet]
    bands = [(sheet.rows, _cuts(sheet.rows))]
    if not bands[0][1]:  # a wide table lower down may span the gap, so look between empty rows
        gaps = [index for index, row in enumerate(sheet.rows) if row.after_gap]
        between = (sheet.rows[start:stop] for start, stop in pairwise([0, *gaps, None]))
        bands = [(rows, _cuts(rows, labelled_only=True) if rows[2:] else []) for rows in between]
    panels: dict[int, list[Row]] = {}
    for rows, starts in bands:
        for row in rows:
            ends = [0, *starts[: bisect_left(starts, len(row.cells))], len(row.cells)]
            for left, right in pairwise(ends):
                above = panels.setdefault(left, [])
                after_gap = row.after_gap or not above or above[-1].line < row.line - 1
                cells = row.cells[left:right]
                piece = row if row.comment or not starts else make_row(row.line, cells, after_gap)
                above += [piece] if piece.cells else []
    return [replace(sheet, rows=rows, left=left) for left, rows in sorted(panels.items())]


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


def _blocks(rows: list[Row]) -> Iterator[Block]:
    """Yield each table in turn. Empty rows end a table only if the shape changes after them."""
    block = None
    words: list[Row] = []
    for index, row in enumerate(rows):
        forgotten = block and not row.numbers and same_series(row.label, block.rows[-1].label)
        if not row.numbers and (words or not forgotten):
            words.append(row)
            continue
        if block is None:
            block = _open(words, row)
        elif _is_title(block, words, row):
            block.captions += [*block.rows, *words]
            block = _open(block.captions, row)
        elif _continues(block, words, row, rows[index + 1 : index + 2]):
            block.rows.append(row)
            block.bare += [word for word in words if not word.comment and word.filled == 1]
        else:
            yield _close(block, words[:-1])
            block = _open(words, row)
        words = []
    if block:
        yield replace(_close(block, words), below=words)


def _open(words: list[Row], row: Row) -> Block:
    """Start a table. Its first job is not a caption or a header, even if it has no times."""
    if not words or words[-1].comment or words[-1].numbers or not words[-1].cells[0]:
        return Block(words, [row])
    last = words[-1]
    if same_series(last.label, row.label):
        return Block(words, [words.pop(), row])
    if len(words) > 1 and words[-2].filled >= row.filled > 1:
        under_header = heads_labels(words[-2].label) or last.label == row.label
        is_job = last.filled == 1 and _is_name(last)
        is_job = is_job or (under_header and not mentions(last.text, TIME))
        if is_job and not is_extra(last.text) and not heads_labels(last.label):
            return Block(words, [row], [words.pop()])
    return Block(words, [row])


def _close(block: Block, words: list[Row]) -> Block:
    """End a table. Right under it may stand a note, or a job whose times were forgotten."""
    for row in words[:1]:
        like_job = _is_name(row) or row.filled == block.rows[-1].filled > 2
        if like_job and not row.after_gap and not row.comment:
            block.bare.append(row)
    return block


def _is_name(row: Row) -> bool:
    short = len(row.text.split()) <= 3 and any(map(str.isalpha, row.text))
    return short and not re.search(r"(?i):|\.$|^(end|eof)$", row.text)


def _is_title(block: Block, words: list[Row], below: Row) -> bool:
    """Return True if the block is only a line such as "Week 12", above the real table."""
    row, *others = block.rows[:2]
    if others or row.numbers != 1 or not is_text(row.label) or same_series(row.label, below.label):
        return False
    if any(caption.filled >= max(row.filled, below.filled) for caption in block.captions[-1:]):
        return False  # it stands under the header
    headed = any(word.filled > 1 for word in words) or heads_labels(below.label)
    return headed or (below.numbers > 1 and (below.after_gap or not is_text(below.label)))


def _continues(block: Block, words: list[Row], row: Row, following: list[Row]) -> bool:
    """Return True if a row belongs to the table above it, given the rows of words in between."""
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
    if not row.after_gap or same_series(row.label, above.label):
        return True
    if heads_labels(row.label) and is_counting(filter(is_number, row.cells)):
        return False  # a new header, of numbers
    if is_text(row.label) == labelled and abs(row.numbers - above.numbers) <= (above.numbers > 2):
        return True
    if len(block.rows) == 1 and (heads_labels(above.label) or not above.cells[0]):
        return True  # the row above is a header of numbers
    return any(after.numbers == above.numbers == row.numbers + 1 for after in following)
