"""Recognise a line that may give the numbers of jobs and machines."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, chain

from pgseda.reader.cells import is_number, is_route, is_text, measure, whole
from pgseda.reader.options import Options
from pgseda.reader.table import Row, Sheet
from pgseda.reader.words import TIME, heads_labels, is_extra, kinds, mentions, stem


class Index:
    """A sheet's rows of numbers, arranged so that trying a size on them takes constant time."""

    def __init__(self, sheet: Sheet, options: Options) -> None:
        self.sheet, self.options = sheet, options
        self.rows = [row for row in sheet.rows if row.numbers]
        self.width = [len(row.cells) for row in self.rows]
        self.before = [0, *accumulate(self.width)]  # how many cells come before each row
        self.captions: list[list[Row]] = [[]]  # the words above each row, and those below the last
        for row in sheet.rows:
            if row.numbers:
                self.captions.append([])
            else:
                self.captions[-1].append(row)
        self.alike = [1] * len(self.rows)  # how many rows from each one on have its width
        self.section = [len(self.rows)] * len(self.rows)  # where the next caption stands
        for at in reversed(range(1, len(self.rows))):
            if any(map(_starts_section, self.captions[at])):
                self.section[at - 1] = at
                continue
            self.section[at - 1] = self.section[at]
            if self.width[at - 1] == self.width[at]:
                self.alike[at - 1] += self.alike[at]

    def caption(self, at: int) -> str:
        return self.captions[at][-1].text if self.captions[at] else ""

    def values(self, start: int, stop: int) -> list[float]:
        cells = (cell for row in self.rows[start:stop] for cell in row.cells[:20])  # a sample
        return [measure(cell, ".")[0] for cell in cells if is_number(cell)]

    def usual_width(self, start: int) -> int:
        rows = self.rows[start : min(self.section[start], start + 50)]
        return Counter(row.numbers for row in rows).most_common(1)[0][0]

    def clamp(self, at: int) -> int:
        return min(at, len(self.rows) - 1)


def _starts_section(caption: Row) -> bool:
    """Any caption starts a section, except a plain comment and a label such as "Job 2"."""
    if caption.comment and not is_extra(caption.text):
        return False
    return not (kinds(caption.text) and stem(caption.text))


@dataclass(frozen=True)
class Size:
    """Two numbers that may count the jobs and the machines, in rows `start` to `stop`."""

    counts: tuple[int, int]
    start: int
    stop: int
    head: Row
    first_is: str | None  # "jobs" or "machines", if a caption says
    name: str

    def __str__(self) -> str:
        return f"row {self.head.line} gives the size as {self.counts[0]} by {self.counts[1]}"


def size_at(index: Index, start: int) -> Size | None:
    """Read "n m", perhaps with a name, a seed and bounds, or n and m on a line each."""
    stop = start + (2 if index.width[start : start + 2] == [1, 1] else 1)
    cells = list(filter(None, chain(*(row.cells[:9] for row in index.rows[start:stop]))))
    counts = _counts(cells)
    below = index.clamp(stop)
    name = " ".join(cell for cell in cells if not is_number(cell))
    if counts is None or (name and not _is_instance_name(name, cells, index, below)):
        return None
    captions = list(chain(*(above[-1:] for above in index.captions[start:stop])))
    first_is = _first_named(" ".join(row.text for row in captions))
    if not first_is and _head_other_numbers(captions, index, below):
        return None
    if name.endswith(":") and not stem(name):  # "size:" is a label, and "data.001:" a name
        name = ""
    return Size(counts, start, stop, index.rows[start], first_is, name.removesuffix(":"))


def _counts(cells: list[str]) -> tuple[int, int] | None:
    """A size line is short, starts with two positive whole numbers, and is not 1 2 3."""
    numbers = list(filter(is_number, cells))
    if len(numbers) < 2 or len(cells) > 8 or (len(numbers) > 2 and is_route(numbers)):
        return None
    first, second = map(whole, numbers[:2])
    return (first, second) if first and second else None


def _is_instance_name(name: str, cells: list[str], index: Index, below: int) -> bool:
    """Words beside a size are its name if they stand at one end, and say nothing else."""
    numbers = list(filter(is_number, cells))
    if numbers not in (cells[: len(numbers)], cells[-len(numbers) :]):
        return False
    if index.rows[below].numbers < index.width[below] and not index.captions[below]:
        return False  # among rows with words, it is a label or a remark
    if kinds(name) or heads_labels(name) or is_extra(name):
        return False
    return is_text(name) and any(map(str.isalpha, name))


def _head_other_numbers(captions: list[Row], index: Index, below: int) -> bool:
    """Numbers under a header, or under a caption such as "Due dates", are not a size."""
    for caption in captions:
        spans = len(caption.cells) >= max(2, index.width[below])
        is_header = spans and (not index.sheet.spaced or heads_labels(caption.cells[0]))
        if is_header or is_extra(caption.text):
            return True
    return False


def _first_named(caption: str) -> str | None:
    """Read "number of jobs, number of machines", but not the header "Job, Machine A"."""
    if letters := {"n m": "jobs", "m n": "machines"}.get(caption.strip("# ")):
        return letters
    if mentions(caption, TIME) or re.search(r"\d|\b[A-Z]\b", caption):
        return None
    found = [name for word in re.findall(r"\w+", caption[:200]) for name in kinds(word)]
    return found[0] if sorted(found) == ["jobs", "machines"] else None
