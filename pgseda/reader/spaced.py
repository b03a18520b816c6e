"""Split text whose cells are separated by white space, or written as an array."""

import re
from collections import defaultdict
from functools import partial

from pgseda.reader.cells import is_number, whole
from pgseda.reader.rows import Lines
from pgseda.reader.spaced_operations import OperationRows, operation_headings
from pgseda.reader.words import kind, kinds

_LIST = re.compile(r"\s*+(?:[\w.]++\s*+=\s*+[\w.]*+)?+[\s\[{(]*+\d[\d.,;\s\[\]{}()]*+")
_PRODUCT = re.compile(r"\s*+\d++ ?[x×] ?\d++\s*+")  # 20 x 5
_PAIRS = re.compile(r"\[?((?:\s*+\(\d++, ?[\d.]++\),?)++)[\s\],]*+(#.*)?")  # (0, 54) (1, 79)
_NUMBERS = re.compile(r"\s*+\d[\d.\s]*+")
_TOKEN = re.compile(r'"([^"]{0,200})"|(\S+)')
_COMMENT = re.compile(r"\s*+(#(?!\d)|//|%)")
_RULINGS = frozenset({"|", "&", "\\\\"})  # between the cells of a typed or a LaTeX table
# A label ends at "=" or ":", except at the colon of a duration such as 1:30.
_NUMBERED_LABEL = re.compile(r"(\s*+[^\W\d]++ \d++):(\d++(?:\s++[\d.]++)++\s*+)")  # Job 1:15 4 6
_LABEL = re.compile(r"((?:\b\d++(?::[0-5]\d\b)++|[^:=])*+)[:=](.*)")


def split_spaced(lines: list[str]) -> Lines:
    """Split at white space. A line may hold several rows, or only the label of the next line."""
    numbered = _numbered_words(lines)
    label: list[str] = []
    operations: OperationRows | None = None
    for at, line in enumerate(lines):
        above = lines[at - 1] if at else ""
        below = lines[at + 1 : at + 3]
        if not line.strip():
            operations = None
        if not line or (above and _is_whole_numbers(line)):  # the usual case, kept quick
            rows = [label + line.split()]
        elif (arrays := _array_rows(line, above)) is not None:
            rows = arrays
        elif headings := _operation_headings(line, below):
            operations = OperationRows(headings)
            rows = [headings]
        elif operations and not _COMMENT.match(line):
            words = _words(_uncommented(line))
            rows = [operations.split(at + 1, words, partial(_tokens, line, numbered))]
        elif _labels_next(line, below):
            label = [line.strip()]
            continue
        elif above or any(below):
            rows = [label + _tokens(line, numbered)]
        else:
            rows = _split_off_size(label + _tokens(line, numbered))
        label = []
        for cells in rows:
            yield at + 1, cells


def is_list(line: str) -> bool:
    """Return True for a line of a Python, C or MATLAB array."""
    line = line.partition("  #")[0]
    return bool(re.search(r"[\[\]{}]|\d \s*+\d++;\s*+$", line) and _LIST.fullmatch(line))


def bare(token: str) -> str:
    """Remove the brackets and the comma around a number in a list."""
    number = token.lstrip("[").rstrip(",;]")
    return number if number != token and is_number(number) else token


def _is_whole_numbers(line: str) -> bool:
    return "." not in line and bool(_NUMBERS.fullmatch(line))


def _array_rows(line: str, above: str) -> list[list[str]] | None:
    """Read pairs in brackets, a size such as 20 x 5, or an array. None for any other line."""
    if pairs := _PAIRS.fullmatch(line.strip()):
        parts = [pairs[1]]
    elif _PRODUCT.fullmatch(line) and not _NUMBERS.fullmatch(above):
        parts = [line]
    elif is_list(line):
        array = line.partition("#")[0].rpartition("=")[2]
        parts = re.split(r"[\]});]+", array)
    else:
        return None
    rows = (re.findall(r"[\d.]+", part) for part in parts)
    return list(filter(None, rows))


def _operation_headings(line: str, below: list[str]) -> list[str]:
    if len(line) > 200 or re.search(r"[\d,:=]", line):
        return []
    next_line = "".join(below[:1])
    return operation_headings(_words(line), _words(_uncommented(next_line[:200])))


def _labels_next(line: str, below: list[str]) -> bool:
    """Return True for "Job 2" on a line of its own, above that job's one line of times."""
    if len(line) > 20 or not re.fullmatch(r"\s*+[^\W\d]++ ?\d++:?\s*+", line) or not kind(line):
        return False
    return [bool(_NUMBERS.fullmatch(text)) for text in below] in ([True], [True, False])


def _split_off_size(cells: list[str]) -> list[list[str]]:
    """Make two rows of a whole instance on one line: n, m, then n times m numbers."""
    if len(cells) < 8:
        return [cells]
    jobs, machines = (whole(cell) or 0 for cell in cells[:2])
    if min(jobs, machines) > 1 and jobs * machines == len(cells) - 2:
        return [cells[:2], cells[2:]]
    return [cells]


def _numbered_words(lines: list[str]) -> set[str]:
    """Find the words that, like "Job" in "Job 1 5 3", take the next number into their label."""
    seen = defaultdict(set)
    for line in lines:
        if found := re.match(r"\s*+([^\W\d]++)\s++(\d++)(?!\S)", line):
            seen[found[1]].add(found[2])
    return {word for word, numbers in seen.items() if len(numbers) > 1 and kinds(word)}


def _tokens(line: str, numbered: set[str]) -> list[str]:
    """Split a line into its label, which may have several words, and the cells after it."""
    if not line.isascii() and re.search(r"\d[ \t]++\d", line):
        line = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}\b)", "", line)  # thousands
    if re.fullmatch(r"\s*+\d++\.\s[\d\s]++", line):  # a numbered list
        line = line.replace(".", ":")
    if _NUMBERS.fullmatch(line):
        return line.split()
    if _COMMENT.match(line):
        return ["# " + line.strip().lstrip("#/% ")]
    line = _uncommented(line)
    labelled = _NUMBERED_LABEL.fullmatch(line) or _LABEL.fullmatch(line)
    if labelled and labelled[1].strip():
        after = _words(labelled[2])
        if after and is_number(after[0]):
            return [labelled[1].strip() + ":", *after]
    tokens = _words(line)
    length = _label_length(tokens, numbered)
    if length < 2:
        return tokens
    return [" ".join(tokens[:length]), *tokens[length:]]


def _uncommented(line: str) -> str:
    return re.split(r"\s(?:#(?!\d)|//|%)", line, maxsplit=1)[0]


def _label_length(tokens: list[str], numbered: set[str]) -> int:
    """Count the words of a row's label: as a rule, those before the first number."""
    length = next((at for at, token in enumerate(tokens) if is_number(token)), 0)
    after_number = "".join(tokens[length + 1 : length + 2])
    if length > 1 and kind(tokens[length - 1]) == "machines" and kind(after_number):
        length -= 1  # J1 M1 5 M2 3
    if length == 2 and list(map(kind, tokens[:2])) == ["jobs", "machines"]:
        return 1  # J1 M1 5
    if length == 1 and tokens[0] in numbered:
        return 2  # Job 1 5 3
    return length


def _words(text: str) -> list[str]:
    return [quoted or bare(word) for quoted, word in _TOKEN.findall(text) if word not in _RULINGS]
