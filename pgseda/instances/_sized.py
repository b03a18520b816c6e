"""Find the instances of benchmark text: a size line, then as many times as it announces."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.instances._bodies import read_rows, read_wrapped
from pgseda.instances._numbers import is_counting, is_number, is_text, whole
from pgseda.instances._operations import is_route
from pgseda.instances._options import Options
from pgseda.instances._sheet import TOO_LARGE, Row, Sheet, check_count
from pgseda.instances._size_line import Index, Size, make_index, size_at
from pgseda.instances._table import SIZED, Candidate, Table
from pgseda.instances._words import instance_name, is_extra

Body = tuple[int, Callable[[], Table]]  # the row at which the times stop, and how to read them

_MAX_SKIPPED = 5  # lines of seeds and bounds between the size and the times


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
            short or header or captioned or is_extra(row.cells[0]) or _towers(index, starts[-1])
        ):
            break
        starts.append(starts[-1] + 1)
    return starts


def _towers(index: Index, at: int) -> bool:
    """Tell a line of seeds and bounds by its numbers, all far larger than the times below."""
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


def _refuse(size: Size, rows: list[Row], usual: int, fits: bool) -> Table:
    if max(size.first, size.second) > MAX_JOBS or min(size.first, size.second) > MAX_MACHINES:
        raise ValueError(f"{size}; {TOO_LARGE}")
    for row in rows if fits else []:
        expected = usual + is_text(rows[0].cells[0])
        if len(row.cells) != expected:
            fault = "is missing" if len(row.cells) < expected else "is one cell too many"
            column = min(len(row.cells), expected) + 1
            raise ValueError(f"row {row.line}, column {column} {fault}: {size}.")
    raise ValueError(
        f"{size}, but {len(rows)} rows of {usual} numbers follow. Mend the one or the other. "
        f"If it is no size line, then row {size.head.line}, column {len(size.head.cells) + 1} "
        "is missing."
    )
