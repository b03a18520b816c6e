"""Collect a class's progress files, as a folder or a learning platform's download holds them."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from pgseda.exercises.checking.grading import SOLVED, WRONG
from pgseda.exercises.lessons.catalog import LESSONS, exercises_of, group_of
from pgseda.exercises.saved_work.progress_file import parse_progress

# Parts of a path that say nothing about whose file it is.
_COMMON_WORDS = re.compile(
    r"[-_ ]*pgseda-(progress|lessons|course|work)|_\d+_assignsubmission_file_?"
    r"|\.(json|json\.txt|zip)$",
    re.IGNORECASE,
)
_DEEPEST_ZIP = 2  # a student's zip inside the platform's zip
_LARGEST_FILE = 50_000_000


@dataclass(frozen=True)
class Student:
    """One progress file: whose it is, each tried exercise's status, and why it is unreadable."""

    name: str
    statuses: dict[str, str] = field(default_factory=dict)
    problem: str = ""


def read_class(source: Path) -> list[Student]:
    """Return a student for each progress file in a folder or a zip file, sorted by name."""
    if source.is_dir():
        students = list(_students_in_folder(source))
    elif source.suffix.lower() == ".zip":
        students = list(_students_in_zip(PurePosixPath(), source.read_bytes(), depth=1))
    else:
        raise ValueError(f"{source} is not a folder or a zip file. Name one with progress files.")
    if not students:
        raise ValueError(
            f"There are no progress files in {source}. Collect each student's "
            "pgseda-progress.json, in a folder of its own or renamed after the student."
        )
    return _with_distinct_names(sorted(students, key=lambda student: student.name.casefold()))


def exercises_tried_by(students: list[Student]) -> list[str]:
    """Return all exercises of the lessons that anyone has tried, and then the instructor's own."""
    tried = {number for student in students for number in student.statuses}
    started = {group_of(number) for number in tried}
    course = [number for lesson in LESSONS if lesson in started for number in exercises_of(lesson)]
    others = sorted(tried - set(course), key=lambda number: (group_of(number), len(number), number))
    return course + others


def count_by_exercise(students: list[Student], status: str) -> Counter[str]:
    """Count the students who have this status in each exercise."""
    return Counter(
        number
        for student in students
        for number, own_status in student.statuses.items()
        if own_status == status
    )


def next_exercise(student: Student, numbers: list[str]) -> str | None:
    """Return the exercise that a student is at: the last one tried or, if solved, the next."""
    tried = [index for index, number in enumerate(numbers) if number in student.statuses]
    if not tried:
        return numbers[0]
    last = tried[-1]
    if student.statuses[numbers[last]] == WRONG:
        return numbers[last]
    if last + 1 < len(numbers):
        return numbers[last + 1]
    return None


def solved_by(student: Student, numbers: list[str]) -> int:
    """Count how many of these exercises a student has solved."""
    return sum(student.statuses.get(number) == SOLVED for number in numbers)


def _students_in_folder(folder: Path) -> Iterator[Student]:
    for path in sorted(folder.rglob("*")):
        name = PurePosixPath(path.relative_to(folder).as_posix())
        if path.is_file() and _may_hold_progress(name):
            try:
                yield from _students_in_file(name, path.read_bytes(), depth=1)
            except OSError as error:
                yield Student(_owner(name), problem=f"cannot be read: {error.strerror}")


def _students_in_zip(name: PurePosixPath, content: bytes, depth: int) -> Iterator[Student]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for entry in archive.infolist():
                inner = name / entry.filename.replace("\\", "/").lstrip("/")
                if _may_hold_progress(inner) and entry.file_size <= _LARGEST_FILE:
                    yield from _students_in_file(inner, archive.read(entry), depth + 1)
    except Exception:  # zipfile has many ways to say that a file is damaged, or has a password
        yield Student(_owner(name), problem="the zip file cannot be opened")


def _students_in_file(name: PurePosixPath, content: bytes, depth: int) -> Iterator[Student]:
    if name.suffix.lower() != ".zip":
        yield _student(name, content)
    elif depth <= _DEEPEST_ZIP:
        inside = list(_students_in_zip(name, content, depth))
        yield from inside or [Student(_owner(name), problem="the zip file holds no progress file")]


def _student(name: PurePosixPath, content: bytes) -> Student:
    try:
        return Student(_owner(name), parse_progress(content)["exercises"])
    except (OSError, ValueError) as error:
        reason = error if isinstance(error, OSError) else "it is damaged, or not a progress file"
        return Student(_owner(name), problem=f"{name.name}: {reason}")


def _may_hold_progress(name: PurePosixPath) -> bool:
    is_hidden = any(part.startswith((".", "__")) for part in name.parts)
    was_set_aside = ".damaged-" in name.name
    has_ending = name.name.lower().endswith((".json", ".json.txt", ".zip"))  # browsers add .txt
    return has_ending and not is_hidden and not was_set_aside


def _owner(name: PurePosixPath) -> str:
    """Return what a file's path says about whose it is: "ann" for ann/pgseda-progress.json."""
    parts = [_COMMON_WORDS.sub("", part).strip() for part in name.parts]
    telling = dict.fromkeys(part for part in parts if part)  # ann.zip may hold a folder ann
    return "/".join(telling) or "(no name)"


def _with_distinct_names(students: list[Student]) -> list[Student]:
    seen: Counter[str] = Counter()
    named = []
    for student in students:
        seen[student.name] += 1
        if seen[student.name] > 1:
            student = replace(student, name=f"{student.name} (file {seen[student.name]})")
        named.append(student)
    return named
