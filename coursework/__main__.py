"""Make the students' version of the coursework, or mark a folder of submissions.

Otter-Grader does both. This adds what `otter run` lacks for a class: a time limit, the student's
id from the file's name, and one table.
"""

import argparse
import ast
import csv
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import psutil

HERE = Path(__file__).resolve().parent
MASTER = HERE / "blocking_shop.ipynb"
DIST = HERE / "dist"
OTTER = [sys.executable, "-m", "otter"]
# A limit on processor time is fair on a busy computer. Code that only waits needs one on the clock.
CLOCK_FACTOR = 10


class NotMarked(Exception):
    """A submission got no marks at all. The message says why."""


@dataclass
class Marked:
    """One row of the table."""

    student: str
    scores: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    feedback: str = ""
    functions: str = ""  # the code without comments or layout, to notice plain copies


def make(check: bool) -> int:
    """Write the students' files and the autograder. With `check`, mark the solutions too."""
    command = [*OTTER, "assign", str(MASTER), str(DIST), *([] if check else ["--no-run-tests"])]
    status = subprocess.run(command, env=_environment()).returncode
    if status == 0:
        print(f"Give the students the files in {DIST / 'student'}, and nothing else.")
    return status


def mark(folder: Path, table: Path, seconds: float) -> int:
    """Mark each file in `folder`, and write the table and a file of feedback for each student."""
    autograder = max(DIST.glob("autograder/*.zip"), default=None)
    if autograder is None:
        raise ValueError("There is no autograder yet. Run `python start.py coursework make` first.")
    if table.exists():
        raise ValueError(f"{table} exists already. Move it, or name another file with --out.")
    submissions = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    if not submissions:
        raise ValueError(f"{folder} is empty. Put one notebook per student in it, as ID.ipynb.")
    feedback = table.with_name(f"{table.stem}-feedback")
    feedback.mkdir(parents=True, exist_ok=True)

    print("Marking runs the students' code with your rights. See docs/instructors.md.", flush=True)
    rows: list[Marked] = []
    try:
        for path in submissions:
            rows.append(row := mark_one(path, autograder, seconds))
            if row.feedback:
                (feedback / f"{row.student}.txt").write_text(row.feedback, "utf-8", "replace")
            total = f"{sum(row.scores.values()):g}" if row.scores else "not marked"
            print(f"{ascii(row.student)[1:-1]}: {total}", flush=True)
    finally:  # after Ctrl-C too
        _note_copies(rows)
        _write_table(rows, table)
        print(f"{len(rows)} of {len(submissions)} rows are in {table}. Read its notes.")
    return 0


def mark_one(path: Path, autograder: Path, seconds: float) -> Marked:
    """Mark one submission. Whatever is wrong with it becomes a note."""
    row = Marked(path.stem if path.suffix == ".ipynb" else path.name)
    try:
        book = _read_notebook(path)
        statements = _statements(book)
        row.functions = " ".join(ast.dump(s) for s in statements if isinstance(s, ast.FunctionDef))
        written = _written_id(statements)
        if written.strip().casefold() not in ("", row.student.strip().casefold()):
            row.notes.append(f"the notebook's student_id is {written!r}")
        tests = _run_otter(book, row.student, autograder, seconds)
    except NotMarked as reason:
        row.notes.append(f"not marked: {reason}")
    else:
        row.scores = {test["name"]: test["score"] for test in tests}
        row.feedback = "\n\n".join(test["output"] for test in tests) + "\n"
    return row


def _read_notebook(path: Path) -> Any:
    try:
        book = nbformat.read(path, as_version=4)
        # The student's computer may have another name for its kernel.
        book.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.validate(book, relax_add_props=True)
    except Exception as error:  # nbformat raises many kinds for a damaged file
        raise NotMarked("this is not a readable notebook") from error
    for cell in book.cells:
        cell.metadata.pop("otter", None)  # test at the end, when every helper has been defined
    return book


def _statements(book: Any) -> list[ast.stmt]:
    statements = []
    for cell in book.cells:
        if cell.cell_type == "code":
            with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
                statements += ast.parse(cell.source).body
    return statements


