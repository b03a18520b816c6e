"""Add work from JupyterLab or from an earlier download to the work that the browser holds."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from pgseda.exercises.checking.grading import SOLVED
from pgseda.exercises.saved_work.folder import PROGRAM_FILE, saved_work
from pgseda.exercises.saved_work.program import TEMPLATE
from pgseda.exercises.saved_work.progress_file import Progress, parse_progress
from pgseda.exercises.saved_work.source import CannotSave

# In my_answers.txt, which js/transfer.js writes.
_DRAFT_HEADING = re.compile(r"^# ===== Exercise ([\w./]+) =====\n", re.MULTILINE)
# What saving a part adds to the program, besides its statements.
_ADDED_LINE = re.compile(r"# Exercise |parts\.\w+ = connect\(")
_LARGEST_FILE = 2_000_000

Drafts = dict[str, str]


def load_work(uploads: dict[str, bytes]) -> tuple[Drafts, str]:
    """Merge the files into the saved work. Return the editors' new texts, and what to say.

    Where both have an answer to an exercise, the file's is used. Raise `ValueError` if the files
    cannot be used.
    """
    files = _sort_files(uploads)
    work = saved_work()
    progress = work.stored()
    drafts = _drafts(files.get("drafts", b""))
    own_edits = _edited_lines(progress)
    loaded = []
    if "progress" in files:
        incoming = _progress(files["progress"])
        drafts = _drafts_from_parts(incoming, progress) | drafts
        _merge(incoming, progress)
        solved = list(incoming["exercises"].values()).count(SOLVED)
        loaded.append(f"your progress, with {solved} solved")
    if "program" in files:
        loaded.append(PROGRAM_FILE)
    if "drafts" in files:
        loaded.append("the text of your editors")

    if "progress" in files or "program" in files:
        _write_work(progress, files.get("program"))
    notes = [*_note_on_lost_edits(own_edits), *_note_on_other_versions(drafts, progress)]
    return drafts, " ".join([f"Loaded {'; '.join(loaded)}.", *notes, *work.take_notes()])


def _program_lines() -> list[str]:
    path = Path(saved_work().folder, PROGRAM_FILE)
    return path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []


def _edited_lines(progress: Progress) -> list[str]:
    """Return the lines of the browser's program that the student wrote into the file by hand."""
    texts = [TEMPLATE.read_text(encoding="utf-8"), *progress["written"].values()]
    ours = set("\n".join(texts).splitlines())
    return [line for line in _program_lines() if line not in ours and not _ADDED_LINE.match(line)]


def _note_on_lost_edits(edited_lines: list[str]) -> Iterator[str]:
    kept = set(_program_lines())
    lost = [line.strip() for line in edited_lines if line not in kept]
    if lost:
        yield (
            f"The {PROGRAM_FILE} that was here had edits of yours, which are now gone, such as "
            f"{lost[0][:60]!r}. To keep them, press Undo before you leave this page."
        )


def _note_on_other_versions(drafts: Drafts, progress: Progress) -> Iterator[str]:
    """An old my_answers.txt may lie beside a function that was rewritten in JupyterLab."""
    differing = []
    for number, part in progress["parts"].items():
        *_, function = part["definitions"].values()
        if number in drafts and function not in drafts[number]:
            differing.append(number)
    if differing:
        yield (
            f"In {', '.join(differing)}, the editor's text is not the function that is saved in "
            f"{PROGRAM_FILE}. If you run that text and it passes, it takes the function's place."
        )


def _sort_files(uploads: dict[str, bytes]) -> dict[str, bytes]:
    """Return the files by their kind. A browser may have renamed one to "my_pgs_eda (1).py"."""
    kinds = {
        "progress": r".*pgseda-progress[^.]*\.json",
        "program": r".*my_pgs_eda[^.]*\.py",
        "drafts": r".*my_answers[^.]*\.txt",
    }
    files: dict[str, bytes] = {}
    for name, content in _unpacked(uploads):
        for kind, pattern in kinds.items():
            if re.fullmatch(pattern, name) and files.setdefault(kind, content) != content:
                raise ValueError(f"There are two different files like {name}. Choose only one.")
    if not files:
        raise ValueError(
            "No saved work was found. Choose pgseda-work.zip, or else pgseda-progress.json and "
            f"{PROGRAM_FILE} from the folder of your lessons."
        )
    return files


def _unpacked(uploads: dict[str, bytes]) -> Iterator[tuple[str, bytes]]:
    for name, content in uploads.items():
        if not name.lower().endswith(".zip"):
            yield name, content
            continue
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                for entry in archive.infolist():
                    path = PurePosixPath(entry.filename.replace("\\", "/"))
                    is_hidden = any(part.startswith((".", "__")) for part in path.parts)
                    if not is_hidden and entry.file_size <= _LARGEST_FILE:
                        yield path.name, archive.read(entry)
        except Exception:  # zipfile has many ways to say that a file is damaged
            raise ValueError(f"{name} is damaged. Download or pack it again.") from None


def _progress(content: bytes) -> Progress:
    try:
        return parse_progress(content)
    except ValueError:
        raise ValueError("The progress file is damaged. Choose another copy of it.") from None
    except OSError:
        raise ValueError("A newer version of the course wrote the progress file.") from None


def _drafts(content: bytes) -> Drafts:
    text = content.decode("utf-8-sig", errors="replace").replace("\r\n", "\n")
    _, *pieces = _DRAFT_HEADING.split(text)
    pairs = zip(pieces[::2], pieces[1::2], strict=True)
    return {key: source.removesuffix("\n\n") for key, source in pairs}


def _drafts_from_parts(incoming: Progress, own: Progress) -> Drafts:
    """Show in the editors the functions that were written in JupyterLab."""
    from_parts = {}
    for number, part in incoming["parts"].items():
        if part != own["parts"].get(number):
            *_, name = part["definitions"]
            statements = [*part["definitions"].values(), f'check("{number}", {name})']
            from_parts[number] = "\n\n\n".join(statements)
    return from_parts


def _merge(incoming: Progress, progress: Progress) -> None:
    for number, status in incoming["exercises"].items():
        if progress["exercises"].get(number) != SOLVED:
            progress["exercises"][number] = status
    progress["parts"] |= incoming["parts"]
    progress["written"] = incoming["written"]


def _write_work(progress: Progress, program: bytes | None) -> None:
    """Write the files. The parts that the program lacks are then added from the progress."""
    work = saved_work()
    path = Path(work.folder, PROGRAM_FILE)
    if program is None:
        path.unlink(missing_ok=True)
        progress["written"] = {}
    else:
        path.write_bytes(program)
    work.write_progress(progress)
    try:
        work.program()
    except CannotSave as error:
        reason = str(error).partition(". Correct it")[0]
        raise ValueError(f"{reason}. Correct it, or load only the progress file.") from None
