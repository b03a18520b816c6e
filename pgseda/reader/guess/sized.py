"""Find the body that agrees with a size line, or say how it disagrees."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from math import prod

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import is_counting, is_number, is_route, whole
from pgseda.reader.choose import SIZED, instance_name
from pgseda.reader.extras import is_far
from pgseda.reader.guess.size_lines import Index, Size, size_at
from pgseda.reader.guess.sized_times import read_rows, read_wrapped
from pgseda.reader.guess.tables import check_lengths
from pgseda.reader.options import TOO_LARGE, Options, check_count, unclear
from pgseda.reader.table import Candidate, Ledger, Row, Sheet, ShopTable
from pgseda.reader.words import is_extra

Body = tuple[int, Callable[[Ledger], ShopTable]]  # where the times stop, and how to read them


def find_sized(sheet: Sheet, options: Options) -> tuple[list[Candidate], list[Row]]:
    """Return the instances that have a size line, and the rows that belong to none of them."""
    if options.header is False:
        return [], sheet.rows
    index = Index(sheet, options)
    found, rest = _sizes_above(index)
    if found:
        return found, rest
    if below := _size_below(index):
        return [below], []
    return [], sheet.rows


def _sizes_above(index: Index) -> tuple[list[Candidate], list[Row]]:
    found: list[Candidate] = []
    rest: list[Row] = []
    at = end = tries = 0  # `end` is where the last instance stopped
    while at < len(index.rows):
        row, captions = index.rows[at], index.captions[at]
        starts_a_run = at == end or index.alike[at - 1] == 1
        size = size_at(index, at) if starts_a_run else None
        tries += size is not None
        check_count(tries)
        if size and (body := _body(index, size, follows_instance=at == end or bool(found))):
            name = instance_name(caption.text for caption in captions[-8:]) or size.name
            end, read = body
            found.append(Candidate(index.sheet, index.rows[at:end], name, SIZED, read, str(size)))
            at = end
        else:
            rest += [*captions, row._replace(after_gap=row.after_gap or at == end)]
            at += 1
    return found, rest + index.captions[-1]


def _size_below(index: Index) -> Candidate | None:
    """The last line is the size if it counts the rows and columns of all the lines above it."""
    last = len(index.rows) - 1
    if last < 2 or index.alike[0] != last:
        return None
    size, width = size_at(index, last), index.rows[0].numbers
    if not size or sorted(size.counts) != sorted([last, width]):
        return None
    read = partial(read_rows, index, size, slice(0, last), width)
    return Candidate(index.sheet, index.rows, size.name, SIZED, read, str(size))


def _body(index: Index, size: Size, follows_instance: bool) -> Body | None:
    if body := _fitting_body(index, size):
        return body
    # A line that fits nothing is taken for a size only if it stands apart from the numbers above.
    at = size.start
    under_a_break = index.captions[at] or size.head.after_gap or index.rows[at - 1].numbers == 1
    return _misfit(index, size) if follows_instance or under_a_break else None


def _starts(index: Index, size: Size) -> list[int]:
    """List where the times may start: at once, or after rows and lists that are unlike them."""
    starts: list[int] = []
    at = size.stop
    while at < len(index.rows) and len(starts) < 7:
        starts.append(at)
        is_long_list = index.width[at] < 3 and len(starts) > 3
        if is_extra(index.caption(at)) or is_long_list:
            at += index.alike[at]
        elif _may_precede_times(index, size, at):
            at += 1
        else:
            break
    return starts


def _may_precede_times(index: Index, size: Size, at: int) -> bool:
    """Return True for a row that is unlike the times under it."""
    row, below = index.rows[at], index.clamp(at + 1)
    if index.width[at] == 1 or is_extra(row.label):
        return True
    if row.numbers in size.counts and is_counting(filter(is_number, row.cells)):  # a header
        return True
    if is_far(index.values(at, at + 1), index.values(at + 1, at + 20)):
        return True
    # A row with one cell too few or too many, which completes the count, is a faulty row of times.
    one_off = abs(index.width[at] - index.width[below]) == 1
    is_faulty = one_off and index.alike[below] + 1 in size.counts
    return index.alike[at] < 3 and not is_faulty


def _fitting_body(index: Index, size: Size) -> Body | None:
    """Find the rows that agree with the size: whole, with rows to spare, or wrapped."""
    starts = _starts(index, size)
    # A line as wide as the rows under it may be one of them, so it needs an exact fit.
    stands_out = any(index.width[size.start] != index.width[start] for start in starts)
    stands_out |= bool(size.first_is or size.name)
    if body := _whole_rows(index, size, starts, stands_out):
        return body
    if stands_out or size.head.numbers == 1:
        return _wrapped_rows(index, size, starts)
    return None


def _whole_rows(index: Index, size: Size, starts: list[int], stands_out: bool) -> Body | None:
    """Prefer rows that end where the size says to rows that go on."""
    with_surplus = []
    starts = sorted(starts, key=lambda start: is_extra(index.caption(start)))
    for start, (height, width) in product(starts, (size.counts, size.counts[::-1])):
        if index.alike[start] < height or not _holds(index, start, height, width):
            continue
        stop = start + height
        body = stop, partial(read_rows, index, size, slice(start, stop), width)
        believable = stands_out or _fits_exactly(index, size, start, height, width)
        if believable and _ends(index, size, start, stop):
            return body
        if stands_out and height > 1:
            with_surplus.append(body)
    return next(iter(with_surplus), None)


def _fits_exactly(index: Index, size: Size, start: int, height: int, width: int) -> bool:
    if height == 1 and not index.options.header:  # "1 2" over "3 4" is a matrix
        return False
    return start == size.stop and index.rows[start].numbers in (width, 2 * width)


def _holds(index: Index, start: int, height: int, width: int) -> bool:
    """Return True if rows are as wide as the size says: plain, in pairs, with ids or a header."""
    sample = index.rows[start : start + min(height, 20)]
    count = max(row.numbers for row in sample)
    if count <= width:
        return count == width
    if _hold_pairs(sample, count, width):
        return True
    if count == width + 1 and _start_with_ids(sample):
        return True
    return any(len(header.cells) >= count for header in index.captions[start][-1:])


def _hold_pairs(rows: list[Row], count: int, width: int) -> bool:
    has_ids = width > 1 and count == 2 * width + 1
    routes = (row.cells[first - 2 * width :: 2] for row in rows for first in (0, 1))
    return (count == 2 * width or has_ids) and any(map(is_route, routes))


def _start_with_ids(rows: list[Row]) -> bool:
    ids = [whole(row.cells[0]) for row in rows]
    return len(ids) > 1 and all(a is not None and b is not None and a < b for a, b in pairwise(ids))


def _ends(index: Index, size: Size, start: int, stop: int) -> bool:
    """Return True if no more rows like the times follow them, or only the next size line."""
    if index.alike[start] == stop - start or is_extra(index.rows[stop].cells[0]):
        return True
    after = _next_size(index, size, stop)
    if not after or after.stop == len(index.rows):
        return False
    repeats = after.counts[1] == size.counts[1] and index.alike[stop] > after.counts[0]
    return repeats or index.alike[stop] == 1


def _next_size(index: Index, size: Size, at: int) -> Size | None:
    """The size lines of one file are equally long."""
    return size_at(index, at) if index.width[at] == index.width[size.start] else None


def _wrapped_rows(index: Index, size: Size, starts: list[int]) -> Body | None:
    """Find times, or pairs, whose rows are broken over several lines."""
    for start, cells_per_time in product(starts, (1, 2)):
        if start != size.stop and index.width[start - 1] >= 4:  # that line would be one of them
            continue
        stop = _line_after(index, size, start, cells_per_time * prod(size.counts))
        if stop and _looks_wrapped(index, size, start, stop, cells_per_time):
            return stop, partial(read_wrapped, index, size, start, stop)
    return None


def _line_after(index: Index, size: Size, start: int, cells: int) -> int | None:
    """Find where so many cells end, if a line ends there and no more of the table follows."""
    wanted = index.before[start] + cells
    stop = bisect_left(index.before, wanted)
    if stop > index.section[start] or index.before[stop] != wanted:
        return None
    if stop == index.section[start] or index.rows[stop].after_gap:
        return stop
    after = _next_size(index, size, stop)
    return stop if after and prod(after.counts) <= index.before[-1] - wanted else None


def _looks_wrapped(index: Index, size: Size, start: int, stop: int, cells_per_time: int) -> bool:
    lengths = index.width[start : min(stop, start + 200)]
    if index.rows[start].numbers < lengths[0] or 2 * lengths[0] <= max(lengths):
        return False  # a row is broken only when its line is full
    for height in size.counts:
        period, uneven = divmod(stop - start, height)
        if period > 1 and not uneven and lengths[period:] == lengths[:-period]:
            return True  # every row is broken at the same places
    # Whole rows may reach the count by chance, if one has a cell too many and another too few.
    usual = index.usual_width(start) / cells_per_time
    are_whole = stop - start in size.counts or usual in size.counts
    return not are_whole or index.alike[start] >= stop - start


def _misfit(index: Index, size: Size) -> Body | None:
    """Keep a clear size line that the body does not agree with, in order to say so."""
    starts = _starts(index, size)
    if not starts:
        return None
    usual = _usual_width(index, size, starts)
    start = next((at for at in starts if index.rows[at].numbers >= usual - 1), starts[0])
    if not size.first_is and not _is_clear(index, size, start, usual):
        return None
    stop = start + 1
    while stop < index.section[start] and not _starts_next_instance(index, size, stop, usual):
        stop += 1
    return stop, partial(_refuse, index, size, slice(start, stop), usual)


def _usual_width(index: Index, size: Size, starts: list[int]) -> int:
    """Count the numbers in most rows. Lone ids and dates may outnumber the rows of times."""
    usual = max(map(index.usual_width, starts))
    if usual > 1:
        return usual
    nearby = index.rows[size.stop : starts[-1] + 3]
    return max({row.numbers for row in nearby} & set(size.counts), default=1)


def _has_width(size: Size, width: int) -> bool:
    return width in size.counts or width / 2 in size.counts


def _is_clear(index: Index, size: Size, start: int, usual: int) -> bool:
    """Return True if the line can hardly be anything but a size."""
    is_short = size.head.numbers < usual - 1
    opens_the_file = size.start == 0 and not index.captions[start] and not size.name
    if is_short and opens_the_file:
        return True
    has_seed = max(index.values(size.start, size.stop)) > 10**6 and len(index.rows[start].label) < 5
    is_a_pair = size.head.numbers == 2 < usual
    return _has_width(size, usual) and (is_short or has_seed or is_a_pair)


def _starts_next_instance(index: Index, size: Size, at: int, usual: int) -> bool:
    if not index.rows[at].numbers == size.head.numbers < usual - 1:
        return False
    after = size_at(index, at)
    return after is not None and (size.head.numbers > 1 or bool(_fitting_body(index, after)))


def _refuse(index: Index, size: Size, body: slice, usual: int, ledger: Ledger) -> ShopTable:
    """Say what follows the size line. Either may be right, in a layout that is unknown here."""
    if max(size.counts) > MAX_JOBS or min(size.counts) > MAX_MACHINES:
        raise ValueError(f"{size}; {TOO_LARGE}")
    if _has_width(size, usual) and len(index.rows[body]) in size.counts:
        check_lengths(index.rows[body], [], replace(index.sheet, spaced=True))
    rows = index.rows[size.stop : body.stop]
    count = sum(row.numbers for row in rows)
    lengths = {row.numbers for row in rows}
    if len(lengths) > 1:
        raise unclear(
            f"{size}, and {len(rows)} rows with {count} numbers follow. They hold from "
            f"{min(lengths)} to {max(lengths)} numbers each, and it is unclear which are times."
        )
    raise unclear(
        f"{size}, but {len(rows)} rows with {count} numbers follow. If it is not a size line, "
        f"then row {size.head.line}, column {len(size.head.cells) + 1} is missing."
    )
