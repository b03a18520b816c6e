"""Read a class list as Canvas, Moodle or a spreadsheet exports it, or a plain list of ids."""

import codecs
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

import openpyxl

from marking.file_names import id_key, letters

# Headings are compared by their letters. Those for the id come in order of preference.
_ID_HEADINGS = (
    *("studentid", "sisuserid", "idnumber", "studentnumber", "sisloginid", "username"),
    *("loginid", "login", "id", "student"),
)
_PLATFORM_HEADINGS = ("id", "identifier", "username")
_FULL_NAME = ("fullname", "name", "studentname", "student")
_FIRST_NAME = ("firstname", "givenname", "forename")
_LAST_NAME = ("lastname", "surname", "familyname")
_NOT_STUDENTS = ("pointspossible", "studenttest", "teststudent")  # rows that Canvas adds

Table = list[list[str]]


@dataclass(frozen=True)
class Person:
    """One student on the class list."""

    id: str
    name: str = ""
    platform_id: str = ""

    def is_called(self, name: str) -> bool:
        """Say whether this is the student's name, with the family name first or last."""
        words = [letters(word) for word in re.split(r"[\s,]+", self.name)]
        rotations = {"".join(words[turn:] + words[:turn]) for turn in range(len(words))}
        return letters(name) in rotations - {""}


def read_class_list(path: Path, ids_in_use: set[str], id_column: str | None = None) -> list[Person]:
    """Return the students on the list.

    Parameters
    ----------
    ids_in_use
        What the students gave as their ids. Of several columns of ids, the one that holds most
        of these is used.
    id_column
        The heading of the column of ids, if it is not to be guessed.
    """
    headings, rows = _split_headings(_read_table(path), id_column)
    rows = [row for row in rows if letters(row[0]) not in _NOT_STUDENTS]
    if id_column is not None and letters(id_column) not in headings:
        raise ValueError(f"{path} has no column {id_column!r}. Check --id-column.")
    if not rows:
        raise ValueError(f"{path} lists no students. It needs one row for each, with the id.")
    if id_column is None:
        column = _column_of_ids(path, headings, rows, ids_in_use)
    else:
        column = headings.index(letters(id_column))

    people: dict[str, Person] = {}
    for row in rows:
        person = _person(row[column], dict(zip(headings, row, strict=True)))
        if not person.id and not person.name:  # a row of Canvas's settings
            continue
        if not person.id:
            raise ValueError(f"In {path}, {person.name} has no id. Add it, or remove that row.")
        if people.setdefault(id_key(person.id), person) != person:
            raise ValueError(f"In {path}, two students have the id {person.id}. Correct one.")
    return list(people.values())


def _person(student_id: str, cells: dict[str, str]) -> Person:
    def first_of(headings: tuple[str, ...]) -> str:
        return next((cells[heading] for heading in headings if cells.get(heading)), "")

    name = f"{first_of(_FIRST_NAME)} {first_of(_LAST_NAME)}".strip() or first_of(_FULL_NAME)
    platform_id = first_of(_PLATFORM_HEADINGS).rpartition(" ")[2]  # Moodle: "Participant 123"
    # A column that serves as the id says nothing more about the student.
    name, platform_id = ("" if each == student_id else each for each in (name, platform_id))
    return Person(student_id, name, platform_id)


def _split_headings(table: Table, id_column: str | None) -> tuple[list[str], Table]:
    """Find the row of headings, which may stand under a title or be missing."""
    known = {*_ID_HEADINGS, *_FULL_NAME, *_FIRST_NAME, *_LAST_NAME}
    if id_column is not None:
        known = {letters(id_column)}
    for index, row in enumerate(table[:10]):
        headings = [letters(cell) for cell in row]
        if known.intersection(headings):
            return headings, table[index + 1 :]
    width = len(table[0]) if table else 0
    return [f"column{number}" for number in range(width)], table


def _column_of_ids(path: Path, headings: list[str], rows: Table, ids_in_use: set[str]) -> int:
    keys = {id_key(each) for each in ids_in_use if each}

    def matches(column: int) -> int:
        return len(keys & {id_key(row[column]) for row in rows})

    named = [headings.index(heading) for heading in _ID_HEADINGS if heading in headings]
    best = max([*named, *range(len(headings))], key=matches)
    if not matches(best) and len(headings) > 1:
        raise ValueError(
            f"No column of {path} holds any id that the students used. "
            "Check that it is this class's list, or name the column with --id-column."
        )
    return best


def _read_table(path: Path) -> Table:
    """Return the rows that are not empty, all of one length."""
    content = path.read_bytes()
    try:
        rows = _workbook_rows(content) if content.startswith(b"PK\3\4") else _text_rows(content)
    except Exception as error:  # openpyxl raises many kinds for a file that is not its own
        raise ValueError(f"{path} cannot be read. Save the class list as CSV or .xlsx.") from error
    # Excel's ="0012345" and '0012345 both keep the zeros of an id.
    rows = [[re.sub(r"""^="(.*)"$|^'""", r"\1", cell.strip()) for cell in row] for row in rows]
    rows = [row for row in rows if any(row)]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def _workbook_rows(content: bytes) -> Table:
    sheet = openpyxl.load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
    return [[_shown(cell.value, cell.number_format) for cell in row] for row in sheet.iter_rows()]


def _shown(value: object, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, int) and set(number_format) == {"0"}:
        return str(value).zfill(len(number_format))
    return str(value)


def _text_rows(content: bytes) -> Table:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", "replace")  # Excel's plain CSV
    if "\0" in text:
        raise ValueError("this is not text")

    def read(delimiter: str) -> Table:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))

    # The right delimiter splits the most rows. Names hold commas, so a comma loses a tie.
    return max(map(read, "\t;,"), key=lambda rows: sum(len(row) > 1 for row in rows))
