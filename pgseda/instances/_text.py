"""Split text into cells, at whichever separator it uses."""

import csv
import re
from collections.abc import Iterator

from pgseda.instances._numbers import is_number
from pgseda.instances._sheet import MAX_ROWS, TOO_LARGE, Row, Sheet, collect, visible, within_limits
from pgseda.instances._spaced import bare, is_list, split_spaced

Lines = Iterator[tuple[int, list[str]]]

_SEPARATORS = "\t;|, "  # on a tie the earlier wins; the space stands for any white space
_DIGIT = re.compile(r"\d")
_UNSPLIT = re.compile(r"[\d.,;|\s\[\]{}]*")


def split_text(text: str) -> Sheet:
    """Bring a text file into rows of cells."""
    text = visible(re.sub(r"\r\r\n|\r\n?", "\n", text))
    if text.count("\n") > MAX_ROWS:
        raise ValueError(f"it has more than {MAX_ROWS:,} rows; {TOO_LARGE}")
    lines = text.split("\n")
    if declared := re.match(r'(?i)"?sep=(.)', lines[0]):
        lines[0], separator = "", declared[1]
    else:
        if all(re.fullmatch(r'"[^"]*"|', line) for line in lines):  # pasted into one column
            lines = [line[1:-1] for line in lines]
        separator = _separator(lines)
    if separator == " ":
        return Sheet(
            within_limits(collect(split_spaced(lines), spaced=True)),
            spaced=True,
            decimal_point=True,
        )
    rows = within_limits(collect(_delimited(lines, separator)))
    return Sheet(_close_up(rows) if separator == "\t" else rows, decimal_point=separator == ",")


def _separator(lines: list[str]) -> str:
    """Choose the separator that splits most lines cleanly, on a sample from the whole file."""
    filled = [line for line in lines if _DIGIT.search(line) and not line.startswith("# ")]
    sample = [line[:2000] for line in filled[:: 1 + len(filled) // 200]]
    if 2 * sum(map(is_list, sample)) > len(sample):
        return " "
    scores = {mark: sum(_splits_cleanly(line, mark) for line in sample) for mark in _SEPARATORS}
    # Spaces also split titles and size lines, so a mark that serves most lines goes before them.
    best = max(scores.values())
    return next(mark for mark in _SEPARATORS if 2 * scores[mark] > best or mark == " ")


def _splits_cleanly(line: str, separator: str) -> bool:
    """Tell whether the line falls into cells, with numbers among them and none left joined."""
    if separator == " ":
        cells = [bare(token) for token in line.split()]
    else:
        cells = [cell.strip(' "') for cell in next(csv.reader([line], delimiter=separator))]
    rest = [cell for cell in cells if cell and not is_number(cell)]
    if any(_UNSPLIT.fullmatch(cell) and re.search(r"\d[,;|\s]", cell) for cell in rest):
        return False
    if separator == "," and ", " in line and re.search(r"\d:? \[?\d++$", cells[0]):
        return False  # J1 15, 23, 32
    if separator == " " and any(re.search(r"[,;]\d", cell) for cell in rest):
        return False
    return len(cells) > 1 and any(map(is_number, cells))


def _delimited(lines: list[str], separator: str) -> Lines:
    stream = (text + "\n" for text in lines)
    line = 1
    try:
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if reader.line_num > line and any(_swallows(cell, separator) for cell in cells):
                raise csv.Error
            yield line, _split_first(cells) if cells else cells
            line = reader.line_num + 1
    except (csv.Error, TypeError):
        raise ValueError(
            f'row {line} has a quotation mark (") that is not closed, or a cell far too long.'
        ) from None


def _swallows(cell: str, separator: str) -> bool:
    """Tell a name on two lines from rows of times caught in a stray quotation mark."""
    parts = cell.replace("\n", separator).split(separator)[1:]
    return "\n" in cell and separator in cell and any(is_number(part.strip()) for part in parts)


def _split_first(cells: list[str]) -> list[str]:
    """Typists mix separators: a size line "20 5" above commas, or "Job 1: 5, 3, 2"."""
    first = cells[0]
    if not any(cells[1:]) and " " in first and all(map(is_number, first.split())):
        return first.split()
    label, colon, rest = first.partition(": ")
    if colon and len(cells) > 1 and is_number(rest.strip()) and is_number(cells[1].strip()):
        return [label, rest, *cells[1:]]
    return cells


def _close_up(rows: list[Row]) -> list[Row]:
    """Drop the empty cells, if tabs were doubled only to line the columns up."""
    counts = {sum(map(bool, row.cells)) for row in rows if len(row.cells) > 1}
    if len(counts) > 1 or len({len(row.cells) for row in rows if row.numbers}) < 2:
        return rows
    return [row._replace(cells=list(filter(None, row.cells))) for row in rows]
