"""The format of ``pgseda-progress.json``, which ``docs/exercises.md`` describes."""

import json
from pathlib import Path
from typing import TypedDict

from pgseda.exercises.checking.arguments import FORMS, Form
from pgseda.exercises.checking.grading import SOLVED, WRONG
from pgseda.exercises.lessons.catalog import find
from pgseda.exercises.saved_work.statements import names_in

FORMAT = "pgseda-progress-1"


class SavedPart(TypedDict):
    """A solved function: its statements by name, the forms of its arguments, and its speed."""

    definitions: dict[str, str]
    forms: list[Form]
    slow: bool


class Progress(TypedDict):
    """The whole file: statuses and parts by exercise number, and statements by name."""

    format: str
    exercises: dict[str, str]
    parts: dict[str, SavedPart]
    written: dict[str, str]


class NewerFormat(OSError):
    """The progress file must be left alone, because a later release wrote it."""


def no_progress() -> Progress:
    """Return the progress of a student who has not started."""
    return {"format": FORMAT, "exercises": {}, "parts": {}, "written": {}}


def read_progress(path: Path) -> Progress:
    """Read the progress file, if there is one. Raise `ValueError` if it is damaged."""
    if not path.exists():
        return no_progress()
    return parse_progress(path.read_bytes())


def parse_progress(content: bytes) -> Progress:
    """Return what a progress file holds. Raise `ValueError` if it is damaged."""
    progress: Progress = json.loads(content.decode("utf-8-sig"))
    try:
        if progress["format"] != FORMAT and progress["format"].startswith("pgseda-progress-"):
            raise NewerFormat("a newer pgseda wrote the progress file, so upgrade pgseda")
        if _is_whole(progress):
            return progress
    except (AttributeError, LookupError, SyntaxError, TypeError):
        pass  # A key is missing, or a value has the wrong type.
    raise ValueError("not a progress file")


def _is_whole(progress: Progress) -> bool:
    return (
        progress["format"] == FORMAT
        and all(status in (SOLVED, WRONG) for status in progress["exercises"].values())
        and all(isinstance(text, str) for text in progress["written"].values())
        and all(_is_part(number, saved) for number, saved in progress["parts"].items())
    )


def _is_part(number: str, saved: SavedPart) -> bool:
    """Say whether an entry can be put into the student's program."""
    definitions = saved["definitions"]
    return (
        find(number).part is not None
        and len(definitions) > 0
        and all(name in names_in(source).defined for name, source in definitions.items())
        and isinstance(saved["slow"], bool)
        and all(form in FORMS for form in saved["forms"])
    )
