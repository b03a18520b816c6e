"""Layouts that name a machine for each operation, and so may turn out to be job shops."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgseda._checks import MAX_JOBS
from pgseda.reader.cells import is_counting, is_number, is_route, is_text, whole
from pgseda.reader.options import quote
from pgseda.reader.table import CellGrid, Ledger, Row, Sheet, ShopTable
from pgseda.reader.words import SOLUTION, TIME, heads_labels, kind, mentions, vote, words

_STEP = frozenset({"operation", "op", "step", "sequence", "seq"})


def refuse_job_shop(sheets: list[Sheet]) -> None:
    """Refuse a file that has a route for each job, in a table of its own or among the times."""
    runs = [(sheet, rows) for sheet in sheets for rows in _runs(sheet.rows)]
    shapes = Counter((len(rows), rows[0].numbers) for _, rows in runs)
    for sheet, rows in runs:
        for routes, has_times in _possible_routes(rows):
            # The times have the shape of the routes, perhaps with ids and a header of numbers.
            ways = {routes.shape, routes.shape[:: -1 if routes[0, 0].isdigit() else 1]}
            twins = {(a + i, b + k) for a, b in ways for i in (0, 1) for k in (0, 1)}
            others = sum(shapes[twin] - (twin == (len(rows), rows[0].numbers)) for twin in twins)
            if (has_times or others) and (routes != routes[0]).any():
                where = f" of sheet {sheet.name!r}" if sheet.name else ""
                raise ValueError(
                    f"this is a job shop: the table from row {rows[0].line}{where} gives the jobs "
                    "different routes through the machines. In a flow shop all take one route."
                )


def _runs(rows: list[Row]) -> Iterator[list[Row]]:
    """Yield the runs of rows that have one shape, except lists of solutions."""
    above = ""
    for _, group in groupby(rows, key=lambda row: (row.filled, row.numbers)):
        alike = list(group)
        if 1 < len(alike) <= 2 * MAX_JOBS and not mentions(above, SOLUTION):
            gaps = [at for at, row in enumerate(alike) if at and row.after_gap]
            ends = [0, *gaps, len(alike)] if len(gaps) == 1 else [0, len(alike)]
            yield from (alike[start:stop] for start, stop in pairwise(ends) if stop - start > 1)
        above = alike[-1].text if is_text(alike[-1].label) else ""


def _possible_routes(rows: list[Row]) -> Iterator[tuple[NDArray[Any], bool]]:
    """Yield the parts whose rows name each machine once, and whether the rest can be the times."""
    tokens = [re.findall(r"[\w.]{1,40}", row.text) for row in rows]
    for body in (tokens, tokens[1:]) if len(rows) > 2 else (tokens,):  # the first may be a header
        numbers = [[token for token in row if token[0].isdigit()] for row in body]
        shared = set(body[0]).intersection(*body) - set(numbers[0])
        names = [[token for token in row if token in shared] for row in body]
        if shared and {len(row) for row in names} == {len(shared)} and vote(names[0]) != "jobs":
            yield np.array(names), len(numbers[0]) - len(shared) in (0, 1)
        if not any("1" in row for row in numbers) or len({len(row) for row in numbers}) > 1:
            continue
        table = np.array(numbers, dtype=object)
        for cells in (table, table[:, 1:]):  # the first column may hold ids
            yield from ((part, False) for part in (cells, cells.T) if _are_routes(part))
            height, width = (size // 2 for size in cells.shape)
            halves = [np.s_[:height], np.s_[height:]], [np.s_[:, :width], np.s_[:, width:]]
            for keys in (*halves, [np.s_[:, ::2], np.s_[:, 1::2]]) if body is tokens else ():
                for part, rest in permutations(cells[key] for key in keys):
                    if part.size > 8 and part.shape == rest.shape and _are_routes(part):
                        yield part, not _are_routes(rest)


def _are_routes(cells: NDArray[Any]) -> bool:
    return min(cells.shape) > 1 and all(map(is_route, cells))


def _check_route(route: list[str], usual: list[str], job: str) -> None:
    """Refuse a job that does not visit the same machines, in the same order, as the others."""
    if missing := sorted(set(usual) - set(route)):
        raise ValueError(
            f"{job} has no row for {quote(missing[0])}. Add one, with time 0 if the job needs no "
            "time there; jobs with routes of their own make a job shop."
        )
    if route != usual:
        raise ValueError(
            f"this is a job shop: {job} visits the machines {quote(', '.join(route))}, and another "
            f"job {quote(', '.join(usual))}. In a flow shop all jobs take one route."
        )


def from_pairs(cells: CellGrid, ledger: Ledger, expected: bool = False) -> ShopTable | None:
    """Read rows of machine-time pairs, such as "0 15 1 23" or "Saw 15 Drill 23", if they are."""
    height, width = cells.text.shape
    by_name = height > 1 and all(map(is_text, cells.text[0, ::2]))
    if width % 2 or not (expected or (width >= 4 and (by_name or height * width >= 12))):
        return None
    for first in (0,) if by_name else (0, 1):  # the time may come first
        routes = [[cell.removesuffix(".0") for cell in row] for row in cells.text[:, first::2]]
        names = sorted(set(routes[0])) if all(map(is_number, cells.text[0, 1::2])) else []
        valid = [sorted(route) == names if by_name else is_route(route) for route in routes]
        if 2 * sum(valid) <= height:
            continue
        usual = routes[valid.index(True)]
        for row, route in enumerate(routes):
            if not valid[row]:
                step = next(step for step, cell in enumerate(route) if cell != usual[step])
                raise ValueError(
                    f"{cells.place(row, first + 2 * step)} holds {quote(route[step])} where a "
                    "machine belongs. Unlike in a job shop, each job must visit every machine once."
                )
            _check_route(route, usual, f"the job in row {cells.line[row, 0]}")
        ledger.explain("column", *cells.column[0])
        if not expected and not by_name and height * width < 24:
            ledger.guesses.append("assumed machine-time pairs. If they are not, add a header.")
        machines = None if is_counting(usual) else usual
        return ShopTable(cells[:, 1 - first :: 2], None, machines, settled=True)
    return None


def from_operations(cells: CellGrid, headings: list[str], ledger: Ledger) -> ShopTable | None:
    """Read a list with one operation per row (job, machine, time), if that is what it is."""
    if (keys := _key_columns(cells, headings)) is None:
        return None
    columns = cells.text.T.tolist()
    numeric = [k for k in range(len(columns)) if k not in keys and any(map(is_number, columns[k]))]
    steps = [k for k in numeric if mentions(headings[k], _STEP) and all(map(is_number, columns[k]))]
    numeric = [k for k in numeric if k not in steps]
    timed = [k for k in numeric if words(headings[k]) and TIME.issuperset(words(headings[k]))]
    if len(timed := timed or numeric) != 1:
        raise ValueError("it lists one operation per row. Head the column of times 'time'.")
    ids = [k for k in numeric if heads_labels(headings[k]) or is_route(columns[k])]
    ledger.explain("column", *cells.column[0, [*keys, *steps, *ids]])
    step = [whole(cell) or 0 for cell in columns[steps[0]]] if steps else range(len(cells.text))
    visits: dict[str, list[int]] = {name: [] for name in columns[keys[0]]}
    for row in np.argsort(step, kind="stable").tolist():
        if empty := [key for key in keys if not columns[key][row]]:
            raise ValueError(f"{cells.place(row, empty[0])} is empty. Fill it in.")
        visits[columns[keys[0]][row]].append(row)
    routes = {job: [columns[keys[1]][row] for row in rows] for job, rows in visits.items()}
    machines = max((list(dict.fromkeys(route)) for route in routes.values()), key=len)
    for job, route in routes.items():
        _check_route(route, machines, quote(job))
    return ShopTable(cells[list(visits.values()), timed[0]], list(visits), machines, settled=True)


def _key_columns(cells: CellGrid, headings: list[str]) -> tuple[int, int] | None:
    """Find the job and machine columns: by their headings, or as two that hold every pairing."""
    keys = [(kind(name), k) for k, name in enumerate(headings) if heads_labels(name)]
    height, width = cells.text.shape
    if {"jobs", "machines"} <= dict(keys).keys():
        real = [k for what, k in keys if what == "machines" and not mentions(headings[k], _STEP)]
        job, machine = dict(keys)["jobs"], [*real, dict(keys)["machines"]][0]
        repeats = 2 * len(set(cells.text[:, job])) <= height + 1 < 2 * height
        return (job, machine) if repeats else None
    if width != 3:
        return None
    first, second = (list(dict.fromkeys(column)) for column in cells.text[:, :2].T)
    pairings = {(job, machine) for job, machine, _ in cells.text}
    for names in (first, second):
        if len(names) < 2 or (
            any(map(is_number, names)) and (height < 6 or not is_counting(names))
        ):
            return None
    turned = kind(first[0]) == "machines" or kind(second[0]) == "jobs"
    complete = len(pairings) == height == len(first) * len(second)
    return ((1, 0) if turned else (0, 1)) if complete else None
