"""Lay out a class's progress: a table of students and exercises, and where most are stuck."""

import csv
import io
from collections import Counter
from itertools import groupby

from pgseda.exercises._output import MARKS
from pgseda.exercises.checking.grading import NOT_STARTED, SOLVED, WRONG
from pgseda.exercises.class_progress import (
    Student,
    count_by_exercise,
    exercises_tried_by,
    next_exercise,
    solved_by,
)
from pgseda.exercises.lessons.catalog import find, group_of
from pgseda.export import as_text

PLAIN_MARKS = {SOLVED: "+", WRONG: "x", NOT_STARTED: "."}
_MOST_LISTED = 5


def overview_text(students: list[Student], plain: bool = False) -> str:
    """Return the overview for a terminal. With `plain`, its marks are ASCII characters."""
    marks = PLAIN_MARKS if plain else MARKS
    readable = [student for student in students if not student.problem]
    numbers = exercises_tried_by(readable)
    parts = []
    if numbers:
        key = "   ".join(f"{mark} {status}" for status, mark in marks.items())
        parts += [_table(readable, numbers, marks), key]
        parts += [_stuck(readable, numbers), _reached(readable, numbers)]
    elif readable:
        parts.append(f"None of the {len(readable)} students has tried an exercise yet.")
    problems = [f"  {each.name}: {each.problem}" for each in students if each.problem]
    if problems:
        parts.append("\n".join(["Not counted:", *problems]))
    return "\n\n".join(parts)


def overview_csv(students: list[Student]) -> str:
    """Return the table for a spreadsheet, with one row per progress file."""
    numbers = exercises_tried_by(students)
    text = io.StringIO()
    writer = csv.writer(text)
    # A spreadsheet would take a bare 1.1 for a number or a date.
    writer.writerow(["student", "solved", *[f"exercise {number}" for number in numbers], "note"])
    for student in students:
        if student.problem:
            cells = [""] * (1 + len(numbers))
        else:
            statuses = [student.statuses.get(number, NOT_STARTED) for number in numbers]
            cells = [str(solved_by(student, numbers)), *statuses]
        writer.writerow([as_text(student.name), *cells, as_text(student.problem)])
    return text.getvalue()


def _table(students: list[Student], numbers: list[str], marks: dict[str, str]) -> str:
    """Give each lesson one column, with a mark for each of its exercises."""
    lessons = {lesson: list(each) for lesson, each in groupby(numbers, group_of)}
    indices = [" ".join(_index(number) for number in lesson) for lesson in lessons.values()]
    rows = [["Lesson", *lessons, ""], ["Exercise", *indices, "Solved"]]
    for student in students:
        cells = [_marks_of(student, lesson, marks) for lesson in lessons.values()]
        rows.append([student.name, *cells, str(solved_by(student, numbers))])

    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(lines)


def _marks_of(student: Student, numbers: list[str], marks: dict[str, str]) -> str:
    cells = []
    for number in numbers:
        mark = marks[student.statuses.get(number, NOT_STARTED)]
        cells.append(mark.ljust(len(_index(number))))
    return " ".join(cells)


def _index(number: str) -> str:
    return number.partition(".")[2]


def _stuck(students: list[Student], numbers: list[str]) -> str:
    stuck = count_by_exercise(students, WRONG)
    solved = count_by_exercise(students, SOLVED)
    if not stuck:
        return "Nobody is stuck: every exercise that was tried is solved."
    lines = ["Where most are stuck (tried, and not right yet):"]
    for number in _most_first(stuck, numbers):
        tried = stuck[number] + solved[number]
        lines.append(f"  {stuck[number]:3} of the {tried} who tried {_title(number)}")
    return "\n".join(lines)


def _reached(students: list[Student], numbers: list[str]) -> str:
    """A student who cannot begin an exercise leaves no wrong answer, and shows only here."""
    places = [next_exercise(student, numbers) for student in students]
    reached = Counter(place for place in places if place is not None)
    lines = [f"How far the {len(students)} students have come:"]
    listed = _most_first(reached, numbers)
    for number in listed:
        lines.append(f"  {reached[number]:3} at {_title(number)}")
    elsewhere = reached.total() - sum(reached[each] for each in listed)
    if elsewhere:
        lines.append(f"  {elsewhere:3} at other exercises")
    if None in places:
        lines.append(f"  {places.count(None):3} past {_title(numbers[-1])}")
    return "\n".join(lines)


def _most_first(counts: Counter[str], numbers: list[str]) -> list[str]:
    counted = [number for number in numbers if counts[number]]
    return sorted(counted, key=lambda number: -counts[number])[:_MOST_LISTED]


def _title(number: str) -> str:
    try:
        return f"{number}, {find(number).title}"
    except ValueError:  # an instructor's own exercise
        return number
