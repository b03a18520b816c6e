"""The results file: one finished run per row, as we wrote it or as a spreadsheet saved it again."""

import codecs
import csv
import io
import math
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

FORMAT = "pgseda-1"
PLAIN_MARK = " engine=plain"


@dataclass(frozen=True)
class RunRecord:
    """A finished run. docs/studies.md describes the fields, which are the file's columns."""

    instance: str
    algorithm: str
    run: int
    seed: int
    evaluations: int
    cost: float
    seconds: float
    cpu_seconds: float
    optimal: bool
    jobs: int
    machines: int | None
    objective: str
    bound_1993: float | None
    best_known: float | None
    fingerprint: str
    base_seed: int
    budget: str
    settings: str
    order: tuple[int, ...]

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance, self.algorithm, self.run

    @property
    def engine(self) -> str:
        """The format has no column for the engine, so the plain one is named in `settings`."""
        return "plain" if self.settings.endswith(PLAIN_MARK) else "fast"

    @property
    def has_old_templates(self) -> bool:
        """Whether this is a run of NHBSA or EHBSA with templates but pooled replacement."""
        uses_templates = re.search(r" bias=.* cuts=\d", self.settings)
        return bool(uses_templates) and " replacement=template" not in self.settings


FIELDS = tuple(field.name for field in fields(RunRecord))
# The format comes last, so that a row which has it is known to be whole.
COLUMNS = (*FIELDS, "format")
HEADER = ",".join(COLUMNS) + "\n"
_reader = partial(csv.reader, skipinitialspace=True)
_TITLE_LINES = 20  # how far down the header may stand

# What a spreadsheet would take for a formula, a number or a date, and the guard itself.
_NOT_SHOWN_AS_TEXT = re.compile(r"[-=+@']|[\d.,][-\d.,:/%+eE ]*$")


def guard_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would compute or convert."""
    return "'" + text if _NOT_SHOWN_AS_TEXT.match(text) else text


def to_cells(row: RunRecord, decimal: str = ".") -> dict[str, str]:
    """Return the row's text for each column."""

    def cell(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return guard_text(value)
        if isinstance(value, tuple):
            return " ".join(map(str, value))
        return "" if value is None else str(value).replace(".", decimal)

    return {name: cell(getattr(row, name)) for name in FIELDS} | {"format": FORMAT}


def from_cells(cells: Mapping[str, str], decimal: str = ".") -> RunRecord:
    """Read a row back, or raise a ValueError that names the bad cell."""
    if cells["format"] != FORMAT:
        if re.fullmatch(r"pgseda-\d+", cells["format"]):
            raise ValueError(f"its format is {cells['format']}, which needs a newer pgseda")
        raise ValueError(f"its format should be {FORMAT}, not {cells['format']!r}")
    values: dict[str, Any] = {}
    for name in FIELDS:
        text = cells[name]
        try:
            if name in _MAY_BE_EMPTY and not text:
                values[name] = None
            elif name in _NUMBERS:
                values[name] = _number(text, decimal)
            else:
                values[name] = _READERS.get(name, _text)(text)
        except (ValueError, KeyError):
            raise ValueError(f"its {name} cannot be {text!r}") from None
    row = RunRecord(**values)
    if len(row.order) != row.jobs or sorted(row.order) != list(range(row.jobs)):
        raise ValueError(f"its order is not a permutation of {row.jobs} jobs")
    return row


def _text(text: str) -> str:
    if not text:
        raise ValueError
    return text.removeprefix("'")


def _whole(text: str) -> int:
    """Read 1234567, 1234567.00 or 1,234,567, but not 1.23E+06, which has lost digits."""
    if re.fullmatch(r"[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*", text):
        return int(re.sub(r"\D", "", text))
    return int(re.sub(r"[.,]0+$", "", text))


def _number(text: str, decimal: str) -> float:
    separator = "[.'’\\s]" if decimal == "," else "[,'’\\s]"
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}({separator}\d{{3}})+({re.escape(decimal)}\d+)?", text):
        text = re.sub(separator, "", text)
    if re.fullmatch(r"-?\d+", text):
        return int(text)
    value = float(text.replace(decimal, "."))
    if math.isnan(value):
        raise ValueError
    return value


