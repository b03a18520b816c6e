"""Find a table's header: in the words above it, or in a first row of numbers."""

import re

from pgseda.instances._blocks import Block
from pgseda.instances._numbers import is_counting, is_number, is_text
from pgseda.instances._options import assumption
from pgseda.instances._sheet import Row
from pgseda.instances._words import (
    TIME,
    TITLE,
    heads_labels,
    is_extra,
    kinds,
    mentions,
    stem,
)

_HEADING = re.compile(r"(?i)(?:due|release) date|job (?:id|no|name)\b|\S+")
_UNIT = re.compile(r"(?i)[(\[]?(min(ute)?s?|h(ours?|rs?)?|s(ec(ond)?s?)?|days?)[)\]]?")


def split_header(
    block: Block, spaced: bool, header: bool | None, doubts: dict[str, str]
) -> tuple[list[str], list[Row]]:
    """Give the headings (none, if the table has no header) and the rows under them."""
    first, *rest = block.rows
    if rest and (header or (header is None and _is_header(block, spaced, doubts))):
        above = [] if spaced else _words_above(block.captions, rest, spaced)
        cells = _join_numbered(first.text.split()) if spaced else first.cells
        if spaced and len(cells) != len(rest[0].cells):
            cells = first.cells
        return _fill(_align(cells, rest, spaced), above), rest
    return _words_above(block.captions, block.rows, spaced), block.rows


def _is_header(block: Block, spaced: bool, doubts: dict[str, str]) -> bool:
    """Decide on a first row that holds numbers."""
    first, below = block.rows[:2]
    numbers = [cell for cell in first.cells if is_number(cell)]
    corner = first.label if is_text(first.label) else ""
    above = _words_above(block.captions, block.rows, spaced)
    if not numbers or (
        len(set(filter(None, above))) > max(1, len(numbers) - 1) and not heads_labels(corner)
    ):
        return False
    if (
        (spaced and _join_numbered(first.text.split()) != first.text.split())
        or (2 * len(numbers) < below.numbers < first.filled + 1)  # a machine named by a number
    ):
        return True
    counting = is_counting(numbers) and len(numbers) > 1
    if heads_labels(corner) and corner != below.label:
        taken, sure = True, is_counting(numbers) or len(kinds(corner)) > 1 or _are_codes(numbers)
    elif not corner and is_text(below.label) and is_text(block.rows[-1].label):
        taken, sure = True, counting  # the only row without a label
    elif not counting or stem(corner) == stem(below.label) != "":
        taken, sure = False, True
    elif not corner and first.filled == below.filled - 1:
        taken, sure = True, True  # an empty corner over ids
    else:
        taken, sure = len(numbers) > 3 or numbers[0] == "0", False
    if not sure:
        holds = ("a header", "times") if taken else ("times", "a header")
        doubts["header"] = assumption(f"row {first.line}", *holds, "header", taken)
    return taken


def _are_codes(numbers: list[str]) -> bool:
    """Tell a series such as 101, 102, 105."""
    alike = len({(len(cell), cell[:-1][:2]) for cell in numbers}) == 1
    return alike and len(numbers[0]) > 2 and numbers == sorted(set(numbers))


def _words_above(captions: list[Row], rows: list[Row], spaced: bool) -> list[str]:
    """Take the nearest row of words that spans the table, or two that make a header together."""
    found = [cells for row in captions[-4:] if (cells := _headings(row, rows, spaced))]
    if len(found) < 2 or spaced:
        return found[-1] if found else []
    upper, lower = found[-2:]
    return upper if all(map(_UNIT.fullmatch, filter(None, lower))) else _fill(lower, upper)


def _headings(caption: Row, rows: list[Row], spaced: bool) -> list[str]:
    """Give a caption's cells if it can be a header. A title cannot."""
    width = len(rows[0].cells)
    if caption.comment:  # "# m1 | m2 | m3"
        cells = re.findall(r"\w+", caption.text[:20_000])
        return cells if len(cells) == width > 1 and stem(cells[-1]) == stem(cells[-2]) != "" else []
    if spaced:
        return _spaced_headings(caption, rows)
    if any(map(is_number, caption.cells)) or not any(map(str.isalnum, caption.text)):
        return []
    if caption.filled == 1:
        return caption.cells if len(caption.cells) == width and rows[0].numbers == 1 else []
    is_upper = heads_labels(caption.label)  # "Job", then "Machines" merged over the rest
    return caption.cells if 2 * caption.filled > rows[0].numbers or is_upper else []


def _fill(headings: list[str], above: list[str]) -> list[str]:
    """A heading merged over two rows is stored in the upper one."""
    above = [cell if heads_labels(cell) or is_extra(cell) else "" for cell in above]
    width = max(len(headings), len(above))
    lower, upper = (cells + [""] * (width - len(cells)) for cells in (headings, above))
    return [low or up for low, up in zip(lower, upper, strict=True)]


def _spaced_headings(caption: Row, rows: list[Row]) -> list[str]:
    """Words split at spaces are a header only if there is one for each column."""
    text, cells, width = caption.text, caption.cells, len(rows[0].cells)
    is_title = mentions(text, TITLE | TIME - {"p"}) and not kinds(text)
    if is_title or text.endswith((":", ".")) or len(cells) > 2 * width + 2:
        return []
    if len(cells) != width:
        cells = _join_numbered(_HEADING.findall(text))
    if is_text(rows[0].label) or is_counting(row.label for row in rows[:20]):
        cells = _align(cells, rows, spaced=True)
    return cells if len(cells) == width and not any(map(is_number, cells)) else []


def _join_numbered(tokens: list[str]) -> list[str]:
    """Make two headings of "Machine 1 Machine 2", not four."""
    start = len(tokens) % 2
    names, numbers = tokens[start::2], tokens[start + 1 :: 2]
    if len(names) > 1 and len(set(names)) == 1 and is_text(names[0]):
        return tokens[:start] + [f"{a} {b}" for a, b in zip(names, numbers, strict=True)]
    return tokens


def _align(cells: list[str], rows: list[Row], spaced: bool) -> list[str]:
    """White space cannot show an empty corner."""
    return ["", *cells] if spaced and len(cells) == len(rows[0].cells) - 1 else cells
