"""Find a table's header: in the words above it, or in a first row of numbers."""

import re

from pgseda.instances._blocks import Block
from pgseda.instances._numbers import is_counting, is_number, is_text
from pgseda.instances._options import assumption
from pgseda.instances._sheet import Row
from pgseda.instances._words import TIME, heads_labels, is_extra, kinds, mentions, stated_size, stem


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
    texts = [cell for cell in first.cells if is_text(cell)]
    corner = texts[0] if texts else ""
    above = _words_above(block.captions, block.rows, spaced)
    if not numbers or len(set(filter(None, above))) >= max(2, len(numbers)):
        return False
    if (
        (spaced and _join_numbered(first.text.split()) != first.text.split())
        or (heads_labels(corner) and corner != below.label)
        or (2 * len(numbers) < below.numbers < first.filled + 1)  # a machine named by a number
    ):
        return True
    counting = is_counting(numbers) and len(numbers) > 1
    if not corner and is_text(below.label) and is_text(block.rows[-1].label):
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


def _words_above(captions: list[Row], rows: list[Row], spaced: bool) -> list[str]:
    """Take the nearest rows of words that span the table. A title or a rule does not."""
    headings: list[str] = []
    needed = min(2, rows[0].numbers)
    for caption in reversed(captions[-4:]):
        cells = _spaced_headings(caption, rows) if spaced else caption.cells
        filled = [cell for cell in cells if re.search(r"[^-=+:_\s]", cell)]
        if caption.comment or len(filled) < (1 if headings else needed):
            continue
        if not headings:
            if len(filled) == 1 and len(cells) != len(rows[0].cells):
                continue
            headings = cells
        elif spaced or len(filled) < 2:
            break
        elif len(set(filter(None, headings))) == 1 or all(map(_is_unit, filter(None, headings))):
            headings = cells
        else:
            return _fill(headings, cells)
    return headings


def _is_unit(cell: str) -> bool:
    return bool(
        re.fullmatch(r"(?i)[(\[]?(min(ute)?s?|h(ours?|rs?)?|s(ec(ond)?s?)?|days?)[)\]]?", cell)
    )


def _fill(headings: list[str], above: list[str]) -> list[str]:
    """A heading merged over two rows is stored in the upper one."""
    above = [cell if heads_labels(cell) or is_extra(cell) else "" for cell in above]
    width = max(len(headings), len(above))
    lower, upper = (cells + [""] * (width - len(cells)) for cells in (headings, above))
    return [low or up for low, up in zip(lower, upper, strict=True)]


def _spaced_headings(caption: Row, rows: list[Row]) -> list[str]:
    """Words split at spaces are a header only if there is one for each column."""
    text = caption.text
    if (
        text.endswith((":", "."))
        or len(stated_size(text)) == 2
        or (mentions(text, TIME - {"p"}) and not kinds(text))
    ):
        return []
    cells = [cell for cell in caption.cells if cell != "|"]
    if len(cells) != len(rows[0].cells):
        cells = _join_numbered(
            re.findall(r"(?i)(?:due|release) date|job (?:id|no|name)\b|\S+", text)
        )
    labelled = is_text(rows[0].cells[0])
    if (
        not labelled
        and len(cells) == len(rows[0].cells) - 1
        and not is_counting(row.cells[0] for row in rows)
    ):
        return []
    cells = _align(cells, rows, spaced=True)
    return cells if len(cells) == len(rows[0].cells) else []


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