_MAY_BE_EMPTY = {"machines", "bound_1993", "best_known"}
_NUMBERS = {"cost", "seconds", "cpu_seconds", "bound_1993", "best_known"}
_READERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(["run", "seed", "evaluations", "jobs", "machines", "base_seed"], _whole),
    "optimal": lambda text: {"yes": True, "no": False}[text.lower()],
    "order": lambda text: tuple(map(int, text.split())),
}


@dataclass(frozen=True)
class Dialect:
    """How a file writes its rows. New rows do the same, so a user's own columns stay."""

    columns: tuple[str, ...] = COLUMNS
    delimiter: str = ","
    decimal: str = "."
    newline: str = "\n"

    def line(self, row: RunRecord) -> str:
        cells = to_cells(row, self.decimal)
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline)
        writer.writerow(cells.get(column, "") for column in self.columns)
        return text.getvalue()


@dataclass(frozen=True)
class Contents:
    """A file's finished runs, and its text up to the end of the last whole line."""

    rows: list[RunRecord]
    dialect: Dialect
    text: str


def parse(data: bytes, name: str) -> Contents:
    """Read the bytes of the results file `name`, leaving out a last line that was cut short."""
    text = _decode(data)
    if HEADER.startswith(text):  # empty, or cut off while the header was written
        return Contents([], Dialect(), HEADER)
    lines = io.StringIO(text, newline="").readlines()
    start, dialect = _find_header(lines, name)
    records = _records(lines, start, dialect, name)
    if records and _is_cut_short(records[-1][1], ended=text.endswith(("\n", "\r"))):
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
            fault = f"line {number} is not a finished run: {error}"
            raise ValueError(f"{name}, {fault}. Correct or delete that line.") from None
    if not text.endswith(("\n", "\r")):
        text += dialect.newline
    return Contents(rows, dialect, text)


def has_header(data: bytes) -> bool:
    """Return True if these are the bytes of a results file, even a damaged one."""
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
    """Decode each line alone, so that a stray byte or half a character damages no other."""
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
                quoted = _headings(next(_reader([line], delimiter=delimiter)))
                if set(COLUMNS) <= set(quoted):  # otherwise a stray quote has swallowed some
                    columns = quoted
                newline = line[len(line.rstrip("\r\n")) :] or "\n"
                return number, Dialect(columns, delimiter, ".", newline)
            closest = max(closest, set(COLUMNS) & set(columns), key=len)
    missing = ", ".join(column for column in COLUMNS if column not in closest)
    cause = f"it lacks the columns {missing}" if len(closest) > 3 else "it lacks their header"
    raise ValueError(
        f"{name} is not a results file of pgseda: {cause}. "
        "Name a CSV file that `pgseda compare` wrote or, for a new study, a new file."
    )


def _records(
    lines: list[str], start: int, dialect: Dialect, name: str
) -> list[tuple[int, dict[str, str]]]:
    """Return each row's line number and cells, without empty rows and repeated headers."""
    reader = _reader(lines[start:], delimiter=dialect.delimiter)
    records = []
    number = start + 1
    try:
        for row in reader:
            cells = [" ".join(cell.split()) for cell in row]
            if sum(cell.count(FORMAT) for cell in cells[len(dialect.columns) - 1 :]) > 1:
                raise csv.Error("it holds more than one run")
            named = dict.fromkeys(COLUMNS, "") | dict(zip(dialect.columns, cells, strict=False))
            empty = not any(cells) and lines[number - 1].count('"') % 2 == 0
            if not empty and named["format"].lower() != "format":
                records.append((number, named))
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{name}, line {number}: {error}. Correct or delete that line.") from None
    return records


def _headings(cells: Iterable[str]) -> tuple[str, ...]:
    return tuple("_".join(cell.lower().split()) for cell in cells)


def _is_note(cells: dict[str, str]) -> bool:
    """Return True for a user's remark or row of totals, and False even for a damaged run."""
    blank = not any(cells[name] for name in ("settings", "order", "format"))
    return blank and not any(FORMAT in cell for cell in cells.values())


def _is_cut_short(cells: dict[str, str], ended: bool) -> bool:
    """Return True if the row was cut short, and False for a whole row or a user's note."""
    marker = cells["format"].rstrip("\0")  # a power cut may leave zeros
    if cells["format"] == FORMAT or not FORMAT.startswith(marker):
        return False
    if any(FORMAT in cell for name, cell in cells.items() if name != "format"):
        return False  # a stray quote or delimiter has swallowed whole rows
    return not ended or (cells["run"].isdigit() and cells["algorithm"] != "")
