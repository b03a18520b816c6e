"""The text of a results file, as we wrote it or as a spreadsheet saved it again."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from pgseda.experiment.row import COLUMNS, FORMAT, Row, from_cells, to_cells

HEADER = ",".join(COLUMNS) + "\n"
_TITLE_LINES = 20  # how far down the header may stand


@dataclass(frozen=True)
class Dialect:
    """How a file spells its rows. New rows follow suit, so a user's own columns stay."""

    columns: tuple[str, ...] = COLUMNS
    delimiter: str = ","
    decimal: str = "."
    newline: str = "\n"

    def line(self, row: Row) -> str:
        cells = to_cells(row, self.decimal)
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline)
        writer.writerow(cells.get(column, "") for column in self.columns)
        return text.getvalue()


@dataclass(frozen=True)
class Sheet:
    """A file's finished runs, and its text up to the end of the last whole line."""

    rows: list[Row]
    dialect: Dialect
    text: str


def parse(data: bytes, name: str) -> Sheet:
    """Read the bytes of the results file `name`, leaving out a torn last line."""
    text = _decode(data)
    if HEADER.startswith(text):  # empty, or cut off while the header was written
        return Sheet([], Dialect(), HEADER)
    lines = io.StringIO(text, newline="").readlines()
    start, dialect = _find_header(lines, name)
    records = _records(lines, start, dialect, name)
    if records and _is_torn(records[-1][1], ended=text.endswith(("\n", "\r"))):
        number, _ = records.pop()
        warnings.warn(f"{name}: line {number} was cut short, and is left out.", stacklevel=2)
        text = "".join(lines[: number - 1])
    if notes := {number for number, cells in records if _is_note(cells)}:
        warnings.warn(f"{name}: lines with no run are skipped: {sorted(notes)}.", stacklevel=2)
        records = [record for record in records if record[0] not in notes]
    if any(re.fullmatch(r"\d+,\d+", cells["seconds"]) for _, cells in records):
        dialect = replace(dialect, decimal=",")
    rows = []
    for number, cells in records:
        try:
            rows.append(from_cells(cells, dialect.decimal))
        except ValueError as error:
            raise ValueError(
                f"{name}, line {number} is no finished run: {error}. Mend or delete that line."
            ) from None
    if not text.endswith(("\n", "\r")):
        text += dialect.newline
    return Sheet(rows, dialect, text)


def has_header(data: bytes) -> bool:
    """Tell whether these are the bytes of a results file, sound or damaged."""
    try:
        _find_header(_decode(data).splitlines(), "")
    except ValueError:
        return False
    return True


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    lines = data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    return "".join(map(_decode_line, lines))


def _decode_line(line: bytes) -> str:
    """Decode each line alone, so that a stray byte or half a character spoils no other."""
    try:
        return line.decode()
    except UnicodeDecodeError:  # a spreadsheet's plain "CSV" on Windows
        return line.decode("cp1252", errors="replace")


def _find_header(lines: list[str], name: str) -> tuple[int, Dialect]:
    """Return the number of lines up to and including the header, and the file's dialect."""
    closest: set[str] = set()
    for number, line in enumerate(lines[:_TITLE_LINES], start=1):
        for delimiter in ",;\t|":
            columns = _headings(cell.strip().strip('"') for cell in line.split(delimiter))
            if set(COLUMNS) <= set(columns):
                quoted = _headings(next(_reader([line], delimiter)))
                if set(COLUMNS) <= set(quoted):  # otherwise a stray quote has swallowed some
                    columns = quoted
                newline = line[len(line.rstrip("\r\n")) :] or "\n"
                return number, Dialect(columns, delimiter, ".", newline)
            closest = max(closest, set(COLUMNS) & set(columns), key=len)
    missing = ", ".join(column for column in COLUMNS if column not in closest)
    cause = f"it lacks the columns {missing}" if len(closest) > 3 else "it lacks their header"
    raise ValueError(
        f"{name} is no results file of pgseda: {cause}. "
        "Name a CSV file that `pgseda compare` wrote or, for a new study, a new file."
    )


def _records(
    lines: list[str], start: int, dialect: Dialect, name: str
) -> list[tuple[int, dict[str, str]]]:
    """Return each row's line number and cells, without empty rows and repeated headers."""
    reader = _reader(lines[start:], dialect.delimiter)
    records = []
    number = start + 1
    try:
        for cells in map(_tidy, reader):
            if sum(cell.count(FORMAT) for cell in cells[len(dialect.columns) - 1 :]) > 1:
                raise csv.Error("it holds more than one run")
            named = dict.fromkeys(COLUMNS, "") | dict(zip(dialect.columns, cells, strict=False))
            empty = not any(cells) and lines[number - 1].count('"') % 2 == 0
            if not empty and named["format"].lower() != "format":
                records.append((number, named))
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{name}, line {number}: {error}. Mend or delete that line.") from None
    return records


def _reader(lines: list[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _tidy(cells: Iterable[str]) -> list[str]:
    return [" ".join(cell.split()) for cell in cells]


def _headings(cells: Iterable[str]) -> tuple[str, ...]:
    return tuple("_".join(cell.lower().split()) for cell in cells)


def _is_note(cells: dict[str, str]) -> bool:
    """Tell a user's remark or row of totals from a run, sound or damaged."""
    blank = not any(cells[name] for name in ("settings", "order", "format"))
    return blank and not any(FORMAT in cell for cell in cells.values())


def _is_torn(cells: dict[str, str], ended: bool) -> bool:
    """Tell a row that was cut short from a whole one, and from a user's note below the rows."""
    marker = cells["format"].rstrip("\0")  # a power cut may leave zeros
    if cells["format"] == FORMAT or not FORMAT.startswith(marker):
        return False
    if any(FORMAT in cell for name, cell in cells.items() if name != "format"):
        return False  # a stray quote or delimiter has swallowed whole rows
    return not ended or (cells["run"].isdigit() and cells["algorithm"] != "")
