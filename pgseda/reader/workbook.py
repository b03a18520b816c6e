"""Split the sheets of an .xlsx workbook into rows of cells."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat
from typing import Any

from pgseda.reader.decode import MAX_BYTES, SAVE_AGAIN, check_bytes
from pgseda.reader.split import MAX_ROWS, Sheet, collect, split_text, visible

_Cells = dict[int, list[str]]  # by row number


def split_workbook(data: bytes) -> list[Sheet]:
    """Read every worksheet. A formula gives the value that was last saved with it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {part.filename: part.file_size for part in archive.infolist()}
    except Exception as error:
        raise ValueError(f"it is a damaged workbook or archive. {SAVE_AGAIN}") from error
    check_bytes(sum(parts.values()), " when unpacked")
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", part) for part in parts):
        kind = "an OpenDocument (.ods) file" if "content.xml" in parts else "no .xlsx workbook"
        raise ValueError(f"it is {kind}. {SAVE_AGAIN}")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            tabs = list(_tabs(data))
    except OverflowError as error:
        raise ValueError(
            "its cells are spread too far. Copy the table of times into a workbook of its own."
        ) from error
    except Exception as error:  # damage shows as an error of any of the parsers underneath
        raise ValueError(f"it is a damaged workbook. {SAVE_AGAIN}") from error
    return [replace(_sheet(cells), name=name, hidden=hidden) for name, hidden, cells in tabs]


def _tabs(data: bytes) -> Iterator[tuple[str, bool, _Cells]]:
    from openpyxl import load_workbook

    def tabs(values: bool) -> Any:
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        for tab in book.worksheets:
            tab.reset_dimensions()  # some programs record the extent wrongly
        return book.worksheets

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unsaved = re.compile(rb"</f>(?!<v>[^<])")  # a formula with no value after it
        twice = any(unsaved.search(archive.read(part)) for part in archive.namelist())
    room = MAX_BYTES  # openpyxl fills in the gaps, so a few far cells can stand for billions
    for tab, twin in zip(tabs(True), tabs(False) if twice else repeat(None), strict=False):
        cells: _Cells = {}
        formulas = twin.iter_rows(values_only=True) if twin else repeat(repeat(None))
        for line, (row, written) in enumerate(zip(tab.iter_rows(), formulas, strict=False), 1):
            room -= len(row) + MAX_BYTES // MAX_ROWS
            if room < 0:
                raise OverflowError
            texts = [
                _text(formula if cell.value is None and cell.data_type == "n" else cell.value)
                for cell, formula in zip(row, written, strict=False)
            ]
            if any(texts):
                cells[line] = texts
        yield tab.title, tab.sheet_state != "visible", cells


def _text(value: object) -> str:
    """Write a cell's value as a CSV file would hold it."""
    if value is None:
        return ""
    if isinstance(value, dt.datetime) and value < dt.datetime(1900, 3, 1):  # a long duration
        value = value - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(
            ".000"
        )
    if isinstance(value, float):
        return f"{value:.15g}"  # as many digits as a spreadsheet keeps
    return visible(str(value))


def _sheet(cells: _Cells) -> Sheet:
    if cells and all(not any(row[1:]) for row in cells.values()):  # text pasted into column A
        lines = (cells.get(line, [""])[0] for line in range(1, max(cells) + 1))
        return split_text("\n".join(lines))
    numbered = []
    for line, row in cells.items():
        numbered += [(line, row)] if line - 1 in cells else [(line - 1, []), (line, row)]
    return Sheet(list(collect(numbered)), decimal_point=True)
