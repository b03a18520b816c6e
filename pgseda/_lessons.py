"""Copy the lessons and their data to a student's folder, never over the student's work.

A student's copy of a lesson has no saved outputs, which would answer its questions. A record in the
folder holds a checksum of each file as it was delivered. A file that still matches it is untouched
and may be updated. Any other is the student's, and a new version goes beside it.
"""

import hashlib
import itertools
import json
import os
import re
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path

from pgseda._atomic import write_whole

RECORD = ".pgseda-lessons.json"
CHOICE = ".pgseda-chosen-lessons.txt"  # the value of --lessons; without it, the whole course

_LESSON_LINK = re.compile(r"\[(?P<text>[^\]]*)\]\((?P<lesson>[^)#/]+\.ipynb)(?:#[^)]*)?\)")

Record = dict[str, str]
"""The checksum of each file as it was delivered, by its name within the student's folder."""


def course_files(lessons: Path, data: Path) -> dict[str, Path]:
    """Return each file of the course, by its name within a student's folder."""
    files = {}
    for source, prefix in ((lessons, Path()), (data, Path("data"))):
        for path in sorted(source.rglob("*")):
            name = path.relative_to(source)
            hidden = any(part.startswith((".", "__")) for part in name.parts)
            if path.is_file() and not hidden and not path.suffix.endswith("lock"):
                files[(prefix / name).as_posix()] = path
    return files


def deliver(files: dict[str, Path], folder: Path, wanted: str | None = None) -> list[str]:
    """Bring `folder` up to date with `files`, and say what changed. Return the lessons it holds.

    `wanted` names lessons to add, as "0-5" does.
    """
    lessons = [name for name in files if name.endswith(".ipynb")]
    earlier = delivered_lessons(folder)
    chosen = _update_choice(lessons, folder, wanted)
    held = {label(name) for name in chosen}
    contents = _student_files(files, held)
    old_record = _read_record(folder / RECORD)
    record = dict(old_record)
    if earlier != held:
        _skip_link_changes(_student_files(files, earlier), contents, folder, record)

    added, updated = _write_files(contents, folder, record)
    if record != old_record:
        write_whole(folder / RECORD, json.dumps(record, indent=1).encode())

    if added and old_record:  # On the first delivery, everything is new.
        print(f"Added: {', '.join(added)}")
    if updated:
        print(f"Brought up to date: {', '.join(updated)}")
    if len(chosen) < len(lessons):
        labels = ", ".join(label(name) for name in chosen)
        print(f"This folder holds part of the course: {labels}. Use --lessons to add more.")
    return chosen


def delivered_lessons(folder: Path) -> set[str]:
    """Return the labels of the lessons that were ever copied to `folder`."""
    return {label(name) for name in _read_record(folder / RECORD) if name.endswith(".ipynb")}


def _write_files(
    contents: dict[str, bytes], folder: Path, record: Record
) -> tuple[list[str], list[str]]:
    """Write what the student lacks, and record it. Return the names added, and those updated."""
    added = []
    updated = []
    for name, content in contents.items():
        version = _checksum(content)
        place = _place(folder, name, version, record)
        if place is None:
            continue
        present = _checksum_of(folder / place)
        record[place] = version
        if present == version:
            continue
        write_whole(folder / place, content)
        if place != name:
            print(f"Kept your {name}. The new version is beside it: {place}")
        elif present is None:
            added.append(name)
        else:
            updated.append(name)
    return added, updated


def label(lesson: str) -> str:
    """Return what ``--lessons`` calls a lesson: "4" for 04_..., "a1" for a1_..."""
    start = lesson.partition("_")[0].removesuffix(".ipynb").lower()
    return start.lstrip("0") or start[:1]  # "00" is "0"


def parse_choice(text: str, lessons: list[str]) -> set[str]:
    """Return the lessons that a text such as "0-5,a1" names."""
    labels = [label(name) for name in lessons]
    chosen: set[str] = set()
    for part in text.split(","):
        ends = [label(end.strip()) for end in re.split("[-–]", part)]
        if ends == ["all"]:
            ends = [labels[0], labels[-1]]
        if len(ends) > 2 or not set(ends) <= set(labels):
            raise ValueError(
                f"{part.strip()!r} is not a lesson or a range of lessons. The lessons are "
                f"{', '.join(labels)}. Write, for example, --lessons 0-5,a1 or --lessons all."
            )
        first = labels.index(ends[0])
        last = labels.index(ends[-1])
        if first > last:
            raise ValueError(f"The range {part.strip()} runs backwards. Write {ends[1]}-{ends[0]}.")
        chosen.update(lessons[first : last + 1])
    return chosen


