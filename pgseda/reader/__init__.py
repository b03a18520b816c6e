"""Read a flow shop from a file, going by its content and not by its extension.

The stages are `decode` (bytes to text), `split` (rows of cells), `locate` (blocks of numbers, with
`benchmark_layout` for those under a size line), `choose` (one block), `interpret` (its labels and
times, with `extras` and `routes`), `parse` (the times as numbers) and `account` (all that is left).
docs/formats.md states the rules that they follow.
"""

import os
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np

from pgseda.flowshop import FlowShop
from pgseda.instances import recognise
from pgseda.reader import account
from pgseda.reader.choose import MATRIX, choose_sheets, choose_table
from pgseda.reader.decode import Source, decode, load
from pgseda.reader.locate import locate
from pgseda.reader.options import Options, option, other
from pgseda.reader.parse import read_times
from pgseda.reader.split import split_text, split_workbook
from pgseda.reader.table import Candidate, Ledger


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

    Every number in the file is used, recognised or reported in a warning. A warning also names each
    assumption, and the option that settles it. Taillard's instances get their names and bounds.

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
        tables = locate(choose_sheets(sheets, sheet), options)
        chosen, others, choosable = choose_table(tables, instance, partial(_build, options))
        peers = [] if instance is None else tables
        shop, notes = _build(options, chosen, _shop_name(label, chosen, peers))
    except ValueError as error:
        raise ValueError(f"Cannot read {label or 'the file'}: {error}") from error.__cause__
    names = (*(shop.job_names or ()), *(shop.machine_names or ()))
    if guessed and (example := next((name for name in names if not name.isascii()), None)):
        notes.append(
            f"assumed the encoding {guessed}, which gives names such as {example!r}. If that looks "
            "wrong, save the file as UTF-8, or pass its encoding= (--encoding)."
        )
    for note in [*account.around(chosen, others, choosable, shop.jobs), *notes]:
        warnings.warn(f"{label or 'The file'}: {note}", stacklevel=2)
    return shop


def _shop_name(label: str, chosen: Candidate, tables: list[Candidate]) -> str:
    """Name a shop after its file, and after its place if it was chosen from several."""
    stem = PurePath(label).stem or "shop"
    peers = [table for table in tables if table.rank >= min(chosen.rank, MATRIX)]
    if sum(table.rank >= chosen.rank for table in peers) <= 1:
        return stem
    alone = sum(table.sheet.name == chosen.sheet.name for table in peers) == 1
    return f"{stem}-{chosen.sheet.name}" if alone else f"{stem}-row-{chosen.rows[0].line}"


def _build(options: Options, chosen: Candidate, fallback: str) -> tuple[FlowShop, list[str]]:
    """Make a shop of a table, and list what was assumed or left out."""
    ledger = Ledger()
    try:
        table = chosen.read(ledger)
        times = read_times(table, options.decimal, chosen.sheet.decimal_point, ledger)
    except ValueError as error:
        where = f"on sheet {chosen.sheet.name!r}, " if chosen.sheet.name else ""
        raise ValueError(f"{where}{error}") from None

    # The option decides what the rows are, then a known matrix, then the file's own signs.
    turned = times.reshape(times.shape[::-1]) if table.stream else times
    ways, rows = {"jobs": times, "machines": turned.T}, options.rows or table.rows
    known = recognise(times) or (recognise(turned) if table.stream else None)
    fitting = "jobs" if known and np.array_equal(known.times, times) else "machines"
    if known and options.rows in (None, fitting):
        rows = fitting
        ledger.guesses.clear()  # a wrong guess could not have given this very matrix
    elif known:
        ledger.guesses.append(f"with {option('rows', fitting)} this would be {known.name}.")
        known = None
    elif options.rows is None and not table.settled:
        jobs, machines = ways[rows].shape
        ledger.guesses.append(
            f"assumed that the rows are {rows}, which gives {jobs} job{'s' * (jobs > 1)} on "
            f"{machines} machine{'s' * (machines > 1)}. If they are {other(rows)}, pass "
            f'{option("rows", other(rows))}; rows="{rows}" confirms it.'
        )
    labels = {rows: _names(table.side), other(rows): _names(table.top)}
    shop = known or FlowShop(ways[rows], name=chosen.name or fallback)
    shop = replace(shop, job_names=labels["jobs"], machine_names=labels["machines"])
    return shop, [*account.within(chosen, table, ledger), *ledger.warnings, *ledger.guesses]


def _names(labels: list[str] | None) -> tuple[str, ...] | None:
    """Give a missing name its number from 0, and number the repeats of a name."""
    seen: Counter[str] = Counter()
    names = []
    for name in (label or str(index) for index, label in enumerate(labels or [])):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(names) or None
