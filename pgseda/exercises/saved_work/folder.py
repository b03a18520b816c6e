"""Keep a student's progress and functions in the folder where the lessons run.

``docs/exercises.md`` describes the two files. Each change is made under a lock, to what is on
the disk at that moment, so two kernels cannot undo each other's work.
"""

import itertools
import json
import os
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path

from pgseda._atomic import write_whole
from pgseda._lessons import RECORD as LESSONS_RECORD
from pgseda._locks import locked
from pgseda.exercises.checking import grading
from pgseda.exercises.checking.calling import silenced
from pgseda.exercises.checking.grading import SOLVED, Verdict, grade
from pgseda.exercises.checking.time_limit import TimeUp, run_limited
from pgseda.exercises.lessons.catalog import find
from pgseda.exercises.saved_work.program import Program
from pgseda.exercises.saved_work.progress_file import (
    Progress,
    SavedPart,
    no_progress,
    read_progress,
)
from pgseda.exercises.saved_work.source import CannotSave, Namespace, definitions_of
from pgseda.exercises.saved_work.standalone import first_dependence

PROGRESS_FILE = "pgseda-progress.json"
PROGRAM_FILE = "my_pgs_eda.py"
LOCK_FILE = ".pgseda-lock"
_LOCK_SECONDS = 60


class _InvalidProgram(CannotSave):
    """The student's file cannot be read as Python. It holds their edits, so it is left alone."""


class SavedWork:
    """One folder's saved work.

    Attributes
    ----------
    notes
        What the student has yet to be told about the files.
    latest
        The status that each exercise last got in this kernel, whether or not it was stored.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.notes: list[str] = []
        self.latest: dict[str, str] = {}
        self._progress_path = folder / PROGRESS_FILE
        self._program_path = folder / PROGRAM_FILE
        self._lock_path = folder / LOCK_FILE
        self._said_once: set[str] = set()
        self._unsaved: dict[str, object] = {}  # solved functions that only this kernel has

    def stored(self) -> Progress:
        """Return the progress that is on the disk."""
        with self._reporting_errors():
            try:
                return read_progress(self._progress_path)
            except ValueError:
                with self._lock():
                    return self._read_or_set_aside()
        return no_progress()

    def record(self, outcome: Verdict, answer: object, caller: Namespace) -> None:
        """Store a check's outcome, and the function if it is a part of the algorithm."""
        number = outcome.number
        exercise = find(number)
        self.latest[number] = outcome.status
        definitions = None
        if outcome.solved and exercise.part:
            self._unsaved[number] = answer
            with self._explaining_why_not_saved():
                definitions = definitions_of(answer, caller, exercise.solution.__name__)
        with self._reporting_errors(), self._lock():
            progress = self._read_or_set_aside()
            if progress["exercises"].get(number) != SOLVED:
                progress["exercises"][number] = outcome.status
                self.write_progress(progress)
            if definitions:
                new = SavedPart(
                    definitions=definitions, forms=list(outcome.forms), slow=outcome.slow
                )
                with self._explaining_why_not_saved():
                    self._save_part(progress, number, new)

    def function(self, number: str) -> object:
        """Return the function that is saved for an exercise, or ``...`` if there is none."""
        if number in self._unsaved:
            return self._unsaved[number]
        part = find(number).part
        if part is None:
            return ...
        try:
            program = self.program()
        except _InvalidProgram as error:
            self.notes.append(f"{error}. Until then, your edits there are not used.")
            program = Program(None, {})
            _put_missing(program, self.stored())
        except OSError:
            return ...
        name = program.functions().get(part.name)
        if name is None:
            return ...
        try:
            return self._load(program, name)
        except CannotSave as error:
            self.notes.append(f"{name} in {PROGRAM_FILE} cannot be used: {error}.")
            return ...

    def take_notes(self) -> list[str]:
        """Return the notes and forget them. Add a warning if the program cannot run alone."""
        # The file's other faults are reported where it is needed, not after every check.
        with suppress(OSError, _InvalidProgram), warnings.catch_warnings(action="ignore"):
            dependence = first_dependence(self._read_program({}).text)
            if dependence:
                self._note_once(
                    f"{PROGRAM_FILE} must run alone, but on line {dependence.line} it uses "
                    f"{dependence.what}. Remove it from the file, or solve that exercise again "
                    "without it."
                )
        notes = self.notes.copy()
        self.notes.clear()
        return notes

    def _note_once(self, note: str) -> None:
        if note not in self._said_once:
            self._said_once.add(note)
            self.notes.append(note)

    def program(self) -> Program:
        """Return the student's program: repaired, or as it is if the folder is read-only."""
        if self._program_path.exists() or self._progress_path.exists():
            with self._reporting_errors(), self._lock():
                return self._read_or_rebuild(self._read_or_set_aside())
        return self._read_program({})

    def _save_part(self, progress: Progress, number: str, new: SavedPart) -> None:
        program = self._read_or_rebuild(progress)
        earlier = progress["parts"].get(number)
        if new["slow"] and earlier and not earlier["slow"]:
            del self._unsaved[number]
            raise CannotSave("your earlier answer there is faster")

        name = program.functions().get(_part_name(number))
        edit_stays = False
        if name is not None and new == earlier:
            edit_stays = program.is_edited(name)
        else:
            notes = _put(program, number, new)
            name = program.functions()[_part_name(number)]
            self._require_passing(number, program, name)
            progress["parts"][number] = new
            self._write_both(progress, program)
            self.notes += notes
        del self._unsaved[number]
        if edit_stays:
            self.notes.append(
                f"You have edited {name} in {PROGRAM_FILE}, and your edited version stays. To "
                "save this one instead, delete that one from the file and run this cell again."
            )
        else:
            self.notes.append(f"Saved as {name} in {PROGRAM_FILE}.")

    def _require_passing(self, number: str, program: Program, name: str) -> None:
        """Never replace a working function by a copy that has lost something that it needs."""
        copy = self._load(program, name)
        outcome = grade(number, find(number), copy)
        if not outcome.solved:
            raise CannotSave(
                "a copy of it fails outside this notebook, so it may depend on a variable that "
                f"other cells change. {outcome.message.rstrip('.')}"
            )

    def _load(self, program: Program, name: str) -> object:
        load = partial(program.load, name, str(self._program_path))
        try:
            with silenced():
                return run_limited(load, grading.CALL_SECONDS, grading.CALL_SECONDS)
        except (Exception, SystemExit, TimeUp) as error:
            raise CannotSave(f"defining it raises {type(error).__name__}: {error}") from None

    def _read_or_rebuild(self, progress: Progress) -> Program:
        """Read the student's file, and put back any solved part that it has lost."""
        program = self._read_program(progress["written"])
        before = program.text
        self.notes += _put_missing(program, progress)
        if program.text != before:
            self._write_both(progress, program)
        return program

    def _read_program(self, written: dict[str, str]) -> Program:
        if self._program_path.exists():
            try:
                text = self._program_path.read_text(encoding="utf-8-sig")
                if text.strip():
                    return Program(text, written)
            except (SyntaxError, ValueError) as error:
                raise _InvalidProgram(
                    f"{PROGRAM_FILE} has an error{_where_and_why(error)}. Correct it, or rename "
                    "the file to get a new one with your saved functions. Then run this cell again"
                ) from None
        return Program(None, {})

    def _read_or_set_aside(self) -> Progress:
        try:
            return read_progress(self._progress_path)
        except ValueError:
            self._set_progress_aside()
            return no_progress()

    def _set_progress_aside(self) -> None:
        path = self._progress_path
        for number in itertools.count(1):
            aside = path.with_stem(f"{path.stem}.damaged-{number}")
            if not aside.exists():
                break
        path.rename(aside)
        self.notes.append(
            f"{path.name} is damaged, so it was set aside as {aside.name}. To record your "
            "progress again, run the cells that you solved."
        )

    def _write_both(self, progress: Progress, program: Program) -> None:
        _write(self._program_path, program.text)
        progress["written"] = program.written
        self.write_progress(progress)

    def write_progress(self, progress: Progress) -> None:
        """Replace the progress file."""
        _write(self._progress_path, json.dumps(progress, indent=2) + "\n")

    def _lock(self) -> AbstractContextManager[None]:
        return locked(self._lock_path, _LOCK_SECONDS)

    @contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        """Let the checks go on when the files cannot be used, and say so once."""
        try:
            yield
        except OSError as error:
            reason = error.strerror or str(error)
            self._note_once(
                f"Your work is not saved in this folder ({reason}). The checks still work, "
                "and your answers stay in the notebook."
            )

    @contextmanager
    def _explaining_why_not_saved(self) -> Iterator[None]:
        try:
            yield
        except CannotSave as error:
            self.notes.append(f"It was not saved in {PROGRAM_FILE}, because {error}.")


