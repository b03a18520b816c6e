"""Parse a table's cells as processing times, or name the first cell that is not one."""

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import decimal_mark, measure, open_mark
from pgseda.reader.options import TOO_LARGE, option, quote
from pgseda.reader.table import Ledger, ShopTable


def read_times(table: ShopTable, decimal: str | None, point: bool, ledger: Ledger) -> NDArray[Any]:
    """Return the times as the table has them. `point` says that 1.234 cannot mean 1234."""
    cells, shape = table.cells.text.ravel().tolist(), table.cells.text.shape
    if max(shape) > MAX_JOBS or min(shape) > MAX_MACHINES:
        raise ValueError(f"the table has {shape[0]:,} rows of {shape[1]:,} times; {TOO_LARGE}")
    values, units = _measure(table, list(dict.fromkeys(cells)), decimal, point, ledger)
    _check_units(table, values, units, ledger)
    if all(value == int(value) < 2**63 for value in values.values()):
        values = {cell: int(value) for cell, value in values.items()}
    return np.array(list(map(values.__getitem__, cells))).reshape(shape)


def _measure(
    table: ShopTable, distinct: list[str], decimal: str | None, point: bool, ledger: Ledger
) -> tuple[dict[str, float], dict[str, str]]:
    """Return the value and the unit of each distinct cell."""
    marked = [cell for cell in distinct if not cell.isdecimal()]
    marks = {mark: decimal or _decimal(table, mark, marked, point, ledger) for mark in ".,"}
    values: dict[str, float] = {}
    units: dict[str, str] = {}
    for cell in distinct:
        values[cell], units[cell] = measure(cell, marks[open_mark(cell) or "."])
        if not 0 <= values[cell] < math.inf:
            raise ValueError(f"{_name(table, cell)} {_fault(cell, values[cell])}")
    return values, units


def _check_units(
    table: ShopTable, values: dict[str, float], units: dict[str, str], ledger: Ledger
) -> None:
    """Refuse times in different units. A time of 0 needs none."""
    timed = [cell for cell, value in values.items() if value]
    used = Counter(units[cell] for cell in timed)
    if len(used) > 1:
        usual = used.most_common(1)[0][0]
        odd = next(cell for cell in timed if units[cell] != usual)
        raise ValueError(
            f"{_name(table, odd)} holds {quote(odd)}, unlike the other times, which are "
            f"{'in ' + usual if usual else 'plain numbers'}. Write them all in one unit."
        )
    if "h:mm" in used:
        ledger.warnings.append(
            f"durations were read as hours and minutes, and are counted in minutes: {timed[0]} is "
            f"{values[timed[0]]:g}. For another unit, write plain numbers."
        )


def _decimal(table: ShopTable, mark: str, marked: list[str], point: bool, ledger: Ledger) -> str:
    """Choose the decimal mark by which to read cells such as 1,234, whose own mark is `mark`."""
    example = next((cell for cell in marked if open_mark(cell) == mark), None)
    if example is None or (mark == "." and point):
        return mark
    proven = {decimal_mark(cell) for cell in marked} - {None}
    if len(proven) == 1:
        return str(proven.pop())
    # Beside 850, 1,234 probably means 1234. Beside 1850, or beside no whole number, it does not.
    plain = [len(cell) for cell in table.cells.text.ravel().tolist() if cell.isdecimal()]
    opposite = "," if mark == "." else "."
    chosen, otherwise = (opposite, mark) if max(plain, default=0) in (2, 3) else (mark, opposite)
    ledger.guesses.append(
        f"assumed that {example} in {_name(table, example)} is {measure(example, chosen)[0]:g}. "
        f"If it is {measure(example, otherwise)[0]:g}, pass {option('decimal', otherwise)}; "
        f'decimal="{chosen}" confirms it.'
    )
    return chosen


def _name(table: ShopTable, cell: str) -> str:
    """Name the first place that holds this text, by its labels too."""
    row, column = np.argwhere(table.cells.text == cell)[0]
    names = [labels[index] for labels, index in ((table.side, row), (table.top, column)) if labels]
    known = ", ".join(quote(name) for name in names if name)
    return table.cells.place(row, column) + (f" ({known})" if known else "")


def _fault(cell: str, value: float) -> str:
    if not cell:
        return "is empty. Give every job a time on every machine, 0 where it needs none."
    if cell.startswith("="):
        return (
            f"holds the formula {quote(cell)}, whose value was never computed. "
            "Open the file in a spreadsheet, recalculate it and save it."
        )
    if value < 0:
        return f"holds {quote(cell)}, but a processing time cannot be negative."
    return f"holds {quote(cell)}, which is not a finite number. Write a time there, or 0 for none."
