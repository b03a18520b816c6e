"""Split the sheets of an .xlsx workbook into rows of cells."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

from pgseda.reader.cells import open_mark, visible
from pgseda.reader.choose import find_sheet
from pgseda.reader.decode import MAX_BYTES, SAVE_AGAIN
from pgseda.reader.options import COPY_IT
from pgseda.reader.rows import MAX_ROWS, Lines, rows_of_cells
from pgseda.reader.table import Sheet
from pgseda.reader.text import split_text

_STRICT = b"purl.oclc.org/ooxml/spreadsheetml/main"
_EXTENT = b'<dimension ref="A1"/>'
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_NO_VALUE = re.compile(rb"</f>(?!<v>[^<])")
_ZERO_VALUE = re.compile(rb"</f><v>0</v>")


def split_workbook(data: bytes, wanted: str | int | None) -> list[Sheet]:
    """Read the sheet that is asked for, or else all that a spreadsheet shows."""
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = _Workbook(data)
        names = [tab.title for tab in book.tabs]
        if wanted is not None:
            return _read_sheets(book, [find_sheet(wanted, names)])
        shown = [at for at, tab in enumerate(book.tabs) if tab.sheet_state == "visible"]
        sheets = [sheet for sheet in _read_sheets(book, shown) if sheet.rows]
        return sheets or _read_sheets(book, list(range(len(names))))


def _read_sheets(book: "_Workbook", indices: list[int]) -> list[Sheet]:
    """Read a sheet that is too large to its end only if another sheet may hold the times."""
    sheets: dict[int, Sheet] = {}
    refusal = None
    for at in indices:
        try:
            sheets[at] = book.sheet(at, limited=True)
        except ValueError as error:
            refusal = error
    rows = chain.from_iterable(sheet.rows for sheet in sheets.values())
    if refusal and not any(row.numbers > 1 for row in rows):
        raise refusal
    return [sheets.get(at) or book.sheet(at, limited=False) for at in indices]


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except OverflowError as error:
        raise ValueError(f"its cells are spread too far. {COPY_IT}") from error
    except Exception as error:  # damage shows as an error of any of the parsers underneath
        raise ValueError(f"it is a damaged workbook or archive. {SAVE_AGAIN}") from error


def _unpack(data: bytes) -> tuple[bytes, dict[str, bytes]]:
    """Return the workbook's main part and all its parts, or name what the archive is instead."""
    with _reporting_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
        raise ValueError(f"it is larger than 20 MB when unpacked. {COPY_IT}")
    main = [name for name in names if re.fullmatch(r"xl/workbook\d*\.xml", name)]
    if not main and "content.xml" in names:
        raise ValueError(f"it is an OpenDocument (.ods) file. {SAVE_AGAIN}")
    if not main:
        raise ValueError(f"it is not an .xlsx workbook. {SAVE_AGAIN}")
    with _reporting_damage():
        parts = {name: archive.read(name) for name in names}
    if _STRICT in parts[main[0]]:
        raise ValueError(
            "it is a Strict Open XML workbook, which pgseda does not read. "
            'Save it as an ordinary "Excel Workbook" (.xlsx), or as CSV.'
        )
    return parts[main[0]], parts


def _with_extents(parts: dict[str, bytes]) -> bytes:
    """Pack the parts again. openpyxl would read a sheet twice if it did not state an extent."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(b"<sheetData>", _EXTENT + b"<sheetData>", 1))
    return file.getvalue()


class _Workbook:
    """A workbook's cells as text. A formula gives its saved value, or itself if it has none."""

    def __init__(self, data: bytes) -> None:
        main, parts = _unpack(data)
        # A program that cannot compute formulas may save 0, and ask for a recalculation.
        has_zeros = any(map(_ZERO_VALUE.search, parts.values()))
        self.doubts_zeros = has_zeros and bool(_RECALCULATE.search(main))
        self.lacks_values = self.doubts_zeros or any(map(_NO_VALUE.search, parts.values()))
        self.room = MAX_BYTES  # openpyxl fills in the gaps, so a few far cells can be billions
        with _reporting_damage():
            self.data = _with_extents(parts)
            self.tabs = self._open(values=True)

    def _open(self, values: bool) -> list[Any]:
        from openpyxl import load_workbook

        file = io.BytesIO(self.data)
        book = load_workbook(file, read_only=True, data_only=values, keep_links=False)
        for tab in book.worksheets:
            tab.reset_dimensions()  # some programs record the extent wrongly
        return list(book.worksheets)

    @cached_property
    def formula_tabs(self) -> list[Any]:
        return self._open(values=False)

    def sheet(self, at: int, limited: bool) -> Sheet:
        lines = iter(self._lines(at))
        first_column = []
        for line, cells in lines:
            first_column.append((line, cells))
            if any(cells[1:]):
                rows = rows_of_cells(chain(first_column, lines), limited)
                return Sheet(rows, self.tabs[at].title)
        pasted = "\n".join("".join(cells) for _, cells in first_column)  # text in column A
        return replace(split_text(pasted), name=self.tabs[at].title)

    def _lines(self, at: int) -> Lines:
        epoch = self.tabs[at].parent.epoch
        with _reporting_damage():
            for line, values in enumerate(self._values(at), 1):
                self.room -= len(values) + MAX_BYTES // MAX_ROWS
                if self.room < 0 or line > MAX_ROWS:
                    raise OverflowError
                yield line, [_cell_text(value, epoch) for value in values]

    def _values(self, at: int) -> Iterator[list[object]]:
        if not self.lacks_values:
            yield from map(list, self.tabs[at].iter_rows(values_only=True))
            return
        formulas = self.formula_tabs[at].iter_rows(values_only=True)
        for cells, written in zip(self.tabs[at].iter_rows(), formulas, strict=False):
            yield list(map(self._value, cells, written))

    def _value(self, cell: Any, written: object) -> object:
        unsaved = cell.value is None and cell.data_type == "n"
        if unsaved or (self.doubts_zeros and cell.value == 0):
            return getattr(written, "text", written)  # an array formula is an object
        return cell.value


def _cell_text(value: object, epoch: dt.datetime) -> str:
    """Write a cell's value as a CSV file would hold it."""
    if value is None:
        return ""
    if isinstance(value, int | str):
        return visible(str(value))
    if isinstance(value, float):
        text = f"{value:.15g}"  # as many digits as a spreadsheet keeps
        return text + "0" if open_mark(text) else text  # unlike 1.234, 1.2340 has one meaning
    if isinstance(value, dt.datetime):
        # A duration of a day or more comes as a date just after the epoch, in 1900 or 1904.
        elapsed = value - max(epoch, dt.datetime(1899, 12, 31))
        if elapsed.days < 60:
            return _clock(elapsed)
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, dt.time):
        return _clock(dt.datetime.combine(dt.date.min, value) - dt.datetime.min)
    if isinstance(value, dt.timedelta):
        return _clock(value)
    return str(value)


def _clock(duration: dt.timedelta) -> str:
    minutes, seconds = divmod(abs(duration.total_seconds()), 60)
    sign = "-" if duration.total_seconds() < 0 else ""
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
