"""Find a table's header: in the words above it, or in its first row of numbers."""

import re
from itertools import zip_longest

from pgseda.reader import words
from pgseda.reader.cells import is_counting, is_number, is_text, whole
from pgseda.reader.options import named, option
from pgseda.reader.table import Block, Guess, Ledger, Row
from pgseda.reader.words import heads_labels, is_extra, kinds, mentions, same_series

_HEADING = re.compile(r"(?i)(?:due|release) date|job (?:id|no|name)\b|\S+")
_UNIT = re.compile(r"(?i)[(\[]?(min(ute)?s?|h(ours?|rs?)?|s(ec(ond)?s?)?|days?)[)\]]?")
_HEADER, _TIMES = Guess(True, sure=True), Guess(False, sure=True)


def split_header(
    block: Block, spaced: bool, header: bool | None, ledger: Ledger
) -> tuple[list[str], list[Row]]:
    """Return the headings (none, if the table has no header) and the rows under them."""
    first, *rest = block.rows
    above = _words_above(block.captions, block.rows, spaced)
    if not rest or header is False or not _takes_first_row(block, above, spaced, header, ledger):
        return above, block.rows
    ledger.explain("row", first.line)
    if not spaced:
        return _merge(first.cells, _words_above(block.captions, rest, spaced)), rest
    width = len(rest[0].cells)
    joined = _join_numbered(first.text.split())
    lacks_corner = len(joined) == width - 1 and same_series(joined[0], joined[-1])
    headings = joined if len(joined) == width or lacks_corner else first.cells
    if len(headings) == width - 1:  # spaces cannot show an empty corner
        headings = ["", *headings]
    return headings, rest


def _takes_first_row(
    block: Block, above: list[str], spaced: bool, header: bool | None, ledger: Ledger
) -> bool:
    """Decide whether the first row of numbers is the header, and say what was assumed."""
    first, below = block.rows[:2]
    has_header = len(set(filter(None, above))) > max(1, sum(map(is_number, first.cells)) - 1)
    guess = _guess_second_header(first) if has_header else _guess_header(block, spaced, bool(above))
    if header is None:
        _say_assumption(first, guess, ledger)
        return guess.answer
    if guess != _TIMES:
        return True
    if has_header or len(above) == len(first.cells):
        # The words are the header. The numbers join them only if they lack a name.
        return is_text(below.label) and first.filled < below.filled and is_number(first.label)
    if is_text(first.label):
        place = named(f"row {first.line}", first.label)
        flag = option("header", True)
        ledger.warnings.append(f"{place} may hold times, but was read as a header for {flag}.")
    return True


def _say_assumption(row: Row, guess: Guess, ledger: Ledger) -> None:
    if guess.sure:
        return
    counting = _counts(row)
    holds = "a header" if guess.answer or counting else "a header or a size"
    ledger.assume(f"row {row.line}", "header", guess.answer, holds, guess.answer and not counting)


def _numbers(row: Row) -> list[str]:
    return list(filter(is_number, row.cells))


def _counts(row: Row) -> bool:
    return len(_numbers(row)) > 1 and is_counting(_numbers(row))


def _is_numbering(numbers: list[str]) -> bool:
    """Return True for 1, 2, 3, and for rising codes such as 101, 102, 105."""
    are_codes = len({cell[:-1] for cell in numbers}) == 1 and len(numbers[0]) > 2
    return is_counting(numbers) or (are_codes and numbers == sorted(set(numbers)))


def _guess_second_header(row: Row) -> Guess:
    """Under a header of words, only a row such as "Job 1 2 3" may be another."""
    if _numbers(row) and heads_labels(row.label) and _is_numbering(_numbers(row)):
        return Guess(True, sure=False)
    return _TIMES


def _guess_header(block: Block, spaced: bool, under_words: bool) -> Guess:
    """Judge the first row of numbers, in a table that has no header of words."""
    first, below = block.rows[:2]
    numbers, tokens = _numbers(first), first.text.split()
    if not numbers:
        return _TIMES
    if spaced and _join_numbered(tokens) != tokens:  # Machine 1 Machine 2
        return _HEADER
    if 2 * len(numbers) < below.numbers <= first.filled:  # words, and a machine named by a number
        return _HEADER
    if heads_labels(first.label) and first.label != below.label:  # Job 1 2 3
        return Guess(True, sure=_is_numbering(numbers) or len(kinds(first.label)) > 1)
    return _guess_header_without_corner(block, under_words)