def _update_choice(lessons: list[str], folder: Path, wanted: str | None) -> list[str]:
    """Remember `wanted`, and return the lessons that the folder should hold."""
    path = folder / CHOICE
    if wanted is None and not path.exists():
        return sorted(lessons)

    present = {name for name in lessons if (folder / name).exists()}
    remembered: set[str] = set()
    if path.exists():
        remembered = _read_choice(path, lessons, present, quietly=wanted is not None)
    chosen = remembered | present
    if wanted is not None:
        chosen |= parse_choice(wanted, lessons)

    if len(chosen) == len(lessons):
        path.unlink(missing_ok=True)
    elif wanted is not None or chosen != remembered:
        labels = ",".join(label(name) for name in lessons if name in chosen)
        write_whole(path, f"{labels}\n".encode())
    return sorted(chosen)


def _read_choice(path: Path, lessons: list[str], present: set[str], quietly: bool) -> set[str]:
    """Return the lessons that the file names or, if it is damaged, those that are present."""
    try:
        return parse_choice(path.read_text(encoding="utf-8"), lessons)
    except ValueError:
        if quietly:
            return present
    problem = f"{path} is damaged, so no lessons were added. Name them with --lessons."
    if not present:
        raise ValueError(problem)
    warnings.warn(problem, stacklevel=1)
    return present


def _student_files(files: dict[str, Path], held: Collection[str]) -> dict[str, bytes]:
    """Return the content of each file of a student who holds the lessons with these labels."""
    contents = {}
    for name, path in files.items():
        if not name.endswith(".ipynb"):
            contents[name] = path.read_bytes()
        elif label(name) in held:
            contents[name] = student_lesson(path, held)
    return contents


def student_lesson(path: Path, held: Collection[str]) -> bytes:
    """Return a lesson without its outputs. Only its links to the `held` labels stay links."""

    def unlink(link: re.Match[str]) -> str:
        if label(link["lesson"]) in held:
            return link[0]
        return f"{link['text']} (handed out separately)"

    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
        else:
            text = _LESSON_LINK.sub(unlink, "".join(cell["source"]))
            cell["source"] = text.splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def _skip_link_changes(
    old: dict[str, bytes], new: dict[str, bytes], folder: Path, record: Record
) -> None:
    """Count a changed lesson as up to date if its new version differs only in its links."""
    successor = {_checksum(old[name]): _checksum(new[name]) for name in old.keys() & new.keys()}
    for place, checksum in record.items():
        if checksum not in successor:
            continue
        student_changed_it = _checksum_of(folder / place) != checksum
        if student_changed_it:
            record[place] = successor[checksum]


def _place(folder: Path, name: str, version: str, record: Record) -> str | None:
    """Return the name under which this version belongs, or None if the student has had it."""
    places = _possible_places(name)
    while True:
        place = next(places)
        delivered = record.get(place)
        if not os.path.lexists(folder / place):
            # A deleted lesson comes back. A deleted copy beside the student's own does not.
            if place != name and delivered == version:
                return None
            return place
        if delivered == version:
            return None
        present = _checksum_of(folder / place)
        is_untouched = delivered is not None and present == delivered
        if is_untouched or present == version:
            return place


def _possible_places(name: str) -> Iterator[str]:
    """Yield 01.ipynb, 01.new.ipynb, 01.new2.ipynb and so on, without end."""
    path = Path(name)
    yield name
    yield path.with_stem(f"{path.stem}.new").as_posix()
    for number in itertools.count(2):
        yield path.with_stem(f"{path.stem}.new{number}").as_posix()


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _checksum_of(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    return _checksum(path.read_bytes())


def _read_record(path: Path) -> Record:
    """Without a readable record, every file that differs counts as the student's."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    if not isinstance(record, dict):
        return {}
    return {name: checksum for name, checksum in record.items() if isinstance(checksum, str)}