_by_folder: dict[Path, SavedWork] = {}  # by working folder


def working_folder() -> Path:
    """Return the folder where the lessons run."""
    return Path.cwd()


def saved_work() -> SavedWork:
    """Return the work that is saved in the working folder, or in the course's folder above it."""
    here = working_folder()
    if here not in _by_folder:
        folder, note = _choose_folder(here)
        _by_folder[here] = SavedWork(folder)
        if note:
            _by_folder[here].notes.append(note)
    return _by_folder[here]


def _choose_folder(here: Path) -> tuple[Path, str]:
    """Return the folder for the saved work, and a note if the student may expect another."""
    if _holds(here, LESSONS_RECORD):
        return here, ""
    for above in here.parents:
        if not _holds(above, LESSONS_RECORD, PROGRESS_FILE):
            continue
        if _holds(here, PROGRESS_FILE, PROGRAM_FILE):
            return here, (
                f"This folder has saved work of its own, which is in use: {here}. To use the work "
                f"in {above} instead, move {PROGRESS_FILE} and {PROGRAM_FILE} out of this folder, "
                "and restart the kernel."
            )
        return above, f"Your work is kept in the course's folder, {above}."
    return here, ""


def _holds(folder: Path, *names: str) -> bool:
    """Say whether any of these files is in a folder. One that cannot be read holds none."""
    with suppress(OSError):
        return any((folder / name).exists() for name in names)
    return False


def _part_name(number: str) -> str:
    part = find(number).part
    assert part is not None
    return part.name


def _put(program: Program, number: str, saved: SavedPart) -> list[str]:
    title = f"Exercise {number}: {find(number).title}"
    return program.put(_part_name(number), title, saved["definitions"], tuple(saved["forms"]))


def _put_missing(program: Program, progress: Progress) -> list[str]:
    """Add the solved parts that the program lacks. Return notes for the student."""
    notes = []
    for number, saved in progress["parts"].items():
        if _part_name(number) not in program.functions():
            notes += _put(program, number, saved)
    return notes


def _where_and_why(error: SyntaxError | ValueError) -> str:
    if isinstance(error, UnicodeDecodeError):
        line = error.object[: error.start].count(b"\n") + 1
        return f" on line {line} (the file must be saved as UTF-8)"
    if isinstance(error, SyntaxError) and error.lineno:
        return f" on line {error.lineno} ({error.msg})"
    return f" ({error})"


def _write(path: Path, text: str) -> None:
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(f"{path.name} is read-only")
    write_whole(path, text.encode())
