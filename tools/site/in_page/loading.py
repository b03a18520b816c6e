"""Add work from JupyterLab or from an earlier download to the work that the browser holds."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from pgseda.exercises.checking.grading import SOLVED
from pgseda.exercises.saved_work.folder import PROGRAM_FILE, saved_work
from pgseda.exercises.saved_work.progress_file import Progress, parse_progress
from pgseda.exercises.saved_work.source import CannotSave

# In my_answers.txt, which js/transfer.js writes.
_DRAFT_HEADING = re.compile(r"^# ===== Exercise ([\w./]+) =====\n", re.MULTILINE)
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
    return drafts, " ".join([f"Loaded {'; '.join(loaded)}.", *work.take_notes()])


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
