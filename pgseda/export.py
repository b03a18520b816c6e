"""Write a schedule as a CSV file that spreadsheets open properly."""

import csv
import io
import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pgseda.flowshop import FlowShop


def as_text(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run as a formula."""
    risky = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell


def write_schedule(shop: FlowShop, order: ArrayLike, path: str | os.PathLike[str]) -> Path:
    """Write when each job starts and ends on each machine, one operation per row.

    Parameters
    ----------
    shop
        Its job and machine names are used; without names, the numbers from 0.
    path
        The CSV file to write, which is returned. Its columns are ``job, machine, start, end``.
    """
    path = Path(path)
    if not isinstance(shop, FlowShop):
        raise ValueError("Only a FlowShop has a schedule: pass the shop, the order and the path.")
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise ValueError(
            f"A schedule is written as CSV, which spreadsheets open: name the file {path.stem}.csv."
        )
    ends = shop.completion_times(order)
    # An operation starts once both its machine and its job are free.
    before = np.pad(ends, ((1, 0), (1, 0)))
    starts = np.maximum(before[:-1, 1:], before[1:, :-1])
    jobs = [as_text(str(name)) for name in shop.job_names or range(shop.jobs)]
    machines = [as_text(str(name)) for name in shop.machine_names or range(shop.machines)]

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["job", "machine", "start", "end"])
    for position, job in enumerate(np.asarray(order, dtype=int)):
        operations = zip(machines, starts[position].tolist(), ends[position].tolist(), strict=True)
        for machine, start, end in operations:
            writer.writerow([jobs[job], machine, _time(start), _time(end)])
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    path.write_bytes(text.getvalue().encode("utf-8-sig"))
    return path


def _time(value: float) -> str:
    """Whole times in full; others to 15 digits, so that 0.1 + 0.2 shows as 0.3."""
    return str(value) if isinstance(value, int) else f"{value:.15g}"
