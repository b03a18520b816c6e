"""Recognise a file that gives each job its own route, in a table of its own or among the times."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise, product

import numpy as np

from pgseda._checks import MAX_JOBS
from pgseda.reader.cells import is_route, is_text
from pgseda.reader.table import Row, Sheet, Texts, halves
from pgseda.reader.words import SOLUTION, mentions, vote

Routes = tuple[Texts, bool]  # the routes, and whether their own rows hold the times too
Shape = tuple[int, int]


def find_routes(guessed: list[Sheet], exact: list[Sheet]) -> str | None:
    """Say where routes are. The times of an exact sheet can be routes only for another sheet."""
    runs = [(sheet, rows) for sheet in guessed + exact for rows in _runs(sheet.rows)]
    shapes = Counter(_shape(rows) for _, rows in runs)
    for sheet, rows in runs:
        is_exact = rows[0].numbers > 0 and any(sheet is each for each in exact)
        if is_exact and len(guessed + exact) == 1:
            continue
        for routes, among_times in _possible_routes(rows):
            has_times = (among_times and not is_exact) or _has_twin(routes, _shape(rows), shapes)
            if has_times and (routes != routes[0]).any():
                return _describe(sheet, rows[0])
    return None


def _describe(sheet: Sheet, first: Row) -> str:
    where = f" of sheet {sheet.name!r}" if sheet.name else ""
    return (
        f"this is a job shop, it seems: the table from row {first.line}{where} gives the jobs "
        "different routes through the machines. In a flow shop all take one route."
    )


def _shape(rows: list[Row]) -> Shape:
    return len(rows), rows[0].numbers


def _has_twin(routes: Texts, own: Shape, shapes: Counter[Shape]) -> bool:
    """Return True if another run has the routes' shape, perhaps with ids and a header."""
    height, width = routes.shape
    ways = [(height, width)]
    if routes[0, 0].isdigit():  # numbers may stand either way round, but names run along a row
        ways.append((width, height))
    twins = {(a + header, b + ids) for (a, b), header, ids in product(ways, (0, 1), (0, 1))}
    return sum(shapes[twin] for twin in twins) > (own in twins)


def _runs(rows: list[Row]) -> Iterator[list[Row]]:
    """Yield the runs of rows that have one shape, except lists of solutions."""
    caption = ""
    for _, group in groupby(rows, key=lambda row: (row.filled, row.numbers)):
        run = list(group)
        if len(run) <= 2 * MAX_JOBS and not mentions(caption, SOLUTION):
            yield from (part for part in _split_at_one_gap(run) if len(part) > 1)
        caption = run[-1].text if is_text(run[-1].label) else ""


def _split_at_one_gap(run: list[Row]) -> list[list[Row]]:
    """One empty row parts two tables, but several are only spacing."""
    gaps = [at for at in range(1, len(run)) if run[at].after_gap]
    if len(gaps) != 1:
        return [run]
    return [run[start:stop] for start, stop in pairwise([0, *gaps, len(run)])]


def _possible_routes(rows: list[Row]) -> Iterator[Routes]:
    """Yield the parts of a run whose rows name each machine once."""
    tokens = list(map(_tokens, rows))
    numbers = list(map(_numbers, tokens))
    yield from _named_routes(tokens, len(numbers[0]))
    yield from _numbered_routes(numbers, may_hold_times=True)
    if len(rows) > 2:  # the first may be a header
        yield from _named_routes(tokens[1:], len(numbers[1]))
        yield from _numbered_routes(numbers[1:], may_hold_times=False)


def _tokens(row: Row) -> list[str]:
    """Split a row into words and numbers, also inside a cell such as "Saw > Drill"."""
    if all(map(str.isalnum, row.cells)):  # the usual case, kept quick
        return row.cells
    return re.findall(r"[\w.]{1,40}", row.text)


def _numbers(tokens: list[str]) -> list[str]:
    if all(map(str.isdigit, tokens)):
        return tokens
    return [token for token in tokens if token[0].isdigit()]


def _named_routes(tokens: list[list[str]], numbers_in_a_row: int) -> Iterator[Routes]:
    """Words that every row holds once each are machines, unless they are jobs."""
    shared = {word for word in set(tokens[0]).intersection(*tokens) if not word[0].isdigit()}
    if not shared:
        return
    names = [[token for token in row if token in shared] for row in tokens]
    if set(map(len, names)) == {len(shared)} and vote(names[0]) != "jobs":
        yield np.array(names, dtype=object), numbers_in_a_row - len(shared) in (0, 1)


def _numbered_routes(numbers: list[list[str]], may_hold_times: bool) -> Iterator[Routes]:
    """Routes may be all the numbers, either way round, or one half of them."""
    if not any("1" in row for row in numbers) or len(set(map(len, numbers))) > 1:
        return
    table = np.array(numbers, dtype=object)
    for cells in (table, table[:, 1:]):  # the first column may hold ids
        for part in filter(_are_routes, (cells, cells.T)):
            yield part, False
        if not may_hold_times:
            continue
        for part, rest in halves(cells):
            if _are_routes(part):
                yield part, not _are_routes(rest)


def _are_routes(cells: Texts) -> bool:
    return min(cells.shape) > 1 and all(map(is_route, cells))
