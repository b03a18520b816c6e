"""Turn a list of operations into a table, and refuse jobs that take different routes."""

import numpy as np

from pgseda._checks import MAX_JOBS
from pgseda.reader.cells import whole
from pgseda.reader.options import TOO_LARGE, quote
from pgseda.reader.table import CellGrid, Ledger, ShopTable


class RouteError(ValueError):
    """The jobs do not all take one route through the machines."""


def read_operations(
    cells: CellGrid, keys: tuple[int, int], time: int, steps: list[int], ledger: Ledger
) -> ShopTable:
    """Read one operation per row. `keys` are the columns of the job and of the machine."""
    ledger.explain("column", *cells.column[0, [*keys, *steps]])
    for row, key in np.argwhere(cells.text[:, keys] == "")[:1]:
        raise ValueError(f"{cells.place(row, keys[key])} is empty. Fill it in.")
    jobs, machines = cells.text[:, keys].T.tolist()
    visits: dict[str, list[int]] = {job: [] for job in jobs}  # each job's rows, in order
    if len(visits) > MAX_JOBS:
        raise ValueError(f"it lists the operations of {len(visits):,} jobs; {TOO_LARGE}")
    for row in _in_order(cells, steps):
        visits[jobs[row]].append(row)
    routes = {job: [machines[row] for row in rows] for job, rows in visits.items()}
    longest = max((list(dict.fromkeys(route)) for route in routes.values()), key=len)
    for job, route in routes.items():
        check_route(route, longest, quote(job))
    return ShopTable(cells[list(visits.values()), time], list(visits), longest, settled=True)


def _in_order(cells: CellGrid, steps: list[int]) -> list[int]:
    """List the rows by their steps, or in the file's order if there are none."""
    rows = list(range(len(cells.text)))
    if steps:
        rows.sort(key=lambda row: whole(cells.text[row, steps[0]]) or 0)
    return rows


def check_route(route: list[str], usual: list[str], job: str) -> None:
    """Refuse a job that does not visit the same machines, in the same order, as the others."""
    if missing := sorted(set(usual) - set(route)):
        raise RouteError(
            f"{job} has no row for {quote(missing[0])}. Add one, with time 0 if the job needs no "
            "time there; jobs with routes of their own make a job shop."
        )
    if route != usual:
        raise RouteError(
            f"this is a job shop: {job} visits the machines {quote(', '.join(route))}, and another "
            f"job {quote(', '.join(usual))}. In a flow shop all jobs take one route."
        )