def _guess_header_without_corner(block: Block, under_words: bool) -> Guess:
    first, below = block.rows[:2]
    numbers, labelled = _numbers(first), is_text(first.label)
    if not labelled and is_text(below.label) and is_text(block.rows[-1].label):
        return Guess(True, sure=_counts(first))  # the only row without a label
    if not _counts(first) or same_series(first.label, below.label):
        return Guess(False, sure=under_words or not _may_be_a_size(block))
    if not labelled and first.filled == below.filled - 1:  # an empty corner, over ids
        return _HEADER
    # Times may be 1, 2, 3 by chance, but hardly 1, 2, 3, 4 or 0, 1.
    return Guess(len(numbers) > 3 or numbers[0] == "0", sure=False)


def _may_be_a_size(block: Block) -> bool:
    """With two machines, a size line that the body does not quite agree with looks like a job."""
    if len(block.rows[0].cells) != 2:
        return False
    jobs, machines = (whole(cell) or 0 for cell in block.rows[0].cells)
    return machines == 2 and jobs > 2 and abs(jobs - len(block.rows[1:])) < 3


def _words_above(captions: list[Row], rows: list[Row], spaced: bool) -> list[str]:
    """Take the nearest row of words that spans the table, or two that make a header together."""
    found = list(filter(None, (_headings(row, rows, spaced) for row in captions[-4:])))
    if not found:
        return []
    if spaced or len(found) == 1:
        return found[-1]
    upper, lower = found[-2:]
    if all(map(_UNIT.fullmatch, filter(None, lower))):
        return upper
    return _merge(lower, upper)


def _merge(lower: list[str], upper: list[str]) -> list[str]:
    """A heading merged over two rows, such as "Job" or "Total", is stored in the upper one."""
    upper = [cell if heads_labels(cell) or is_extra(cell) else "" for cell in upper]
    return [low or up for low, up in zip_longest(lower, upper, fillvalue="")]


def _headings(caption: Row, rows: list[Row], spaced: bool) -> list[str]:
    """Return a caption's cells if it can be a header. A title cannot."""
    if caption.comment:
        return _comment_headings(caption, len(rows[0].cells))
    if spaced:
        return _spaced_headings(caption, rows)
    return caption.cells if _spans(caption, rows[0]) else []


def _spans(caption: Row, row: Row) -> bool:
    """Return True for words that stand over most of a row's numbers."""
    if any(map(is_number, caption.cells)) or not any(map(str.isalnum, caption.text)):
        return False
    if caption.filled == 1:
        return len(caption.cells) == len(row.cells) and row.numbers == 1
    is_upper_half = heads_labels(caption.label)  # "Job", then "Machines" merged over the rest
    return 2 * caption.filled > row.numbers or is_upper_half


def _comment_headings(comment: Row, width: int) -> list[str]:
    """A comment is a header if it numbers the columns: "# m1 | m2 | m3"."""
    cells = re.findall(r"\w+", comment.text[:20_000])
    return cells if len(cells) == width > 1 and same_series(cells[-1], cells[-2]) else []


def _spaced_headings(caption: Row, rows: list[Row]) -> list[str]:
    """Words split at spaces are a header only if there is one for each column."""
    cells, width = caption.cells, len(rows[0].cells)
    if _is_prose(caption.text) or len(cells) > 2 * width + 2:
        return []
    if len(cells) != width:
        cells = _join_numbered(_HEADING.findall(caption.text))
    labelled = is_text(rows[0].label) or is_counting(row.label for row in rows[:20])
    if labelled and len(cells) == width - 1:  # an empty corner
        cells = ["", *cells]
    if len(cells) != width or any(map(is_number, cells)):
        return []
    return cells


def _is_prose(text: str) -> bool:
    is_title = mentions(text, words.TITLE | words.TIME - {"p"}) and not kinds(text)
    return is_title or text.endswith((":", "."))


def _join_numbered(tokens: list[str]) -> list[str]:
    """Make two headings of "Machine 1 Machine 2", not four."""
    start = len(tokens) % 2
    names, numbers = tokens[start::2], tokens[start + 1 :: 2]
    if len(names) > 1 and len(set(names)) == 1 and is_text(names[0]):
        return tokens[:start] + [f"{a} {b}" for a, b in zip(names, numbers, strict=True)]
    return tokens
