"""Write the marks as CSV for programs, as a workbook for people, and as feedback for students."""

import csv
import re
from pathlib import Path

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from marking.questions import all_questions, tested_questions
from marking.rows import Row
from pgseda.export import as_text


def write_csv(rows: list[Row], path: Path) -> None:
    """Write one row per student. The columns up to `notes` keep their places for old scripts."""
    tested = [question.name for question in tested_questions()]
    manual = [question.name for question in all_questions() if not question.tests]
    maxima = {f"{question.name}_max": question.points for question in all_questions()}
    # The byte-order mark tells Excel that this is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["student", *tested, "total", "notes", *manual, "name", "file", *maxima])
        for row in rows:
            values = [row.student, *map(row.scores.get, tested), row.total, "; ".join(row.notes)]
            values += [None] * len(manual)
            values += [row.name, row.file.path if row.file else "", *maxima.values()]
            writer.writerow(map(_csv_text, values))


def _csv_text(value: str | float | None) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return f"{value:g}"
    return as_text(value)


def write_workbook(rows: list[Row], path: Path) -> None:
    """Write the grade book, whose totals appear when all of a student's marks are filled in."""
    questions = all_questions()
    names = [question.name for question in questions]
    lines: list[list[str | float | None]] = [
        ["student", "name", *names, "total", "file", "notes"],
        ["Maximum", None, *(question.points for question in questions)],
    ]
    for row in rows:
        file = row.file.path if row.file else None
        marks = map(row.scores.get, names)
        lines.append([row.student, row.name, *marks, None, file, "; ".join(row.notes)])

    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "Marks"
    for number, line in enumerate(lines, 1):
        for column, value in enumerate(line, 1):
            _fill(sheet.cell(number, column), value)
        if number > 1:
            cells = f"C{number}:{get_column_letter(2 + len(names))}{number}"
            total = f'=IF(COUNT({cells})={len(names)},SUM({cells}),"")'
            sheet.cell(number, 3 + len(names), total)
    for cell in sheet[1] + sheet[2]:
        cell.font = Font(bold=True)
    for cell in sheet[1][2:-2]:
        cell.alignment = Alignment(horizontal="right")
    for column, width in enumerate([16, 24, *[6] * len(names), 7, 30, 100], 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = "B3"
    workbook.save(path)


def _fill(cell: Cell, value: str | float | None) -> None:
    if not isinstance(value, str):
        cell.value = value
    elif value:
        cell.value = ILLEGAL_CHARACTERS_RE.sub("?", value)
        cell.data_type = "s"  # text, even if it starts with =
        cell.number_format = "@"  # and still text after it has been edited


def write_feedback(rows: list[Row], folder: Path) -> None:
    """Write each student's test results to ``ID.txt``."""
    folder.mkdir(parents=True, exist_ok=True)
    taken = set()
    for row in rows:
        name = re.sub(r'[\x00-\x1f<>:"/\\|?*]|^\.', "_", row.student)[:60]
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        file = folder / f"{name}.txt"
        if row.feedback or file.exists():  # An earlier run's feedback must not seem current.
            file.write_text(row.feedback or "Not marked.\n", "utf-8", "replace")
