"""Layouts that name a machine for each operation, and so may turn out to be job shops."""

from collections.abc import Sequence

import numpy as np

from pgseda.reader.cells import is_counting, is_number, is_text, whole
from pgseda.reader.options import quote
from pgseda.reader.table import CellGrid, ShopTable
from pgseda.reader.words import TIME, heads_labels, kind, mentions, words

_STEP = frozenset({"operation", "op", "step", "sequence", "seq"})


def check_routes(routes: Sequence[Sequence[object]], lines: Sequence[int]) -> None:
    """Refuse jobs that do not all visit the machines in one order."""
    for route, line in zip(routes, lines, strict=True):
        if route != routes[0]:
            raise ValueError(
                f"this is a job shop: the job in row {line} takes another route through the "
                f"machines than the job in row {lines[0]}. In a flow shop all jobs take one route."
            )


def is_route(cells: Sequence[str]) -> bool:
    """Tell whether the cells name each machine once, counting from 0 or from 1."""
    return is_counting(sorted(cells, key=lambda cell: whole(cell) or 0))


def from_pairs(
    cells: CellGrid, names: list[str] | None, expected: bool = False
) -> ShopTable | None:
    """Read rows of machine-time pairs, if they are. A size line makes them `expected`."""
    height, width = cells.text.shape
    if width % 2 or not (expected or (width >= 4 and height * width >= 12)):
        return None
    for first in (0, 1):  # the time may come first
        routes = cells.text[:, first::2].tolist()
        valid = [is_route(route) for route in routes]
        if 2 * sum(valid) <= height:
            continue
        if not all(valid):
            row = valid.index(False)
            usual = routes[valid.index(True)]
            step = next(step for step, cell in enumerate(routes[row]) if cell != usual[step])
            raise ValueError(
                f"{cells.place(row, first + 2 * step)} holds {quote(routes[row][step])} where the "
                "number of a machine belongs. In a flow shop, unlike a job shop, each job visits "
                "every machine once."
            )
        check_routes([list(map(whole, route)) for route in routes], cells.line[:, 0].tolist())
        machines = None if is_counting(routes[0]) else routes[0]
        table = ShopTable(cells[:, 1 - first :: 2], names, machines, settled=True)
        if not expected and height * width < 24:
            table.warnings["pairs"] = (
                "assumed that the rows hold machine-time pairs. If they hold only times, "
                "put a header above them."
            )
        return table
    return None


def from_named_pairs(cells: CellGrid) -> ShopTable | None:
    """Read rows such as "J1 Saw 5 Drill 3", if that is what they are."""
    height, width = cells.text.shape
    first = width % 2
    routes = cells.text[:, first::2].tolist()
    machines = set(routes[0])
    if height < 2 or len(machines) < max(2, width // 2) or not all(map(is_text, machines)):
        return None
    if any(set(route) != machines for route in routes) or not all(
        map(is_number, cells.text[0, first + 1 :: 2])
    ):
        return None
    check_routes(routes, cells.line[:, 0].tolist())
    jobs = [name.rstrip(":") for name in cells.text[:, 0]] if first else None
    return ShopTable(cells[:, first + 1 :: 2], jobs, routes[0], settled=True)


def from_operations(cells: CellGrid, headings: list[str]) -> ShopTable | None:
    """Read a list with one operation a row (job, machine, time), if that is what it is."""
    keys = _key_columns(cells, headings)
    if keys is None:
        return None
    job, machine = keys
    others = [index for index in range(len(headings)) if index not in keys]
    steps = [
        index
        for index in others
        if mentions(headings[index], _STEP) and all(map(is_number, cells.text[:, index]))
    ]
    numeric = [
        index
        for index in others
        if index not in steps and any(map(is_number, cells.text[:, index]))
    ]
    timed = [
        index
        for index in numeric
        if words(headings[index]) and TIME.issuperset(words(headings[index]))
    ] or numeric
    if len(timed) != 1:
        raise ValueError(
            "it lists one operation a row, but no one column holds the processing times. "
            "Head that column 'time'."
        )
    order = sorted(
        range(len(cells.text)),
        key=lambda row: [whole(cells.text[row, step]) or 0 for step in steps[:1]],
    )
    visits: dict[str, dict[str, int]] = {name: {} for name in cells.text[:, job]}
    for row in order:
        name, visited = cells.text[row, job], cells.text[row, machine]
        if not name or not visited:
            raise ValueError(f"{cells.place(row, machine if name else job)} is empty. Fill it in.")
        if visits[name].setdefault(visited, row) != row:
            raise ValueError(
                f"row {cells.line[row, 0]} gives {quote(name)} a second time on {quote(visited)}. "
                "In a flow shop, unlike a job shop, each job visits every machine once."
            )
    machines = max((list(route) for route in visits.values()), key=len)
    for name, route in visits.items():
        if missing := [visited for visited in machines if visited not in route]:
            raise ValueError(
                f"{quote(name)} has no row for {quote(missing[0])}. Add one, with time 0 if the "
                "job skips that machine; jobs with routes of their own make a job shop."
            )
    rows = np.array([list(route.values()) for route in visits.values()])
    check_routes([list(route) for route in visits.values()], cells.line[rows[:, 0], 0].tolist())
    return ShopTable(cells[rows, timed[0]], list(visits), machines, settled=True)


def _key_columns(cells: CellGrid, headings: list[str]) -> tuple[int, int] | None:
    """Find the job and machine columns: by their headings, or as two that hold every pairing."""
    named = {kind(name): index for index, name in enumerate(headings) if heads_labels(name)}
    real = [
        index
        for index, name in enumerate(headings)
        if heads_labels(name) and kind(name) == "machines" and not mentions(name, _STEP)
    ]
    height, width = cells.text.shape
    if "jobs" in named and "machines" in named:
        job, machine = named["jobs"], [*real, named["machines"]][0]
        return (
            (job, machine) if 2 * len(set(cells.text[:, job])) <= height + 1 < 2 * height else None
        )
    if width != 3:
        return None
    first, second = cells.text[:, :2].T.tolist()
    jobs, machines = list(dict.fromkeys(first)), list(dict.fromkeys(second))
    complete = len(set(zip(first, second, strict=True))) == height == len(jobs) * len(machines)
    labels = all(
        not any(map(is_number, names)) or (is_counting(names) and height > 5)
        for names in (jobs, machines)
    )
    if not (complete and labels and min(len(jobs), len(machines)) > 1):
        return None
    return (1, 0) if kind(jobs[0]) == "machines" or kind(machines[0]) == "jobs" else (0, 1)