def _written_id(statements: list[ast.stmt]) -> str:
    for statement in reversed(statements):
        match statement:
            case ast.Assign(targets=[ast.Name(id="student_id")], value=ast.Constant(value=value)):
                return "" if value is ... else str(value)
    return ""


def _run_otter(book: Any, student: str, autograder: Path, seconds: float) -> list[dict[str, Any]]:
    """Return Otter's result for each question."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        nbformat.write(book, Path(scratch, MASTER.name))
        settings = {"COURSEWORK_STUDENT_ID": student, "TMPDIR": scratch}
        log = Path(scratch, "log.txt")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*OTTER, "run", "--autograder", str(autograder), "--no-logo", MASTER.name],
                cwd=scratch,
                env=_environment() | settings,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
            _wait(process, seconds)
        try:
            tests = json.loads(Path(scratch, "results.json").read_bytes())["tests"]
        except (OSError, ValueError):
            last_lines = log.read_text("utf-8", "replace").strip().splitlines()[-1:]
            raise NotMarked(f"it crashed ({''.join(last_lines)[:200]})") from None
    if not (scored := [test for test in tests if "score" in test]):
        raise NotMarked("it crashed before the tests ran")
    return scored


def _wait(process: subprocess.Popen[bytes], seconds: float) -> None:
    """Wait for Otter to end. If it takes too long, end it with its kernel."""
    deadline = time.monotonic() + CLOCK_FACTOR * seconds
    otter = psutil.Process(process.pid)
    used: dict[psutil.Process, float] = {}  # by the kernel, and by any process that it starts
    try:
        while process.poll() is None:
            for member in otter.children(recursive=True):
                with suppress(psutil.Error):  # it has just ended
                    used[member] = sum(member.cpu_times()[:2])
            if sum(used.values()) > seconds or time.monotonic() > deadline:
                raise NotMarked(f"it did not finish within its time limit (--seconds {seconds:g})")
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
    finally:
        for member in [otter, *used]:
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def _environment() -> dict[str, str]:
    """Make Otter use this Python's kernel, and UTF-8 on Windows too."""
    return os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}


def _note_copies(rows: list[Marked]) -> None:
    working = [row for row in rows if row.functions and any(row.scores.values())]
    for row in working:
        twins = [x.student for x in working if x is not row and x.functions == row.functions]
        if twins:
            row.notes.append(f"the same functions as {', '.join(twins)}")


def _write_table(rows: list[Marked], table: Path) -> None:
    questions = sorted({question for row in rows for question in row.scores})
    # The byte-order mark tells Excel that this is UTF-8.
    with table.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["student", *questions, "total", "notes"])
        for row in rows:
            # A spreadsheet would run a name that starts like a formula.
            name = f"'{row.student}" if row.student.lstrip()[:1] in tuple("=+-@") else row.student
            marks = [*(row.scores.get(each, 0) for each in questions), sum(row.scores.values())]
            cells = [f"{score:g}" if row.scores else "" for score in marks]
            writer.writerow([name, *cells, "; ".join(row.notes)])


def main() -> int:
    """Run the command line and return its exit status."""
    parser = argparse.ArgumentParser(prog="python start.py coursework", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    making = commands.add_parser("make", help="write the students' version to coursework/dist")
    making.add_argument("--no-check", action="store_true", help="do not mark the solutions first")
    marking = commands.add_parser("mark", help="mark a folder of notebooks named ID.ipynb")
    marking.add_argument("folder", type=Path)
    marking.add_argument("--out", type=Path, default=Path("marks.csv"), help="default: marks.csv")
    marking.add_argument(
        "--seconds", type=float, default=180, help="processor time per submission (default: 180)"
    )
    args = parser.parse_args()
    try:
        if importlib.util.find_spec("otter") is None:
            raise ValueError(
                'Otter-Grader is missing. With Python 3.11.5 or newer, pip install ".[instructor]".'
            )
        if args.command == "make":
            return make(check=not args.no_check)
        if not args.seconds > 0:
            raise ValueError(f"--seconds must be above 0, not {args.seconds:g}.")
        return mark(args.folder, args.out, args.seconds)
    except (ValueError, OSError) as error:
        print(f"coursework: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
