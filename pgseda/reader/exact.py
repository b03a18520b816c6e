"""The five exact layouts of docs/formats.md. A sheet that fits one is read as it is written.

Each grammar takes a whole sheet, and returns its instances, or none if the sheet does not fit.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

from pgseda.reader import extras, ids, words
from pgseda.reader.cells import are_numbers, is_counting, is_error, is_number, tidy, whole
from pgseda.reader.choose import SIZED, instance_name, table_candidate
from pgseda.reader.operations import read_operations
from pgseda.reader.options import Options, check_count, option, quote
from pgseda.reader.orientation import check_stated_size, orient
from pgseda.reader.table import Block, Candidate, CellGrid, Ledger, Row, Sheet, ShopTable, grid
from pgseda.reader.words import is_corner, is_extra, kinds, mentions, stem


def find_exact(sheet: Sheet, options: Options) -> list[Candidate]:
    """Return the instances of a sheet that is in an exact layout, and none for any other sheet."""
    table = _headed_table(sheet)
    if table and (found := _operation_list(table, sheet)):
        return found
    if table and table.is_full:
        return _named_table(table, sheet, options)
    return _instances(sheet, _taillard) or _instances(sheet, partial(_or_library, options))


# Tables: titles, a header, rows no longer than the header, and notes after an empty row.


@dataclass(frozen=True)
class _Table:
    block: Block
    header: Row
    indent: int  # how many empty columns stand to the left

    @property
    def headings(self) -> list[str]:
        return [tidy(cell) for cell in self.header.cells[self.indent :]]

    @property
    def is_full(self) -> bool:
        return all(row.filled == self.header.filled for row in self.block.rows)

    def column(self, at: int) -> list[str]:
        at += self.indent
        return [row.cells[at] if at < len(row.cells) else "" for row in self.block.rows]

    def cells(self) -> CellGrid:
        return grid(self.block.rows, least_width=len(self.header.cells))[:, self.indent :]


def _headed_table(sheet: Sheet) -> _Table | None:
    """Find a rectangle under a header, on a sheet that holds no other numbers."""
    rows = [row for row in sheet.rows if not (row.comment and row.filled == 1)]
    start = _header_index(rows)
    if start is None:
        return None
    header, first, *rest = rows[start:]
    body = [first, *takewhile(lambda row: not row.after_gap, rest)]
    notes = rest[len(body) - 1 :]
    indent = len(header.cells) - header.filled
    if any(row.numbers or row.comment for row in notes):
        return None
    if not all(_lies_within(row, indent, len(header.cells)) for row in [header, *body]):
        return None
    if sheet.spaced and header.text.endswith((":", ".")):  # a sentence
        return None
    titles = [row for row in sheet.rows if row.line < header.line]
    return _Table(Block([*titles, header], body, below=notes), header, indent)


def _header_index(rows: list[Row]) -> int | None:
    """The header is the first row with numbers if that is "Job 1 2 3", or else the row above."""
    first = next((at for at, row in enumerate(rows) if row.numbers), None)
    if first is None:
        return None
    # An operation whose time is missing or misspelt may be a row without numbers.
    for at in reversed(range(first)):
        if _operation_columns(rows[at].cells[-rows[at].filled :]):
            return at
    above = rows[first - 1] if first else None
    if above and is_corner(above.label) and len(above.cells) == len(rows[first].cells):
        return first - 1
    if above and words.key_columns(above.cells):
        return first - 1
    if is_corner(rows[first].label) and rows[first + 1 :]:
        return first
    return None


def _lies_within(row: Row, start: int, stop: int) -> bool:
    return len(row.cells) <= stop and not any(row.cells[:start])


def _operation_columns(headings: list[str]) -> tuple[tuple[int, int], int, list[int]] | None:
    """Find the columns of job and machine, of the time and of any step, if there is no other."""
    keys = words.key_columns(headings)
    if keys is None:
        return None
    others = sorted(set(range(len(headings))) - set(keys))
    steps = [at for at in others if mentions(headings[at], words.STEP)][:1]
    times = sorted(set(others) - set(steps))
    if len(times) != 1 or not words.heads_times(headings[times[0]]):
        return None
    return keys, times[0], steps


def _operation_list(table: _Table, sheet: Sheet) -> list[Candidate]:
    """One operation per row: a job, a machine, a time and perhaps a step. Each pair comes once.

    The times play no part in this. So a bad one is named, and does not cut the list in two.
    """
    headings = table.headings
    columns = _operation_columns(headings)
    if columns is None:
        return []
    keys, time, steps = columns
    if not all(map(are_numbers, map(table.column, steps))):
        return []
    if not _pairs_each_once(*map(table.column, sorted(keys))):
        return []

    def read(ledger: Ledger) -> ShopTable:
        shop = read_operations(table.cells(), keys, time, steps, ledger)
        shop.lists_operations = True
        return shop

    return [table_candidate(sheet, table.block, headings, table.block.rows, read)]


def _pairs_each_once(left: list[str], right: list[str]) -> bool:
    if len(set(right)) == 1 and is_number(right[0]):  # these may be equal times
        return False
    if "" in left or "" in right:
        return False
    pairs = set(zip(left, right, strict=True))
    return len(pairs) == len(left) == len(set(left)) * len(set(right))


def _named_table(table: _Table, sheet: Sheet, options: Options) -> list[Candidate]:
    """Jobs down the side or across the top: a corner, names along both edges, and times."""
    corner, *top = table.headings
    side, rows = table.column(0), table.block.rows
    if not top or not is_corner(corner):
        return []
    if not all(are_numbers(row.cells[table.indent + 1 :]) for row in rows):
        return []
    if not _are_headings(top, options) or not _are_names(side, options):
        return []
    if _is_more_than_one_table(table) or _has_other_header(table, options):
        return []
    read = partial(_read_named_table, table, options)
    headings = [""] * table.indent + table.headings
    return [table_candidate(sheet, table.block, headings, rows, read)]


def _are_headings(top: list[str], options: Options) -> bool:
    """Headings differ from each other, and those that are numbers count from 0 or 1."""
    numbers = list(filter(is_number, top))
    if numbers and (options.header is False or not is_counting(numbers)):
        return False
    series = Counter(map(stem, top))
    is_paired = len(top) > 3 and "" not in series and list(series.values()) == [len(top) / 2] * 2
    return len(set(top)) == len(top) and not is_paired  # M1, T1, M2, T2 gives routes


def _are_names(side: list[str], options: Options) -> bool:
    """Names may repeat, but if all do, the rows are operations."""
    if options.ids is False and are_numbers(side):
        return False
    return min(Counter(side).values()) == 1 and not any(map(is_error, side))


def _is_more_than_one_table(table: _Table) -> bool:
    rows = table.block.rows
    return any(row.cells == table.header.cells or row.comment for row in rows)


def _has_other_header(table: _Table, options: Options) -> bool:
    """Return True if the header also names the other kind, as it does over sizes or operations."""
    side = table.column(0)
    if words.key_columns(table.headings) and len(set(side)) < len(side):
        return True
    if _heads_a_size(table.headings) and are_numbers(side):
        return True
    if options.header is False or not _starts_like_a_header(table):
        return False
    # A machine called "Order" may take 1, 2 and 3 by chance, but none is called "Job" or "No.".
    is_heading = words.says_id(side[0]) or words.is_own_word(side[0])
    return is_heading or len(table.headings) > 4 or bool(options.header)


def _starts_like_a_header(table: _Table) -> bool:
    """Return True if a row such as "Job, 1, 2" stands under "Machine, A, B"."""
    label, *cells = table.block.rows[0].cells[table.indent :]
    heads_them = words.says_id(label) or words.key_columns([table.headings[0], label])
    counts = len(cells) > 1 and is_counting(cells)
    return bool(heads_them) and counts and len(table.block.rows) > 1


def _heads_a_size(headings: list[str]) -> bool:
    """Return True for "job machine" alone, and for "jobs machines" before any other words."""
    plural = all(heading.lower().endswith("s") for heading in headings[:2])
    return words.key_columns(headings[:2]) is not None and (plural or len(headings) == 2)


def _read_named_table(table: _Table, options: Options, ledger: Ledger) -> ShopTable:
    """Read the table as written. Then look for totals, due dates and a second column of ids."""
    cells, (corner, *top) = table.cells(), table.headings
    ledger.headings = table.header.cells
    ledger.explain("row", table.header.line)
    ledger.explain("column", cells.column[0, 0])
    if options.header is None and _starts_like_a_header(table):
        ledger.assume(f"row {cells.line[0, 0]}", "header", False, "a header", loses=False)
    shop = ShopTable(cells[:, 1:], list(map(tidy, table.column(0))), top)
    orient(shop, corner, table.block)
    if options.rows is None and _operation_columns(table.headings):
        ledger.warnings.append(
            f"assumed that {quote(top[0])} and {quote(top[1])} are names, as the rows do not list "
            f"each job on several machines. If they are, {option('rows', shop.rows)} confirms it."
        )
    rows_are = options.rows or shop.rows
    extras.leave_out_by_label(shop, "row", rows_are, ledger)
    ids.leave_out_ids(shop, rows_are, options.ids, ledger)
    extras.leave_out_by_label(shop, "column", rows_are, ledger)
    extras.leave_out_sums(shop, ledger)
    orient(shop, corner, table.block)  # a stated size counts only the lines that are left
    check_stated_size(shop, table.block, ledger)
    extras.warn_of_outliers(shop, options.rows or shop.rows, options.ids is False, ledger)
    extras.warn_of_routes(shop, ledger)
    return shop


# Benchmark text: instances one after another, with nothing but words between them.

_Body = tuple[list[Row], Callable[[Ledger], ShopTable]]  # the rows under the size line
_Grammar = Callable[[list[Row], int, list[Row]], _Body | None]


def _instances(sheet: Sheet, grammar: _Grammar) -> list[Candidate]:
    found: list[Candidate] = []
    captions: list[Row] = []
    at = 0
    while at < len(sheet.rows):
        head = sheet.rows[at]
        if not head.numbers or (sheet.spaced and _is_sentence(head)):
            captions.append(head)
            at += 1
            continue
        body = grammar(sheet.rows, at, captions)
        if body is None:
            return []
        rows, read = body
        name = instance_name(row.text for row in captions[-8:])
        size = f"row {head.line} gives the size as {whole(head.cells[0])} by {whole(head.cells[1])}"
        held = [head, *(row for row in rows if row.numbers)]
        found.append(Candidate(sheet, held, name, SIZED, read, size))
        check_count(len(found))
        at, captions = at + 1 + len(rows), []
    return found


def _is_sentence(row: Row) -> bool:
    """Return True for several words and one number, such as a journal and its volume."""
    is_worded = len(words.words(row.label)) > 1 and not row.label.endswith(":")
    return row.numbers == 1 and is_worded and not words.is_variant(row.label)


def _taillard(rows: list[Row], at: int, captions: list[Row]) -> _Body | None:
    """A caption, "n m seed upper lower", a caption, then one row of n times per machine."""
    size = _size(rows[at], length=5)
    if not size or not captions:
        return None
    caption = captions[-1].text
    if kinds(caption) != ["jobs", "machines"] or "seed" not in words.words(caption):
        return None
    jobs, machines = size
    body = rows[at + 1 : at + 2 + machines]
    if not body or not words.heads_times(body[0].text) or not _is_matrix(body[1:], machines, jobs):
        return None

    def read(ledger: Ledger) -> ShopTable:
        ledger.explain("row", rows[at].line)
        return ShopTable(grid(body[1:]), rows="machines", settled=True)

    return body, read


def _or_library(options: Options, rows: list[Row], at: int, captions: list[Row]) -> _Body | None:
    """A line "n m", then one row of m pairs per job: the machine, counted from 0, and the time."""
    size = _size(rows[at], length=2)
    if not size or any(is_extra(row.text) for row in captions[-1:]):
        return None
    jobs, machines = size
    if machines == 1 and options.header is False:  # only then can the size line be a job
        return None
    body = rows[at + 1 : at + 1 + jobs]
    if not _is_matrix(body, jobs, 2 * machines):
        return None
    route = [str(machine) for machine in range(machines)]
    if any(row.cells[::2] != route for row in body):
        return None

    def read(ledger: Ledger) -> ShopTable:
        cells = grid(body)
        ledger.explain("row", rows[at].line)
        ledger.explain("column", *cells.column[0, ::2])
        return ShopTable(cells[:, 1::2], settled=True)

    return body, read


def _size(row: Row, length: int) -> tuple[int, int] | None:
    if not _is_matrix([row], 1, length):
        return None
    jobs, machines = map(whole, row.cells[:2])
    return (jobs, machines) if jobs and machines else None


def _is_matrix(rows: list[Row], height: int, width: int) -> bool:
    return len(rows) == height and all(len(row.cells) == width == row.numbers for row in rows)
