"""Split text into cells, at whichever separator it uses."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator

from pgseda.instances._numbers import is_number
from pgseda.instances._sheet import MAX_ROWS, TOO_LARGE, Row, Sheet, collect, visible
from pgseda.instances._words import kinds

Lines = Iterator[tuple[int, list[str]]]

_SEPARATORS = "\t;|, "  # on a tie the earlier wins; the space stands for any white space
_UNSPLIT = re.compile(r"[\d.,;|\s\[\]{}]*")
_LIST = re.compile(r"\s*+(?:[\w.]++\s*+=\s*+[\w.]*+)?+[\s\[{(]*+\d[\d.,;\s\[\]{}()]*+")
_PRODUCT = re.compile(r"\s*+\d++ ?[x×] ?\d++\s*+")  # 20 x 5
_PAIRS = re.compile(r"(?:\s*+\(\d++, ?[\d.]++\),?)++\s*+")  # (0, 54) (1, 79)
_TOKEN = re.compile(r'"([^"]{0,200})"|(\S+)')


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
        return Sheet(collect(_spaced(lines), spaced=True), spaced=True, decimal_point=True)
    rows = collect(_delimited(lines, separator))
    return Sheet(_close_up(rows) if separator == "\t" else rows, decimal_point=separator == ",")


def _separator(lines: list[str]) -> str:
    """Choose the separator that splits most lines cleanly, on a sample from the whole file."""
    filled = [line for line in lines if re.search(r"\d", line) and not line.startswith("# ")]
    sample = [line[:2000] for line in filled[:: 1 + len(filled) // 200]]
    if 2 * sum(_is_list(line) for line in sample) > len(sample):
        return " "

    def splits_cleanly(line: str, separator: str) -> bool:
        cells = line.split() if separator == " " else next(csv.reader([line], delimiter=separator))
        cells = [cell.strip(' "') for cell in cells]
        if separator == " " and cells and "," in cells[0].rstrip(",") and not is_number(cells[0]):
            return False
        rest = [cell for cell in cells if cell and not is_number(cell)]
        unsplit = any(_UNSPLIT.fullmatch(cell) and re.search(r"\d[,;|\s]", cell) for cell in rest)
        return len(cells) > 1 and any(map(is_number, cells)) and not unsplit

    scores = {mark: sum(splits_cleanly(line, mark) for line in sample) for mark in _SEPARATORS}
    # Spaces also split titles and size lines, and a damaged row may split best at the wrong mark.
    best = max(scores.values())
    return next(mark for mark in _SEPARATORS if 2 * scores[mark] > best or mark == " ")


def _is_list(line: str) -> bool:
    """Tell a line of a Python, C or MATLAB array."""
    return bool(re.search(r"[\[\]{}]|\d \s*+\d++;\s*+$", line) and _LIST.fullmatch(line))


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


def _spaced(lines: list[str]) -> Lines:
    numbered = _numbered_words(lines)
    for number, line in enumerate(lines, start=1):
        is_size = _PRODUCT.fullmatch(line) and not (
            number > 1 and lines[number - 2].strip()[:1].isdigit()
        )
        if is_size or _PAIRS.fullmatch(line):
            yield number, re.findall(r"[\d.]+", line)
        elif _is_list(line):
            for part in re.split(r"[\]});]", line.rpartition("=")[2]):
                if cells := re.findall(r"(?<![a-z])[\d.]+", part):
                    yield number, cells
        else:
            yield number, _tokens(line, numbered)


def _numbered_words(lines: list[str]) -> set[str]:
    """Find the words that, like "Job" in "Job 1 5 3", take the next number into their label."""
    seen = defaultdict(set)
    for line in lines:
        if found := re.match(r"\s*+([^\W\d]++)\s++(\d++)(?!\S)", line):
            seen[found[1]].add(found[2])
    return {word for word, numbers in seen.items() if len(numbers) > 1 and kinds(word)}


def _tokens(line: str, numbered: set[str]) -> list[str]:
    """Split at white space, but keep in one cell the words that label a row of numbers."""
    if not line.isascii() and re.search(r"\d[ \t]++\d", line):
        line = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}\b)", "", line)  # thousands
    if not re.search(r"[^\d\s.]", line):
        return line.split()
    if line.lstrip().startswith(("#", "//", "%")) and not re.match(r"\s*#\d", line):
        return ["# " + line.strip().lstrip("#/% ")]
    line = re.split(r"\s(?:#(?!\d)|//|%)", line, maxsplit=1)[0]
    label, *rest = re.split(r"(?<!\d):|:(?![0-5]\d\b)|=|\|", line, maxsplit=1)
    if rest and (after := rest[0].split()) and is_number(after[0]) and label.strip():
        return [label.strip() + ":", *after]
    tokens = [quoted or bare for quoted, bare in _TOKEN.findall(line)]
    first = next((index for index, token in enumerate(tokens) if is_number(token)), 0)
    if tokens and re.fullmatch(r"\d+\.", tokens[0]) and not tokens[-1].endswith("."):
        return [tokens[0][:-1] + ":", *tokens[1:]]
    first += first == 1 and tokens[0] in numbered
    return [" ".join(tokens[:first]), *tokens[first:]] if first else tokens
