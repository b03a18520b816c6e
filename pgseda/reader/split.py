"""Split text into rows of cells, whatever separator it uses."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import is_number, is_text
from pgseda.reader.words import TITLE, is_extra, kind, kinds, mentions, stated_size

MAX_ROWS = 1_000_000
MAX_TABLES = 100_000
TOO_LARGE = f"the limits are {MAX_JOBS:,} jobs and {MAX_MACHINES} machines."
# The largest shop as machine-time pairs or one operation a row, with room for labels.
_MAX_CELLS = 3 * MAX_JOBS * MAX_MACHINES + 10 * MAX_JOBS
_RULE = re.compile(r"(?=.*?(--|==|__|\+\+|\*\*))[-=_+*:|]++")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
Lines = Iterator[tuple[int, list[str]]]

_SEPARATORS = "\t;|, "  # on a tie the earlier wins; the space stands for any white space
_DIGIT = re.compile(r"\d")
_UNSPLIT = re.compile(r"[\d.,;|\s\[\]{}]*")
_LIST = re.compile(r"\s*+(?:[\w.]++\s*+=\s*+[\w.]*+)?+[\s\[{(]*+\d[\d.,;\s\[\]{}()]*+")
_PRODUCT = re.compile(r"\s*+\d++ ?[x×] ?\d++\s*+")  # 20 x 5
_PAIRS = re.compile(r"(?:\s*+\(\d++, ?[\d.]++\),?)++\s*+")  # (0, 54) (1, 79)
_NUMBERS = re.compile(r"\s*+\d[\d.\s]*+")
_TOKEN = re.compile(r'"([^"]{0,200})"|(\S+)')
_RULINGS = frozenset({"|", "&", "\\\\"})  # between the cells of a typed or a LaTeX table


class Row(NamedTuple):
    """A row that is not empty. `numbers` counts its numbers, and is 0 for a line of prose."""

    line: int
    cells: list[str]
    numbers: int
    after_gap: bool = False
    comment: bool = False

    @property
    def text(self) -> str:
        """The row as a caption."""
        return " ".join(filter(None, self.cells))

    @property
    def label(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells))

    @property
    def filled(self) -> int:
        """How many cells are not empty."""
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Sheet:
    """A text file, a worksheet, or the part of one that starts `left` columns in."""

    rows: list[Row]
    name: str = ""
    spaced: bool = False  # split at white space, so that a missing cell leaves no hole
    decimal_point: bool = False  # 1.234 is surely not a thousand and more
    hidden: bool = False
    left: int = 0


def visible(text: str) -> str:
    """Drop the marks of no width that come with text copied from the web."""
    return text if text.isascii() else text.translate(_INVISIBLE)


def collect(lines: Iterable[tuple[int, list[str]]], spaced: bool = False) -> Iterator[Row]:
    """Make rows of numbered lines of cells."""
    after_gap = False
    for count, (line, cells) in enumerate(lines):
        if count >= MAX_ROWS:
            raise ValueError(f"it has more than {MAX_ROWS:,} rows; {TOO_LARGE}")
        if len(cells) > _MAX_CELLS:
            raise ValueError(f"row {line} is too long; {TOO_LARGE}")
        row = make_row(line, list(map(str.strip, cells)), after_gap, spaced) if any(cells) else None
        after_gap = not (row and row.cells)
        if row and row.cells:
            yield row


def within_limits(rows: Iterable[Row]) -> list[Row]:
    """Take the rows of a text file, but stop as soon as a table is surely too large."""
    taken = []
    width = height = runs = 0
    for row in rows:
        taken.append(row)
        if row.numbers:
            runs += row.numbers != width
            height = height + 1 if row.numbers == width else 1
            width = row.numbers
        elif not row.comment:
            height = 0
        # Only wrapped rows, under a size line, and lists of operations run far past the limit.
        too_tall = height > 3 * MAX_JOBS and runs == 1 and width > 4
        if too_tall or height * width > _MAX_CELLS:
            raise ValueError(f"the table that reaches row {row.line} is too large; {TOO_LARGE}")
    return taken


def make_row(line: int, cells: list[str], after_gap: bool, spaced: bool = False) -> Row:
    """Drop the empty cells at the end, and tell data from comments and prose."""
    while cells and not cells[-1]:
        cells.pop()
    if all(map(str.isdecimal, cells)):  # the usual case, kept quick
        return Row(line, cells, len(cells), after_gap)
    numbers = sum(map(is_number, cells))
    row = Row(line, cells, numbers, after_gap)
    if numbers == len(cells):
        return row
    if not numbers and _RULE.fullmatch("".join(cells)):
        return row._replace(cells=[])
    # "#" alone heads a column of ids, and "#1" is a job.
    if cells[0].startswith(("# ", "//", "% ")) or (cells[0].startswith("#") and len(cells) == 1):
        return row._replace(numbers=0, comment=True)
    if spaced and numbers == 1 and len(cells) == 2:
        if is_extra(cells[0]):  # "Seed: 12345"
            return row._replace(numbers=0, comment=True)
        if mentions(cells[0], TITLE):  # "Instance 7"
            return row._replace(numbers=0)
    if 0 < numbers <= 2 and len(stated_size(row.text)) >= numbers:
        return row._replace(numbers=0)
    if not numbers or (spaced and (2 * numbers < len(cells) - 1 or len(cells[0]) > 60)):
        return row._replace(numbers=_count_malformed(cells, spaced))
    return row


def _count_malformed(cells: list[str], spaced: bool) -> int:
    """Count what was meant as numbers in a row that would else pass for a note, and be lost."""
    holes = [cell for cell in cells[1:] if cell]
    if len(holes) > 1 and cells[0] and not any(map(is_text, holes)):
        return len(holes)
    if not spaced and len(cells) > 1:
        return 0
    text = re.sub(r"\d++([-./:])\d++(\1\d++)?", "", " ".join(cells)[:200])  # dates and ranges
    runs = len(re.findall(r"\b\d++\b", text))
    return runs if runs >= 2 * max(1, len(re.findall(r"[^\W\d]++", text))) else 0


def check_count(tables: int) -> None:
    """Refuse a file that is in too many pieces to choose from."""
    if tables > MAX_TABLES:
        raise ValueError(
            f"it holds more than {MAX_TABLES:,} blocks of numbers. "
            "Copy the table of times into a file of its own."
        )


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


def is_list(line: str) -> bool:
    """Tell a line of a Python, C or MATLAB array."""
    return bool(re.search(r"[\[\]{}]|\d \s*+\d++;\s*+$", line) and _LIST.fullmatch(line))


def bare(token: str) -> str:
    """Free a number of the brackets and the comma that it has in a list."""
    number = token.lstrip("[").rstrip(",;]")
    return number if number != token and is_number(number) else token


def split_spaced(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Give each line's number and cells. A line may hold several rows, or only the next's label."""
    numbered = _numbered_words(lines)
    label: list[str] = []
    for at, line in enumerate(lines):
        above = lines[at - 1] if at else ""
        if not line or (above and "." not in line and _NUMBERS.fullmatch(line)):
            cells, label = label + line.split(), []  # the usual case, kept quick
            yield at + 1, cells
        elif _PAIRS.fullmatch(line) or (_PRODUCT.fullmatch(line) and not _NUMBERS.fullmatch(above)):
            yield at + 1, re.findall(r"[\d.]+", line)
        elif is_list(line):
            for row in re.finditer(r"[^\]});]+", line.rpartition("=")[2]):
                if cells := re.findall(r"[\d.]+", row[0]):
                    yield at + 1, cells
        elif _labels_next(line, lines[at + 1 : at + 3]):
            label = [line.strip()]
        else:
            cells, label = label + _tokens(line, numbered), []
            if not any(lines[at + 1 : at + 3]) and not above and _starts_with_size(cells):
                yield at + 1, cells[:2]
                cells = cells[2:]
            yield at + 1, cells


