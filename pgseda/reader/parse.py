"""Parse a table's cells as processing times, or name the first cell that is not one."""

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgseda.reader.cells import decimal_mark, measure, open_mark
from pgseda.reader.options import option, quote
from pgseda.reader.table import ShopTable


def read_times(table: ShopTable, decimal: str | None, decimal_point: bool) -> NDArray[Any]:
    """Give the times as the table has them. What had to be assumed joins its warnings."""
    cells = table.cells.text.ravel().tolist()
    distinct = list(dict.fromkeys(cells))
    marked = [cell for cell in distinct if not cell.isdecimal()]
    marks = {mark: decimal or _decimal(table, mark, marked, decimal_point) for mark in ".,"}
    values: dict[str, float] = {}
    units: dict[str, str] = {}
    for cell in distinct:
        if cell.isdecimal() and len(cell) < 19:
            values[cell], units[cell] = int(cell), ""
        else:
            values[cell], units[cell] = measure(cell, marks[open_mark(cell) or "."])
        if not 0 <= values[cell] < math.inf:
            raise ValueError(f"{_name(table, cell)} {_fault(cell, values[cell])}")

    used = Counter(units[cell] for cell in distinct if values[cell])
    if len(used) > 1:
        usual = used.most_common(1)[0][0]
        odd = next(cell for cell in distinct if values[cell] and units[cell] != usual)
        raise ValueError(
            f"{_name(table, odd)} holds {quote(odd)}, unlike the other times, which are "
            f"{'in ' + usual if usual else 'plain numbers'}. Write them all in one unit."
        )
    if "h:mm" in used:
        example = next(cell for cell in distinct if values[cell])
        table.warnings["unit"] = (
            f"durations were read as hours and minutes, and are counted in minutes: {example} is "
            f"{values[example]:g}. For another unit, write plain numbers."
        )
    if all(value == int(value) < 2**63 for value in values.values()):
        values = {cell: int(value) for cell, value in values.items()}
    return np.array([values[cell] for cell in cells]).reshape(table.cells.text.shape)


def _decimal(table: ShopTable, mark: str, marked: list[str], decimal_point: bool) -> str:
    """Choose the decimal mark by which to read cells such as 1,234, whose own mark is `mark`."""
    example = next((cell for cell in marked if open_mark(cell) == mark), None)
    if example is None or (mark == "." and decimal_point):
        return mark
    proven = {decimal_mark(cell) for cell in marked} - {None}
    if len(proven) == 1:
        return str(proven.pop())
    # Beside 850, 1,234 is likely a thousand and more; beside 1850, or only its like, it is not.
    plain = [len(cell) for cell in table.cells.text.flat if cell.isdecimal()]
    opposite = "," if mark == "." else "."
    chosen, otherwise = (opposite, mark) if max(plain, default=0) in (2, 3) else (mark, opposite)
    table.warnings["decimal"] = (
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
        return "is empty. Give every job a time on every machine, 0 where it skips one."
    if cell.startswith("="):
        return (
            f"holds the formula {quote(cell)} but not its value. "
            "Open the file in a spreadsheet and save it again."
        )
    if value < 0:
        return f"holds {quote(cell)}, but a processing time cannot be negative."
    return f"holds {quote(cell)}, which is no finite number. Write a time there, or 0 for none."
