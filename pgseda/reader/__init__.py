"""Read a flow shop from a file, going by its content and not by its extension.

1. `decode`, `text`, `spaced` and `workbook` turn the file into `rows` of `cells`.
2. `exact` reads a sheet that fits one of the documented layouts. Only any other goes to `guess`.
3. `choose` takes one of the tables found.
4. `orientation`, `ids` and `extras` say what its rows and columns are, and `parse` reads the times.
5. `account` reports every number that is left.

docs/formats.md states the layouts and the rules.
"""

import os
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from pgseda.flowshop import FlowShop
from pgseda.instances import recognise
from pgseda.reader import account, guess
from pgseda.reader.choose import MATRIX, choose_table
from pgseda.reader.decode import Source, decode, load
from pgseda.reader.exact import find_exact
from pgseda.reader.options import Options, check_count, option, other, refuse_routes, unclear
from pgseda.reader.parse import read_times
from pgseda.reader.table import Candidate, Ledger, Sheet, ShopTable
from pgseda.reader.text import split_text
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

    A file in one of the documented layouts is read as written. For any other, a warning names each
    assumption, and the option that settles it. Every number in the file is used, recognised or
    reported. Taillard's instances get their names and bounds.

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
        Whether the table starts with a header or a size line, if its first row holds numbers.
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
    label = name or _file_name(source)
    try:
        sheets, guessed = _split(load(source), sheet, encoding)
        tables, doubts = _find_tables(sheets, options)
        chosen, others, choosable = choose_table(tables, instance, partial(_build, options))
        peers = [] if instance is None else tables
        shop, notes = _build(options, chosen, _shop_name(label, chosen, peers))
    except ValueError as error:
        raise ValueError(f"Cannot read {label or 'the file'}: {error}") from error.__cause__
    notes = [*doubts, *account.around(chosen, others, choosable, shop), *notes]
    for note in notes + _encoding_notes(shop, guessed):
        warnings.warn(f"{label or 'The file'}: {note}", stacklevel=2)
    return shop


def _file_name(source: Source) -> str:
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(path) if isinstance(path, str | os.PathLike) else ""


def _split(
    data: bytes, sheet: str | int | None, encoding: str | None
) -> tuple[list[Sheet], str | None]:
    """Return the sheets to search, and the encoding if it had to be guessed."""
    if data.startswith(b"PK\x03\x04"):
        return split_workbook(data, sheet), None
    text, guessed = decode(data, encoding)
    if sheet is not None:
        raise ValueError("it is a text file and has no sheets. Leave sheet= (--sheet) out.")
    return [split_text(text)], guessed


def _find_tables(sheets: list[Sheet], options: Options) -> tuple[list[Candidate], list[str]]:
    """List every block of numbers, and any doubt. Guess only where no exact layout fits."""
    tables: list[Candidate] = []
    exact: list[Sheet] = []
    guessed: list[Sheet] = []
    for sheet in sheets:
        if found := find_exact(sheet, options):
            exact.append(sheet)
            tables += found
            continue
        for panel in guess.find_panels(sheet):
            guessed.append(panel)
            tables += guess.find_tables(panel, options)
            check_count(len(tables))
    routes = guess.find_routes(guessed, exact)
    doubts = [refuse_routes(routes, options)] if routes else []
    if not tables:
        raise unclear("it holds no table of numbers, so there are no processing times to read.")
    return tables, doubts


def _encoding_notes(shop: FlowShop, guessed: str | None) -> list[str]:
    names = (*(shop.job_names or ()), *(shop.machine_names or ()))
    example = next((name for name in names if not name.isascii()), None)
    if not guessed or not example:
        return []
    return [
        f"assumed the encoding {guessed}, which gives names such as {example!r}. If that looks "
        "wrong, save the file as UTF-8, or pass its encoding= (--encoding)."
    ]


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

    # A stream of numbers shows no rows, so read the other way it has another shape.
    turned = times.reshape(times.shape[::-1]) if table.stream else times
    ways = {"jobs": times, "machines": turned.T}
    known = recognise(times) or (recognise(turned) if table.stream else None)
    rows = _settle_rows(table, ways, known, options.rows, ledger)
    if known is None or not np.array_equal(known.times, ways[rows]):
        known = FlowShop(ways[rows], name=chosen.name or fallback)
    labels = {rows: _names(table.side), other(rows): _names(table.top)}
    shop = replace(known, job_names=labels["jobs"], machine_names=labels["machines"])
    return shop, [*account.within(chosen, table, ledger), *ledger.warnings, *ledger.guesses]


def _settle_rows(
    table: ShopTable,
    ways: dict[str, NDArray[np.number]],
    known: FlowShop | None,
    wanted: str | None,
    ledger: Ledger,
) -> str:
    """The option says what the rows are; else a known matrix does; else the file's own signs."""
    if table.lists_operations:
        if wanted == "machines":
            flag = option("rows", wanted)
            ledger.warnings.append(f"{flag} was not used, as each row is one operation.")
        return "jobs"
    if known:
        fitting = "jobs" if np.array_equal(known.times, ways["jobs"]) else "machines"
        if wanted in (None, fitting):
            ledger.guesses.clear()  # a wrong guess could not have given this very matrix
            return fitting
        ledger.guesses.append(f"with {option('rows', fitting)} this would be {known.name}.")
    if wanted is None and not table.settled:
        ledger.guesses.append(_assumed_rows(table.rows, *ways[table.rows].shape))
    return wanted or table.rows


def _assumed_rows(rows: str, jobs: int, machines: int) -> str:
    return (
        f"assumed that the rows are {rows}, which gives {jobs} job{'s' * (jobs > 1)} on "
        f"{machines} machine{'s' * (machines > 1)}. If they are {other(rows)}, pass "
        f'{option("rows", other(rows))}; rows="{rows}" confirms it.'
    )


def _names(labels: list[str] | None) -> tuple[str, ...] | None:
    """Give a missing name its number from 0, and number the repeats of a name."""
    seen: Counter[str] = Counter()
    names = []
    for name in (label or str(index) for index, label in enumerate(labels or [])):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(names) or None
