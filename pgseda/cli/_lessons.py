"""Copy the lessons and their data to a student's folder, never over the student's work.

A record in the folder holds a checksum of each file as it was delivered. A file that still matches
it is untouched and may be updated. Any other is the student's, and a new version goes beside it.
"""

import hashlib
import itertools
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

RECORD = ".pgseda-lessons.json"


@dataclass(frozen=True)
class Delivery:
    """What `deliver` did, by file name within the folder."""

    written: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)  # the student's file: its new version


def course_files(lessons: Path, data: Path) -> dict[str, Path]:
    """Each file of the course, by its name within a student's folder."""
    files = {}
    for source, prefix in ((lessons, Path()), (data, Path("data"))):
        for path in sorted(source.rglob("*")):
            name = path.relative_to(source)
            hidden = any(part.startswith((".", "__")) for part in name.parts)
            if path.is_file() and not hidden and not path.suffix.endswith("lock"):
                files[(prefix / name).as_posix()] = path
    return files


def deliver(files: dict[str, Path], folder: Path) -> Delivery:
    """Bring ``folder`` up to date with ``files``."""
    record = _read_record(folder / RECORD)
    before = dict(record)
    delivery = Delivery()
    for name, source in files.items():
        content = source.read_bytes()
        place = _place(folder, name, _checksum(content), record)
        if place is None:
            continue
        if _checksum_of(folder / place) != _checksum(content):
            _write(folder / place, content)
            if place == name:
                delivery.written.append(name)
            else:
                delivery.beside[name] = place
        record[place] = _checksum(content)
    if record != before:
        _write(folder / RECORD, json.dumps(record, indent=1).encode())
    return delivery


def _place(folder: Path, name: str, version: str, record: dict[str, str]) -> str | None:
    """The name under which this version belongs, or None if the student has had it already."""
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
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _write(path: Path, content: bytes) -> None:
    """Write all or nothing: half a lesson would later pass for the student's work."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
