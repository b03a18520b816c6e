"""Split text at white space, and keep in one cell the words that label a row of numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator

from pgseda.instances._numbers import is_number
from pgseda.instances._words import kind, kinds

_LIST = re.compile(r"\s*+(?:[\w.]++\s*+=\s*+[\w.]*+)?+[\s\[{(]*+\d[\d.,;\s\[\]{}()]*+")
_PRODUCT = re.compile(r"\s*+\d++ ?[x×] ?\d++\s*+")  # 20 x 5
_PAIRS = re.compile(r"(?:\s*+\(\d++, ?[\d.]++\),?)++\s*+")  # (0, 54) (1, 79)
_NUMBERS = re.compile(r"\s*+\d[\d.\s]*+")
_TOKEN = re.compile(r'"([^"]{0,200})"|(\S+)')
_RULINGS = frozenset({"|", "&", "\\\\"})  # between the cells of a typed or a LaTeX table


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
