"""What may be a size line, and an index of the rows on which to try it."""

import re
from dataclasses import dataclass
from itertools import accumulate

from pgseda.instances._numbers import is_number, whole
from pgseda.instances._operations import is_route
from pgseda.instances._sheet import Row, Sheet
from pgseda.instances._words import TIME, heads_labels, is_extra, kinds, mentions, stem


@dataclass(frozen=True)
class Index:
    """A sheet's rows of numbers, arranged so that trying a size on them takes constant time."""

    sheet: Sheet
    rows: list[Row]
    captions: list[list[Row]]  # the words above each row, and last those below them all
    alike: list[int]  # how many rows from each one on have its width
    section: list[int]  # where the next caption stands
    before: list[int]  # how many cells come before each row

    def width(self, row: int) -> int:
        """Count a row's cells."""
        return len(self.rows[row].cells)


@dataclass(frozen=True)
class Size:
    """Two numbers that may count the jobs and the machines, in rows `start` to `stop`."""

    first: int
    second: int
    start: int
    stop: int
    named: str | None  # what the first number counts, if a caption says
    head: Row

    def __str__(self) -> str:
        return f"row {self.head.line} gives the size as {self.first} by {self.second}"


def make_index(sheet: Sheet) -> Index:
    """Index a sheet, in one pass down and one pass up."""
    rows: list[Row] = []
    captions: list[list[Row]] = [[]]
    for row in sheet.rows:
        if row.numbers:
            rows.append(row)
            captions.append([])
        else:
            captions[-1].append(row)
    alike, section = [1] * len(rows), [len(rows)] * len(rows)
    for at in reversed(range(len(rows) - 1)):
        between = [row.text for row in captions[at + 1] if not row.comment or is_extra(row.text)]
        # "Job 2" on a line of its own does not end the times.
        ends = bool(between) and not all(kinds(text) and stem(text) for text in between)
        section[at] = at + 1 if ends else section[at + 1]
        if not ends and len(rows[at].cells) == len(rows[at + 1].cells):
            alike[at] += alike[at + 1]
    before = [0, *accumulate(len(row.cells) for row in rows)]
    return Index(sheet, rows, captions, alike, section, before)


def size_at(index: Index, start: int) -> Size | None:
    """Read "n m", "n m seed upper lower", or n and m on a line each."""
    stop = start + (2 if index.width(start) == 1 else 1)
    if stop >= len(index.rows) or index.width(start) > 8 or index.width(stop - 1) > 8:
        return None
    cells = [cell for row in index.rows[start:stop] for cell in row.cells if cell]
    if len(cells) < 2 or not all(map(is_number, cells)) or (stop - start == 2 and len(cells) > 2):
        return None
    first, second = whole(cells[0]), whole(cells[1])
    if not first or not second or (len(cells) > 2 and is_route(cells)):
        return None
    captions = [row for above in index.captions[start:stop] for row in above[-1:]]
    named = _first_named(" ".join(row.text for row in captions))
    if not named and any(_heads_other_rows(row, index, stop) for row in captions):
        return None
    return Size(first, second, start, stop, named, index.rows[start])


def _first_named(caption: str) -> str | None:
    """Read "number of jobs, number of machines", but not the header "Job, Machine A"."""
    if caption.strip("# ") in ("n m", "m n"):
        return "jobs" if caption.endswith("m") else "machines"
    found = [name for word in re.findall(r"\w+", caption[:200]) for name in kinds(word)]
    is_header = mentions(caption, TIME) or re.search(r"\d|\b[A-Z]\b", caption)
    return found[0] if sorted(found) == ["jobs", "machines"] and not is_header else None


def _heads_other_rows(caption: Row, index: Index, below: int) -> bool:
    """Tell whether a caption makes the numbers under it a row of a table, or of due dates."""
    spans = len(caption.cells) >= max(2, index.width(below))
    is_header = spans and (not index.sheet.spaced or heads_labels(caption.cells[0]))
    return is_header or is_extra(caption.text)
