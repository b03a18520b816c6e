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
from collections.abc import Collection
from pathlib import Path

from pgseda._atomic import write_whole

RECORD = ".pgseda-lessons.json"
CHOICE = ".pgseda-chosen-lessons.txt"  # the value of --lessons; without it, the whole course

_LESSON_LINK = re.compile(r"\[([^\]]*)\]\(([^)#/]+\.ipynb)(?:#[^)]*)?\)")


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
    earlier, chosen = _update_choice(lessons, folder, wanted)
    contents = _student_files(files, set(lessons) - set(chosen))
    record = _read_record(folder / RECORD)
    before = dict(record)
    if earlier != chosen:
        old = _student_files(files, set(lessons) - set(earlier))
        _skip_link_changes(old, contents, folder, record)

    changes: dict[str, list[str]] = {"Added": [], "Brought up to date": []}
    for name, content in contents.items():
        place = _place(folder, name, _checksum(content), record)
        if place is None:
            continue
        present = _checksum_of(folder / place)
        if present != _checksum(content):
            write_whole(folder / place, content)
            if place != name:
                print(f"Kept your {name}. The new version is beside it: {place}")
            elif present or before:
                changes["Brought up to date" if present else "Added"].append(name)
        record[place] = _checksum(content)
    if record != before:
        write_whole(folder / RECORD, json.dumps(record, indent=1).encode())
    for change, names in changes.items():
        if names:
            print(f"{change}: {', '.join(names)}")
    if len(chosen) < len(lessons):
        held = ", ".join(map(label, chosen))
        print(f"This folder holds part of the course: {held}. Use --lessons to add more.")
    return chosen


def label(lesson: str) -> str:
    """Return what ``--lessons`` calls a lesson: "4" for 04_..., "a1" for a1_..."""
    start = lesson.partition("_")[0].removesuffix(".ipynb").lower()
    return start.lstrip("0") or start[:1]


def _parse_choice(text: str, lessons: list[str]) -> set[str]:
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
        first, last = labels.index(ends[0]), labels.index(ends[-1])
        if first > last:
            raise ValueError(f"The range {part.strip()} runs backwards. Write {ends[1]}-{ends[0]}.")
        chosen.update(lessons[first : last + 1])
    return chosen


def _update_choice(
    lessons: list[str], folder: Path, wanted: str | None
) -> tuple[list[str], list[str]]:
    """Remember `wanted`, and return the folder's lessons as they were and as they are now."""
    path = folder / CHOICE
    added = set() if wanted is None else _parse_choice(wanted, lessons)
    present = {name for name in lessons if (folder / name).exists()}
    try:
        earlier = _parse_choice(path.read_text(encoding="utf-8"), lessons)
    except FileNotFoundError:
        earlier = set(lessons)
        chosen = earlier if wanted is None else present | added
    except ValueError:
        earlier, chosen = present, present | added
        if wanted is None:
            problem = f"{path} is damaged, so no lessons were added. Name them with --lessons."
            if not present:
                raise ValueError(problem) from None
            warnings.warn(problem, stacklevel=1)
    else:
        chosen = earlier | present | added

    if len(chosen) == len(lessons):
        path.unlink(missing_ok=True)
    elif wanted is not None or chosen != earlier:
        labels = ",".join(label(name) for name in lessons if name in chosen)
        write_whole(path, f"{labels}\n".encode())
    return sorted(earlier), sorted(chosen)


def _student_files(files: dict[str, Path], withheld: Collection[str]) -> dict[str, bytes]:
    return {
        name: _student_lesson(path, withheld) if name.endswith(".ipynb") else path.read_bytes()
        for name, path in files.items()
        if name not in withheld
    }


def _student_lesson(path: Path, withheld: Collection[str]) -> bytes:
    """Return a lesson without its outputs, and without links to lessons that are not there."""

    def unlink(link: re.Match[str]) -> str:
        return f"{link[1]} (handed out separately)" if link[2] in withheld else link[0]

    book = json.loads(path.read_bytes())
    for cell in book["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
        else:
            text = _LESSON_LINK.sub(unlink, "".join(cell["source"]))
            cell["source"] = text.splitlines(keepends=True)
    return json.dumps(book, indent=1, ensure_ascii=False).encode() + b"\n"


def _skip_link_changes(
    old: dict[str, bytes], new: dict[str, bytes], folder: Path, record: dict[str, str]
) -> None:
    """Count a changed lesson as up to date if its new version differs only in its links."""
    successor = {_checksum(old[name]): _checksum(new[name]) for name in old.keys() & new.keys()}
    for place, checksum in record.items():
        if checksum in successor and _checksum_of(folder / place) != checksum:
            record[place] = successor[checksum]


def _place(folder: Path, name: str, version: str, record: dict[str, str]) -> str | None:
    """Return the name under which this version belongs, or None if the student has had it."""
    path = Path(name)
    for number in itertools.count():
        tag = {0: "", 1: ".new"}.get(number, f".new{number}")
        place = path.with_stem(path.stem + tag).as_posix()
        missing = not os.path.lexists(folder / place)
        if record.get(place) == version and not (missing and place == name):
            return None
        if missing or _checksum_of(folder / place) in (version, record.get(place, version)):
            break
    return place


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _checksum_of(path: Path) -> str | None:
    return _checksum(path.read_bytes()) if path.is_file() and not path.is_symlink() else None


def _read_record(path: Path) -> dict[str, str]:
    """Without a readable record, every file that differs counts as the student's."""
    try:
        record = json.loads(path.read_bytes()).items()
    except (AttributeError, OSError, ValueError):
        return {}
    return {name: checksum for name, checksum in record if isinstance(checksum, str)}
