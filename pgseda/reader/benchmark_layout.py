"""Locate and read benchmark text: a size line, and a body that must agree with it."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise
from math import prod

import numpy as np

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import is_counting, is_number, is_route, is_text, measure, whole
from pgseda.reader.choose import SIZED, instance_name
from pgseda.reader.extras import is_far
from pgseda.reader.interpret import check_lengths, read_table
from pgseda.reader.options import TOO_LARGE, Options, check_count, other
from pgseda.reader.routes import from_pairs
from pgseda.reader.table import Block, Candidate, CellGrid, Ledger, Row, Sheet, ShopTable, grid
from pgseda.reader.words import TIME, heads_labels, is_extra, is_harmless, kinds, mentions, stem

_CORRECT = "Correct the size line or the table."

Body = tuple[int, Callable[[Ledger], ShopTable]]  # where the times stop, and how to read them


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
            said = [row.text for row in self.captions[at] if not row.comment or is_extra(row.text)]
            ends = any(not (kinds(text) and stem(text)) for text in said)  # "Job 2" does not
            self.section[at - 1] = at if ends else self.section[at]
            if not ends and self.width[at - 1] == self.width[at]:
                self.alike[at - 1] += self.alike[at]

    def caption(self, at: int) -> str:
        return self.captions[at][-1].text if self.captions[at] else ""

    def values(self, start: int, stop: int) -> list[float]:
        cells = (cell for row in self.rows[start:stop] for cell in row.cells[:20])  # a sample
        return [measure(cell, ".")[0] for cell in cells if is_number(cell)]

    def usual_width(self, start: int) -> int:
        rows = self.rows[start : min(self.section[start], start + 50)]
        return Counter(row.numbers for row in rows).most_common(1)[0][0]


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


def find_sized(sheet: Sheet, options: Options) -> tuple[list[Candidate], list[Row]]:
    """Return the instances that have a size line, and the rows that belong to none of them."""
    if options.header is False:
        return [], sheet.rows
    index = Index(sheet, options)
    found: list[Candidate] = []
    rest: list[Row] = []
    at = end = tries = 0
    while at < len(index.rows):
        row, captions = index.rows[at], index.captions[at]
        size = _size_at(index, at) if at == end or index.alike[at - 1] == 1 else None
        check_count(tries := tries + bool(size))
        apart = at == end or found or captions or row.after_gap or index.rows[at - 1].numbers == 1
        if size and (body := _body(index, size) or (apart and _misfit(index, size))):
            name = instance_name(caption.text for caption in captions[-8:]) or size.name
            end, read = body
            found.append(Candidate(sheet, index.rows[at:end], name, SIZED, read, str(size)))
            at = end
        else:
            rest += [*captions, row._replace(after_gap=True) if at == end else row]
            at += 1
    last = len(index.rows) - 1  # the size may also come after the times
    size = _size_at(index, last) if last > 1 and index.alike[0] == last and not found else None
    if size and sorted(size.counts) == sorted([last, index.rows[0].numbers]):
        read = partial(_read_rows, index, size, slice(0, last), index.rows[0].numbers)
        return [Candidate(sheet, index.rows, size.name, SIZED, read, str(size))], []
    return found, (rest + index.captions[-1] if found else sheet.rows)


def _size_at(index: Index, start: int) -> Size | None:
    """Read "n m", perhaps with a name, a seed and bounds, or n and m on a line each."""
    stop = start + (2 if index.width[start : start + 2] == [1, 1] else 1)
    cells = [cell for row in index.rows[start:stop] for cell in row.cells[:9] if cell]
    numbers = [cell for cell in cells if is_number(cell)]
    first, second, *more = [*map(whole, numbers), None, None]
    if not first or not second or len(cells) > 8 or (more[0] is not None and is_route(numbers)):
        return None
    below = min(stop, len(index.rows) - 1)
    if name := " ".join(cell for cell in cells if not is_number(cell)):
        at_one_end = numbers in (cells[: len(numbers)], cells[-len(numbers) :])
        is_name = at_one_end and is_text(name) and any(map(str.isalpha, name))
        # Among rows with words, this is a label or a remark.
        in_table = index.rows[below].numbers < index.width[below] and not index.captions[below]
        if in_table or not is_name or kinds(name) or heads_labels(name) or is_extra(name):
            return None
    captions = [row for above in index.captions[start:stop] for row in above[-1:]]
    first_is = _first_named(" ".join(row.text for row in captions))
    for caption in [] if first_is else captions:  # under a header, this is a row of a table
        spans = len(caption.cells) >= max(2, index.width[below])
        is_header = spans and (not index.sheet.spaced or heads_labels(caption.cells[0]))
        if is_header or is_extra(caption.text):
            return None
    name = "" if name.endswith(":") else name
    return Size((first, second), start, stop, index.rows[start], first_is, name)


def _first_named(caption: str) -> str | None:
    """Read "number of jobs, number of machines", but not the header "Job, Machine A"."""
    if caption.strip("# ") in ("n m", "m n"):
        return "jobs" if caption.endswith("m") else "machines"
    found = [name for word in re.findall(r"\w+", caption[:200]) for name in kinds(word)]
    is_header = mentions(caption, TIME) or re.search(r"\d|\b[A-Z]\b", caption)
    return found[0] if sorted(found) == ["jobs", "machines"] and not is_header else None


def _starts(index: Index, size: Size) -> list[int]:
    """List where the times may start: at once, or after rows and lists that are unlike them."""
    starts: list[int] = []
    at = size.stop
    while at < len(index.rows) and len(starts) < 7:
        starts.append(at)
        row, width, run = index.rows[at], index.width[at], index.alike[at]
        below = min(at + 1, len(index.rows) - 1)
        is_header = row.numbers in size.counts and is_counting(filter(is_number, row.cells))
        far = is_far(index.values(at, at + 1), index.values(at + 1, at + 20))
        damaged = abs(width - index.width[below]) == 1 and index.alike[below] + 1 in size.counts
        if is_extra(index.caption(at)) or (width < 3 and len(starts) > 3):
            at += run
        elif is_header or far or is_extra(row.label) or width == 1 or (run < 3 and not damaged):
            at += 1
        else:
            break
    return starts


def _body(index: Index, size: Size) -> Body | None:
    """Find the rows that agree with the size: whole, with rows to spare, or wrapped."""
    starts = _starts(index, size)
    # A line as wide as the rows under it may be one of them, so it needs an exact fit.
    stands_out = any(index.width[size.start] != index.width[k] for k in starts)
    stands_out = stands_out or bool(size.first_is or size.name)
    with_surplus = None
    for start in sorted(starts, key=lambda start: is_extra(index.caption(start))):
        for height, width in (size.counts, size.counts[::-1]):
            if index.alike[start] < height or not _holds(index, start, height, width):
                continue
            stop = start + height
            body = stop, partial(_read_rows, index, size, slice(start, stop), width)
            exact = index.rows[start].numbers in (width, 2 * width) and start == size.stop
            exact = exact and (height > 1 or bool(index.options.header))  # 1 2, 3 4 is a matrix
            if _ends(index, size, start, stop) and (stands_out or exact):
                return body
            if stands_out and height > 1:
                with_surplus = with_surplus or body
    for start in starts if not with_surplus and (stands_out or size.head.numbers == 1) else []:
        for per_time in (1, 2) if start == size.stop or index.width[start - 1] < 4 else ():
            if end := _wrapped_end(index, size, start, per_time):
                return end, partial(_read_wrapped, index, size, start, end)
    return with_surplus


def _holds(index: Index, start: int, height: int, width: int) -> bool:
    """Return True if rows are as wide as the size says: plain, in pairs, with ids or a header."""
    sample = index.rows[start : start + min(height, 20)]
    count = max(row.numbers for row in sample)
    if count <= width:
        return count == width
    routes = (row.cells[first - 2 * width :: 2] for row in sample for first in (0, 1))
    ids = [whole(row.cells[0]) for row in sample]
    rising = all(a is not None and b is not None and a < b for a, b in pairwise(ids))
    return (
        (count in (2 * width, 2 * width + (width > 1)) and any(map(is_route, routes)))
        or (count == width + 1 and rising and height > 1)
        or any(len(row.cells) >= count for row in index.captions[start][-1:])
    )


def _ends(index: Index, size: Size, start: int, stop: int) -> bool:
    """Return True if no more rows like the times follow them, or only the next size line."""
    if index.alike[start] == stop - start or is_extra(index.rows[stop].cells[0]):
        return True
    after = _size_at(index, stop)
    if not after or after.stop == len(index.rows) or index.width[stop] != index.width[size.start]:
        return False
    repeats = after.counts[1] == size.counts[1] and index.alike[stop] > after.counts[0]
    return repeats or index.alike[stop] == 1


def _wrapped_end(index: Index, size: Size, start: int, per_time: int) -> int | None:
    """Find the line that completes the count, if long rows are broken over several lines."""
    wanted = index.before[start] + per_time * prod(size.counts)
    stop, width = bisect_left(index.before, wanted), index.width
    if stop > index.section[start] or index.before[stop] != wanted:
        return None
    last = stop == index.section[start] or index.rows[stop].after_gap
    after = None if last or width[stop] != width[size.start] else _size_at(index, stop)
    if not last and not (after and prod(after.counts) <= index.before[-1] - wanted):
        return None
    lines = width[start : min(stop, start + 200)]
    if index.rows[start].numbers < lines[0] or 2 * lines[0] <= max(lines):
        return None  # a row is broken only when its line is full
    for period, uneven in (divmod(stop - start, height) for height in size.counts):
        if period > 1 and not uneven and lines[period:] == lines[:-period]:
            return stop  # every row is broken at the same places
    # Whole rows may reach the count by chance, if one has a cell too many and another too few.
    whole_rows = stop - start in size.counts or index.usual_width(start) / per_time in size.counts
    return None if whole_rows and index.alike[start] < stop - start else stop


def _misfit(index: Index, size: Size) -> Body | None:
    """Keep a clear size line that the body does not agree with, in order to name the fault."""
    if not (starts := _starts(index, size)):
        return None
    head, widths = size.head, {index.rows[k].numbers for k in starts}
    usual = max(map(index.usual_width, starts))
    usual = max(widths & {*size.counts} | {1}) if usual == 1 else usual  # among ids and dates
    start = next((k for k in starts if index.rows[k].numbers >= usual - 1), starts[0])
    fits = usual in size.counts or usual / 2 in size.counts
    seeded = max(index.values(size.start, size.stop)) > 10**6 and len(index.rows[start].label) < 5
    short = head.numbers < usual - 1
    opens_file = size.start == 0 and not index.captions[start] and not size.name
    clear = (fits and (short or seeded or head.numbers == 2 < usual)) or (short and opens_file)
    if not clear and not size.first_is:
        return None
    stop = start + 1
    while stop < index.section[start]:
        after = index.rows[stop].numbers == head.numbers < usual - 1 and _size_at(index, stop)
        if after and (head.numbers > 1 or _body(index, after)):  # the next instance
            break
        stop += 1

    def refuse(ledger: Ledger) -> ShopTable:
        if max(size.counts) > MAX_JOBS or min(size.counts) > MAX_MACHINES:
            raise ValueError(f"{size}; {TOO_LARGE}")
        if fits and stop - start in size.counts:
            check_lengths(index.rows[start:stop], [], replace(index.sheet, spaced=True))
        count = sum(row.numbers for row in index.rows[size.stop : stop])
        raise ValueError(
            f"{size}, but {stop - size.stop} rows with {count} numbers follow. {_CORRECT} If it is "
            f"not a size line, then row {head.line}, column {len(head.cells) + 1} is missing."
        )

    return stop, refuse


def _read_rows(index: Index, size: Size, body: slice, width: int, ledger: Ledger) -> ShopTable:
    """Read lines that each hold `width` times."""
    rows, start, table = index.rows[body], body.start, None
    if max(row.numbers for row in rows[:20]) // 2 == width:
        cells = grid(rows, index.sheet.left)
        labels = [label.rstrip(":") for label in cells.text[:, 0]]
        if width > 1 or len(set(cells.text[:, -2])) == 1:  # else an id and a time
            table = from_pairs(cells[:, -2 * width :], ledger, expected=True)
        if table and (is_text(labels[0]) or is_route(labels)):
            table.side = labels if is_text(labels[0]) else None
            ledger.explain("column", cells.column[0, 0])
    if table is None:
        block = Block(index.captions[start], rows, width=width)
        table = read_table(block, index.sheet, replace(index.options, header=False), ledger)
    if table.cells.text.shape != (len(rows), width):
        raise ValueError(f"{size}, but a row has {table.cells.text.shape[1]} times. {_CORRECT}")
    like_times = size.head.numbers == index.width[start] and start == size.stop
    if like_times and index.options.header is None and not size.first_is:
        ledger.assume(f"row {size.head.line}", "header", True, "the size", loses=False)
    return _finish(table, index, size, start, ledger)


def _read_wrapped(index: Index, size: Size, start: int, stop: int, ledger: Ledger) -> ShopTable:
    """Read rows that run over several lines. The line breaks may show how long a row is."""
    rows, lengths = index.rows[start:stop], index.width[start:stop]
    cells = CellGrid(
        np.array([cell for row in rows for cell in row.cells], dtype=object),
        np.repeat([row.line for row in rows], lengths),
        np.array([column for length in lengths for column in range(length)]) + index.sheet.left + 1,
    )
    ledger.explain("row", *(row.line for row in rows))
    jobs, machines = size.counts[::-1] if size.first_is == "machines" else size.counts
    breaks, total = set(accumulate(lengths)), jobs * machines
    widths = [width for width in (machines, jobs) if breaks.issuperset(range(width, total, width))]
    if cells.text.size == total:
        table = ShopTable(cells.reshape(-1, [*widths, machines][0]), stream=len(widths) != 1)
        return _finish(table, index, size, start, ledger)
    for height in (jobs, machines):
        if pairs := from_pairs(cells.reshape(height, -1), ledger, expected=True):
            return _finish(pairs, index, size, start, ledger)
    raise ValueError(f"{size}, but twice as many times follow. {_CORRECT}")


def _finish(table: ShopTable, index: Index, size: Size, start: int, ledger: Ledger) -> ShopTable:
    """Account for the numbers above the times, and let the size say what the rows are."""
    first, second = size.counts
    unknown, listed = [], 0  # `listed` more numbers are explained by a caption such as "Due dates"
    for at in range(size.stop, start):
        row = index.rows[at]
        listed = (max(size.counts) if is_harmless(index.caption(at)) else listed) - row.numbers
        is_header = row.numbers > 2 and is_counting(filter(is_number, row.cells))
        if listed >= 0 or is_header or is_harmless(row.label):
            ledger.explain("row", row.line)
        else:
            unknown.append(at)
    extra = index.values(size.start, size.start + 1)[2:]
    below = [value for at in unknown for value in index.values(at, at + 1)]
    if _are_seed_and_bounds(below, table):
        ledger.explain("row", *(index.rows[at].line for at in unknown))
    ledger.explain("row", size.head.line, index.rows[size.stop - 1].line)
    is_taillard = len(extra) == 3 and extra[1] >= extra[2] > max(size.counts)  # seed, upper, lower
    if not is_taillard and not _are_seed_and_bounds(list(filter(None, extra)), table):
        ledger.warnings.append(f"left out the numbers after the size in row {size.head.line}.")

    if first == second and is_taillard and not (table.side or table.top):
        table.rows = "machines"
    if first == second or table.settled or table.stream:
        return table
    # By custom the jobs come first. If they would be the fewer, a list of due dates can count them.
    dues = second > first and second in (len(unknown), len(below)) and min(below) > 9
    first_is = size.first_is or ("machines" if second > MAX_MACHINES or dues else "jobs")
    table.rows = first_is if len(table.cells.text) == first else other(first_is)
    table.settled = bool(size.first_is) or first > second or second > MAX_MACHINES
    return table


def _are_seed_and_bounds(values: list[float], table: ShopTable) -> bool:
    """Return True for at most one long number, and at most two that could bound the makespan."""
    total = table.cells.values().sum() if values else 0
    least = 0.9 * total / min(table.cells.text.shape)  # near the mean load of a machine
    rest = [value for value in values if not least <= value <= total]
    return len(values) - len(rest) <= 2 and len(rest) <= 1 and all(v >= 10_000 for v in rest)
