"""Read a flow shop from a file, going by its content and not by its extension.

The file becomes rows of cells (`split`, `workbook`). Instances with a size line are found in them
(`benchmark_layout`), then tables without one (`locate`). One is chosen (`choose`), its labels are
read (`interpret`), and only its cells must be valid times (`parse`).
"""

import os
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.flowshop import FlowShop
from pgseda.instances import recognise
from pgseda.reader.choose import choose_sheets, choose_table, find_tables
from pgseda.reader.decode import Source, decode, load
from pgseda.reader.options import Options, option, other
from pgseda.reader.parse import read_times
from pgseda.reader.split import TOO_LARGE, split_text
from pgseda.reader.table import Candidate, ShopTable
from pgseda.reader.workbook import split_workbook


def read_instance(
    source: Source,
    *,
    name: str | None = None,
    rows: str | None = None,
    instance: str | int | None = None,
    sheet: str | int | None = None,
    ids: bool | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> FlowShop:
    """Read a flow shop from benchmark text, a CSV or TSV file, or an .xlsx workbook.

    Where the file leaves something open, a warning says what was assumed and which option settles
    it. One of Taillard's instances is recognised, and gets its name and bounds.

    Parameters
    ----------
    source : path, bytes or binary file
        At most 20 MB.
    name : str, optional
        The file's name, for messages and for the shop. A path gives its own.
    rows : {"jobs", "machines"}, optional
        What the rows of the table stand for.
    instance : str or int, optional
        One of several instances in the file: its name, or its index from 0.
    sheet : str or int, optional
        A sheet of a workbook: its name, or its index from 0.
    ids : bool, optional
        Whether the first column of numbers holds ids and not times.
    header : bool, optional
        Whether the first row of numbers is a header or a size line, and not times.
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as 1,234 that can be read both ways.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark, such as "cp1250".

    Raises
    ------
    ValueError
        If the file holds no flow shop, or several and none is chosen. A bad cell is named by its
        row and column, counted from 1.
    """
    options = Options(rows, ids, header, decimal)
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    label = name or (os.fspath(path) if isinstance(path, str | os.PathLike) else "")
    try:
        data = load(source)
        if data.startswith(b"PK\x03\x04"):
            sheets, guessed = split_workbook(data), None
        else:
            text, guessed = decode(data, encoding)
            sheets = [split_text(text)]
        tables = find_tables(choose_sheets(sheets, sheet), options)
        chosen, notes = choose_table(
            tables, instance, lambda table: _build(table, options, table.sheet.name)[0]
        )
        shop, more = _build(chosen, options, _fallback_name(label, chosen, tables))
    except ValueError as error:
        raise ValueError(f"Cannot read {label or 'the file'}: {error}") from error.__cause__
    names = (*(shop.job_names or ()), *(shop.machine_names or ()))
    if guessed and (example := next((name for name in names if not name.isascii()), None)):
        more.append(
            f"assumed the encoding {guessed}, which gives names such as {example!r}. If that looks "
            "wrong, save the file as UTF-8, or pass its encoding= (--encoding)."
        )
    for note in notes + more:
        warnings.warn(f"{label or 'The file'}: {note}", stacklevel=2)
    return shop


def _fallback_name(label: str, chosen: Candidate, tables: list[Candidate]) -> str:
    """Name a shop after its file, and tell it from the file's other instances."""
    stem = PurePath(label).stem or "shop"
    peers = [table for table in tables if table.rank >= min(chosen.rank, 2)]
    if sum(table.rank >= chosen.rank for table in peers) == 1:
        return stem
    if sum(table.sheet.name == chosen.sheet.name for table in peers) == 1:
        return f"{stem}-{chosen.sheet.name}"
    return f"{stem}-row-{chosen.first}"


def _build(chosen: Candidate, options: Options, fallback: str) -> tuple[FlowShop, list[str]]:
    """Make a shop of a table, and list what had to be assumed."""
    try:
        table = chosen.read()
        shape = table.cells.text.shape
        if max(shape) > MAX_JOBS or min(shape) > MAX_MACHINES:
            raise ValueError(f"the table has {shape[0]:,} rows of {shape[1]:,} times; {TOO_LARGE}")
        times = read_times(table, options.decimal, chosen.sheet.decimal_point)
    except ValueError as error:
        if not chosen.sheet.name:
            raise
        raise ValueError(f"on sheet {chosen.sheet.name!r}, {error}") from None

    ways = {"jobs": times, "machines": (times.reshape(shape[::-1]) if table.stream else times).T}
    rows, known = _settle(table, ways, options.rows)
    jobs, machines = (table.side, table.top) if rows == "jobs" else (table.top, table.side)
    shop = known or FlowShop(ways[rows], name=chosen.name or fallback)
    shop = replace(shop, job_names=_names(jobs), machine_names=_names(machines))
    return shop, list(table.warnings.values())


def _settle(
    table: ShopTable, ways: dict[str, NDArray[Any]], asked: str | None
) -> tuple[str, FlowShop | None]:
    """Decide what the rows are: by the option, by a known matrix, or by the file's own signs."""
    known = recognise(ways["jobs"]) or (recognise(ways["machines"]) if table.stream else None)
    for rows, times in ways.items():
        if known is None or not np.array_equal(known.times, times):
            continue
        if asked in (None, rows):
            table.warnings.clear()  # no misreading could have given this very matrix
            return rows, known
        table.warnings["rows"] = (
            f"with {option('rows', rows)} this would be Taillard's {known.name}."
        )
    if asked is None and not table.settled:
        jobs, machines = ways[table.rows].shape
        table.warnings["rows"] = (
            f"assumed that the rows are {table.rows}, which gives {jobs} job{'s' * (jobs > 1)} on "
            f"{machines} machine{'s' * (machines > 1)}. "
            f"If they are {other(table.rows)}, pass {option('rows', other(table.rows))}; "
            f'rows="{table.rows}" confirms it.'
        )
    return asked or table.rows, None


def _names(labels: list[str] | None) -> tuple[str, ...] | None:
    """Give a missing name its number from 0, and tell equal names apart."""
    if labels is None:
        return None
    seen: Counter[str] = Counter()
    names = []
    for index, label in enumerate(labels):
        name = label or str(index)
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(names)
