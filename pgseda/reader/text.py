"""Find the separator of a text file, and split the file into rows of cells."""

import csv
import re
from itertools import pairwise

from pgseda.reader.cells import is_number, visible
from pgseda.reader.options import TOO_LARGE
from pgseda.reader.rows import MAX_ROWS, Lines, make_rows, rows_of_cells, within_limits
from pgseda.reader.spaced import bare, is_list, split_spaced
from pgseda.reader.table import Row, Sheet
from pgseda.reader.words import is_corner

_MARKS = "\t;|,"  # on a tie the earlier wins
_SPACE = " "  # stands for any white space
_DIGIT = re.compile(r"\d")
_UNSPLIT = re.compile(r"(?=.*?\d[,;|\s])[\d.,;|\s\[\]{}]*")  # numbers that are still joined


def split_text(text: str) -> Sheet:
    """Split a text file into rows of cells."""
    text = visible(re.sub(r"\r\r\n|\r\n?", "\n", text))
    if text.count("\n") > MAX_ROWS:
        raise ValueError(f"it has more than {MAX_ROWS:,} rows; {TOO_LARGE}")
    lines = text.split("\n")
    if declared := re.match(r'(?i)"?sep=(.)', lines[0]):
        lines[0], separator = "", declared[1]
    else:
        if all(re.fullmatch(r'"[^"]*"|', line) for line in lines):  # pasted into one column
            lines = [line[1:-1] for line in lines]
        separator = _separator_of_header(lines) or _cleanest_separator(lines)
    if separator == _SPACE:
        rows = list(within_limits(make_rows(split_spaced(lines), spaced=True)))
        return Sheet(rows, spaced=True, decimal_point=True)
    rows = rows_of_cells(_delimited(lines, separator))
    if separator == "\t":
        rows = _close_up(rows)
    return Sheet(rows, decimal_point=separator == ",")


def _separator_of_header(lines: list[str]) -> str | None:
    """Return the mark after a corner such as "Job", if it splits the next line alike."""
    for header, below in pairwise(filter(None, lines[:50])):
        start = re.match(rf"([^{_MARKS}]{{1,40}})([{_MARKS}])", header)
        if not start or not is_corner(start[1].strip(' "')) or len(header + below) > 100_000:
            continue
        headings, cells = _cells(header, start[2]), _cells(below, start[2])
        if len(headings) == len(cells) and is_number(cells[-1]):
            return start[2]
    return None


def _cleanest_separator(lines: list[str]) -> str:
    """Choose the separator that splits most lines cleanly, on a sample from the whole file."""
    filled = [line for line in filter(_DIGIT.search, lines) if not line.startswith("# ")]
    sample = [line[:2000] for line in filled[:: 1 + len(filled) // 200]]
    if 2 * sum(map(is_list, sample)) > len(sample):
        return _SPACE
    scores = {mark: _score(sample, mark) for mark in _MARKS + _SPACE}
    # Spaces also split titles and size lines, so a mark that serves most lines goes before them.
    serving = [mark for mark in _MARKS if 2 * scores[mark] > max(scores.values())]
    if not serving:
        return _SPACE
    # "Saw;,5" splits cleanly at either mark. The real separator is in the header too.
    tied = [mark for mark in serving if scores[mark] == scores[serving[0]]]
    return max(tied, key=lambda mark: sum(mark in line for line in lines[:200]))


def _score(lines: list[str], separator: str) -> int:
    return sum(_splits_cleanly(line, separator) for line in lines)


def _cells(line: str, separator: str) -> list[str]:
    if separator == _SPACE:
        return list(map(bare, line.split()))
    return [cell.strip(' "') for cell in next(csv.reader([line], delimiter=separator))]


def _splits_cleanly(line: str, separator: str) -> bool:
    """Return True if the line splits into cells, with numbers among them and none left joined."""
    cells = _cells(line, separator)
    others = [cell for cell in cells if not is_number(cell)]
    if len(cells) < 2 or len(others) == len(cells):
        return False
    if any(map(_UNSPLIT.fullmatch, others)):
        return False
    if separator == "," and ", " in line:
        return not re.search(r"\d:? \[?\d++$", cells[0])  # J1 15, 23, 32
    if separator == _SPACE:
        return not re.search(r"[,;]\d", " ".join(others))
    return True


def _delimited(lines: list[str], separator: str) -> Lines:
    stream = (text + "\n" for text in lines)
    line = 1
    try:
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if reader.line_num > line and any(_swallows(cell, separator) for cell in cells):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, TypeError):
        fault = 'a quotation mark (") that is not closed, or a cell far too long'
        raise ValueError(f"row {line} has {fault}.") from None


def _swallows(cell: str, separator: str) -> bool:
    """Return True if a stray quotation mark has joined rows of times into one cell."""
    parts = cell.replace("\n", separator).split(separator)[1:]
    return "\n" in cell and separator in cell and any(is_number(part.strip()) for part in parts)


def _close_up(rows: list[Row]) -> list[Row]:
    """Drop the empty cells, if tabs were doubled only to line the columns up."""
    filled = {row.filled for row in rows if len(row.cells) > 1}
    lengths = {len(row.cells) for row in rows if row.numbers}
    if len(filled) > 1 or len(lengths) < 2:
        return rows
    return [row._replace(cells=list(filter(None, row.cells))) for row in rows]