def _labels_next(line: str, below: list[str]) -> bool:
    """Tell "Job 2" on a line of its own, above that job's one line of times."""
    if len(line) > 20 or not re.fullmatch(r"\s*+[^\W\d]++ ?\d++:?\s*+", line) or not kind(line):
        return False
    return [bool(_NUMBERS.fullmatch(text)) for text in below] in ([True], [True, False])


def _starts_with_size(cells: list[str]) -> bool:
    """Tell a whole instance on one line: n, m, then n times m numbers."""
    if len(cells) < 8 or not all(cell.isdecimal() and len(cell) < 5 for cell in cells[:2]):
        return False
    return int(cells[0]) * int(cells[1]) == len(cells) - 2 and "1" not in cells[:2]


def _numbered_words(lines: list[str]) -> set[str]:
    """Find the words that, like "Job" in "Job 1 5 3", take the next number into their label."""
    seen = defaultdict(set)
    for line in lines:
        if found := re.match(r"\s*+([^\W\d]++)\s++(\d++)(?!\S)", line):
            seen[found[1]].add(found[2])
    return {word for word, numbers in seen.items() if len(numbers) > 1 and kinds(word)}


def _tokens(line: str, numbered: set[str]) -> list[str]:
    if not line.isascii() and re.search(r"\d[ \t]++\d", line):
        line = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}\b)", "", line)  # thousands
    if re.fullmatch(r"\s*+\d++\.\s[\d\s]++", line):  # a numbered list
        line = line.replace(".", ":")
    if _NUMBERS.fullmatch(line):
        return line.split()
    if re.match(r"\s*+(#(?!\d)|//|%)", line):
        return ["# " + line.strip().lstrip("#/% ")]
    line = re.split(r"\s(?:#(?!\d)|//|%)", line, maxsplit=1)[0]
    label, *rest = re.split(r"(?<!\d):|:(?![0-5]\d\b)|=", line, maxsplit=1)
    if rest and label.strip() and (after := _words(rest[0])) and is_number(after[0]):
        return [label.strip() + ":", *after]
    tokens = _words(line)
    first = next((index for index, token in enumerate(tokens) if is_number(token)), 0)
    if (
        first > 1
        and kind(tokens[first - 1]) == "machines"
        and kind("".join(tokens[first + 1 : first + 2]))
    ):
        first -= 1  # J1 M1 5 M2 3
    first += first == 1 and tokens[0] in numbered
    return [" ".join(tokens[:first]), *tokens[first:]] if first else tokens


def _words(text: str) -> list[str]:
    return [quoted or bare(word) for quoted, word in _TOKEN.findall(text) if word not in _RULINGS]
