"""Read benchmark text: a size line, then as many times as it announces."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import is_counting, is_number, is_text, whole
from pgseda.reader.interpret import read_table
from pgseda.reader.locate import Block
from pgseda.reader.options import Options, assumption, other
from pgseda.reader.routes import from_pairs, is_route
from pgseda.reader.split import TOO_LARGE, Row, Sheet, check_count
from pgseda.reader.table import SIZED, Candidate, CellGrid, ShopTable, grid
from pgseda.reader.words import TIME, heads_labels, instance_name, is_extra, kinds, mentions, stem

Body = tuple[int, Callable[[], ShopTable]]  # the row at which the times stop, and how to read them

_MAX_SKIPPED = 5  # lines of seeds and bounds between the size and the times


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


def find_sized(sheet: Sheet, options: Options) -> tuple[list[Candidate], list[Row]]:
    """Give the instances that have a size line, and the rows that belong to none of them."""
    if options.header is False:
        return [], sheet.rows
    index = make_index(sheet)
    found: list[Candidate] = []
    rest: list[Row] = []
    at = end = tries = 0
    while at < len(index.rows):
        row, captions = index.rows[at], index.captions[at]
        opens = at == end or (
            index.alike[at - 1] == 1
            and (found or captions or row.after_gap or index.rows[at - 1].numbers == 1)
        )
        size = size_at(index, at) if opens else None
        check_count(tries := tries + bool(size))
        if size and (body := _body(index, size, options)):
            at = end = body[0]
            name = instance_name(caption.text for caption in captions[-8:])
            found.append(Candidate(sheet, row.line, index.rows[at - 1].line, name, SIZED, body[1]))
        else:
            rest += [*captions, row._replace(after_gap=True) if at == end else row]
            at += 1
    return found, (rest + index.captions[-1] if found else sheet.rows)


def _body(index: Index, size: Size, options: Options) -> Body | None:
    """Try whole rows, then wrapped ones. None means that this is no size line after all."""
    starts = _starts(index, size)
    # A line as wide as the rows under it may be one of them, so it needs an exact fit.
    stands_out = bool(size.named) or any(index.width(size.start) != index.width(k) for k in starts)
    with_rows_over = None
    for start in starts:
        for height, width in ((size.first, size.second), (size.second, size.first)):
            if index.alike[start] < height or not _holds(index, start, height, width):
                continue
            body = start + height, partial(read_rows, index, size, start, height, width, options)
            exact = index.rows[start].numbers in (width, 2 * width) and start == size.stop
            exact = exact and (height > 1 or bool(options.header))  # 1 2, 3 4 is a matrix
            if _ends(index, size, start, start + height) and (stands_out or exact):
                return body
            if stands_out and height > 1:
                with_rows_over = with_rows_over or body
    if with_rows_over:
        return with_rows_over
    for start in starts if stands_out or size.stop - size.start == 2 else []:
        for per_time in (1, 2):
            if stop := _wrapped_end(index, size, start, per_time):
                return stop, partial(read_wrapped, index, size, start, stop, per_time)
    return _misfit(index, size, starts[-1])


def _starts(index: Index, size: Size) -> list[int]:
    """List where the times may start: at once, or after bounds or a header of numbers."""
    starts = [size.stop]
    for row, below in pairwise(index.rows[size.stop : size.stop + _MAX_SKIPPED + 1]):
        short = (
            row.numbers == 1
            or row.numbers == 2 < below.numbers
            or row.numbers == 3 < below.numbers - 1
        )
        numbers = [cell for cell in row.cells if is_number(cell)]
        header = len(numbers) in (size.first, size.second) and is_counting(numbers)
        captioned = any(is_extra(caption.text) for caption in index.captions[starts[-1]][-1:])
        if not (
            short
            or header
            or captioned
            or is_extra(row.cells[0])
            or _is_seed_line(index, starts[-1])
        ):
            break
        starts.append(starts[-1] + 1)
    return starts


def _is_seed_line(index: Index, at: int) -> bool:
    """Return True if the row looks like seeds or bounds: far larger than the times below."""
    if index.width(at) > 4:
        return False
    below = (whole(cell) or 0 for row in index.rows[at + 1 : at + 20] for cell in row.cells[:20])
    return min(whole(cell) or 0 for cell in index.rows[at].cells) > 3 * max(below) > 0


def _holds(index: Index, start: int, height: int, width: int) -> bool:
    """Tell whether rows are as wide as the size says: plain, in pairs, or with ids or extras."""
    sample = index.rows[start : start + min(height, 20)]
    count = max(row.numbers for row in sample)
    if count <= width:
        return count == width
    routes = (row.cells[first - 2 * width :: 2] for row in sample for first in (0, 1))
    ids = [whole(row.cells[0]) for row in sample]
    rising = all(a is not None and b is not None and a < b for a, b in pairwise(ids))
    headed = any(len(row.cells) >= count for row in index.captions[start][-1:])
    return (
        (count in (2 * width, 2 * width + (width > 1)) and any(map(is_route, routes)))
        or (count == width + 1 and rising and height > 1)
        or headed
    )


def _ends(index: Index, size: Size, start: int, stop: int) -> bool:
    """Tell whether no more rows like the times follow them, or only the next size line."""
    if index.alike[start] == stop - start or is_extra(index.rows[stop].cells[0]):
        return True
    after = size_at(index, stop)
    if after is None or index.width(stop) != index.width(size.start):
        return False
    repeats = after.second == size.second and index.alike[stop] > after.first
    return repeats or index.alike[stop] == 1


def _wrapped_end(index: Index, size: Size, start: int, per_time: int) -> int | None:
    """Find the line that completes the count, if long rows are broken over several lines."""
    wanted = index.before[start] + per_time * size.first * size.second
    stop = bisect_left(index.before, wanted)
    if stop > index.section[start] or index.before[stop] != wanted:
        return None
    last = stop == index.section[start] or index.rows[stop].after_gap
    if not last and not (index.width(stop) == index.width(size.start) and index.alike[stop] < 3):
        return None
    if index.rows[start].numbers < index.width(start):
        return None
    sizes = (size.first, size.second)
    for height in sizes:  # every row broken at the same places
        period, uneven = divmod(stop - start, height)
        lines = range(start + period, stop)
        if (
            period > 1
            and not uneven
            and all(index.width(k) == index.width(k - period) for k in lines)
        ):
            return stop
    # Whole rows may reach the count by chance, if one has a cell too many and another too few.
    whole_rows = stop - start in sizes or _usual_width(index, start) / per_time in sizes
    return None if whole_rows and stop - start > 1 and index.alike[start] < stop - start else stop


def _usual_width(index: Index, start: int) -> int:
    rows = index.rows[start : min(index.section[start], start + 50)]
    return Counter(row.numbers for row in rows).most_common(1)[0][0]


def _misfit(index: Index, size: Size, start: int) -> Body | None:
    """Keep a sure size line whose times do not fit it, so as to say what is wrong."""
    head, usual = size.head, _usual_width(index, start)
    fits = usual in (size.first, size.second, 2 * size.first, 2 * size.second)
    seeded = (
        head.numbers > 2
        and (whole(head.cells[2]) or 0) > 10**6 > max(size.first, size.second) * 500
    )
    seeded = seeded and all(len(cell) < 5 for cell in index.rows[start].cells)
    short = head.numbers < usual - 1
    opens_file = size.start == 0 and not index.captions[start]
    if not (
        size.named
        or (fits and (short or seeded or head.numbers == 2 < usual))
        or (short and opens_file)
    ):
        return None
    stop = start + 1
    while stop < index.section[start] and not index.rows[stop].numbers == head.numbers < usual - 1:
        stop += 1
    return stop, partial(_refuse, size, index.rows[start:stop], usual, fits)


def _refuse(size: Size, rows: list[Row], usual: int, fits: bool) -> ShopTable:
    if max(size.first, size.second) > MAX_JOBS or min(size.first, size.second) > MAX_MACHINES:
        raise ValueError(f"{size}; {TOO_LARGE}")
    for row in rows if fits else []:
        expected = usual + is_text(rows[0].cells[0])
        if len(row.cells) != expected:
            fault = "is missing" if len(row.cells) < expected else "is one cell too many"
            column = min(len(row.cells), expected) + 1
            raise ValueError(f"row {row.line}, column {column} {fault}: {size}.")
    raise ValueError(
        f"{size}, but {len(rows)} rows of {usual} numbers follow. Correct the size line or the "
        f"table. If it is not a size line, then row {size.head.line}, "
        f"column {len(size.head.cells) + 1} is missing."
    )


def read_rows(
    index: Index, size: Size, start: int, height: int, width: int, options: Options
) -> ShopTable:
    """Read `height` lines that each hold `width` times."""
    rows = index.rows[start : start + height]
    count = max(row.numbers for row in rows[:20])
    table = None
    if count // 2 == width:
        cells = grid(rows, index.sheet.left)
        labelled = is_text(rows[0].cells[0])
        names = [name.rstrip(":") for name in cells.text[:, 0]] if labelled else None
        if width > 1 or len(set(cells.text[:, -2])) == 1:  # else an id and a time
            table = from_pairs(cells[:, -2 * width :], names, expected=True)
    if table is None:
        table = _read_plain(Block(index.captions[start], rows), index, width, count, options)
    if table.cells.text.shape != (height, width):
        shape = "{} rows of {}".format(*table.cells.text.shape)
        raise ValueError(f"{size}, but the times are {shape}. Correct the size line or the table.")

    like_times = len(size.head.cells) == index.width(start) or 2 < size.head.numbers == count - 1
    if like_times and options.header is None and not size.named and start == size.stop:
        line = size.head.line
        table.warnings["header"] = assumption(f"row {line}", "the size", "times", "header", True)
    if not table.settled:
        _orient(table, size)
    return table


def _read_plain(block: Block, index: Index, width: int, count: int, options: Options) -> ShopTable:
    """Read the rows as any other table, and let the size settle what that leaves open."""

    def read(ids: bool | None) -> ShopTable:
        return read_table(block, index.sheet, replace(options, header=False, ids=ids), plain=True)

    table = read(False if count == width else options.ids)
    table.warnings.pop("ids", None)
    if table.cells.text.shape[1] == width + 1 and options.ids is None:
        table = read(True)
        if not is_counting(row.cells[0] for row in block.rows):
            table.warnings["ids"] = assumption("column 1", "ids", "times", "ids", True)
    table.warnings.pop("gap", None)
    return table


def read_wrapped(index: Index, size: Size, start: int, stop: int, per_time: int) -> ShopTable:
    """Read rows that run over several lines. The line breaks may show how long a row is."""
    rows = index.rows[start:stop]
    lengths = [len(row.cells) for row in rows]
    cells = CellGrid(
        np.array([cell for row in rows for cell in row.cells], dtype=object),
        np.repeat([row.line for row in rows], lengths),
        np.array([column for length in lengths for column in range(length)]) + index.sheet.left + 1,
    )
    jobs, machines = (size.first, size.second)[:: -1 if size.named == "machines" else 1]
    if per_time == 2:
        for height in (jobs, machines):
            if table := from_pairs(cells.reshape(height, -1), None, expected=True):
                return table
        raise ValueError(
            f"{size}, but twice as many times follow. Correct the size line or the table."
        )
    breaks, total = set(accumulate(lengths)), jobs * machines
    widths = [width for width in (machines, jobs) if breaks.issuperset(range(width, total, width))]
    if len(widths) != 1:
        return ShopTable(cells.reshape(jobs, machines), stream=True)
    table = ShopTable(cells.reshape(-1, widths[0]))
    _orient(table, size)
    return table


def _orient(table: ShopTable, size: Size) -> None:
    """By custom the jobs come first, but a shop with more machines than jobs is suspect."""
    if size.first == size.second:
        if size.head.numbers == 5 and not table.side and not table.top:  # Taillard's own layout
            table.rows = "machines"
        return
    first = size.named or ("machines" if size.second > MAX_MACHINES else "jobs")
    table.rows = first if len(table.cells.text) == size.first else other(first)
    table.settled = bool(size.named) or size.first > size.second or size.second > MAX_MACHINES
